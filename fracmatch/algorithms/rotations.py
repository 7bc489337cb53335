"""All stable allocations of a strict two-sided market, as closed sets of rotations."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from fracmatch.algorithms.allocation import Allocation, Cycle
from fracmatch.algorithms.closure import heaviest_closure
from fracmatch.core.arrays import Ints, ranges, run_starts, stable_order
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.numbers import Exact, plain

_MOST_TO_CUT = 2000
"""With more rotations, a minimum cut could take far longer than reading the lists."""


class Rotations:
    """The rotations that lead from the proposers' best stable allocation to their worst.

    They are numbered in an order in which they can be eliminated. Each consists of *moves*, in
    which one receiver passes time from its cut-off to a better proposer.
    """

    def __init__(self, lists: Lists, proposers: list[int]) -> None:
        self.lists = lists
        self._allocation = allocation = Allocation(lists, proposers)
        self._best = allocation.ticks.copy()
        self.cycles: list[Cycle] = []
        self._skipped_from: list[int] = []
        """Move → where the proposer began to look for this offer."""
        self._new_cutoff: list[int] = []
        partner, mirror, offer = lists.partner.data, lists.mirror.data, allocation.offer.copy()
        for cycle in allocation.cycles(proposers):
            allocation.rotate(cycle)
            self.cycles.append(cycle)
            for entry in cycle.raised:
                agent = partner[mirror[entry]]
                self._skipped_from.append(offer[agent])
                self._new_cutoff.append(allocation.cutoff[partner[entry]])
                offer[agent] = allocation.offer[agent]
        self._raised = np.array([e for cycle in self.cycles for e in cycle.raised], np.int64)
        self._lowered = np.array([e for cycle in self.cycles for e in cycle.lowered], np.int64)
        self._lengths = np.array([len(cycle.raised) for cycle in self.cycles], np.int64)

    def __len__(self) -> int:
        return len(self.cycles)

    def share(self, rotation: int) -> Exact:
        """Return the time that a rotation moves."""
        return plain(Fraction(self.cycles[rotation].ticks, self._allocation.ticks_in_one))

    def gains(self) -> list[Exact]:
        """Return what each rotation adds to the welfare, by the exact ratings."""
        if not self:
            return []
        lists, entries = self.lists, np.array([self._raised, self._lowered])
        grades = lists.grade[np.concatenate([entries, lists.mirror[entries]])].T.tolist()
        rating = {grade: lists.scale.plain(grade) for grade in set().union(*grades)}
        by_move = [
            rating[new] - rating[old] + rating[new_back] - rating[old_back]
            for new, old, new_back, old_back in grades
        ]
        spans = enumerate(pairwise(run_starts(self._lengths).tolist()))
        return [sum(by_move[first:end]) * self.share(index) for index, (first, end) in spans]

    def arcs(self) -> list[list[int]]:
        """Return pairs [earlier, later] whose transitive closure is the rotation poset."""
        if len(self) < 2:
            return []
        partner, mirror = self.lists.partner, self.lists.mirror
        rotation = np.repeat(np.arange(len(self)), self._lengths)
        # A proposer can skip an entry only once a rotation has lifted the cut-off that far.
        closed_by: Ints = np.full(len(mirror), -1)
        move, closed = ranges(np.array(self._new_cutoff), mirror[self._lowered])
        closed_by[mirror[closed]] = rotation[move]
        move, skipped = ranges(np.array(self._skipped_from), self._raised)
        earlier, later = [closed_by[skipped]], [rotation[move]]
        # The rotations of one agent keep their order.
        for agents in partner[self._raised], partner[mirror[self._raised]]:
            order = stable_order(agents)
            same = np.flatnonzero(np.diff(agents[order]) == 0)
            earlier.append(rotation[order[same]])
            later.append(rotation[order[same + 1]])
        keys = np.unique(np.concatenate(earlier) * len(self) + np.concatenate(later))
        arcs: list[list[int]] = np.column_stack(np.divmod(keys[keys >= 0], len(self))).tolist()
        return arcs

    def duals(self) -> list[int]:
        """If everyone proposes, return for each rotation the one that undoes its mirror image."""
        mirror = self.lists.mirror.data
        index = {(frozenset(c.raised), frozenset(c.lowered)): i for i, c in enumerate(self.cycles)}
        return [
            index[frozenset(mirror[e] for e in lowered), frozenset(mirror[e] for e in raised)]
            for raised, lowered, _ in self.cycles
        ]

    def best_set(self) -> list[int]:
        """Return the closed set of rotations that adds the most welfare."""
        return heaviest_closure(self.gains(), self.arcs())

    def good_set(self) -> list[int]:
        """Return the best closed set if that is quick, and else the best one met on the way."""
        if len(self) <= _MOST_TO_CUT:
            return self.best_set()
        totals = [0, *accumulate(self.gains())]
        return list(range(totals.index(max(totals))))

    def shares_after(self, eliminated: Iterable[int], halved: Iterable[int] = ()) -> Shares:
        """Return the shares after a closed set of rotations, and half of some that it exposes."""
        ticks: dict[int, Exact] = defaultdict(int, self._best)
        whole = [(self.cycles[index], self.cycles[index].ticks) for index in eliminated]
        halves = [(self.cycles[index], Fraction(self.cycles[index].ticks, 2)) for index in halved]
        for cycle, moved in whole + halves:
            for raised, lowered in zip(cycle.raised, cycle.lowered, strict=True):
                ticks[raised] += moved
                ticks[lowered] -= moved
        return self._allocation.shares_of(ticks)


def first_side(lists: Lists) -> list[int]:
    """Return one side of a bipartite market."""
    side: list[int] = np.flatnonzero(lists.colour == 0).tolist()
    return side
