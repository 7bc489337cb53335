"""The warm LP behind the search, over the columns and rows that have turned out to matter."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from itertools import compress

import numpy as np

from fracmatch.backends.clock import Clock
from fracmatch.backends.dual_bound import DualBound, Matrix, raised
from fracmatch.backends.warm_lp import NonZeros, Outcome, WarmLp
from fracmatch.core.arrays import Bools, Floats, Ints
from fracmatch.models.domain import Domain
from fracmatch.models.encoding import Encoding
from fracmatch.models.model import Model
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Family, Restriction, Rows, kept_cuts, stacked
from fracmatch.search.basis import Basis, Snapshot
from fracmatch.search.evidence import Evidence

# HiGHS fails on larger costs. Bounds are worked out from the true ones.
_MAX_COST = 1e9
# A cut's limit is about 1, and scaling it down with its weights would hide its violation.
_CUT_CEILING = 14


class Master:
    """Its rows are the model's relaxation, and then a pool of cuts and restrictions."""

    def __init__(
        self, model: Model, pairs: Ints, scale: float, clock: Clock, primal: bool = False
    ) -> None:
        self.model, self.scale = model, scale
        self.encoding = Encoding(model.lists)
        self.program = program = model.relaxation(self.encoding)
        self.lp = WarmLp(clock, primal)
        self.columns = np.zeros(0, dtype=np.int64)
        """The LP's columns, as columns of the program."""
        self.cuts: list[Cuts] = []
        self._position = np.full(len(program.upper), -1)
        self._weights = raised(program.objective, 1)
        self._lower, self._upper = np.zeros(len(program.upper)), program.upper
        self._bounded = False
        fixed = stacked(program.constraints)
        self._fixed_factors = fixed.scales()
        self._fixed = Matrix(fixed.times(self._fixed_factors))
        self._pool = Matrix(
            Rows("POOL", self.columns, self.columns, np.zeros(0), ">=", np.zeros(0))
        )
        self._limits, self._is_cut, self._factors = np.zeros(0), np.zeros(0, np.bool_), np.zeros(0)
        self._restrictions: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
        """The pool's row for each kind and key of restriction."""
        # As good as random here, and NumPy's generators take longer to load than a small solve.
        self._noise = np.sin(np.arange(1.0, len(program.upper) + 1) ** 2)
        self._fingerprints = np.zeros(0)
        self._in_force: list[Restriction] = []
        self._pool_budget = model.lists.agent_count + 100.0
        self.lp.add_rows(self._fixed.rows.limit)
        self.add_columns(np.append(pairs, np.arange(model.lists.pair_count, len(program.upper))))

    @property
    def has_all_columns(self) -> bool:
        return len(self.columns) == len(self._position)

    def is_absent(self, columns: Ints) -> Bools:
        return self._position[columns] < 0

    def absent(self, columns: Ints) -> Ints:
        return columns[self.is_absent(columns)]

    def global_rows(self) -> Rows:
        """Return the rows that hold in every domain: the relaxation's, and then the cuts."""
        return stacked([self._fixed.rows, self._pool.rows[self._is_cut]])

    def global_families(self, chosen: Ints) -> tuple[list[Family], Floats]:
        """Return some of those, in order, as the model has them, and by what they were scaled."""
        factors = np.append(self._fixed_factors, self._factors[self._is_cut])
        kept = np.isin(np.arange(len(factors)), chosen)
        *fixed, cuts = np.split(kept, np.cumsum([len(own) for own in self.program.constraints]))
        constraints = zip(self.program.constraints, map(np.flatnonzero, fixed), strict=True)
        families: list[Family] = [own.take(at) for own, at in constraints]
        return [*families, *kept_cuts(self.cuts, cuts)], factors[chosen]

    def add_columns(self, columns: Ints) -> None:
        place = np.full(len(self._position), -1)
        place[columns] = np.arange(len(columns))
        fixed, pool = _term(self._fixed.rows, place), _term(self._pool.rows, place)
        row = np.concatenate([fixed[0], pool[0] + len(self._fixed.rows)])
        term = row, np.concatenate([fixed[1], pool[1]]), np.concatenate([fixed[2], pool[2]])
        self.lp.add_columns(self._costs(columns), self._upper[columns], term)
        self._position[columns] = place[columns] + len(self.columns)
        self.columns = np.concatenate([self.columns, columns])

    def reweigh(self, scale: float, bonus: Floats | float = 0.0) -> None:
        """Change the objective's scale, and add to each share's weight. Bounds stay valid."""
        weights = self.program.objective
        weights[: self.model.lists.pair_count] += bonus
        self.scale, self._weights = scale, raised(weights, 1)
        self.lp.weigh_columns(self._costs(self.columns))

    @contextmanager
    def perturbed(self, bonus: Floats) -> Iterator[None]:
        """Break ties between shares for a while, which spares a large LP most of its pivots."""
        self.reweigh(self.scale, bonus)
        try:
            yield
        finally:
            self.reweigh(self.scale)

    def tie_break(self) -> Floats:
        """Pair → from 0 to 2 by its ratings, if the objective leaves many shares equally good."""
        lists = self.model.lists
        top = lists.sat[lists.start[lists.owner]] * self.model.objective.depends_on_loads_alone
        relative = np.divide(lists.sat, top, out=np.zeros(len(top)), where=top > 0)
        return relative[lists.forward] + relative[lists.backward]

    def lots(self) -> Floats:
        """Pair → a random part of its weight."""
        return np.abs(self._noise * self._weights)[: self.model.lists.pair_count]

    @property
    def pairs(self) -> Ints:
        return self.columns[self.columns < self.model.lists.pair_count]

    def _costs(self, columns: Ints) -> Floats:
        return np.clip(self._weights[columns] / self.scale, -_MAX_COST, _MAX_COST)

    def add_cuts(self, *families: Cuts) -> None:
        if families:
            self._add_rows([cuts.rows(self.encoding) for cuts in families], is_cut=True)
        for cuts in families:
            joined = self.cuts and self.cuts[-1].joined(cuts)
            self.cuts = [*self.cuts[:-1], joined] if joined else [*self.cuts, cuts]

    def _add_rows(self, families: list[Rows], is_cut: bool) -> None:
        rows = stacked(families)
        factors = rows.scales(_CUT_CEILING if is_cut else 1)
        rows = rows.times(factors)
        self.lp.add_rows(rows.limit, _term(rows, self._position))
        self._pool = Matrix(stacked([self._pool.rows, rows]))
        self._limits = np.concatenate([self._limits, rows.limit])
        fingerprints = rows.left_sides(self._noise) + is_cut * np.pi * rows.limit
        self._fingerprints = np.concatenate([self._fingerprints, fingerprints])
        self._factors = np.concatenate([self._factors, factors])
        self._is_cut = np.concatenate([self._is_cut, np.full(len(rows), is_cut)])

    def restrict(self, domain: Domain) -> None:
        """Hold the LP to a domain. A row is made when first needed, and left free while not."""
        restrictions = self.model.restrictions(self.encoding, domain)
        self._in_force = [each for each in restrictions if len(each.limit)]
        placed = list(self._placed())
        limits = np.where(self._is_cut, self._limits, -np.inf)
        for rows, limit in placed:
            np.maximum.at(limits, rows, limit)
        changed = np.flatnonzero(limits != self._limits)
        self._limits = limits
        if len(changed):
            self.lp.limit_rows(changed + len(self._fixed.rows), limits[changed])
        if domain.columns or self._bounded:
            self._bound_columns(domain)

    def _placed(self) -> Iterator[tuple[Ints, Floats]]:
        """Yield the pool's rows for each restriction in force, and the limits that it sets."""
        for each, rows in zip(self._in_force, self._rows_for(self._in_force), strict=True):
            yield rows, (each.limit if each.sense == ">=" else -each.limit) * self._factors[rows]

    def prepare(self, domain: Domain) -> None:
        """Make a domain's rows, so that several solves can go by with no change of shape."""
        self._rows_for(self.model.restrictions(self.encoding, domain))

    def _rows_for(self, restrictions: list[Restriction]) -> list[Ints]:
        found, missing, count = [], [], len(self._limits)
        for restriction in restrictions:
            known = self._restrictions[restriction.left, restriction.sense]
            keys = list(zip(*(key.tolist() for key in restriction.keys), strict=True))
            if new := {key: position for position, key in enumerate(keys) if key not in known}:
                known.update((key, row) for row, key in enumerate(new, count))
                missing.append(restriction.rows(self.encoding, list(new.values())))
                count += len(new)
            found.append(np.array([known[key] for key in keys]))
        if missing:
            self._add_rows(missing, is_cut=False)
        return found

    def _bound_columns(self, domain: Domain) -> None:
        lower, upper = domain.box(self.program)
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._lower, self._upper, self._bounded = lower, upper, bool(domain.columns)
        if len(absent := self.absent(changed)):
            self.add_columns(absent)
        self.lp.bound_columns(self._position[changed], lower[changed], upper[changed])

    def solve(self, cutoff: float, hurried: bool) -> Outcome:
        return self.lp.solve(cutoff / self.scale, hurried)

    def snapshot(self) -> Snapshot | None:
        if not len(basic := self.lp.basic()):
            return None
        lines = self.columns, self._fingerprints, self._is_cut, self.cuts
        return Snapshot(self.lp.snapshot(), basic, *lines)

    def start_from(self, start: Snapshot | Basis) -> None:
        if isinstance(start, Basis):
            self._take_in(start)
        elif start.columns is self.columns and start.fingerprints is self._fingerprints:
            self.lp.resume(start.native)
        else:
            self._take_in(start.basis())

    def _take_in(self, basis: Basis) -> None:
        if len(absent := self.absent(basis.columns)):
            self.add_columns(absent)
        self.add_cuts(*kept_cuts(basis.cuts, ~np.isin(basis.tight, self._fingerprints)))
        columns, count = np.zeros(len(self.columns), np.bool_), len(self._fixed.rows)
        rows = np.arange(count + len(self._limits)) >= count
        columns[self._position[basis.columns]] = rows[basis.fixed_rows] = True
        # Of equal rows, only one can be tight in a basis.
        tight = np.intersect1d(self._fingerprints, basis.tight, return_indices=True)[1]
        rows[count + tight] = False
        self.lp.start_from(columns, rows)

    @property
    def value(self) -> float:
        """The LP's own word on its optimum, which guides the search and proves nothing."""
        return self.lp.value * self.scale

    def point(self) -> Point:
        return Point(self.model.lists, self.columns, self.lp.values(), len(self._position))

    def bound(self, outcome: Outcome) -> DualBound | None:
        """Return what the last solve's multipliers prove, for all columns, present or not."""
        feasible = outcome is not Outcome.INFEASIBLE
        duals = self.lp.duals() * self.scale if feasible else self.lp.ray()
        limits = np.concatenate([self._fixed.rows.limit, self._limits])
        if duals is None or len(duals) != len(limits):
            return None
        weights, matrices = self._weights if feasible else None, (self._fixed, self._pool)
        return DualBound(weights, matrices, limits, duals, self._lower, self._upper)

    def evidence(self, bound: DualBound) -> Evidence:
        """Return the last solve's bound in terms of the model's own rows."""
        count = len(self._fixed_factors)
        pool = bound.multipliers[count:] * self._factors
        multipliers = [bound.multipliers[:count] * self._fixed_factors, pool[self._is_cut]]
        for rows, limits in self._placed():
            # Restrictions can share a row. Its multiplier goes to one that sets its limit.
            binding = np.flatnonzero(limits == self._limits[rows])
            taken, first = np.unique(rows[binding], return_index=True)
            multipliers.append(np.zeros(len(rows)))
            multipliers[-1][binding[first]], pool[taken] = pool[taken], 0
        families: list[Family] = [*self.program.constraints, *self.cuts, *self._in_force]
        margin = -bound.total if bound.weights is None else 0.0
        return Evidence(bound.value, families, np.concatenate(multipliers), margin)

    def _is_tight(self) -> Bools:
        values = self.lp.row_values()[len(self._fixed.rows) :]
        return values < self._limits + 1e-6 if len(values) == len(self._limits) else self._is_cut

    def tight_cuts(self) -> list[Cuts]:
        """Return the cuts that the last solution does not keep with room to spare."""
        return kept_cuts(self.cuts, self._is_tight()[self._is_cut])

    def used_cuts(self, bound: DualBound) -> list[Cuts]:
        """Return the cuts that have a part in the last solve's bound."""
        used = bound.multipliers[len(self._fixed.rows) :] > 1e-3 * self.scale
        return kept_cuts(self.cuts, used[self._is_cut])

    def drop_slack_rows(self) -> None:
        """If the pool is too large, delete the rows that the last solution does not need."""
        if len(self._limits) <= self._pool_budget:
            return
        kept = np.where(self._is_cut, self._is_tight(), self._limits > -math.inf)
        self.lp.delete_rows(np.flatnonzero(~kept) + len(self._fixed.rows))
        self.cuts, self._pool = (
            kept_cuts(self.cuts, kept[self._is_cut]),
            Matrix(self._pool.rows[kept]),
        )
        self._limits, self._factors = self._limits[kept], self._factors[kept]
        self._fingerprints = self._fingerprints[kept]
        self._is_cut, moved = self._is_cut[kept], np.cumsum(kept) - 1
        for kind, known in self._restrictions.items():
            rows = list(known.values())
            pairs = zip(known, moved[rows].tolist(), strict=True)
            self._restrictions[kind] = dict(compress(pairs, kept[rows]))
        # The budget always grows, so cuts cannot come and go for ever.
        self._pool_budget = max(1.02 * self._pool_budget, 1.5 * len(self._limits))

    def drop_costly_columns(self, bound: DualBound, count: int) -> None:
        """Keep the pairs that the last solve's multipliers allow, and so many more."""
        cost = -bound.gains[self.columns] * (self.columns < self.model.lists.pair_count)
        cost[self._lower[self.columns] != 0] = 0
        costs = np.sort(cost[cost > 1e-6 * self.scale])
        if len(costs) > count:
            dropped = cost >= costs[count]
            self.lp.delete_columns(np.flatnonzero(dropped))
            self._position[self.columns], self.columns = -1, self.columns[~dropped]
            self._position[self.columns] = np.arange(len(self.columns))


def _term(rows: Rows, position: Ints) -> NonZeros:
    """Return the non-zeros in the columns that have a position, which is −1 for the others."""
    column = position[rows.column]
    present = column >= 0
    return rows.row[present], column[present], rows.coefficient[present]
