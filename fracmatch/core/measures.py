"""Exact sums over a matching's shares."""

from collections import defaultdict
from fractions import Fraction
from itertools import groupby

import numpy as np

from fracmatch.core.arrays import Ints
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.numbers import Exact, sum_of_products

Holding = list[tuple[int, Fraction]]
"""One agent's entries that have a share, with those shares, best first."""
Holdings = dict[int, Holding]
"""The holding of each matched agent."""


def holdings_of(lists: Lists, shares: Shares) -> Holdings:
    pairs = list(shares)
    entries = lists.forward[pairs].tolist() + lists.backward[pairs].tolist()
    rows = zip(entries, lists.owner[entries].tolist(), [*shares.values()] * 2, strict=True)
    holdings: Holdings = defaultdict(list)
    for entry, owner, share in sorted(rows):
        holdings[owner].append((entry, share))
    return dict(holdings)


def whole_entries(lists: Lists, shares: Shares) -> Ints | None:
    """Return both entries of each pair if shares and capacities are whole, and the shares fit."""
    # Whole shares are mostly one object, which `groupby` passes over without comparing.
    if not lists.has_whole_capacities or any(share != 1 for share, _ in groupby(shares.values())):
        return None
    entries = _entries_of(lists, np.fromiter(shares, np.int64, len(shares)))
    return entries if np.all(partner_counts(lists, entries) <= lists.capacity_floats) else None


def _entries_of(lists: Lists, pairs: Ints | list[int]) -> Ints:
    forward = lists.forward[pairs]
    return np.concatenate([forward, lists.mirror[forward]])


def partner_counts(lists: Lists, entries: Ints) -> Ints:
    """Agent → how many of the entries are in its list."""
    return np.bincount(lists.owner[entries], minlength=lists.agent_count)


def load_of(holding: Holding) -> Fraction:
    """Return how much of an agent's time is taken."""
    return holding[0][1] if len(holding) == 1 else sum_of_products((1, x) for _, x in holding)


def utility_of(lists: Lists, holding: Holding) -> Fraction:
    rating, grade = lists.scale.plain, lists.grade.data
    return sum_of_products([(rating(grade[entry]), share) for entry, share in holding])


def worst_utility(lists: Lists, holding: Holding, capacity: Exact, time: Exact) -> Fraction:
    """Return W: the utility of the worst so much time of a capacity, with idle time first."""
    if time == capacity:
        return utility_of(lists, holding)
    utility, needed = Fraction(0), time - capacity + load_of(holding)
    for entry, share in reversed(holding):
        if needed <= 0:
            break
        utility += lists.rating(entry) * min(share, needed)
        needed -= share
    return utility


def size_of(shares: Shares) -> Fraction:
    parts, whole = _parts_and_whole(shares)
    return sum(parts.values(), Fraction(len(whole)))


def full_count_of(lists: Lists, shares: Shares) -> int:
    """Return the number of fully matched agents."""
    parts, whole = _parts_and_whole(shares)
    left = lists.capacity - partner_counts(lists, _entries_of(lists, whole))
    filled = sum(load_of(part) == left[agent] for agent, part in holdings_of(lists, parts).items())
    return len(left) - int(np.count_nonzero(left)) + filled


def welfare_of(lists: Lists, shares: Shares) -> Fraction:
    parts, whole = _parts_and_whole(shares)
    grades, counts = np.unique(lists.grade[_entries_of(lists, whole)], return_counts=True)
    grades = np.append(grades, lists.grade[_entries_of(lists, list(parts))])
    times = [*counts.tolist(), *parts.values(), *parts.values()]
    return sum_of_products(zip(lists.scale.exact(grades), times, strict=True))


def _parts_and_whole(shares: Shares) -> tuple[Shares, list[int]]:
    """Most pairs are whole, and can be counted in NumPy."""
    parts = {pair: share for pair, share in shares.items() if share.denominator != 1}
    return parts, [pair for pair, share in shares.items() if share and pair not in parts]
