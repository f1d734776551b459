"""The forms in which people have lists of words: lines, tables, JSON and Python objects."""
