"""Tags and entities: one linear model over words, and two ways to read its labels."""
