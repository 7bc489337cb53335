"""Matchings that are exactly the mean of some equal shifts.

In a shift a pair meets at most once, and an agent has at most ⌈c⌉ partners. With two sides, whole
numbers of shifts always fit (König, de Werra). Among roommates this is edge colouring: odd sets
decide nearly every case, and a search decides the rest, such as the Petersen graph.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from math import ceil

from fracmatch.algorithms.continuity import with_few_changes
from fracmatch.algorithms.rota.rounding import round_to_shifts
from fracmatch.algorithms.rota.shortest import shortest_decomposition
from fracmatch.algorithms.rota.support import Edge, agents_of, components_of, is_bipartite
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.matching import Matching
from fracmatch.core.result import Shifts

Shift = list[Edge]
Seats = Mapping[int, Fraction]


def fits_shifts(lists: Lists, shares: Shares, count: int) -> bool:
    """Whether `split_into_shifts` succeeds. With two sides this takes no search."""
    if any(count % share.denominator for share in shares.values()):
        return False
    if lists.is_bipartite:
        return True
    meetings = _meetings(lists, shares, count)
    splitter = _Splitter(_seats(lists, meetings))
    odd = (group for group in _groups(meetings) if not is_bipartite(group))
    return all(splitter.split(group, count) is not None for group in odd)


def split_into_shifts(lists: Lists, shares: Shares, count: int) -> list[list[int]] | None:
    """Return the pairs of each shift, in an order with few changes. None proves there are none.

    The shares must be a matching.
    """
    if any(count % share.denominator for share in shares.values()):
        return None
    meetings = _meetings(lists, shares, count)
    if (shifts := _Splitter(_seats(lists, meetings)).split(meetings, count)) is None:
        return None
    index = dict(zip(meetings, shares, strict=True))
    return [sorted(index[pair] for pair in shift) for shift in with_few_changes(shifts)]


def named_shifts(matching: Matching, count: int) -> Shifts:
    """Return the shifts by their agents' names, or none if there is no split."""
    market = matching.market
    shifts = split_into_shifts(market.lists, matching.pair_shares, count) or []
    return tuple(tuple(map(market.pair_names, shift)) for shift in shifts)


def _meetings(lists: Lists, shares: Shares, count: int) -> Counter[Edge]:
    first, second = (end[list(shares)].tolist() for end in lists.pair_agents)
    times = (int(share * count) for share in shares.values())
    return Counter(dict(zip(zip(first, second, strict=True), times, strict=True)))


def _seats(lists: Lists, meetings: Counter[Edge]) -> Seats:
    return {agent: Fraction(ceil(lists.capacity[agent])) for agent in agents_of(meetings)}


def _groups(meetings: Counter[Edge]) -> list[Counter[Edge]]:
    groups = components_of(dict.fromkeys(meetings, Fraction(1)))
    return [Counter({pair: meetings[pair] for pair in group}) for group in groups]


class _Splitter:
    def __init__(self, seats: Seats) -> None:
        self._seats = seats
        self._hopeless: set[tuple[int, frozenset[tuple[Edge, int]]]] = set()

    def split(self, meetings: Counter[Edge], count: int) -> list[Shift] | None:
        shifts: list[Shift] = [[] for _ in range(count)]
        for group in _groups(meetings):
            key = count, frozenset(group.items())
            if key in self._hopeless or (own := self._split_group(group, count)) is None:
                self._hopeless.add(key)
                return None
            for shift, pairs in zip(shifts, own, strict=True):
                shift += pairs
        return shifts

    def _split_group(self, meetings: Counter[Edge], count: int) -> list[Shift] | None:
        if max(meetings.values()) > count:
            return None
        if min(meetings.values()) == count:
            fits = all(n <= self._seats[agent] for agent, n in Counter(chain(*meetings)).items())
            return [list(meetings)] * count if fits else None
        support = {pair: Fraction(times, count) for pair, times in meetings.items()}
        decomposition = shortest_decomposition(support, self._seats)
        if decomposition.length > 1:
            return None
        rounded = round_to_shifts(decomposition, count, self._seats)
        if Counter(chain(*rounded)) == meetings:
            return rounded
        likely = (pairs for _, pairs in decomposition.timeline)
        for first in chain(likely, self._first_shifts(meetings, count)):
            if (rest := self.split(meetings - Counter(first), count - 1)) is not None:
                return [first, *rest]
        return None

    def _first_shifts(self, meetings: Counter[Edge], count: int) -> Iterator[Shift]:
        """Yield each shift that holds the first pair, and leaves nobody too much for the others."""
        pairs, loads = sorted(meetings), Counter(chain(*meetings.elements()))
        due = {agent: load - (count - 1) * self._seats[agent] for agent, load in loads.items()}
        last = {agent: position for position, pair in enumerate(pairs) for agent in pair}
        waiting = [(1, pairs[:1])]
        while waiting:
            decided, shift = waiting.pop()
            taken, ends = Counter(chain(*shift)), pairs[decided - 1]
            if any(taken[agent] > self._seats[agent] for agent in ends):
                continue
            if any(last[agent] < decided and taken[agent] < due[agent] for agent in ends):
                continue
            if decided == len(pairs):
                yield shift
                continue
            if meetings[pairs[decided]] < count:
                waiting.append((decided + 1, shift))
            waiting.append((decided + 1, [*shift, pairs[decided]]))
