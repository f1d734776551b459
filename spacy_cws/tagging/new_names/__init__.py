"""The names that a collection keeps using, for a second pass over it.

evidence.py counts what the first pass finds and how those strings occur, and judging.py decides on them.
"""
