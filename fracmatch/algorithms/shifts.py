"""Matchings that are exactly the mean of some equal shifts.

In a shift a pair meets at most once, and an agent has at most ⌈c⌉ partners. With two sides, whole
numbers of shifts always fit (König, de Werra). Among roommates this is edge colouring: odd sets
decide nearly every case, and a search decides the rest, such as the Petersen graph.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from math import ceil
from typing import NamedTuple

import numpy as np

from fracmatch.algorithms.continuity import with_few_changes
from fracmatch.algorithms.flow import Network
from fracmatch.algorithms.rota.odd_sets import IDLE, light_cuts
from fracmatch.algorithms.rota.rounding import round_to_shifts
from fracmatch.algorithms.rota.shortest import shortest_decomposition
from fracmatch.algorithms.rota.support import Edge, agents_of, components_of, is_bipartite
from fracmatch.core.arrays import Floats, Ints
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.matching import Matching
from fracmatch.core.result import Shifts

Shift = list[Edge]
Seats = Mapping[int, Fraction]

_TICKS = 10**7
_LEAST_VIOLATION = 1e-4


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


class BrokenSet(NamedTuple):
    """In one shift, the pairs among the agents and the extra pairs number at most the limit."""

    agents: Ints
    extra_pairs: Ints
    """Each joins one of the agents to an outsider, and both have several seats."""
    limit: int


def broken_odd_sets(lists: Lists, shares: Floats) -> list[BrokenSet]:
    """Return blossom inequalities that a share for each pair breaks, if it breaks any.

    Agents S and extra pairs F with an odd sum ⌈c⌉(S) + |F| have room for half of that, rounded
    down. They break it just when S's free seats, the shares of its other outside pairs and what F
    lacks from 1 add up to less than 1. So S is a light cut (Letchford, Reinelt and Theis).
    """
    seats = np.array([ceil(capacity) for capacity in lists.capacity], dtype=object)
    pairs = np.flatnonzero(shares[: lists.pair_count] * _TICKS >= 1)
    share, (first, second) = shares[pairs], (end[pairs] for end in lists.pair_agents)
    may_be_extra = (seats[first] > 1) & (seats[second] > 1)
    weights = np.where(may_be_extra, np.minimum(share, 1 - share), share)
    loads = np.bincount(np.append(first, second), np.tile(share, 2), lists.agent_count)
    free = np.clip(seats.astype(np.float64) - loads, 0, 1)
    found = []
    for agents in _light_sets(lists, pairs, weights, free):
        inside = np.isin(first, agents), np.isin(second, agents)
        leaving = np.flatnonzero((inside[0] != inside[1]) & may_be_extra)
        is_extra, seat_count = share[leaving] > 0.5, int(seats[agents].sum())
        if (seat_count + int(is_extra.sum())) % 2 == 0 and len(leaving):
            is_extra[np.abs(share[leaving] - 0.5).argmin()] ^= True
        extra = leaving[is_extra]
        limit = (seat_count + len(extra)) // 2
        if share[inside[0] & inside[1]].sum() + share[extra].sum() > limit + _LEAST_VIOLATION:
            found.append(BrokenSet(agents, pairs[extra], limit))
    return found


def _light_sets(lists: Lists, pairs: Ints, weights: Floats, free: Floats) -> Iterator[Ints]:
    """Yield sets whose free seats and outside pairs weigh less than 1. Each holds an odd cycle."""
    ticks = np.zeros(lists.pair_count, dtype=np.int64)
    ticks[pairs] = np.rint(np.maximum(weights, 0) * _TICKS)
    entries = np.flatnonzero(ticks[lists.pair])
    graph = lists.with_only(ticks[lists.pair] > 0)
    group = graph.component[graph.owner]
    for odd in np.unique(group[graph.colour[graph.owner] == graph.colour[graph.partner]]):
        network: Network = defaultdict(dict)
        for entry in entries[group == odd].tolist():
            agent, partner = lists.owner.item(entry), lists.partner.item(entry)
            network[agent][partner] = ticks.item(lists.pair[entry])
            network[agent][IDLE] = network[IDLE][agent] = round(free[agent] * _TICKS)
        if not lists.has_capacities:
            _drop_leaves(network)
        limit = round(_TICKS * (1 - _LEAST_VIOLATION))
        for side in dict.fromkeys(map(frozenset, light_cuts(network, limit))):
            yield np.array(sorted(side), dtype=np.int64)


def _drop_leaves(network: Network) -> None:
    """Without capacities, a set stays broken when it loses an agent with one partner, and that one.

    So the time with such an agent can count as free.
    """
    leaves = [agent for agent in network if agent != IDLE]
    for agent in leaves:
        if len(network.get(agent, ())) == 2:
            del network[IDLE][agent], network[agent][IDLE]
            [(partner, ticks)] = network.pop(agent).items()
            del network[partner][agent]
            network[partner][IDLE] = network[IDLE][partner] = network[partner][IDLE] + ticks
            leaves.append(partner)
