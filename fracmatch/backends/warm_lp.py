"""A linear program that stays in HiGHS, so that each change is re-solved from the last basis."""

import math
from collections.abc import Mapping
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from fracmatch.backends.clock import Clock
from fracmatch.core.arrays import Bools, Floats, Ints, stable_order
from fracmatch.core.errors import SolverError

_Status = highspy.HighsModelStatus
NonZeros = tuple[Ints, Ints, Floats]
"""Their rows, columns and coefficients."""
_NO_TERM = (np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0))
# The clock is read between slices of a solve. They count pivots, so that runs repeat.
_SLICE = 800
# HiGHS can also stall between two pivots, for minutes.
_SLICE_SECONDS, _APPROXIMATION_SECONDS = 1.0, 10.0
_WORK_OF_A_CALL = 20
_DEVEX, _STEEPEST_EDGE = 1, 2
_STATUSES = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic])
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    # Rows come scaled, and HiGHS would scale and unscale the whole LP for each solve.
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "simplex_iteration_limit": _SLICE,
}
_PRIMAL_OPTIONS = {"simplex_strategy": 4, "primal_simplex_bound_perturbation_multiplier": 0.0}


class Outcome(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    BELOW_CUTOFF = auto()
    UNDECIDED = auto()
    """The clock expired, or the numbers were too much for the solver."""


_OUTCOMES = {
    _Status.kOptimal: Outcome.OPTIMAL,
    _Status.kModelEmpty: Outcome.OPTIMAL,
    _Status.kInfeasible: Outcome.INFEASIBLE,
    _Status.kObjectiveBound: Outcome.BELOW_CUTOFF,
}


def set_options(highs: Any, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        # HiGHS would ignore a misspelt option.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused its option {name} = {value}; reinstall fracmatch")


class WarmLp:
    """Maximises over rows with the sense ≥. Between solves, all of it can be changed.

    Its answers are suggestions: a point to look at, and multipliers to work a bound out from.
    """

    def __init__(self, clock: Clock, primal: bool = False) -> None:
        """The primal simplex method suits an LP of which only the weights change."""
        self.clock = clock
        self.work = 0
        """Pivots, and some for each call: a measure of time that is the same on every run."""
        self._highs = highspy.Highs()
        self._solution: Any = None
        set_options(self._highs, _OPTIONS | _PRIMAL_OPTIONS if primal else _OPTIONS)

    def clear(self) -> None:
        """Begin another LP, which is quicker than to set HiGHS up again."""
        self._highs.clearModel()
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _STEEPEST_EDGE)

    def add_columns(self, weights: Floats, upper: Floats, term: NonZeros = _NO_TERM) -> None:
        """Add columns from 0 to `upper`. The term numbers them from 0."""
        row, column, coefficient = term
        nonzeros = _compressed(len(weights), column, row, coefficient)
        self._highs.addCols(len(weights), -weights, np.zeros(len(weights)), upper, *nonzeros)

    def add_rows(self, limits: Floats, term: NonZeros = _NO_TERM) -> None:
        """Add rows. The term numbers them from 0."""
        self._highs.addRows(len(limits), *_row_bounds(limits), *_compressed(len(limits), *term))

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows)

    def delete_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), columns)

    def limit_rows(self, rows: Ints, limits: Floats) -> None:
        self._highs.changeRowsBounds(len(rows), rows, *_row_bounds(limits))

    def bound_columns(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def weigh_columns(self, weights: Floats) -> None:
        self._highs.changeColsCost(len(weights), np.arange(len(weights)), -weights)

    def basic(self) -> Ints:
        """Return the basic variables of the last solve: column j as j, and row i as ~i."""
        status, variables = self._highs.getBasicVariables()
        return np.asarray(variables if status == highspy.HighsStatus.kOk else variables[:0])

    def snapshot(self) -> object:
        """Return the basis as HiGHS has it, which fits until the LP gains or loses a line."""
        return self._highs.getBasis()

    def resume(self, snapshot: Any) -> None:
        self._highs.setBasis(snapshot)

    def start_from(self, columns: Bools, rows: Bools) -> None:
        """Make these basic. HiGHS mends a basis that has too many of them, or too few."""
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = (
            _STATUSES[own * 1].tolist() for own in (columns, rows)
        )
        basis.alien = bool(columns.sum() + rows.sum() != len(rows))
        self._highs.setBasis(basis)

    def solve(self, cutoff: float = -math.inf, hurried: bool = False) -> Outcome:
        """Solve from the last basis. A barely infeasible LP can stall, so pivots are limited."""
        self.clock.solvers.add("highs")
        self._highs.setOptionValue("objective_bound", -cutoff)
        outcome = self._pivot(1 if hurried else 20)
        if outcome is Outcome.UNDECIDED and not self.clock.expired():
            # The trouble may lie with the basis, which the next solve should not inherit either.
            self._highs.clearSolver()
            if not hurried:
                outcome = self._pivot(20)
        self._solution = self._highs.getSolution()
        # Steepest edge is free from an empty basis, but costs a solve for each row from any other.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        return outcome

    def approximate(self, iterations: int) -> bool:
        """Take steps of PDLP from its last point. Return whether there is a new one."""
        highs, start = self._highs, self._solution
        self.clock.solvers.add("highs")
        if start is not None:
            added = [0.0] * (highs.getNumRow() - len(start.row_dual))
            start.row_dual, start.row_value = start.row_dual + added, start.row_value + added
            highs.setSolution(start)
        set_options(highs, {"solver": "pdlp", "pdlp_iteration_limit": iterations})
        self._run(min(_APPROXIMATION_SECONDS, self.clock.remaining))
        self._solution = highs.getSolution()
        return bool(self._solution.value_valid and self._solution.dual_valid)

    def _pivot(self, pivots_per_row: int) -> Outcome:
        for _ in range(5 + pivots_per_row * self._highs.getNumRow() // _SLICE):
            status, pivots = self._run()
            slow = status == _Status.kTimeLimit and pivots > 50
            if not (slow or status == _Status.kIterationLimit) or self.clock.expired():
                break
        return _OUTCOMES.get(status, Outcome.UNDECIDED)

    def _run(self, seconds: float = _SLICE_SECONDS) -> tuple[highspy.HighsModelStatus, int]:
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        known, pivots = highs.getInfoValue("simplex_iteration_count")
        pivots = max(pivots, 0) if known == highspy.HighsStatus.kOk else 0
        self.work += pivots + _WORK_OF_A_CALL
        return highs.getModelStatus(), pivots

    @property
    def value(self) -> float:
        return -float(self._highs.getObjectiveValue())

    def values(self) -> Floats:
        return _floats(self._solution.col_value)

    def row_values(self) -> Floats:
        return _floats(self._solution.row_value)

    def duals(self) -> Floats:
        """Return y such that a column with weight w and entries a gains w + y·a."""
        return _floats(self._solution.row_dual)

    def ray(self) -> Floats | None:
        """Return y such that only a column with y·a > 0 could make the rows feasible."""
        _, found, ray = self._highs.getDualRay()
        return np.asarray(ray) / np.abs(ray).max() if found and np.any(ray) else None

    def basis(self) -> tuple[list[int], list[int], list[int]]:
        """Return the basic columns, those at their upper bound, and the rows at their limit."""
        basis, status = self._highs.getBasis(), highspy.HighsBasisStatus
        columns, rows = (basis.col_status, basis.row_status) if basis.valid else ([], [])
        return (
            [j for j, own in enumerate(columns) if own == status.kBasic],
            [j for j, own in enumerate(columns) if own == status.kUpper],
            [i for i, own in enumerate(rows) if own != status.kBasic],
        )


def _floats(numbers: list[float]) -> Floats:
    return np.fromiter(numbers, np.float64, len(numbers))


def _row_bounds(limits: Floats) -> tuple[Floats, Floats]:
    # HiGHS refuses a lower bound that it takes for infinite.
    return np.minimum(limits, 1e15), np.full(len(limits), np.inf)


def _compressed(
    count: int, major: Ints, minor: Ints, coefficient: Floats
) -> tuple[int, Ints, Ints, Floats]:
    order = stable_order(major)
    start = major[order].searchsorted(np.arange(count))
    return len(order), start, minor[order], coefficient[order]
