"""Bounds from dual multipliers, worked out so that rounding cannot make them wrong.

For rows A·x ≥ b, any multipliers y ≥ 0 and any x in the box 0 ≤ l ≤ x ≤ u,

    c·x  ≤  (c + y·A)·x − y·b  ≤  Σ_j max(g_j·l_j, g_j·u_j) − y·b,   where g = c + y·A.

So nothing about y is taken on trust. With c = 0, a bound below 0 shows that there is no such x.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fracmatch.core.arrays import Floats
from fracmatch.models.encoding import ROW_ERROR
from fracmatch.models.program import Rows

# More than all that can underflow, and less than any rating.
_UNDERFLOW = 1e-250


def raised(numbers: Floats, terms: int) -> Floats:
    """Move numbers up by more than their own error, and that of adding so many of them."""
    moved: Floats = numbers + np.abs(numbers) * (2 * ROW_ERROR + terms * 2.0**-52)
    return moved


@dataclass(frozen=True)
class Matrix:
    """The left sides of rows with the sense ≥."""

    rows: Rows

    @cached_property
    def _raised(self) -> Floats:
        return raised(self.rows.coefficient, len(self.rows))

    def times(self, multipliers: Floats, width: int) -> Floats:
        """Return y·A, rounded up."""
        terms = multipliers[self.rows.row] * self._raised
        return np.bincount(self.rows.column, terms, width).astype(np.float64, copy=False)


@dataclass(frozen=True)
class DualBound:
    """A bound with its evidence. The arithmetic waits until somebody asks."""

    weights: Floats | None
    """The objective, rounded up. None for a ray, which is a claim that there is no solution."""
    matrices: tuple[Matrix, ...]
    limits: Floats
    """Minus infinity for a row that is switched off."""
    duals: Floats
    lower: Floats
    upper: Floats

    @cached_property
    def multipliers(self) -> Floats:
        return np.where((self.duals > 0) & (self.limits > -np.inf), self.duals, 0)

    @cached_property
    def gains(self) -> Floats:
        """Column → its reduced cost, rounded up."""
        gains = np.zeros(len(self.upper)) if self.weights is None else self.weights.copy()
        first = 0
        for matrix in self.matrices:
            gains += matrix.times(self.multipliers[first : first + len(matrix.rows)], len(gains))
            first += len(matrix.rows)
        return gains

    @cached_property
    def total(self) -> float:
        """The right side of the inequality above, rounded up."""
        with np.errstate(over="ignore", invalid="ignore"):
            gains, used = self.gains, self.multipliers.nonzero()
            terms = gains * np.where(gains > 0, self.upper, self.lower)
            terms = np.concatenate([terms[terms != 0], -self.multipliers[used] * self.limits[used]])
            bound = float(raised(terms, len(terms)).sum()) + _UNDERFLOW
        return bound if math.isfinite(bound) else math.inf

    @property
    def value(self) -> float:
        """No solution is worth more. Minus infinity if there is none."""
        if self.weights is None:
            return -math.inf if self.total < 0 else math.inf
        return self.total
