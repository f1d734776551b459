"""Accuracy and speed beside other segmenters."""
