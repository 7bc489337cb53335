import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracmatch as fm
from fracmatch.algorithms.flow import minimum_cut
from fracmatch.algorithms.rota import OddSet, schedule
from fracmatch.algorithms.rota.blossoms import cover
from tests import markets
from tests.algorithms.rota.supports import (
    assert_adds_up,
    crowded_matchings,
    crowded_shares,
    cycle_of_halves,
    matching_with,
    mixed_shares,
    shortest_by_brute_force,
    time_of,
)


@settings(max_examples=200)
@given(crowded_matchings() | markets.markets(max_agents=7).flatmap(markets.matchings))
def test_the_rota_is_exact_and_shortest_with_at_most_a_slot_for_each_pair(matching):
    rota = schedule(matching)
    assert_adds_up(rota, matching)
    assert rota.length == shortest_by_brute_force(matching)
    assert len(rota.slots) == len({slot.pairs for slot in rota.slots}) <= len(matching)
    assert all(slot.pairs for slot in rota.slots)
    assert bool(rota.odd_sets) == (rota.length > 1)
    assert max((odd_set.length for odd_set in rota.odd_sets), default=rota.length) == rota.length
    for odd_set in rota.odd_sets:
        assert len(odd_set.agents) % 2
        assert time_of(matching, odd_set.agents) == odd_set.length > 1


@given(crowded_matchings(max_agents=14, marriage=True))
def test_a_marriage_takes_as_long_as_its_top_load_and_lists_one_side_first(matching):
    rota = schedule(matching)
    assert_adds_up(rota, matching)
    assert rota.length == max(map(matching.load, matching.market.agents))
    firsts = {pair[0] for slot in rota.slots for pair in slot.pairs}
    assert firsts <= set(matching.market.sides["left"])


@given(st.randoms(use_true_random=True), st.sampled_from([12, 18, 27, 36]), st.integers(2, 9))
def test_nested_odd_sets_without_spare_time_still_fit_in_the_period(rng, count, parts):
    matching = matching_with(mixed_shares(rng, count, parts))
    rota = schedule(matching)
    assert_adds_up(rota, matching)
    assert rota.length == 1


@pytest.mark.parametrize("size", [3, 5, 7, 101])
def test_an_odd_cycle_of_halves_is_its_own_odd_set(size):
    matching = matching_with(cycle_of_halves(range(size)))
    rota = schedule(matching)
    assert_adds_up(rota, matching)
    assert rota.odd_sets == (
        OddSet(agents=matching.market.agents, length=Fraction(size, size - 1)),
    )
    assert len(rota.slots) == size


def test_each_crowded_group_is_named_and_the_others_finish_within_the_period():
    shares = cycle_of_halves("vwxyz") | cycle_of_halves("abc") | cycle_of_halves("pqrs")
    rota = schedule(matching_with(shares))
    assert ["".join(sorted(odd_set.agents)) for odd_set in rota.odd_sets] == ["abc", "vwxyz"]
    clock = 0
    for slot in rota.slots:
        clock += slot.share
        assert any(pair[0] in "pqrs" for pair in slot.pairs) == (clock <= 1)


@pytest.mark.parametrize(
    ("graph", "share", "slots"),
    [(nx.petersen_graph(), "1/3", 6), (nx.complete_graph(8), "1/7", 7)],
)
def test_regular_graphs_fit_in_the_period(graph, share, slots):
    rota = schedule(matching_with(dict.fromkeys(graph.edges, share)))
    assert (rota.length, len(rota.slots)) == (1, slots)


def test_groups_share_their_cuts():
    shares = {}
    for group in range(200):
        part = Fraction(1 + group % 3, 4)
        shares |= {(f"a{group}", f"b{group}"): part, (f"a{group}", f"c{group}"): 1 - part}
    assert len(schedule(matching_with(shares)).slots) == 3


def test_a_large_tangled_support():
    matching = matching_with(crowded_shares(random.Random(1), 300, 420, 10**12))
    rota = schedule(matching)
    assert_adds_up(rota, matching)
    assert rota.length == (time_of(matching, rota.odd_sets[0].agents) if rota.odd_sets else 1)


def test_shares_of_thousands_of_digits():
    tiny = Fraction(1, 7**6000)
    matching = matching_with({("a", "b"): tiny, ("b", "c"): 1 - tiny, ("a", "c"): tiny})
    rota = schedule(matching)
    assert rota.length == 1 + tiny
    with pytest.raises(fm.NotApplicableError, match="odd set"):
        rota.draw(1)


def test_a_result_or_a_matching_is_needed(six_agents):
    with pytest.raises(fm.InputError, match="not dict"):
        schedule({("a", "b"): 1})
    with pytest.raises(fm.InputError, match="no matching"):
        schedule(fm.solve(six_agents, at_least=1000))


@given(st.integers(0, 10**6))
def test_covering_each_node_in_turn_gives_a_largest_matching(seed):
    graph, mate = nx.gnm_random_graph(24, 34, seed), {}
    for node in graph:
        if node not in mate:
            cover(node, mate, graph.neighbors, lambda _: False)
    assert all(mate[other] == node and graph.has_edge(node, other) for node, other in mate.items())
    assert len(mate) == 2 * len(nx.max_weight_matching(graph))


@given(st.randoms(use_true_random=True))
def test_the_minimum_cut_is_the_least_of_all_cuts(rng):
    network = {node: {} for node in range(8)}
    for u, v in rng.sample(list(combinations(network, 2)), 14):
        network[u][v] = network[v][u] = rng.randint(1, 9)

    def capacity(side):
        return sum(room for u in side for v, room in network[u].items() if v not in side)

    sides = ({0, *more} for size in range(6) for more in combinations(range(1, 6), size))
    value, side = minimum_cut(network, 0, {6, 7})
    assert value == capacity(side) == min(map(capacity, sides))
