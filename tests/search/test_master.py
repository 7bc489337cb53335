"""The LP gains and loses rows and columns, and neither its bounds nor its bases suffer."""

import numpy as np
import pytest

import fracmatch as fm
from fracmatch.core.problem import Problem
from fracmatch.models.point import Point
from fracmatch.search.dive import guided_dive
from tests.search.test_lift_and_project import root_of

MARKET = fm.generate("popular", size=30, list_length=8, seed=1)


def branches(root):
    questions = root.questions(root.tightened(root.whole)[1], root.whole, 3)
    return [root.whole.after([(each, yes)]) for each in questions for yes in (False, True)]


def test_dropped_pairs_come_back_where_a_branch_needs_them():
    root = root_of(MARKET, Problem(), spare_pairs=0)
    domains = branches(root)
    bounds = [root.estimate(domain).bound for domain in domains]
    root.narrow()
    fewest = len(root.master.pairs)
    assert [root.estimate(domain).bound for domain in domains] == pytest.approx(bounds)
    assert fewest < len(root.master.pairs) < MARKET.pair_count


def test_a_basis_brings_its_cuts_into_another_lp():
    first, second = (root_of(MARKET, Problem(), dense_pairs=0) for _ in range(2))
    domain = branches(first)[0]
    value = first.tightened(domain)[0].value
    assert second.estimate(domain).value > value + 1
    assert second.estimate(domain, first.master.snapshot().basis()).value == pytest.approx(value)


def test_a_snapshot_needs_no_pivot_whether_the_lp_has_grown_or_not():
    root = root_of(MARKET, Problem())
    domains, lp = branches(root), root.master.lp

    def work_of(*arguments):
        before = lp.work
        root.estimate(*arguments)
        return lp.work - before

    for _ in ("with new rows", "without"):
        root.estimate(root.whole)
        snapshot, idle = root.master.snapshot(), work_of(root.whole)
        assert max(map(work_of, domains)) > idle
        assert work_of(root.whole, snapshot) == idle


def test_lots_only_add_weight_so_that_bounds_hold():
    lots = root_of(MARKET, Problem("ordinal")).master.lots()
    assert lots.min() >= 0
    assert len(set(lots)) == MARKET.pair_count


@pytest.mark.parametrize(("stability", "size"), [("cardinal", 40), ("ordinal", 150)])
def test_a_guided_dive_keeps_to_the_known_matching_and_improves_on_it(stability, size):
    market = fm.generate("popular", size=size, seed=3)
    root = root_of(market, Problem(stability))
    shares = fm.solve(market, method="approx").matching.pair_shares
    root.incumbent.offer(shares)
    before, candidate = root.incumbent.value, root.tightened(root.whole)[1]
    known, concept = Point.of(market.lists, shares, market.pair_count), root.model.concept
    few, many = (concept.agreed(candidate.point, candidate.blocking, known, n) for n in (0.2, 0.6))
    assert set(few) < set(many)
    assert concept.shortfall(known, np.array([each.subject for each, _ in many])).max() < 1e-8
    guided_dive(candidate, root, 0.3)
    assert root.incumbent.value > before
