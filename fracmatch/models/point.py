"""A solver's approximate shares, arranged for asking what each agent has."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np

from fracmatch.core.arrays import Floats, Ints
from fracmatch.core.lists import Lists
from fracmatch.models.encoding import RoughEncoding

TOLERANCE = 1e-8
"""A shortfall below this, in time or relative to the agent's top rating, is the LP's noise."""


class Point:
    def __init__(self, lists: Lists, columns: Ints, values: Floats, column_count: int) -> None:
        used = values > 1e-11
        columns = columns[used]
        self.lists = lists
        self.values = np.zeros(column_count)
        """Column → its value. A pair's column holds its share."""
        self.values[columns] = values[used]
        self.support = RoughEncoding(lists, columns[columns < lists.pair_count])
        self.entries = self.support.entries
        self.shares = self.values[lists.pair[self.entries]]
        self.start = self.entries.searchsorted(lists.start)
        """Agent → where its part of `entries` and `shares` starts."""

    @classmethod
    def at(cls, lists: Lists, values: Floats) -> "Point":
        return cls(lists, np.arange(len(values)), values, len(values))

    @classmethod
    def of(cls, lists: Lists, exact: Mapping[int, Fraction], column_count: int) -> "Point":
        values = np.array(list(exact.values()), np.float64)
        return cls(lists, np.array(list(exact), np.int64), values, column_count)

    @cached_property
    def load_before(self) -> Floats:
        """The running sum of `shares`, from 0."""
        return running_sum(self.shares)

    def time_before(self, agents: Ints, ends: Ints) -> Floats:
        """Return each agent's time with the partners that stand before an entry of its list."""
        sums = self.load_before
        return sums[self.entries.searchsorted(ends)] - sums[self.start[agents]]


def running_sum(values: Floats) -> Floats:
    sums = np.zeros(len(values) + 1)
    values.cumsum(out=sums[1:])
    return sums
