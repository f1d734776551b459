"""What happens after each pass: the development score, the progress bar and early stopping."""

import sys
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from tqdm import tqdm

T = TypeVar("T")
History = list[dict[str, Any]]


class Monitor(Generic[T]):
    """Keeps what was best on development data, or without such data, what was last."""

    def __init__(
        self,
        stage: str,
        passes: int,
        patience: int,
        history: History,
        show: bool,
        fewest_passes: int = 1,
        measure: str = "F",
    ) -> None:
        self.fewest_passes, self.measure = fewest_passes, measure
        self.stage, self.patience, self.history, self.show = stage, patience, history, show
        self.bar = tqdm(total=passes, desc=stage, unit="pass", leave=False, disable=None if show else True)
        self.done, self.best_pass, self.best_f = 0, 0, -1.0
        self._last_gain = 0
        self.best: T | None = None
        self._seconds, self._resumed = 0.0, time.perf_counter()

    def after_pass(self, loss: float, dev_f: Callable[[], float] | None, snapshot: Callable[[], T]) -> bool:
        """Return whether training should go on. The time spent here is not counted as training."""
        self._seconds += time.perf_counter() - self._resumed
        self.done += 1
        f = dev_f() if dev_f else None
        is_forced = f is None or self.done <= self.fewest_passes
        if is_forced or (f or 0.0) > self.best_f:
            self._last_gain = self.done
        if is_forced or (f or 0.0) >= self.best_f:
            self.best_pass, self.best_f, self.best = self.done, f or 0.0, snapshot()
        record = {
            "stage": self.stage,
            "pass": self.done,
            "loss": float(loss),
            "f": f,
            "seconds": self._seconds,
        }
        self.history.append(record)
        self.bar.update()
        if self.show:
            score = "" if f is None else f"  dev {self.measure} {100 * f:.2f}"
            tqdm.write(
                f"{self.stage}: pass {self.done}  loss {loss:,.0f}{score}  {self._seconds:.1f} s", sys.stderr
            )
        self._resumed = time.perf_counter()
        return self.done - self._last_gain < self.patience

    def __enter__(self) -> "Monitor[T]":
        return self

    def __exit__(self, *_: object) -> None:
        self.bar.close()
