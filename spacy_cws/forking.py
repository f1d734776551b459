"""Making a fork wait until no other thread is in the middle of a first use.

A child has only the thread that forked, so a lock that another thread held stays held there for ever. A first
use holds two kinds: Python's lock on each module that it is importing, and our own, such as the compiler's.
"""

import _imp
import contextlib
import gc
import os
import sys
import threading
import time
import weakref
from types import FrameType
from typing import Any

_LONGEST_WAIT, _PAUSE = 300, 0.005  # seconds; a thread that is stuck must not stop all forks

_awaited: list[weakref.ref] = []
_own = threading.local()  # `held` has the locks that this thread took for its fork


def awaited_by_forks(lock: Any) -> Any:
    """Return this reentrant lock, which from now on no other thread holds when the process forks."""
    _awaited.append(weakref.ref(lock, _awaited.remove))
    return lock


def _is_importing(frame: FrameType | None) -> bool:
    """Whether a thread, whose innermost frame this is, imports a module of this package or one for it."""
    is_in_import = False
    while frame:
        module = str(frame.f_globals.get("__name__"))
        is_in_import |= frame.f_code.co_filename.startswith("<frozen importlib")
        if module.partition(".")[0] == __package__ and (is_in_import or frame.f_code.co_name == "<module>"):
            return True
        frame = frame.f_back
    return False


def _frames_of_other_threads() -> list[FrameType]:
    """Python 3.11 deadlocks if a collection frees a thread's local data while it lists the frames."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return [frame for thread, frame in sys._current_frames().items() if thread != threading.get_ident()]
    finally:
        if was_collecting:
            gc.enable()


def _take_locks() -> bool:
    """All of them or none, so that their order cannot matter."""
    with contextlib.ExitStack() as held:
        for lock in filter(None, [reference() for reference in _awaited.copy()]):
            if not lock.acquire(blocking=False):
                return False
            held.callback(lock.release)
        _imp.acquire_lock()  # no import can begin now
        held.callback(_imp.release_lock)
        if any(map(_is_importing, _frames_of_other_threads())):
            return False
        _own.held = held.pop_all()
    return True


def _before_fork() -> None:
    deadline = time.monotonic() + _LONGEST_WAIT
    while not _take_locks() and time.monotonic() < deadline:
        time.sleep(_PAUSE)


def _after_fork() -> None:
    if held := vars(_own).pop("held", None):
        held.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork)
