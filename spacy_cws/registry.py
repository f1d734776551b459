"""The names that recipes use for feature groups and trainers."""

from collections.abc import Callable
from typing import Any

from spacy_cws.lazy import cached_property


class _Registry:
    """One of catalogue's registries, which is made when something more than registering or listing is asked.

    Importing catalogue takes a tenth of a start, and loading a model needs no more than those two.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._waiting: dict[str, Any] = {}

    @cached_property
    def _made(self) -> Any:
        import catalogue

        made = catalogue.create("spacy_cws", self._name, entry_points=False)
        for name, entry in self._waiting.items():
            made.register(name, func=entry)
        return made

    def register(self, name: str, *, func: Any = None) -> Callable[..., Any]:
        if func is None:
            return lambda entry: self.register(name, func=entry)
        if "_made" in vars(self):
            return self._made.register(name, func=func)
        self._waiting[name] = func
        return func

    def get_all(self) -> dict[str, Any]:
        return self._made.get_all() if "_made" in vars(self) else dict(self._waiting)

    def __call__(self, name: str, func: Any = None) -> Callable[..., Any]:
        return self.register(name, func=func)

    def __contains__(self, name: str) -> bool:
        return name in self._made

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # tools that inspect a module's globals must not set off the import
            raise AttributeError(attribute)
        return getattr(self._made, attribute)


features, trainers = _Registry("features"), _Registry("trainers")
