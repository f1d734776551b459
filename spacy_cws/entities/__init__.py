"""Entity data, read as character offsets and written as Docs whose tokens never straddle an entity."""
