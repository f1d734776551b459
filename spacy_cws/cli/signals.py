"""Ending a command that is told to stop, without leaving a half-written file behind."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from typing import Any, NoReturn

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class _Terminated(KeyboardInterrupt):
    """Its argument is the signal. Whatever cleans up after Ctrl-C does so after this too."""


def _raise(number: int, _: Any) -> NoReturn:
    signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
    raise _Terminated(number)


@contextlib.contextmanager
def cleaning_up_on_termination() -> Iterator[None]:
    """The block is left as after Ctrl-C, and then the signal ends the process as it would have."""
    is_main = threading.current_thread() is threading.main_thread()
    # One that is ignored, as under nohup, or that the calling program handles, is left alone.
    taken = [number for number in _ENDING if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _raise)
        yield
    except _Terminated as termination:
        signal.raise_signal(termination.args[0])
        raise
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
