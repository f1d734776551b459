"""A pytest plugin that starts the slowest files first, so that no worker waits for the other at the end.

xdist would start the files with the most tests first, and the slowest have few. The checked mode compiles
kernels of its own, so meanwhile the other worker fills numba's cache for both.
"""

from collections import Counter

SLOWEST = (
    "tests/native/test_checked_mode.py",
    "tests/training/test_project.py",
    "tests/test_docs.py",
    "tests/pipeline/test_spacy_commands.py",
    "tests/training/test_embedded.py",
    "tests/publish/test_wheel.py",
    "tests/native/test_wheel.py",
)


def pytest_collection_modifyitems(items):
    files = {item: item.nodeid.partition("::")[0] for item in items}
    n_tests, ranks = Counter(files.values()), {file: k for k, file in enumerate(SLOWEST)}
    items.sort(key=lambda item: (ranks.get(files[item], len(ranks)), -n_tests[files[item]], files[item]))
