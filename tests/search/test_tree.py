"""Known stable matchings are followed down the tree. No cut, branch or pruning may lose one."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracmatch as fm
from fracmatch.backends import background
from fracmatch.backends.clock import Clock
from fracmatch.core.problem import Problem
from fracmatch.core.stability import is_defined
from fracmatch.models.disjunctions import disjunctive_cuts
from fracmatch.models.encoding import ExactEncoding
from fracmatch.models.model import Model
from fracmatch.models.program import stacked
from fracmatch.models.scope import pose
from fracmatch.search import stages
from fracmatch.search.incumbent import Incumbent
from fracmatch.search.parallel import ParallelSearch
from fracmatch.search.relaxation import Relaxation
from fracmatch.search.settings import Settings
from tests.models.test_strong import any_markets, random_weights
from tests.reference import Reference
from tests.steering import drawn_objective, drawn_rules

FORCED = {
    "dense_pairs": 0,
    "first_pairs": 0,
    "threads": 3,
    "solves_alone": 0,
    "solves_per_turn": 0,
    "solves_before_node_cuts": 0,
}


def searched(market, problem, **options):
    """Search from no matching at all, with pricing, disjunctive cuts and threads from the start."""
    options = Settings(exact_pairs=0, **FORCED | options)
    incumbent = Incumbent(Model(market.lists, problem), options)
    search = ParallelSearch(Relaxation(incumbent, options, Clock()))
    search.main.relaxation.is_strengthened = True
    search.run(exact_nodes=np.inf)
    return search


def keeps(families, values):
    rows = stacked(families)
    left = np.zeros(len(rows), dtype=object)
    np.add.at(left, rows.row, rows.coefficient * values[rows.column])
    return all(left >= rows.limit)


def assert_is_covered(tree):
    """Each split halves the search space, so no node is lost only if the leaves add up to 1."""
    assert not tree.open
    assert sum(Fraction(1, 2 ** len(leaf.decisions)) for leaf in tree.leaves) == 1


def assert_is_followed(tree, matching):
    model, whole = tree.incumbent.model, tree.relaxation.whole
    program, encoding = model.exact_relaxation, ExactEncoding(model.lists)
    values = np.zeros(len(program.upper), dtype=object)
    for column, value in model.values_at(matching.pair_shares).items():
        values[column] = value

    def holds(domain):
        lower, upper = domain.box(program)
        rows = [restriction.rows(encoding) for restriction in model.restrictions(encoding, domain)]
        in_box = all(lower <= values) and all(values <= upper)
        return in_box and not domain.is_empty and keeps([*program.constraints, *rows], values)

    cuts = [family.rows(encoding) for family in tree.relaxation.master.cuts]
    if pool := tree.relaxation.separator.pool:
        cuts.append(disjunctive_cuts(encoding, pool))
    assert keeps([*program.constraints, *cuts], values)
    bounds = [leaf.bound for leaf in tree.leaves if holds(whole.after(leaf.decisions))]
    assert bounds
    assert min(bounds) >= matching.value(model.objective.name)


def assert_nothing_is_lost(market, problem, least_violation, weights=None, rows=()):
    search = searched(market, problem, least_violation=least_violation)
    options = problem.integral, problem.epsilon, rows, problem.shifts
    tree, reference = search.main, Reference(market, problem.stability, *options)
    assert_is_covered(tree)
    if (known := reference.optimum([weights or problem.objective])) is None:
        assert tree.incumbent.bound == -np.inf
        return search
    assert tree.incumbent.value == known[0][0]
    others = [reference.optimum([random_weights(market, seed)])[1] for seed in range(3)]
    for shares in [known[1], *others]:
        assert_is_followed(tree, fm.Matching(market, shares))
    return search


@pytest.mark.parametrize("least_violation", [1e-4, 9])
@pytest.mark.parametrize("stability", ["cardinal", "ordinal", "linear"])
@settings(max_examples=40)
@given(any_markets(max_agents=8, max_pairs=12), st.sampled_from(["welfare", "full"]), st.booleans())
def test_every_stable_matching_ends_in_a_leaf_whose_bound_covers_it(
    stability, least_violation, market, objective, integral
):
    if is_defined(market.lists, stability):
        problem = Problem(stability, objective, integral and market.lists.has_whole_capacities)
        search = assert_nothing_is_lost(market, problem, least_violation)
        # On such numbers the floats, with pricing, must do without the rationals.
        assert search.exact_nodes == 0


@pytest.mark.parametrize("stability", ["cardinal", "ordinal"])
@settings(max_examples=30)
@given(any_markets(max_agents=7, max_pairs=9), st.integers(0, 10**9))
def test_so_does_every_one_under_rules_objectives_epsilon_and_shifts(stability, market, seed):
    if market.pair_count:
        rng = random.Random(seed)
        (objective, weights), (rules, rows) = (
            drawn_objective(rng, market),
            drawn_rules(rng, market, 1),
        )
        epsilon, shifts = rng.choice([0, 0.25]) * (stability == "cardinal"), rng.choice([None, 3])
        posed = pose(market, stability, objective, rules=rules, epsilon=epsilon, shifts=shifts)
        assert_nothing_is_lost(market, posed.problem, 1e-4, weights, rows)


@pytest.mark.parametrize("kind", ["likert", "ranks"])
def test_halves_survive_the_branches_among_roommates(kind):
    drawn = (fm.generate(kind, shape="roommates", size=7, seed=seed) for seed in range(6))
    searches = [assert_nothing_is_lost(market, Problem("ordinal"), 9) for market in drawn]
    assert max(len(search.main.leaves) for search in searches) > 2


@pytest.mark.parametrize("seed", [0, 2])
def test_no_thread_loses_a_node_of_a_deep_tree(seed):
    market = fm.generate("popular", size=12, seed=seed)
    tree = searched(market, Problem(), least_violation=9).main
    assert len(tree.leaves) > 10
    assert_is_covered(tree)
    assert_is_followed(tree, fm.solve(market).matching)


def test_threads_give_the_same_optimum_and_the_same_matching_each_time():
    market = fm.generate("popular", size=30, seed=2)
    first, second = (searched(market, Problem(), solves_per_turn=9) for _ in range(2))
    assert len(first._threads) == 3
    assert_is_covered(first.main)
    assert_is_followed(first.main, fm.solve(market).matching)
    assert first.main.incumbent.best == second.main.incumbent.best
    assert first.main.incumbent.value == fm.solve(market).value


@pytest.mark.parametrize("problem", [("cardinal", "welfare"), ("cardinal", "full"), ("ordinal",)])
def test_threads_share_the_root_of_a_large_market_and_repeat(problem):
    market = fm.generate("popular", size=50, list_length=6, seed=3)
    options = Settings(threads=2, large_agents=0, guided_dive_pairs=12, exact_pairs=0)
    first, second = (Incumbent(Model(market.lists, Problem(*problem)), options) for _ in range(2))
    trees = [stages.search(incumbent, options, Clock()).main for incumbent in (first, second)]
    assert first.is_settled
    assert first.value == fm.solve(market, *problem).value
    assert first.best == second.best
    assert len(trees[0].leaves) == len(trees[1].leaves)


def test_threads_that_are_stopped_hand_in_their_nodes():
    options = Settings(exact_pairs=0, least_violation=9, **FORCED)
    model = Model(fm.generate("popular", size=12, seed=0).lists, Problem())
    search, runs = ParallelSearch(Relaxation(Incumbent(model, options), options, Clock())), 0
    while search.main.open:
        search.run(solves=10, exact_nodes=np.inf)
        runs += 1
    assert runs > 3
    assert_is_covered(search.main)


def test_a_twin_does_not_stop_with_the_main_incumbent():
    incumbent = Incumbent(Model(fm.generate("popular", size=4).lists, Problem()), Settings())
    root = Relaxation(incumbent, Settings(), Clock(), ends_when_settled=True)
    twin = root.twin()
    incumbent.conclude(None)
    assert root.clock.expired()
    assert not twin.clock.expired()


def test_no_thread_waits_for_one_that_could_not_start(monkeypatch):
    start, started = background.in_background, []

    def start_only_one(work):
        if started:
            raise RuntimeError("can't start new thread")
        started.append(start(work))
        return started[0]

    monkeypatch.setattr(background, "in_background", start_only_one)
    with pytest.raises(RuntimeError):
        searched(fm.generate("popular", size=12, seed=0), Problem())
    started[0][1].join(10)
    assert not started[0][1].is_alive()
