"""Text with its words, tags or entities, and word lists, in all the formats that they come in.

A corpus passes through three steps, which the functions of `reading.py` join:

1. `sources.py` opens files, folders, data sets and Python objects, as lines, records or Docs.
2. `formats.py` recognises the format, whose module parses it into `Sentence`s.
3. `word_view.py`, `tag_view.py` or `entity_view.py` takes out what one job needs, and checks it.
"""
