"""Training: one file for each trainer, and what they share."""
