"""Answering to the name `jieba`."""

import importlib
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NAME, _PREFIX = "jieba", "spacy_cws."


def _is_jiebas(name: str) -> bool:
    return name.partition(".")[0] == _NAME


class _Aliases:
    """Imports a module such as jieba.analyse.analyzer under its own name, so that it exists only once."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        is_ours = _is_jiebas(name) and not name.endswith(".__main__")  # that one is run, not imported
        if is_ours and importlib.util.find_spec(_PREFIX + name):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_PREFIX + module.__name__)


_ALIASES = _Aliases()


def install() -> None:
    """Make every later `import jieba` in this process, and of its submodules, get this package.

    Modules that have already imported the real jieba keep it.
    """
    for name in filter(_is_jiebas, list(sys.modules)):
        del sys.modules[name]
    # Importing a submodule would bind its name in the package, where analyse.textrank must stay a function.
    for name, module in list(sys.modules.items()):
        if name.startswith(_PREFIX) and _is_jiebas(name.removeprefix(_PREFIX)):
            sys.modules[name.removeprefix(_PREFIX)] = module
    if _ALIASES not in sys.meta_path:
        sys.meta_path.insert(0, _ALIASES)
