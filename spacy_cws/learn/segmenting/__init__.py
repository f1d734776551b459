"""Training the segmenting models."""
