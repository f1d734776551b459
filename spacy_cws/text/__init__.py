"""Text as users have it: files, corpora, characters, rules and dictionaries."""
