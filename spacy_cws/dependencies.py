"""Naming the package to install, where a small installation lacks one that a job needs."""

import contextlib
from collections.abc import Iterator

from spacy_cws.errors import CWSError

# For each module of a declared dependency, the package that brings it.
_PACKAGES = {
    **dict.fromkeys(("spacy", "thinc", "confection", "catalogue", "srsly", "click", "typer"), "spacy"),
    **dict.fromkeys(("numba", "llvmlite"), "numba"),
    **{name: name for name in ("datasets", "openpyxl", "packaging", "pyarrow", "scipy", "tqdm")},
    "huggingface_hub": "huggingface-hub",
}


class MissingPackageError(CWSError, ModuleNotFoundError):
    """A job needs a package that is not installed."""


@contextlib.contextmanager
def naming_missing_packages() -> Iterator[None]:
    """Turn the failed import of a dependency into an error that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = _PACKAGES.get(str(error.name).partition(".")[0])
        if package is None or isinstance(error, MissingPackageError):
            raise
        message = f"This job needs the package {package}. Install it with `pip install {package}`"
        raise MissingPackageError(message, name=error.name) from error
