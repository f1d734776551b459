"""Lattices, the three kinds of model, and their decoders."""
