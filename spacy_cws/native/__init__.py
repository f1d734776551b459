"""What the kernels stand on: compiling and loading them, hash tables, vector and CPython intrinsics.

A kernel is a Python function that numba turns into machine code. Importing one imports nothing of numba, so a
program that needs only prepared kernels starts without it.
"""
