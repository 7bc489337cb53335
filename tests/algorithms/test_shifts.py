import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import chain, pairwise
from math import ceil

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracmatch as fm
from fracmatch.algorithms import shifts as module
from fracmatch.algorithms.broken_sets import broken_odd_sets
from fracmatch.algorithms.continuity import with_few_changes
from fracmatch.algorithms.shifts import fits_shifts, split_into_shifts
from tests.algorithms.rota.supports import matching_with
from tests.markets import markets
from tests.reference import splits_into_shifts


def crowded(rng, market, count):
    """Whole numbers of shifts, raised until no pair can take more."""
    free, held = {u: int(market.capacity(u) * count) for u in market.agents}, Counter()
    pairs = list(market.pairs())
    for u, v in chain(*(rng.sample(pairs, len(pairs)) for _ in range(count))):
        if free[u] and free[v] and rng.random() < 0.9:
            held[u, v], free[u], free[v] = held[u, v] + 1, free[u] - 1, free[v] - 1
    return fm.Matching(market, {pair: Fraction(times, count) for pair, times in held.items()})


def split(matching, count):
    market, shares = matching.market, matching.pair_shares
    shifts = split_into_shifts(market.lists, shares, count)
    assert fits_shifts(market.lists, shares, count) == (shifts is not None)
    if shifts is not None:
        assert len(shifts) == count
        assert Counter(chain(*shifts)) == {pair: share * count for pair, share in shares.items()}
        for shift in shifts:
            assert len(set(shift)) == len(shift)
            busy = Counter(chain(*map(market.pair_names, shift)))
            assert all(n <= ceil(market.capacity(agent)) for agent, n in busy.items())
    return shifts


@pytest.mark.parametrize("rounding", [True, False])
@pytest.mark.parametrize("kind", [None, "whole", "any"])
@settings(max_examples=25)
@given(data=st.data(), seed=st.integers(), count=st.integers(1, 4))
def test_a_split_is_found_just_when_there_is_one(kind, rounding, data, seed, count):
    market = data.draw(markets(max_agents=7, max_pairs=10, capacities=kind))
    matching = crowded(random.Random(seed), market, count)
    with pytest.MonkeyPatch.context() as patch:
        if not rounding:
            shortest = module.shortest_decomposition

            def length_alone(support, seats):
                return replace(shortest(support, seats), timeline=[])

            patch.setattr(module, "shortest_decomposition", length_alone)
            patch.setattr(module, "round_to_shifts", lambda *_: [])
        assert (split(matching, count) is not None) == splits_into_shifts(market, matching, count)


def test_thirds_on_the_petersen_graph_need_six_shifts():
    matching = matching_with(dict.fromkeys(nx.petersen_graph().edges, Fraction(1, 3)))
    assert [count for count in range(1, 7) if split(matching, count)] == [6]


@pytest.mark.parametrize("seed", range(4))
def test_large_cubic_graphs_are_split(seed):
    graph = nx.random_regular_graph(3, 40, seed)
    assert split(matching_with(dict.fromkeys(graph.edges, Fraction(1, 3))), 3)


def changes(shifts):
    return sum(len(set(one) ^ set(other)) for one, other in pairwise(shifts))


def test_each_group_of_agents_gets_its_own_order():
    ab, ac, xy, xz = (0, 1), (0, 2), (3, 4), (3, 5)
    shifts = [[ab, xy], [ac, xy], [ab, xz], [ac, xz], [ab, xy], [ac, xz]]
    assert (changes(shifts), changes(with_few_changes(shifts))) == (16, 4)


@pytest.mark.parametrize("kind", [None, "whole", "any"])
@given(data=st.data(), seed=st.integers(), count=st.integers(2, 5))
def test_a_broken_odd_set_is_found_just_when_one_period_is_too_short(kind, data, seed, count):
    market = data.draw(markets(max_agents=7, max_pairs=9, capacities=kind))
    matching, lists = crowded(random.Random(seed), market, count), market.lists
    shares = np.array([float(matching[pair]) for pair in market.pairs()])
    found = broken_odd_sets(lists, shares)
    assert bool(found) == (fm.schedule(matching).length > 1)
    for agents, extra, limit in found:
        inside = [np.isin(end, agents) for end in lists.pair_agents]
        assert all(inside[0][extra] != inside[1][extra])
        assert limit == (sum(map(ceil, lists.capacity[agents])) + len(extra)) // 2
        assert shares[inside[0] & inside[1]].sum() + shares[extra].sum() > limit
