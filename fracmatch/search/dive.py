"""Diving: decisions are made in batches, with no way back, to reach a good matching fast."""

import math
from collections.abc import Iterator

import numpy as np

from fracmatch.backends.exact_lp import UndecidedError
from fracmatch.models.domain import Decision, Domain
from fracmatch.models.point import Point
from fracmatch.search.exact import offer_point
from fracmatch.search.relaxation import Candidate, Relaxation


def dive(candidate: Candidate, relaxation: Relaxation, start: Domain | None = None) -> None:
    """Decide a quarter of the open questions at a time. At a dead end, leave it to the tree."""
    domain, offered = start or relaxation.whole, False
    while steps := _steps(candidate, domain, relaxation):
        if not offered and not len(candidate.blocking) and _may_improve(candidate, relaxation):
            # The point is stable. Deciding its integer columns can only add to that.
            _offer(candidate, relaxation)
            offered = True
        for batch in _batches(steps):
            deeper = domain.after(batch)
            if relaxation.clock.expired():
                return
            if found := _attempt(deeper, relaxation):
                domain, candidate = deeper, found
                break
        else:
            return
    _offer(candidate, relaxation)


def guided_dive(candidate: Candidate, relaxation: Relaxation, nearness: float) -> None:
    """Begin with the decisions on which the point and the best matching nearly agree."""
    model, best, steps = relaxation.model, relaxation.incumbent.best, []
    if best is not None and len(candidate.blocking):
        known = Point.of(model.lists, best.shares, model.lists.pair_count)
        steps = model.concept.agreed(candidate.point, candidate.blocking, known, nearness)
    domain = relaxation.whole.after(steps)
    if found := _attempt(domain, relaxation) if steps else candidate:
        dive(found, relaxation, domain)


def _may_improve(candidate: Candidate, relaxation: Relaxation) -> bool:
    """Whether the point is of interest once the objective's own columns are rounded down."""
    values, columns = candidate.point.values.copy(), candidate.fractional
    own = columns[columns >= relaxation.model.lists.pair_count]
    values[own] = np.floor(values[own])
    return bool((relaxation.master.program.objective * values).sum() >= relaxation.incumbent.cutoff)


def _offer(candidate: Candidate, relaxation: Relaxation) -> None:
    clock = relaxation.clock.lenient()
    offer_point(relaxation.model, candidate.point, -math.inf, relaxation.incumbent, clock)


def _attempt(domain: Domain, relaxation: Relaxation) -> Candidate | None:
    try:
        return relaxation.tightened(domain, proving=relaxation.is_narrowed)[1]
    except UndecidedError:
        return None


def _batches(steps: list[Decision]) -> Iterator[list[Decision]]:
    """Yield ever fewer of the steps, and last the opposite of the first."""
    size = math.ceil(len(steps) / 4)
    while size:
        yield steps[:size]
        size //= 2
    question, answer = steps[0]
    yield [(question, not answer)]


def _steps(candidate: Candidate, domain: Domain, relaxation: Relaxation) -> list[Decision]:
    """Return the decisions that the point nearly keeps, the nearest first."""
    model, point, blocking = relaxation.model, candidate.point, candidate.blocking
    # Shares are rounded up. An objective's columns are rounded down, which frees other agents.
    up, part = candidate.fractional < model.lists.pair_count, candidate.steps % 1
    order = np.argsort(np.where(up, 1 - part, part), kind="stable")
    rounding = list(zip(candidate.splits(order), up[order].tolist(), strict=True))
    if not len(blocking):
        return rounding
    # Shares wait until no pair blocks. The other two kinds go on at the same pace.
    kinds = (
        [step for step in rounding if not step[1]],
        model.concept.dive_steps(point, blocking, domain),
    )
    pace = {step: place / len(kind) for kind in kinds for place, step in enumerate(kind)}
    return sorted(pace, key=pace.__getitem__)
