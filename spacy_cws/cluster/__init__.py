"""Segmenting files with Ray Data, on one machine or many. Only `job` and `text_source` need Ray."""
