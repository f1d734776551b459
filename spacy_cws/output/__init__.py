"""From words to what callers get: strings, spaCy hashes and Arrow columns. Nothing here knows a model."""
