"""What `segment`, `tag` and `entities` each add to a text. All else they share, in cli/annotating.py."""
