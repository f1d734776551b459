"""Scoring a segmenter, or any tool's output, against a gold corpus."""
