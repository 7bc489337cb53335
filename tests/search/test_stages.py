"""The stages that small markets rarely reach, forced on, and the bounds on extreme numbers."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracmatch as fm
from fracmatch.backends.clock import Clock
from fracmatch.core.problem import Problem
from fracmatch.models.model import Model
from fracmatch.models.objectives import resolved
from fracmatch.models.scope import pose
from fracmatch.search import milp, stages
from fracmatch.search.components import split
from fracmatch.search.incumbent import Incumbent
from fracmatch.search.near_ties import widened
from fracmatch.search.optimise import optimise
from fracmatch.search.settings import Settings
from fracmatch.solve import solve_without_stability
from tests import soak
from tests.markets import markets
from tests.models.test_strong import any_markets
from tests.reference import Reference

PROBLEMS = st.tuples(
    st.sampled_from(["cardinal", "cardinal", "ordinal", "linear"]),
    st.sampled_from(["welfare", "full", "size", "full,welfare", "welfare,full"]),
)
FORCED = {
    "pricing": Settings(dense_pairs=0, first_pairs=1),
    "perturbation and dive": Settings(large_agents=0, exact_pairs=0),
    "tree alone": Settings(max_milp_pairs=0),
    "lazy rounds": Settings(lazy_milp_pairs=0, solver="cbc", least_violation=0.3),
}
NEAR_TIES = [Fraction(a, 10) + Fraction(b, 10**12) for a in (1, 2, 3) for b in (0, 1)]


def values_of(result):
    assert result.status == "optimal"
    return [stage.value for stage in result.stages] or [result.value]


@pytest.mark.parametrize("stage", FORCED)
@settings(max_examples=20)
@given(market=markets(max_agents=11, max_pairs=22), problem=PROBLEMS)
def test_each_stage_reaches_the_optimum_of_the_papers_model(stage, market, problem):
    expected = values_of(fm.solve(market, *problem, method="paper"))
    first, *later = objectives = problem[1].split(",")
    found = optimise(
        market.lists, Problem(problem[0], first), later, "milp", FORCED[stage], Clock()
    )
    assert list(map(fm.Matching.from_shares(market, found.shares).value, objectives)) == expected
    assert list(map(float, found.bounds)) == pytest.approx(expected)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_a_sample_of_the_soak(first):
    assert "open" not in {soak.trial(seed)[1] for seed in range(first, first + 100)}


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("huge", [10**17, 10**90], ids=["1e17", "1e90"])
def test_a_huge_rating_that_stability_rules_out_hides_nothing(huge, method, solver):
    ratings = fm.generate("popular", size=4, seed=15).to_satisfaction()
    plain = fm.solve(fm.Instance.from_satisfaction(ratings)).value
    ratings["u1"]["p"] = huge
    # A square of ties, in which p must be full, and which presolve cannot see through.
    ratings |= {
        u: dict.fromkeys(others, 2)
        for u, others in zip("pqrs", ["qr", "ps", "ps", "qr"], strict=True)
    }
    ratings["p"]["u1"] = 1
    market = fm.Instance.from_satisfaction(ratings)
    result = fm.solve(market, method=method, solver=solver)
    assert (result.status, result.value) == ("optimal", plain + 8)
    assert bool(result.notes) == (method == "paper")


@pytest.mark.parametrize("stability", ["cardinal", "ordinal", "linear"])
@settings(max_examples=15)
@given(markets(max_agents=8, max_pairs=11, ratings=range(10**9, 10**9 + 6)))
def test_ratings_of_a_billion_and_a_little_give_the_exact_optimum(stability, market):
    (best,), _ = Reference(market, stability).optimum(["welfare"])
    result = fm.solve(market, stability)
    assert result.value == best <= result.bound
    assert fm.solve(market, stability, at_least=best).value == best
    assert fm.solve(market, stability, at_least=best + Fraction(1, 1000)).status == "infeasible"


def test_a_bound_below_a_known_matching_is_an_error(six_agents):
    shares = fm.solve(six_agents).matching.pair_shares
    for steps in (1, -1):
        incumbent = Incumbent(Model(six_agents.lists, Problem()), Settings())
        first, second = [(incumbent.offer, shares), (incumbent.tighten, 11 - 1e-12)][::steps]
        first[0](first[1])
        with pytest.raises(fm.SolverError, match="below a stable matching"):
            second[0](second[1])


def test_a_later_bound_allows_for_components_that_trade_values_short_of_optimal():
    square = {
        "a": {"b": 1, "d": 9},
        "b": {"a": 9, "c": 2},
        "c": {"b": 2, "d": 9},
        "d": {"c": 9, "a": 9},
    }
    path = {"w": {"x": 2}, "x": {"w": 2, "y": 2}, "y": {"x": 9, "z": 1}, "z": {"y": 2}}
    market = fm.Instance.from_satisfaction(square | path)
    welfare, size = fm.solve(market, "ordinal", "welfare,size", gap=0.3, method="milp").stages
    (most,), _ = Reference(market, "ordinal").optimum(["size"], {"welfare": welfare.value})
    assert most <= size.bound


def test_slack_in_one_component_can_pay_for_a_later_gain_in_another():
    big = 10**9
    square = {"a": {"b": big, "d": big}, "c": {"b": big, "d": big + 20}}
    square |= {"b": {"a": big + 10, "c": big}, "d": {"a": big + 20, "c": big}}
    path = {"p": {"q": 1}, "q": {"r": 5, "p": 1}, "r": {"q": 1, "s": 1}, "s": {"r": 1}}
    market = fm.Instance.from_satisfaction(square | path)
    welfare, full = fm.solve(market, "ordinal", "welfare,full", gap=1e-7).stages
    reference = Reference(market, "ordinal")
    assert full.bound >= reference.optimum(["full"], {"welfare": welfare.value})[0][0]


def test_a_milp_solver_is_not_believed_where_ratings_and_capacities_are_both_fine(solver):
    top = 10**6
    ratings = {
        0: {3: top - 5, 5: top - 1},
        1: {4: top - 2},
        2: {3: top},
        5: {4: top - 2, 0: top - 5},
    }
    ratings |= {3: {0: top - 2, 2: top - 4, 4: top - 2}, 4: {5: top, 1: top, 3: top - 2}}
    capacities = {1: "0.0001", 2: "0.0001", 3: 2, 4: "0.9999", 5: "1.0001"}
    market = fm.Instance.from_satisfaction(ratings, capacities=capacities)
    options = {"objective": "maximin", "epsilon": "1e-8", "solver": solver}
    assert fm.solve(market, method="paper", **options).value == fm.solve(market, **options).value


def test_components_whose_values_cancel_are_closed_exactly():
    market = fm.Instance.from_satisfaction(
        {0: {1: 1}, 1: {0: 1, 2: 1}, 2: {1: 1}, 3: {4: 1}, 4: {3: 1}}
    )
    posed = pose(market, "cardinal", fm.load(1) - fm.share(3, 4))
    found = optimise(market.lists, posed.problem, [], "milp", Settings(exact_pairs=0), Clock())
    assert found.bounds == [0]


def test_weights_that_cancel_do_not_upset_a_milp_solver(solver):
    market = fm.Instance.from_satisfaction({0: {1: 3, 3: 1}, 1: {0: 2}, 2: {3: 1}, 3: {2: 3, 0: 3}})
    aim = (1 + Fraction(4, 10**17)) * (fm.share(0, 1) + fm.share(0, 3)) - fm.share(2, 3)
    result = fm.solve(market, objective=aim, method="paper", solver=solver)
    assert result.value == fm.solve(market, objective=aim).value


def test_a_held_value_that_is_not_optimal_ends_whole_optima():
    path = {"w": {"x": 0}, "x": {"w": 1, "y": 9}, "y": {"x": 9, "z": 1}, "z": {"y": 0}}
    market, held = fm.Instance.from_satisfaction(path), {"size": Fraction(4, 3)}
    (best,), _ = Reference(market, None).optimum(["welfare"], held)
    problem = Problem(None, "welfare", held=tuple(held.items()))
    assert optimise(market.lists, problem, [], "milp", Settings(), Clock()).bounds == [best]
    assert best.denominator == 3


@pytest.mark.parametrize("seed", range(4))
def test_the_tree_and_the_milp_agree_where_there_is_real_branching(seed):
    market = fm.generate("popular", shape=["marriage", "roommates"][seed % 2], size=18, seed=seed)
    assert values_of(fm.solve(market)) == values_of(fm.solve(market, solver="cbc"))


@given(any_markets(max_pairs=9), st.sampled_from(["welfare", "full", "size"]))
def test_the_cheap_bound_holds_without_stability(market, objective):
    (free,), _ = Reference(market, None).optimum([objective])
    assert solve_without_stability(market, objective)[0] == free
    assert free <= resolved(objective).cheap_bound(market.lists)


def test_no_milp_is_built_when_the_best_matching_is_stable(six_agents, solver, monkeypatch):
    monkeypatch.delattr(milp, "solve_program")
    assert fm.solve(six_agents, solver=solver).value == 11


def test_no_lp_is_built_when_the_first_matching_meets_the_cheap_bound(monkeypatch):
    monkeypatch.delattr(stages, "Relaxation")
    assert fm.solve(fm.generate("uniform", size=30), objective="full").value == 60


def test_the_same_input_gives_the_same_matching(solver):
    market = fm.generate("likert", size=40, list_length=4, seed=1)
    first, second = (fm.solve(market, objective="full", solver=solver, seed=7) for _ in range(2))
    assert first.matching == second.matching


@settings(max_examples=20)
@given(markets(max_agents=9, ratings=NEAR_TIES), st.sampled_from(["welfare", "full"]))
def test_near_ties_give_an_exactly_stable_optimum(solver, market, objective):
    result = fm.solve(market, objective=objective, solver=solver)
    assert result.status == "optimal"
    assert fm.check(market, result.matching)
    assert result.bound >= fm.solve(market, "ordinal", objective).value


def test_a_near_tie_is_not_taken_for_a_tie(solver):
    def path(middle):
        ratings = {1: {2: 1}, 2: {1: 1, 3: middle}, 3: {2: middle, 4: 1}, 4: {3: 1}}
        return fm.Instance.from_satisfaction(ratings)

    for method in ("auto", "paper"):
        options = {"objective": "full", "method": method, "solver": solver}
        assert values_of(fm.solve(path(1), **options)) == [4]
        assert values_of(fm.solve(path(1 + Fraction(1, 10**20)), **options)) == [2]


@given(markets(ratings=[0, *NEAR_TIES]))
def test_widening_keeps_order_ties_and_zeros(market):
    for lists, *_ in split(Model(market.lists, Problem()), Clock()):
        wide = widened(lists)
        assert np.array_equal(wide.level, lists.level)
        assert np.array_equal(wide.grade > 0, lists.grade > 0)
        assert np.all(np.abs(wide.sat - lists.sat) < 0.01)


@given(markets(max_agents=12, max_pairs=8), st.sampled_from([0, np.inf]))
def test_the_parts_hold_each_pair_once_even_out_of_time(market, deadline):
    parts = list(split(Model(market.lists, Problem(None)), Clock(deadline)))
    assert sorted(p for _, pairs, _ in parts for p in pairs) == list(range(market.pair_count))
    for lists, pairs, _ in parts:
        assert np.array_equal(
            lists.grade[lists.forward], market.lists.grade[market.lists.forward[pairs]]
        )


@pytest.mark.parametrize(("rating", "epsilon", "least"), [(2, 0, 1), (0, 0, 0), (2, "1/4", "3/4")])
def test_lone_pairs_are_forced_only_where_both_gain_in_full(rating, epsilon, least):
    market = fm.Instance.from_satisfaction({"a": {"b": 3}, "b": {"a": rating}})
    result = fm.solve(market, objective=-1 * fm.share("a", "b"), epsilon=epsilon)
    assert result.value == -Fraction(least)
    assert (fm.solve(market, epsilon=epsilon).method == "polynomial") == (least == 1)
