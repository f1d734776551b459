"""From a prepared kernel's source to machine code that stands alone. This is where numba is needed."""

import contextlib
import functools
import re
import typing
from collections.abc import Sequence
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import types
from numba.core.compiler_lock import global_compiler_lock

from spacy_cws.native.jit import Kernel, intrinsic, require_executable_memory
from spacy_cws.native.machine_code import pack
from spacy_cws.native.object_files import needed_functions
from spacy_cws.native.python_api import leave_gil, take_gil
from spacy_cws.native.targets import Target
from spacy_cws.native.unboxing import Unboxer, box, numba_type

_NUMBA_HELPER = re.compile(
    r"^declare (.* @numba_(?:gil_|unpickle|runtime_build_exc|do_raise)\w*\(.*\)).*$", re.MULTILINE
)
_SELECT = re.compile(r"^ +%\S+ = select i1 (?!.*!unpredictable).*$", re.MULTILINE)
COMPILER_VERSIONS = (numba.__version__, llvm.llvm_version_info)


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


class _Backend(contextlib.ExitStack):
    """Optimises and generates code for one target, and owns the LLVM objects that this takes.

    On exit it frees them in the reverse order of their making. The garbage collector would free them in any
    order, and freeing a module after its context crashes.
    """

    def __init__(self, target: Target) -> None:
        super().__init__()
        self._machine = self.enter_context(target.machine())

    def _parsed(self, assembly: str) -> Any:
        """A module for this target, in a context of its own. numba's code suits every 64-bit target."""
        context = self.enter_context(llvm.create_context())
        module = self.enter_context(llvm.parse_assembly(assembly, context))
        module.triple = self._machine.triple
        module.data_layout = str(self.enter_context(self._machine.target_data))
        return module

    def _optimise(self, module: Any, entry: str, level: int) -> None:
        for value in (*module.functions, *module.global_variables):
            if not value.is_declaration and value.name != entry and not value.name.startswith("llvm."):
                value.linkage = "internal"
        options = self.enter_context(llvm.create_pipeline_tuning_options(speed_level=level))
        passes = self.enter_context(llvm.create_pass_builder(self._machine, options))
        self.enter_context(passes.getModulePassManager()).run(module, passes)

    def standing_alone(self, assembly: str, entry: str, symbol: str) -> str:
        """Optimised, and without numba's code for exceptions, once it is sure that the kernel raises none."""
        module = self._parsed(assembly)
        module.get_function(entry).name = symbol
        self._optimise(module, symbol, 3)
        if any("pickle" in value.name for value in module.global_variables):  # numba keeps its exceptions so
            raise TypeError(f"{symbol} may raise an exception, which a prepared kernel must not")
        module = self._parsed(_NUMBA_HELPER.sub(r"define \1 { unreachable }", str(module)))
        self._optimise(module, symbol, 1)
        return str(module)

    def object_file(self, assembly: str) -> bytes:
        return self._machine.emit_object(self._parsed(assembly))


def _without_new_branches(assembly: str) -> str:
    """LLVM turns a choice between two values back into a branch where it guesses that to be predictable.

    What the kernels choose by is text, which is not. So every choice is marked as unpredictable.
    """
    return _SELECT.sub(r"\g<0>, !unpredictable !{}", assembly)


@global_compiler_lock
def emit(body: Kernel, symbol: str, keeps_gil: bool, targets: Sequence[Target]) -> list[bytes]:
    """The kernel for each of these targets, as `machine_code.load` takes it."""
    require_executable_memory()
    built_in, emitted = _as_built_in(body, keeps_gil), []
    assembly = built_in.inspect_llvm()

    @functools.cache
    def optimised(target: Target) -> str:
        with _Backend(target) as backend:
            return _without_new_branches(backend.standing_alone(assembly, built_in.native_name, symbol))

    for target in targets:
        # Optimising takes most of the time, and is the same for all systems with one CPU.
        with _Backend(target) as backend:
            code = backend.object_file(optimised(target.on_linux()))
        if missing := sorted(name for name in needed_functions(code) if not target.has_function(name)):
            raise TypeError(f"{symbol} cannot stand alone on {target}, since it needs {', '.join(missing)}")
        emitted.append(pack(symbol, code))
    return emitted
