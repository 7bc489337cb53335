"""Array types, and helpers for flat arrays that are cut into runs."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Exacts = NDArray[np.object_]
"""Each item is an `int` if it is whole, and else a Fraction."""


def run_starts(lengths: Ints) -> Ints:
    """Return where each run starts, followed by the total length."""
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


def ranges(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Join `range(first[i], end[i])` over all i. Return each item's i, and the items."""
    lengths = end - first
    run = np.arange(len(first)).repeat(lengths)
    return run, np.arange(len(run)) + (end - lengths.cumsum())[run]


def stable_order(keys: Ints) -> Ints:
    """Return the stable sorting order of non-negative keys."""
    bits = len(keys).bit_length()
    if len(keys) > 500 and int(keys.max()).bit_length() + bits < 63:
        # Sorting values is several times faster than argsort, so the position rides in the key.
        packed = keys << bits
        packed |= np.arange(len(keys))
        packed.sort()
        packed &= (1 << bits) - 1
        return packed
    return keys.argsort(kind="stable")
