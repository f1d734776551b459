"""Text with its words, tags or entities, and word lists, in all the formats that they come in."""
