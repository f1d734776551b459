"""Segmenting files with Ray, on one machine or many."""
