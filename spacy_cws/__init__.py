"""Chinese word segmentation for spaCy and Hugging Face."""

__version__ = "0.1.0"
