"""Segmented text, in all the formats that it comes in."""
