"""From cuts to what callers get: strings, spaCy hashes and Arrow columns."""
