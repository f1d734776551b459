"""What a character model sees: templates, the lexicon, string statistics and linguistic rules."""
