"""From a prepared kernel's source to machine code that stands alone. This is where numba is needed."""

import contextlib
import re
import typing
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import types
from numba.core.compiler_lock import global_compiler_lock

from spacy_cws.native.jit import Kernel, intrinsic
from spacy_cws.native.machine_code import pack, target_machine
from spacy_cws.native.python_api import leave_gil, take_gil
from spacy_cws.native.unboxing import Unboxer, box, numba_type

_NUMBA_HELPER = re.compile(
    r"^declare (.* @numba_(?:gil_|unpickle|runtime_build_exc|do_raise)\w*\(.*\)).*$", re.MULTILINE
)
_SELECT = re.compile(r"^ +%\S+ = select i1 (?!.*!unpredictable).*$", re.MULTILINE)
# LLVM's back end may call these by itself.
_C_LIBRARY = ["memcpy", "memmove", "memset", "exp", "expf", "log", "logf", "rint", "rintf", "floor"]


def _as_built_in(body: Kernel, keeps_gil: bool) -> Any:
    """The kernel inside a C function of the form PyObject *f(PyObject *self, PyObject **arguments, n)."""
    *parameters, result = typing.get_type_hints(body.function, include_extras=True).values()

    @intrinsic
    def unboxed(_: Any, array_type: Any, addresses: Any, count: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            unboxer = Unboxer(context, builder, given[0])
            unboxer.require(given[2], "==", len(parameters))
            values = [unboxer.unbox(kind, unboxer.read(given[1], 8 * k)) for k, kind in enumerate(parameters)]
            return context.make_tuple(builder, signature.return_type, values)

        return types.Tuple([numba_type(kind) for kind in parameters])(array_type, addresses, count), generate

    @intrinsic
    def boxed(_: Any, value: Any) -> Any:
        return types.intp(value), lambda context, builder, _, given: box(
            context, builder, result, given[0], value
        )

    def built_in(array_type: int, addresses: int, count: int) -> int:
        arguments = unboxed(array_type, addresses, count)
        thread = 0 if keeps_gil else leave_gil()
        value = body(*arguments)
        if not keeps_gil:
            take_gil(thread)
        return boxed(value)

    return numba.cfunc("intp(intp, intp, intp)", error_model="numpy", _nrt=False)(built_in)


def signature_of(body: Kernel) -> tuple:
    *parameters, _ = typing.get_type_hints(body.function, include_extras=True).values()
    return tuple(map(numba_type, parameters))


def _optimise(module: Any, entry: str, machine: Any, level: int) -> None:
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != entry and not value.name.startswith("llvm."):
            value.linkage = "internal"
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=level))
    passes.getModulePassManager().run(module, passes)


def _parsed(assembly: str, owner: contextlib.ExitStack) -> Any:
    """A module in a context of its own. `owner` frees the module first, and the context after it.

    The collector would free them in any order, and freeing a module after its context crashes.
    """
    context = owner.enter_context(llvm.create_context())
    return owner.enter_context(llvm.parse_assembly(assembly, context))


def _standing_alone(assembly: str, entry: str, symbol: str, machine: Any, owner: contextlib.ExitStack) -> Any:
    """Without numba's code for reporting exceptions, once it is sure that the kernel has none to report."""
    module = _parsed(assembly, owner)
    module.get_function(entry).name = symbol
    _optimise(module, symbol, machine, 3)
    if any("pickle" in value.name for value in module.global_variables):  # numba keeps its exceptions so
        raise TypeError(f"{symbol} may raise an exception, which a prepared kernel must not")
    assembly = _NUMBA_HELPER.sub(r"define \1 { unreachable }", str(module))
    module = _parsed(assembly, owner)
    _optimise(module, symbol, machine, 1)
    return module


def _without_new_branches(module: Any, owner: contextlib.ExitStack) -> Any:
    """LLVM turns a choice between two values back into a branch where it guesses that to be predictable.

    What the kernels choose by is text, which is not. So every choice is marked as unpredictable.
    """
    assembly = _SELECT.sub(r"\g<0>, !unpredictable !{}", str(module))
    return _parsed(assembly, owner)


@global_compiler_lock
def emit(body: Kernel, symbol: str, keeps_gil: bool, targets: tuple[str, ...]) -> list[bytes]:
    """The kernel for each of these CPUs, as `machine_code.load` takes it."""
    built_in, emitted = _as_built_in(body, keeps_gil), []
    assembly = built_in.inspect_llvm()
    for machine in map(target_machine, targets):
        with contextlib.ExitStack() as owner:
            module = _standing_alone(assembly, built_in.native_name, symbol, machine, owner)
            needed = [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]
            if foreign := [name for name in needed if not name.startswith("Py") and name not in _C_LIBRARY]:
                raise TypeError(f"{symbol} cannot stand alone, since it needs {', '.join(foreign)}")
            code = machine.emit_object(_without_new_branches(module, owner))
        emitted.append(pack(symbol, sorted({*needed, *_C_LIBRARY}), code))
    return emitted
