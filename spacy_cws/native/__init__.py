"""What the numba kernels stand on: caching, hash tables, vector and CPython intrinsics."""
