"""Work in rationals: the matching behind a solver's point, and nodes that floats cannot settle."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fracmatch.backends.clock import Clock
from fracmatch.backends.exact_lp import Box, Optimum, UndecidedError, maximise
from fracmatch.core.arrays import Ints
from fracmatch.core.lists import Shares
from fracmatch.models.domain import Domain, Kind, Question
from fracmatch.models.encoding import ExactEncoding
from fracmatch.models.model import Model
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Family, Program, Rows
from fracmatch.search.evidence import CONTRADICTION, Evidence
from fracmatch.search.incumbent import Incumbent
from fracmatch.search.settings import Settings

_RECOVERY_PIVOTS = 200
# Ratings on a short scale give shares with small denominators, which need no exact LP.
_MANY_DIVISORS = 720_720
# A round of cuts costs far more in rationals.
_LEAST_VIOLATION = 0.01


def offer_point(
    model: Model, point: Point, claimed: float, incumbent: Incumbent, clock: Clock
) -> None:
    """Offer exact matchings near a point that looks stable, until one has the claimed value."""
    is_optimum = model.is_tame and math.isfinite(claimed)
    rounded = _in_steps(point, model.grid or (_MANY_DIVISORS if is_optimum else 2))
    if rounded is not None and incumbent.offer(rounded) and incumbent.is_within(1e-9, claimed):
        return
    program = model.relaxation(ExactEncoding(model.lists, point.support.pairs))
    rows = model.concept.rows_around(point, program.encoding)
    box = box_around(point, program)
    # Whole pairs nearly always stay whole, and without them the LP is far smaller.
    most = model.lists.max_share_floats.take(box.columns, mode="clip")
    whole = (box.columns < model.lists.pair_count) & (
        point.values[box.columns] > most * (1 - 1e-10)
    )
    fixed = box._replace(lower=np.where(whole, box.upper, box.lower))
    for attempt, proving in ((fixed, not model.is_tame), (box, True)):
        shares = best_in(model, program, attempt, rows, clock, proving)
        if shares is not None and incumbent.offer(shares) and incumbent.is_within(1e-9, claimed):
            return


def _in_steps(point: Point, grid: int) -> Shares | None:
    """Return the shares as multiples of 1/grid, if that is what they stand for."""
    pairs = point.support.pairs
    steps = np.rint(grid * point.values[pairs])
    if np.any(np.abs(steps / grid - point.values[pairs]) > min(1e-6, 1e-3 / grid)):
        return None
    counts = steps.astype(np.int64).tolist()
    shares = {count: Fraction(count, grid) for count in set(counts)}
    return {pair: shares[n] for pair, n in zip(pairs.tolist(), counts, strict=True) if n}


def box_around(point: Point, program: Program) -> Box:
    """Return the program's columns, with the objectives' integer ones as the point has them."""
    pair_count = program.lists.pair_count
    columns = np.append(program.encoding.pairs, np.arange(pair_count, len(program.upper)))
    lower, upper = program.constant(len(columns), 0), program.upper[columns]
    chosen = program.integer[columns] & (columns >= pair_count)
    whole = np.floor(point.values[columns[chosen]] + 1e-6).astype(np.int64)
    lower[chosen] = upper[chosen] = program.encoding.numbers(whole)
    return Box(columns, program.objective[columns], lower, upper)


def best_in(
    model: Model, program: Program, box: Box, rows: list[Rows], clock: Clock, proving: bool = True
) -> Shares | None:
    """Return the best shares that keep rows which should make them stable, if any are found."""

    def missing_cuts(optimum: Optimum) -> list[Cuts]:
        return _look(model, program, optimum)[2] if model.concept.is_convex else []

    with suppress(UndecidedError):
        optimum = _maximise(program, box, rows, missing_cuts, clock, _RECOVERY_PIVOTS, proving)[0]
        return optimum and _shares(model, optimum)
    return None


def settle(
    domain: Domain, cuts: list[Cuts], incumbent: Incumbent, settings: Settings, clock: Clock
) -> tuple[Evidence, Question | None]:
    """Solve a node's LP exactly. Return its bound, and a question if it must still be split."""
    model = incumbent.model
    program, concept = model.exact_relaxation, model.concept
    rows: list[Family] = [*model.restrictions(program.encoding, domain), *cuts]

    def missing_cuts(optimum: Optimum) -> list[Cuts]:
        return [] if incumbent.can_prune(optimum.value) else _look(model, program, optimum)[2]

    box = Box(np.arange(len(program.upper)), program.objective, *domain.box(program))
    optimum, evidence = _maximise(program, box, rows, missing_cuts, clock, settings.exact_pivots)
    if optimum is None or incumbent.can_prune(optimum.value):
        return evidence, None
    point, blocking, _ = _look(model, program, optimum)
    if len(blocking := concept.undecided(blocking, domain)):
        return evidence, concept.questions(point, blocking, domain, 1)[0]
    for column, value in optimum.point.items():
        if (steps := value * int(program.steps[column])).denominator > 1:
            return evidence, Question(Kind.COLUMN, column, math.ceil(steps))
    shares = _shares(model, optimum)
    if not incumbent.offer(shares) and not model.fits_shifts(shares):
        # No matching with all these meetings can be split into shifts, so one pair must have fewer.
        pair = next((pair for pair, share in shares.items() if share > box.lower[pair]), None)
        if pair is None:
            return CONTRADICTION, None
        return evidence, Question(Kind.COLUMN, pair, int(shares[pair] * program.grid))
    if not incumbent.can_prune(optimum.value):
        # The objective may count on a vertex of the matchings, which this optimum need not be.
        offer_point(model, point, math.inf, incumbent, clock)
    return evidence, None


def _maximise(
    program: Program,
    box: Box,
    families: Sequence[Family],
    missing_cuts: Callable[[Optimum], list[Cuts]],
    clock: Clock,
    most_pivots: int,
    proving: bool = True,
) -> tuple[Optimum | None, Evidence]:
    families, previous = [*program.constraints, *families], None
    rows = [each if isinstance(each, Rows) else each.rows(program.encoding) for each in families]
    while True:
        optimum, multipliers = maximise(box, rows, clock, most_pivots, proving)
        if optimum is None or optimum == previous or not (cuts := missing_cuts(optimum)):
            return optimum, Evidence(optimum.value if optimum else -math.inf, families, multipliers)
        if clock.expired():
            raise UndecidedError
        rows += [family.rows(program.encoding) for family in cuts]
        families, previous = [*families, *cuts], optimum


def _shares(model: Model, optimum: Optimum) -> Shares:
    return {pair: share for pair, share in optimum.point.items() if pair < model.lists.pair_count}


def _look(model: Model, program: Program, optimum: Optimum) -> tuple[Point, Ints, list[Cuts]]:
    """Return an exact optimum in floats, the pairs that exactly block it, and their cuts."""
    point = Point.of(model.lists, optimum.point, len(program.upper))
    blocking = model.lists.forward[model.blocking_pairs(_shares(model, optimum))]
    return (
        point,
        blocking,
        model.cuts(point, blocking, _LEAST_VIOLATION),
    )
