"""Training taggers and entity models."""
