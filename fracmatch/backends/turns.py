"""Threads take turns in the order of their work, not of their speed, so that runs repeat."""

import math
import time
from collections.abc import Callable, Sequence

_POLL_SECONDS = 0.0005
_IDLE_WORK = 20
_GONE = math.inf, 0


class Turns:
    """A thread's turn lasts until its count of work rises."""

    def __init__(self, counts: Sequence[Callable[[], int]]) -> None:
        self._counts = counts
        self._offsets: list[float] = [-count() for count in counts]

    def wait(self, thread: int) -> None:
        """Return once every other thread has done more work, or has left."""
        others = [other for other in range(len(self._counts)) if other != thread]
        while any(self._place(other) < min(self._place(thread), _GONE) for other in others):
            time.sleep(_POLL_SECONDS)

    def skip(self, thread: int) -> None:
        self._offsets[thread] += _IDLE_WORK

    def leave(self, thread: int) -> None:
        self._offsets[thread] = math.inf

    def _place(self, thread: int) -> tuple[float, int]:
        return self._counts[thread]() + self._offsets[thread], thread
