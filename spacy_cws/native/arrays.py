"""The types that a prepared kernel's parameters may have, besides int, float, bool and named tuples of these.

A prepared kernel is compiled before anyone calls it, so its annotations are its signature. Each array is
contiguous, and is given here with its element type and its number of dimensions.
"""

from typing import Annotated

import numpy as np

Uint8s = Annotated[np.ndarray, "uint8", 1]
Uint16s = Annotated[np.ndarray, "uint16", 1]
Uint32s = Annotated[np.ndarray, "uint32", 1]
Int16s = Annotated[np.ndarray, "int16", 1]
Int32s = Annotated[np.ndarray, "int32", 1]
Int64s = Annotated[np.ndarray, "int64", 1]
Float32s = Annotated[np.ndarray, "float32", 1]
Float64s = Annotated[np.ndarray, "float64", 1]

Uint8Rows = Annotated[np.ndarray, "uint8", 2]
Int16Rows = Annotated[np.ndarray, "int16", 2]
Int32Rows = Annotated[np.ndarray, "int32", 2]
Int64Rows = Annotated[np.ndarray, "int64", 2]
Float32Rows = Annotated[np.ndarray, "float32", 2]
Float64Rows = Annotated[np.ndarray, "float64", 2]

# Any Python object, which the kernel sees as its address. As a result it is a new reference, or 0 for an
# error.
Object = Annotated[int, "object"]

CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """An array that starts on a cache line, so that no entry of a table lies across two."""
    n_bytes = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(n_bytes + CACHE_LINE, np.uint8)
    skip = -memory.ctypes.data % CACHE_LINE
    return memory[skip : skip + n_bytes].view(dtype).reshape(shape)


def at_least(array: np.ndarray, n: int) -> np.ndarray:
    """This scratch array if it has n rows, and otherwise a new one that has."""
    return array if n <= len(array) else np.empty((n, *array.shape[1:]), array.dtype)
