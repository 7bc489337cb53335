"""Threads take their turns by their work, however fast each one is."""

import time
from functools import partial

import pytest

from fracmatch.backends.background import together
from fracmatch.backends.turns import Turns


@pytest.mark.parametrize("slow", [0, 1])
def test_the_order_is_that_of_the_work(slow):
    work, order = [100, 7], []
    turns = Turns([lambda: work[0], lambda: work[1]])

    def take_turns(thread, steps):
        for step in steps:
            turns.wait(thread)
            order.append(thread)
            time.sleep(0.005 * (thread == slow))
            work[thread] += step
        turns.leave(thread)

    together([partial(take_turns, 0, [5, 1, 1]), partial(take_turns, 1, [2, 2, 2, 2])])
    assert order == [0, 1, 1, 1, 0, 0, 1]


def test_a_failure_on_another_thread_is_raised_once_all_have_ended():
    done = []
    with pytest.raises(ZeroDivisionError):
        together([lambda: None, lambda: 1 / 0, lambda: (time.sleep(0.02), done.append(2))])
    assert done == [2]
