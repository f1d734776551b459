"""Training and combining models. `training.py` is the way in, and `trainers/` has a file for each trainer."""
