"""Texts as arrays of code points: batches, kinds of character, and the alphabet that models see."""
