"""A segmenter's files, in the container of storage/."""
