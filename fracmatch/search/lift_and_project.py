"""Finding disjunctive cuts. See models/cuts.md.

A small LP tries to write the point as a mix of one point for each answer, within the rows near the
question. If it cannot, its multipliers give a row that both answers keep and the point breaks.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from fracmatch.backends.background import together
from fracmatch.backends.dual_bound import DualBound, Matrix, raised
from fracmatch.backends.warm_lp import Outcome, WarmLp
from fracmatch.core.arrays import Floats, Ints
from fracmatch.models.disjunctions import UNIT, Derivation, DisjunctiveCut, disjunctive_cuts
from fracmatch.models.domain import Domain, Kind, Question
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Restriction, Rows, each, rows, stacked
from fracmatch.search.master import Master
from fracmatch.search.neighbourhoods import NOISE, Neighbourhoods
from fracmatch.search.settings import Settings

_LEAST_DISTANCE = 1e-5
# A full pool gets no more cuts, so that memory stays bounded.
_MAX_POOL_NONZEROS = 3_000_000


class _Answer(NamedTuple):
    restrictions: list[Restriction]
    rows: Rows
    """Those of the restrictions, and then the bound on the question's column if it has one."""


class Separator:
    """It keeps its cuts, since they take work to find, and the LP drops those that are slack."""

    def __init__(self, master: Master, whole: Domain, settings: Settings) -> None:
        self._master, self._whole, self._settings = master, whole, settings
        self._answers = lru_cache(maxsize=128)(
            lambda question: [self._answer(question, yes) for yes in (False, True)]
        )
        self._failures: Counter[Question] = Counter()
        self._rest: Counter[Question] = Counter()
        self.attempts = 0
        self._lps: list[WarmLp] = []
        self.pool: list[DisjunctiveCut] = []
        self._pool_rows = rows("DISJUNCTION", [each(np.arange(0))], ">=", np.zeros(0))

    def new_cuts(
        self, point: Point, questions: Sequence[Question], size: int, threads: int = 1
    ) -> list[Cuts]:
        """Return a cut for each question that has one among the `size` rows nearest to it."""
        master, clock = self._master, self._master.lp.clock
        # A cut-off means nothing until its agent is known to be content.
        questions = [each for each in questions if each.kind is not Kind.CUTOFF]
        if not questions or len(self._pool_rows.row) > _MAX_POOL_NONZEROS:
            return []
        around = Neighbourhoods(master.global_rows(), point.values, master.program.upper)
        self._lps += [WarmLp(clock) for _ in range(len(self._lps), threads)]
        found: dict[Question, DisjunctiveCut | None] = dict.fromkeys(questions)

        def answer(thread: int) -> None:
            for question in takewhile(lambda _: not clock.expired(), questions[thread::threads]):
                found[question] = self._cut(question, around, size, self._lps[thread])
                self.attempts += 1

        together([partial(answer, thread) for thread in range(min(threads, len(questions)))])
        for question, cut in found.items():
            self._failures[question] = 0 if cut else self._failures[question] + 1
            self._rest[question] = 2 ** self._failures[question] - 1
        return self.keep([cut for cut in found.values() if cut])

    def is_due(self, question: Question) -> bool:
        """A question that gave no cut rests, twice as long after each failure in a row."""
        self._rest[question] -= 1
        return self._rest[question] < 0

    def keep(self, cuts: list[DisjunctiveCut]) -> list[Cuts]:
        known = set(self.pool)
        if not (cuts := [cut for cut in cuts if cut not in known]):
            return []
        self.pool += cuts
        new_rows = disjunctive_cuts(self._master.encoding, cuts)
        self._pool_rows = stacked([self._pool_rows, new_rows])
        return [Cuts(disjunctive_cuts, (np.array(cuts),))]

    def known_cuts(self, point: Point) -> list[Cuts]:
        """Return those of the pool that the point breaks."""
        if not self.pool:
            return []
        known, least = self._pool_rows, self._settings.least_violation
        positions = np.flatnonzero(known.left_sides(point.values) < known.limit - least)
        broken = [self.pool[position] for position in positions]
        return [Cuts(disjunctive_cuts, (np.array(broken),))] if broken else []

    def _answer(self, question: Question, yes: bool) -> _Answer:
        master, domain = self._master, self._whole.after([(question, yes)])
        restrictions = master.model.restrictions(master.encoding, domain)
        restrictions = [restriction for restriction in restrictions if len(restriction.limit)]
        column = np.array(list(domain.columns), dtype=np.int64)
        lower, upper = domain.box(master.program)
        bound = rows("BOUND", [each(column)], ">=" if yes else "<=", (upper, lower)[yes][column])
        own = [restriction.rows(master.encoding) for restriction in restrictions]
        return _Answer(restrictions, stacked([*own, bound]))

    def _cut(
        self, question: Question, around: Neighbourhoods, size: int, lp: WarmLp
    ) -> DisjunctiveCut | None:
        master, answers = self._master, self._answers(question)
        own = [around.scaled(answer.rows) for answer in answers]
        near = around.nearest(np.concatenate([each.rows.column for each in own]), size)
        shared = around.free.rows.take(near)
        columns = np.unique(np.concatenate([shared.column, *(each.rows.column for each in own)]))
        # Without capacities, the loads imply the bounds of the shares.
        lists = master.model.lists
        bounded = columns[(columns >= lists.pair_count) | lists.has_capacities]
        bounds = rows("BOUND", [each(bounded, -1)], ">=", -master.program.upper[bounded])
        no, yes = (stacked([shared, each.rows, bounds]) for each in own)
        if (duals := self._distance(lp, no, yes, columns, around.values)) is None:
            return None
        used = np.flatnonzero(duals[0][: len(near)] + duals[1][: len(near)])
        common, sides = around.rows.take(near[used]), []
        for answer, scaled, y in zip(answers, own, duals, strict=True):
            on_common = y[used] / around.free.sizes[near[used]]
            on_own = y[len(near) :] / np.append(scaled.sizes, np.ones(len(bounds)))
            sides.append((stacked([common, answer.rows, bounds]), np.append(on_common, on_own)))
        if (found := self._common_row(question, sides, around)) is None:
            return None
        cut, scale = found
        if not self._settings.keeps_evidence:
            return cut
        (families, factors), derivations = master.global_families(near[used]), []
        for answer, (_, y) in zip(answers, sides, strict=True):
            # The checker knows the bounds of the columns, so their rows are left out.
            count = len(used) + sum(len(each.limit) for each in answer.restrictions)
            y = y[:count] * np.append(factors, np.ones(count - len(used))) / scale
            derivations.append(Derivation([*families, *answer.restrictions], y))
        return replace(cut, derivations=tuple(derivations))

    def _distance(
        self, lp: WarmLp, no: Rows, yes: Rows, columns: Ints, x: Floats
    ) -> list[Floats] | None:
        """Split x into y and x − y, such that y/λ keeps one side and (x − y)/(1 − λ) the other.

        Every row may be missed by t, which is minimised. Return the multipliers, unless t is 0.
        """
        count = len(columns)
        lp.clear()
        lp.add_columns(np.append(np.zeros(count + 1), -1), np.append(x[columns], [1, np.inf]))
        both = stacked([no, replace(yes, sense="<=")])
        every = np.arange(len(both))
        lp.add_rows(
            np.append(np.zeros(len(no)), yes.limit - yes.left_sides(x)),
            (
                np.concatenate([both.row, every, every]),
                np.append(
                    columns.searchsorted(both.column), np.repeat([count, count + 1], len(both))
                ),
                np.concatenate([both.coefficient, -both.limit, np.ones(len(both))]),
            ),
        )
        if lp.solve(hurried=True) is not Outcome.OPTIMAL or lp.value > -_LEAST_DISTANCE:
            return None
        duals = lp.duals()
        return np.split(np.where(duals > NOISE, duals, 0), [len(no)])

    def _common_row(
        self, question: Question, sides: list[tuple[Rows, Floats]], around: Neighbourhoods
    ) -> tuple[DisjunctiveCut, float] | None:
        """Return the cut, and the number by which it has been divided.

        Its coefficients are a guess. Its limit is a safe bound on its left side, for each answer.
        """
        columns = np.unique(np.concatenate([side.column for side, _ in sides]))
        matrices = [
            Matrix(replace(side, column=columns.searchsorted(side.column))) for side, _ in sides
        ]
        no, yes = (m.times(y, len(columns)) for m, (_, y) in zip(matrices, sides, strict=True))
        row = np.where(around.is_at_upper[columns], np.minimum(no, yes), np.maximum(no, yes))
        # In a dense market these would be nearly all of the row.
        row[(row < 0) & self._master.is_absent(columns)] = 0
        if (scale := float(np.abs(row).max(initial=0))) < NOISE:
            return None
        whole = np.where(np.abs(row) > NOISE * scale, np.rint(row / scale * UNIT), 0)
        weights, upper = raised(-whole / UNIT, 1), self._master.program.upper[columns]
        limit = -max(
            DualBound(weights, (matrix,), side.limit, y / scale, np.zeros(len(upper)), upper).value
            for matrix, (side, y) in zip(matrices, sides, strict=True)
        )
        # A matrix product would wake BLAS's threads, which then spin on the other cores.
        violation = limit + (weights * around.values[columns]).sum()
        if not self._settings.least_violation < violation < 1e3:
            return None
        kept, least = np.flatnonzero(whole), math.floor(limit * UNIT) - 2
        cut = DisjunctiveCut(columns[kept], whole[kept].astype(np.int64), least, question, ())
        return cut, scale
