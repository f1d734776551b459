"""The segmenter's own parts. The main path of `cut` is in single_call/, and that of a batch in engine.py."""
