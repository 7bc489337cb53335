"""Solvers run on threads of their own.

The caller can then stop waiting for one that ignores the clock. And HiGHS, which sets up a
scheduler for each thread that it runs on, leaves none on the caller's.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

from fracmatch.backends.clock import Clock, OutOfTimeError

_THREAD_NAME = "fracmatch-background"
_GRACE_SECONDS = 1.5
_POLL_SECONDS = 0.05
_Result = TypeVar("_Result")


def in_background(work: Callable[[], _Result]) -> tuple[Future[_Result], threading.Thread]:
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    thread = threading.Thread(target=run, name=_THREAD_NAME)
    thread.start()
    return future, thread


def together(works: Sequence[Callable[[], object]]) -> None:
    """Give each work a thread. HiGHS releases the interpreter's lock while it solves."""
    others = [in_background(work) for work in works[1:]]
    try:
        works[0]()
    finally:
        for _, thread in others:
            thread.join()
    for future, _ in others:
        future.result()


def in_time(work: Callable[[], _Result], clock: Clock) -> _Result:
    """Return the work's result, unless the clock expires first. It then ends by itself."""
    future, _ = in_background(work)
    while not wait([future], timeout=_POLL_SECONDS).done:
        if clock.expired():
            raise OutOfTimeError
    return future.result()


def supervise(work: Callable[[Clock], None], clock: Clock, tick: Callable[[], None]) -> None:
    """Run work that looks at its clock, and give up on it if it goes on long after that expires.

    The caller's thread ticks meanwhile. If it is thrown out, the work is called off too.
    """
    left = threading.Event()
    future, thread = in_background(lambda: work(clock.until(left.is_set)))
    try:
        while not future.done() and not clock.expired():
            wait([future], timeout=min(_POLL_SECONDS, clock.remaining))
            tick()
    finally:
        left.set()
        thread.join(_GRACE_SECONDS)
    if future.done():
        future.result()


def is_work_left() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
