"""Publishing to the Hugging Face Hub, and loading from it."""
