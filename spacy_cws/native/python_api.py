"""The few functions of CPython's stable API that kernels call. An object is passed as its `id`.

The caller holds the GIL and keeps its objects alive. A function that makes an object returns 0 if memory
has run out, and has then set the exception.
"""

from numba import types

_object, _size = types.intp, types.intp

as_ucs4 = types.ExternalFunction("PyUnicode_AsUCS4", types.intp(_object, types.uintp, _size, types.intc))
substring = types.ExternalFunction("PyUnicode_Substring", _object(_object, _size, _size))
from_unsigned = types.ExternalFunction("PyLong_FromUnsignedLongLong", _object(types.uint64))
from_bool = types.ExternalFunction("PyBool_FromLong", _object(types.long_))
new_list = types.ExternalFunction("PyList_New", _object(_size))
get_item = types.ExternalFunction("PyList_GetItem", _object(_object, _size))
set_item = types.ExternalFunction(
    "PyList_SetItem", types.intc(_object, _size, _object)
)  # takes the reference
retain = types.ExternalFunction("Py_IncRef", types.void(_object))
release = types.ExternalFunction("Py_DecRef", types.void(_object))  # does nothing for 0
