"""Small linear programs, solved exactly.

HiGHS suggests a basis. The dual simplex method goes on from there in rationals, and ends at the
optimum or at a proof that there is no solution. Every variable has two bounds, so any basis becomes
dual feasible once each non-basic variable stands at the right one.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from fracmatch.backends.clock import Clock
from fracmatch.backends.rational import SingularError, Terms, Vector, dot, solve_system
from fracmatch.backends.warm_lp import WarmLp
from fracmatch.core.arrays import Bools, Exacts, Ints
from fracmatch.core.numbers import Exact, sum_of_products
from fracmatch.models.program import Rows, stacked

_ZERO, _ONE = Fraction(0), Fraction(1)
# Later pivots follow Bland's rule, which is slower and cannot cycle.
_GREEDY_PIVOTS = 60


class UndecidedError(Exception):
    """An LP was not solved: the clock expired, or it took too much work."""


class Box(NamedTuple):
    """The columns that may be positive, with their weights and bounds."""

    columns: Ints
    weights: Exacts
    lower: Exacts
    upper: Exacts


class Optimum(NamedTuple):
    value: Fraction
    point: Vector
    """The positive columns."""


class Solved(NamedTuple):
    optimum: Optimum | None
    """None if the rows have no solution."""
    multipliers: Exacts
    """Row → the multiplier that proves it, with the rows as `stacked` gives them."""


def maximise(
    box: Box, families: Sequence[Rows], clock: Clock, most_pivots: int, proving: bool = True
) -> Solved:
    """Solve the LP over exact rows. Unless proving, HiGHS's vertex will do if it keeps them."""
    free = box.lower != box.upper
    rows = _on_free_columns(stacked(families), box, free)
    has_terms, multipliers = np.diff(rows.start) > 0, np.zeros(len(rows), dtype=object)
    if len(broken := np.flatnonzero(~has_terms & (rows.limit > 0))):
        multipliers[broken[0]] = 1
        return Solved(None, multipliers)
    rows = rows[has_terms]
    weights, widths = box.weights[free], box.upper[free] - box.lower[free]
    try:
        simplex = _DualSimplex(
            weights, widths, rows, *_suggested_basis(weights, widths, rows, clock)
        )
        rises, proof = simplex.run(clock, most_pivots, proving)
    except SingularError:
        rises, proof = _DualSimplex(weights, widths, rows, [], [], []).run(clock, most_pivots)
    multipliers[np.flatnonzero(has_terms)[list(proof)]] = list(proof.values())
    if rises is None:
        return Solved(None, multipliers)
    values = box.lower.copy()
    for position, rise in zip(np.flatnonzero(free)[list(rises)], rises.values(), strict=True):
        values[position] = values[position] + rise if values[position] else rise
    used = np.flatnonzero(values)
    point = dict(zip(box.columns[used].tolist(), map(_fraction, values[used]), strict=True))
    value = sum_of_products(zip(box.weights[used], values[used], strict=True))
    return Solved(Optimum(value, point), multipliers)


def _fraction(number: Exact) -> Fraction:
    return number if type(number) is Fraction else _ONE if number == 1 else Fraction(number)


def _on_free_columns(rows: Rows, box: Box, free: Bools) -> Rows:
    """Count each column from its lower bound, and drop the fixed ones."""
    order = np.argsort(box.columns)
    position = order[box.columns.searchsorted(rows.column, sorter=order)]
    limit, lifted = rows.limit.copy(), box.lower.astype(np.bool_)[position]
    np.subtract.at(limit, rows.row[lifted], rows.coefficient[lifted] * box.lower[position[lifted]])
    kept = free[position]
    column = (np.cumsum(free) - 1)[position[kept]]
    return Rows(rows.tag, rows.row[kept], column, rows.coefficient[kept], ">=", limit)


def _multipliers(rates: Vector, sign: int = 1) -> Vector:
    """Row → how fast its slack lowers a sum. One that raises it is at a bound of the box."""
    return {~v: -sign * rate for v, rate in rates.items() if v < 0 and sign * rate < 0}


def _suggested_basis(
    weights: Exacts, widths: Exacts, rows: Rows, clock: Clock
) -> tuple[list[int], list[int], list[int]]:
    if not len(rows):
        return [], [], []
    floats = Rows(
        "", rows.row, rows.column, rows.coefficient.astype(float), ">=", rows.limit.astype(float)
    )
    floats, costs = floats.times(floats.scales()), weights.astype(np.float64)
    lp = WarmLp(clock)
    lp.add_columns(costs * 1e4 / (np.abs(costs).max() or 1), widths.astype(np.float64))
    lp.add_rows(floats.limit, (floats.row, floats.column, floats.coefficient))
    lp.solve()
    return lp.basis()


class _DualSimplex:
    """Variable j ≥ 0 is column j, and variable ~i is the slack of row i. Each starts at 0."""

    def __init__(
        self,
        weights: Exacts,
        widths: Exacts,
        rows: Rows,
        basic: list[int],
        at_upper: list[int],
        tight: list[int],
    ) -> None:
        self.weights: Terms = {j: weight for j, weight in enumerate(weights) if weight}
        self.widths = list(map(_fraction, widths))
        columns, coefficients = rows.column.tolist(), rows.coefficient.tolist()
        self.left: list[Terms] = [
            dict(zip(columns[first:end], coefficients[first:end], strict=True))
            for first, end in pairwise(rows.start.tolist())
        ]
        self.limit = rows.limit.tolist()
        self.basic, self.at_upper, self.tight = set(basic), set(at_upper), set(tight)

    def run(
        self, clock: Clock, most_pivots: int, proving: bool = True
    ) -> tuple[Vector | None, Vector]:
        """Return the optimal point if there is one, and the rows' multipliers."""
        if not proving and self.tight and not self._violations(point := self._point()):
            return point, {}
        gains = self._in_nonbasic_terms(self.weights)
        self.at_upper = {v for v in self.at_upper if v not in gains}
        self.at_upper |= {v for v, gain in gains.items() if gain > 0}
        for pivot in count():
            point = self._point()
            if not (violations := self._violations(point)):
                return point, _multipliers(gains)
            if pivot >= most_pivots or clock.expired():
                raise UndecidedError
            greedy = max(violations, key=lambda v: abs(violations[v]))
            leaving = greedy if pivot < _GREEDY_PIVOTS else min(violations)
            rates = self._in_nonbasic_terms(
                {leaving: _ONE} if leaving >= 0 else self.left[~leaving]
            )
            must_rise = violations[leaving] < 0
            helpful = [
                (abs(gains.get(v, _ZERO) / rate), v)
                for v, rate in rates.items()
                if ((rate > 0) != (v in self.at_upper)) == must_rise
            ]
            if not helpful:
                broken = {~leaving: _ONE} if leaving < 0 else {}
                return None, _multipliers(rates, 1 if must_rise else -1) | broken
            entering = min(helpful)[1]
            if ratio := gains.get(entering, _ZERO) / rates[entering]:
                for variable, rate in rates.items():
                    gains[variable] = gains.get(variable, _ZERO) - ratio * rate
            gains[leaving] = ratio
            self._exchange(entering, leaving, must_rise)
        raise AssertionError

    def _width(self, variable: int) -> Fraction:
        """A slack's upper bound is the most that the columns' bounds allow, if that is above 0."""
        if variable >= 0:
            return self.widths[variable]
        most = sum(a * self.widths[j] for j, a in self.left[~variable].items() if a > 0)
        return max(_fraction(most - self.limit[~variable]), _ZERO)

    def _square(self) -> dict[int, Terms]:
        return {i: {j: a for j, a in self.left[i].items() if j in self.basic} for i in self.tight}

    def _point(self) -> Vector:
        lifted = {j: self.widths[j] for j in self.at_upper if j >= 0}
        right = {i: self.limit[i] for i in self.tight}
        for i in self.tight:
            if not lifted.keys().isdisjoint(self.left[i]):
                right[i] -= dot(self.left[i], lifted)
        for variable in self.at_upper:
            if variable < 0:
                right[~variable] += self._width(variable)
        return lifted | solve_system(self._square(), right)

    def _violations(self, point: Vector) -> Vector:
        """Return how far each basic variable is outside its bounds: negative if it is below."""
        violations = {j: point[j] for j in self.basic if point[j].numerator < 0}
        violations |= {
            j: point[j] - self.widths[j] for j in self.basic if point[j] > self.widths[j]
        }
        for i, left in enumerate(self.left):
            if i not in self.tight and (value := dot(left, point)) < self.limit[i]:
                violations[~i] = value - self.limit[i]
        return violations

    def _in_nonbasic_terms(self, left: Terms) -> Vector:
        """Return how fast `left · x` grows with each non-basic variable."""
        transposed: dict[int, dict[int, Exact]] = {j: {} for j in self.basic}
        for i, row in self._square().items():
            for j, coefficient in row.items():
                transposed[j][i] = coefficient
        rates: Vector = defaultdict(
            Fraction, {j: _fraction(a) for j, a in left.items() if j not in self.basic}
        )
        for i, multiplier in solve_system(transposed, left).items():
            if multiplier:
                rates[~i] = multiplier
                for j, coefficient in self.left[i].items():
                    if j not in self.basic:
                        rates[j] -= multiplier * coefficient
        return {variable: rate for variable, rate in rates.items() if rate}

    def _exchange(self, entering: int, leaving: int, leaves_at_lower: bool) -> None:
        self.at_upper.discard(entering)
        if not leaves_at_lower:
            self.at_upper.add(leaving)
        for variable in (entering, leaving):
            if variable >= 0:
                self.basic ^= {variable}
            else:
                self.tight ^= {~variable}
