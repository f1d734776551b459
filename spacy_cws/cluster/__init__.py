"""Segmenting files with Ray Data, on one machine or many."""
