"""Odd sets whose pairs have more time than any one shift can give them."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from fracmatch.algorithms.flow import IDLE, Network, light_cuts
from fracmatch.core.arrays import Floats, Ints
from fracmatch.core.lists import Lists

_TICKS = 10**7
_LEAST_VIOLATION = 1e-4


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
        is_member = np.bincount(agents, minlength=lists.agent_count) > 0
        inside = is_member[first], is_member[second]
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
