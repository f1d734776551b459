"""Entity data in every format, read as texts with character offsets."""
