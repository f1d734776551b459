"""Saved models: their files, their checks and the directories that hold them."""
