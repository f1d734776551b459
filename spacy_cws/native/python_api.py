"""The few functions of CPython's stable API that kernels call. An object is passed as its address.

The caller holds the GIL and keeps its objects alive. A function that makes an object returns 0 if memory
has run out, and has then set the exception.
"""

from typing import Any

from spacy_cws.native.jit import intrinsic, ir, types
from spacy_cws.native.vector import call


def _function(name: str, result: str, *parameters: str) -> Any:
    """The types are given by their names in numba.types. Objects and sizes are `intp`."""

    def definition(_: Any, *given: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = [
                context.cast(builder, builder.extract_value(arguments[0], k), kind, getattr(types, wanted))
                for k, (kind, wanted) in enumerate(zip(given, parameters, strict=True))
            ]
            if result == "void":
                call(builder, name, ir.VoidType(), values)
                return context.get_dummy_value()
            return call(builder, name, context.get_value_type(signature.return_type), values)

        return getattr(types, result)(types.StarArgTuple.from_types(given)), generate

    return intrinsic(definition)


as_ucs4 = _function("PyUnicode_AsUCS4", "intp", "intp", "intp", "intp", "intc")
text_length = _function("PyUnicode_GetLength", "intp", "intp")
substring = _function("PyUnicode_Substring", "intp", "intp", "intp", "intp")
from_signed = _function("PyLong_FromLongLong", "intp", "int64")
from_unsigned = _function("PyLong_FromUnsignedLongLong", "intp", "uint64")
from_float = _function("PyFloat_FromDouble", "intp", "float64")
from_bool = _function(
    "PyBool_FromLong", "intp", "int64"
)  # C's long is narrower on Windows, but 0 and 1 fit both
new_list = _function("PyList_New", "intp", "intp")
get_item = _function("PyList_GetItem", "intp", "intp", "intp")
set_item = _function("PyList_SetItem", "intc", "intp", "intp", "intp")  # takes over the reference
new_tuple = _function("PyTuple_New", "intp", "intp")
set_field = _function("PyTuple_SetItem", "intc", "intp", "intp", "intp")  # likewise
retain = _function("Py_IncRef", "void", "intp")
release = _function("Py_DecRef", "void", "intp")  # does nothing for 0
untrack = _function("PyObject_GC_UnTrack", "void", "intp")  # for what can be in no cycle
pause_collector = _function("PyGC_Disable", "intc")  # returns whether the garbage collector was on
resume_collector = _function("PyGC_Enable", "intc")
leave_gil = _function("PyEval_SaveThread", "intp")
take_gil = _function("PyEval_RestoreThread", "void", "intp")
