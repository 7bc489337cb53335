"""The best stable matching that is known for a component, and the best bound."""

import math
from fractions import Fraction
from typing import NamedTuple

from fracmatch.core.errors import SolverError
from fracmatch.core.lists import Shares
from fracmatch.models.model import Model
from fracmatch.search.settings import Settings

Limit = Fraction | float
"""A bound, which may be infinite. Python compares the two kinds of number exactly."""


class Solution(NamedTuple):
    value: Fraction
    shares: Shares


class Incumbent:
    """Every stage offers its matchings and bounds here. Only exactly stable matchings get in."""

    def __init__(self, model: Model, settings: Settings) -> None:
        self.model = model
        self.best: Solution | None = None
        self.bound: Limit = math.inf
        """Minus infinity once it is proved that there is no matching."""
        self.is_settled = False
        """Whether more search can tell nothing that was asked for."""
        self.cutoff = -math.inf
        """A float just below all values of interest, at which a solver may stop."""
        self._gap = Fraction(0.999 * settings.gap)
        self._tolerance = (
            0 if model.lists.pair_count <= settings.exact_pairs else settings.tolerance
        )
        self._insists = False
        self._needed: Limit = -math.inf
        self._enough: Limit = math.inf
        self._close_enough: Limit = -math.inf
        self._cheap_bound = model.objective.cheap_bound(model.lists)
        self.tighten(self._cheap_bound)

    @property
    def value(self) -> Fraction | None:
        return self.best and self.best.value

    @property
    def is_exact(self) -> bool:
        """Whether the search must close the gap with no tolerance."""
        return not self._tolerance and not self._gap

    def offer(self, shares: Shares) -> bool:
        """Keep the matching if it is the best so far. Return whether it solves the problem."""
        if not self.model.admits(shares):
            return False
        self.adopt(Solution(self.model.objective.value(self.model.lists, shares), shares))
        return True

    def adopt(self, solution: Solution | None) -> None:
        """Keep a solution that an incumbent of the same model has checked, if it is better."""
        if solution is not None and (self.best is None or solution.value > self.best.value):
            self.best = solution
            self._update()

    def conclude(self, optimum: Shares | None) -> None:
        """Take the word of an exact algorithm: the optimum, or that there is no matching."""
        if optimum is not None and not self.offer(optimum):
            raise SolverError("a polynomial algorithm failed the exact check; use --method milp")
        self.bound = -math.inf if self.best is None else self.best.value
        self._update()

    def tighten(self, bound: Limit) -> None:
        """Take a proved bound on the optimum."""
        if bound < math.inf and (bound := self.rounded(bound)) < self.bound:
            self.bound = bound
            self._update()

    def rounded(self, bound: Limit) -> Limit:
        step = self.model.objective_step
        if not step or not math.isfinite(bound):
            return bound
        top, bottom = bound.as_integer_ratio()
        steps = top * step.denominator // (bottom * step.numerator)
        return Fraction(steps * step.numerator, step.denominator)

    def can_prune(self, bound: Limit) -> bool:
        """Whether a part of the search with this proved bound holds nothing of interest."""
        bound = self.rounded(bound)
        return bound <= self._close_enough or bound < self._needed

    def is_within(self, tolerance: float, bound: Limit) -> bool:
        value = self.value
        return value is not None and bound <= value + abs(value) * Fraction(tolerance)

    def decide(self, needed: Limit, enough: Limit, exactly: bool) -> None:
        """Make it a decision: a value below `needed` means no, and one of `enough` means yes."""
        self._needed, self._enough, self._insists = needed, enough, exactly
        if exactly:
            self._tolerance = 0
        self._update()

    def tolerate(self, tolerance: float) -> None:
        """Let a gap this small count as closed, unless a decision hangs on it."""
        if not self._insists:
            self._tolerance = max(self._tolerance, tolerance)
            self._update()

    def _update(self) -> None:
        cutoff, step = self._needed, self.model.objective_step or 0
        if step and math.isfinite(cutoff):
            cutoff = math.ceil(cutoff / step) * step - step / 200
        if self.best is not None:
            value = self.best.value
            if self.bound < value:
                raise SolverError(
                    "a bound fell below a stable matching, so no answer can be trusted; try the "
                    "other solver, and please report this with the market"
                )
            gap = self._gap / (1 - self._gap) if value > 0 else self._gap
            slack = max(gap, Fraction(self._tolerance))
            self._close_enough = value + abs(value) * slack
            next_step = self.rounded(self._close_enough) + step - Fraction(step, 200)
            cutoff = max(cutoff, self._close_enough, next_step)
        self.cutoff = float(cutoff)
        reached = self.best is not None and self.best.value >= self._enough
        self.is_settled = reached or self.can_prune(self.bound)

    @property
    def objective_scale(self) -> float:
        """A power of two to divide the objective by, so that solvers' tolerances are small."""
        # A bound beside a value of 0 is only noise.
        size = self.bound if self.value is None else self.value or self._cheap_bound
        typical = abs(float(size)) / max(self.model.lists.agent_count, 1)
        if typical == 0 or 0.1 <= typical <= 1e4 or not math.isfinite(typical):
            return 1.0
        return 2.0 ** (math.frexp(typical)[1] - 7)
