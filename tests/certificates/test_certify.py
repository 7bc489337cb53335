"""Every covered problem gets a certificate, which proves the exact reference's answer."""

import json
import random
import threading
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fracmatch as fm
from fracmatch.backends.clock import Clock
from fracmatch.certificates import certify
from fracmatch.checker.problem import OBJECTIVES, STABILITIES
from fracmatch.core.stability import is_defined
from fracmatch.models.scope import pose
from fracmatch.search.settings import Settings
from tests.markets import markets
from tests.models.test_strong import any_markets
from tests.reference import Reference
from tests.steering import drawn_rules

SEEDS = st.integers(0, 10**9)


@pytest.fixture(scope="module")
def proof(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates") / "proof.json"


def audited(market, proof, *problem, **options):
    """Solve, and see that the result says what the certificate proves."""
    result = fm.solve(market, *problem, certificate=proof, **options)
    found = fm.audit(market, proof)
    assert found, found.reason
    assert (found.status, found.value) == (result.status, result.value)
    if result.matching is not None:
        assert result.bound == pytest.approx(found.bound, rel=1e-15)
        assert result.matching == found.matching
    return found


def assert_is_proved(market, stability, seed, proof):
    if not (market.pair_count and is_defined(market.lists, stability)):
        return
    rng = random.Random(seed)
    objective = rng.choice(OBJECTIVES)
    integral = market.lists.has_whole_capacities and rng.random() < 0.3
    rules, rows = drawn_rules(rng, market, rng.choice([0, 0, 1, 2]))
    known = Reference(market, stability, integral, rules=rows).optimum([objective])
    posed = pose(market, stability, objective, integral=integral, rules=rules)
    # Without cuts the trees are deep, and with them their rows are of more kinds.
    options = Settings(least_violation=rng.choice([1e-4, 9]))
    certify.certify(market, posed, "auto", options, Clock(), None, proof)
    found = fm.audit(market, proof)
    if known is None:
        assert (found.status, found.bound) == ("infeasible", None)
        return
    assert (found.status, found.value, found.bound) == ("optimal", known[0][0], known[0][0])
    threshold = found.value + rng.choice([0, Fraction(1, 10**30), 1])
    asked = {"integral": integral, "rules": rules, "at_least": threshold}
    answer = audited(market, proof, stability, objective, **asked).status
    assert answer in (("optimal", "feasible") if threshold == found.value else ("infeasible",))


@pytest.mark.parametrize("stability", STABILITIES)
@settings(max_examples=30)
@given(market=any_markets(max_agents=7, max_pairs=10), seed=SEEDS)
def test_the_bound_equals_the_optimum(stability, market, seed, proof):
    assert_is_proved(market, stability, seed, proof)


@pytest.mark.parametrize("ratings", [[10**12 + n for n in range(4)], [1, 2, 3, 10**17]])
@settings(max_examples=12)
@given(data=st.data(), stability=st.sampled_from(STABILITIES), seed=SEEDS)
def test_so_it_does_where_floats_cannot_tell(ratings, data, stability, seed, proof):
    assert_is_proved(data.draw(markets(max_pairs=9, ratings=ratings)), stability, seed, proof)


@pytest.mark.parametrize(
    "options", [{"method": "polynomial"}, {"method": "paper"}, {"solver": "cbc"}]
)
def test_other_methods_only_suggest_the_matching(options, proof):
    market = fm.generate("ranks", size=6, seed=1)
    found = audited(market, proof, "ordinal", **options)
    assert found.bound == found.value == fm.solve(market, "ordinal").value


@pytest.fixture(scope="module")
def branching():
    return fm.generate("popular", size=12, seed=2)


def test_threads_keep_the_evidence(branching, proof):
    options = Settings(threads=3, solves_alone=0, solves_per_turn=0, least_violation=9)
    certify.certify(
        branching, pose(branching, "cardinal", "welfare"), "auto", options, Clock(), None, proof
    )
    found = fm.audit(branching, proof)
    assert found.leaves > 10
    assert found.bound == found.value == fm.solve(branching).value


def test_a_search_that_is_cut_short_proves_the_bound_that_it_reached(branching, proof):
    posed, optimum = pose(branching, "cardinal", "welfare"), fm.solve(branching).value
    opening = audited(branching, proof, time_limit=0)
    looks = iter(range(150))
    main = threading.main_thread()
    clock = Clock(called_off=lambda: threading.current_thread() is not main and next(looks, -1) < 0)
    certify.certify(branching, posed, "auto", Settings(least_violation=9), clock, None, proof)
    later = fm.audit(branching, proof)
    assert opening.status == later.status == "feasible"
    assert later.leaves > 1
    assert opening.bound > later.bound > optimum >= later.value
    assert audited(branching, proof, time_limit=0, at_least=optimum).status == "unknown"


def test_a_tree_that_does_not_fit_proves_a_weaker_bound(branching, proof, monkeypatch):
    monkeypatch.setattr(certify, "_MAX_MULTIPLIERS", 100)
    posed = pose(branching, "cardinal", "welfare")
    certify.certify(branching, posed, "auto", Settings(least_violation=9), Clock(), None, proof)
    found = fm.audit(branching, proof)
    assert found.bound > found.value == fm.solve(branching).value


def test_rules_of_every_kind_and_lower_quotas(six_agents, proof):
    market = six_agents.with_capacities({"d": (1, 2)})
    rules = [fm.apart("a", ["b", "f"]), fm.together("e", "f"), fm.utility(["a", "c"]) <= 4]
    found = audited(market, proof, rules=rules)
    assert found.rules == (fm.load("d") >= 1, *rules)
    assert found.bound == fm.solve(market, rules=rules).value
    document = json.loads(proof.read_text())
    del document["problem"]["rules"][0]
    proof.write_text(json.dumps(document))
    assert "lower quota" in fm.audit(market, proof).reason


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_market_without_pairs(objective, proof):
    market, apart = fm.Instance.from_satisfaction({"a": {"b": 1}}), fm.apart("a", "b")
    assert audited(market, proof, "cardinal", objective, rules=apart).bound == 0
    rules = [apart, fm.load("a") <= 1, fm.load("a") >= 1]
    assert audited(market, proof, "cardinal", objective, rules=rules).status == "infeasible"


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "maximin"},
        {"objective": "full,welfare"},
        {"objective": fm.load("a")},
        {"epsilon": 0.1},
        {"shifts": 2},
        {"method": "approx"},
    ],
)
def test_anything_else_is_refused_before_the_search(options, six_agents, tmp_path):
    with pytest.raises(fm.NotApplicableError, match="does not cover"):
        fm.solve(six_agents, certificate=tmp_path / "p", progress=pytest.fail, **options)
    assert not list(tmp_path.iterdir())


def test_so_is_a_file_that_cannot_be_written(six_agents, tmp_path):
    for path in (tmp_path / "none" / "p", tmp_path, True):
        with pytest.raises(fm.InputError, match="certificate"):
            fm.solve(six_agents, certificate=path, progress=pytest.fail)


def test_a_certificate_that_fails_its_audit_is_not_written(six_agents, tmp_path, monkeypatch):
    monkeypatch.setattr(certify.writing, "_shortened", lambda _, rows, slack: ["0"] * len(rows))
    with pytest.raises(fm.SolverError, match="its own audit"):
        fm.solve(six_agents, certificate=tmp_path / "p", time_limit=0)
    assert not list(tmp_path.iterdir())
