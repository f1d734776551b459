"""The instructions with which a prepared kernel takes its arguments from Python, and gives its result back.

They read NumPy's objects directly, which costs a few nanoseconds for an array where numba's dispatcher takes
a hundred. An argument of the wrong type, shape or layout raises a TypeError before anything is read from it.
"""

import typing
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types

from spacy_cws.native.arrays import Object
from spacy_cws.native.vector import call

# Offsets in PyObject, PyArrayObject and PyArray_Descr, which are fixed by the binary interface of NumPy 2.
_TYPE, _DATA, _N_DIMENSIONS, _SHAPE, _DTYPE, _FLAGS = 8, 16, 24, 32, 56, 64
_KIND, _BYTE_ORDER, _ITEM_SIZE = 24, 26, 40
_IS_CONTIGUOUS = 1
_I8, _I32, _I64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


def _fields(annotation: Any) -> list[Any]:
    return list(typing.get_type_hints(annotation, include_extras=True).values())


def numba_type(annotation: Any) -> Any:
    if annotation in _NUMBERS or annotation == Object:
        return _NUMBERS.get(annotation, types.int64)
    if typing.get_origin(annotation) is typing.Annotated:
        element, n_dimensions = annotation.__metadata__
        return types.Array(getattr(types, element), n_dimensions, "C")
    return types.BaseTuple.from_types([numba_type(field) for field in _fields(annotation)], annotation)


class Unboxer:
    """Objects are 64-bit addresses here. A failed check returns 0 from the function that is being built."""

    def __init__(self, context: Any, builder: Any, array_type: Any) -> None:
        self._context, self._builder, self._array_type = context, builder, array_type
        self._failed = builder.append_basic_block("bad_argument")
        with builder.goto_block(self._failed):
            call(builder, "PyErr_BadArgument", _I32, [])
            context.call_conv.return_value(builder, _I64(0))

    def require(self, value: Any, relation: str, expected: Any) -> None:
        expected = value.type(expected) if isinstance(expected, int) else expected
        passed = self._builder.append_basic_block()
        self._builder.cbranch(self._builder.icmp_signed(relation, value, expected), passed, self._failed)
        self._builder.position_at_end(passed)

    def read(self, address: Any, offset: int, kind: Any = _I64) -> Any:
        builder = self._builder
        return builder.load(builder.inttoptr(builder.add(address, _I64(offset)), kind.as_pointer()))

    def unbox(self, annotation: Any, address: Any) -> Any:
        if annotation == Object:
            return address
        if annotation in _NUMBERS:
            return self._number(annotation, address)
        if typing.get_origin(annotation) is typing.Annotated:
            return self._array(annotation, address)
        builder, fields = self._builder, _fields(annotation)
        self.require(call(builder, "PyTuple_Size", _I64, [address]), "==", len(fields))
        items = [call(builder, "PyTuple_GetItem", _I64, [address, _I64(k)]) for k in range(len(fields))]
        values = [self.unbox(field, item) for field, item in zip(fields, items, strict=True)]
        return self._context.make_tuple(builder, numba_type(annotation), values)

    def _number(self, annotation: type, address: Any) -> Any:
        builder = self._builder
        if annotation is float:
            value = call(builder, "PyFloat_AsDouble", ir.DoubleType(), [address])
        else:
            value = call(builder, "PyLong_AsLongLong", _I64, [address])
        self.require(call(builder, "PyErr_Occurred", _I64, []), "==", 0)
        return builder.icmp_signed("!=", value, _I64(0)) if annotation is bool else value

    def _array(self, annotation: Any, address: Any) -> Any:
        builder, (element, n_dimensions) = self._builder, annotation.__metadata__
        wanted = np.dtype(element)
        self.require(self.read(address, _TYPE), "==", self._array_type)
        self.require(self.read(address, _N_DIMENSIONS, _I32), "==", n_dimensions)
        self.require(builder.and_(self.read(address, _FLAGS, _I32), _I32(_IS_CONTIGUOUS)), "!=", 0)
        dtype = self.read(address, _DTYPE)
        self.require(self.read(dtype, _KIND, _I8), "==", ord(wanted.kind))
        self.require(self.read(dtype, _BYTE_ORDER, _I8), "!=", ord(">"))
        self.require(self.read(dtype, _ITEM_SIZE), "==", wanted.itemsize)

        array = self._context.make_array(numba_type(annotation))(self._context, builder)
        shape = [self.read(self.read(address, _SHAPE), 8 * k) for k in range(n_dimensions)]
        size = _I64(wanted.itemsize)
        strides = [builder.mul(size, shape[1]), size] if n_dimensions == 2 else [size]
        data = builder.inttoptr(self.read(address, _DATA), array.data.type)
        self._context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
        )
        return builder.load(array._getpointer())


def box(context: Any, builder: Any, annotation: Any, value: Any, kind: Any) -> Any:
    """A new reference to the result as a Python object."""
    if annotation == Object:
        return context.cast(builder, value, kind, types.int64)
    if annotation is type(None):
        empty = context.insert_const_string(builder.module, "")
        shape = ir.FunctionType(_I64, [empty.type], var_arg=True)
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, "Py_BuildValue"), [empty])
    if annotation is float:
        return call(builder, "PyFloat_FromDouble", _I64, [context.cast(builder, value, kind, types.float64)])
    maker = "PyBool_FromLong" if annotation is bool else "PyLong_FromLongLong"
    return call(builder, maker, _I64, [context.cast(builder, value, kind, types.int64)])
