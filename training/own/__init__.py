"""The project's own lists and sentences, all model-labelled, and their readers. README.md has their form."""
