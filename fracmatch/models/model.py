"""A problem on a market, with its concept, objectives and structure: the source of all programs."""

from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from fracmatch.core.arrays import Ints
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.measures import holdings_of, load_of, whole_entries
from fracmatch.core.pair_sums import amounts
from fracmatch.core.problem import Problem
from fracmatch.core.stability import blocking_pairs
from fracmatch.models import shifts
from fracmatch.models.concepts import CONCEPTS
from fracmatch.models.concepts.contentment import Contentment
from fracmatch.models.domain import Domain
from fracmatch.models.encoding import Encoding, ExactEncoding
from fracmatch.models.objectives import resolved
from fracmatch.models.paper import lp1
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Program, Restriction, rows, total
from fracmatch.models.rounding import Rounding
from fracmatch.models.rules import rule_rows
from fracmatch.models.structure import Structure, is_tame, known_structure


class Model:
    def __init__(self, lists: Lists, problem: Problem, structure: Structure | None = None) -> None:
        self.lists, self.problem = lists, problem
        self._unfit: set[frozenset[tuple[int, Fraction]]] = set()
        # At an ε of 1, everyone is content with nothing.
        stability = None if problem.epsilon == 1 else problem.stability
        self._as_stated = CONCEPTS[stability](lists, problem.epsilon)
        self.grid = 1 if problem.integral else problem.shifts
        """Each share must be a multiple of 1/grid."""
        is_whole = self.grid == 1 and lists.has_whole_capacities
        self.concept = self._as_stated.on_whole_matches() if is_whole else self._as_stated
        self.objective = resolved(problem.objective)
        self.objectives = [*(resolved(aim) for aim, _ in problem.held), self.objective]
        self.structure = structure or known_structure(lists, problem, self.concept, self.objectives)

    @classmethod
    def plain(cls, lists: Lists, problem: Problem) -> Self:
        """Return a model that relies on no structure, so that it holds every stable matching."""
        return cls(lists, problem, Structure())

    @cached_property
    def objective_step(self) -> Fraction | None:
        """The optimum is a multiple of this."""
        return self.objective.step(self.lists, self.structure)

    @cached_property
    def is_tame(self) -> bool:
        return is_tame(self.lists, self.problem, self.concept, self.objectives)

    def blocking_pairs(self, shares: Shares) -> Ints:
        if self.problem.stability is None:
            return np.zeros(0, dtype=np.int64)
        return blocking_pairs(self.lists, shares, self.problem.stability, self.problem.epsilon)

    def admits(self, shares: Shares) -> bool:
        """Check in exact arithmetic that the shares solve the problem, leaving `at_least` aside."""
        lists, problem = self.lists, self.problem
        if whole_entries(lists, shares) is None and (problem.integral or not self._fits(shares)):
            return False
        if len(self.blocking_pairs(shares)) or not self.fits_shifts(shares):
            return False
        sums = amounts([rule.sum for rule in problem.rules], lists, shares)
        if not all(rule.allows(amount) for rule, amount in zip(problem.rules, sums, strict=True)):
            return False
        return all(resolved(aim).value(lists, shares) >= least for aim, least in problem.held)

    def fits_shifts(self, shares: Shares) -> bool:
        """A no can take a long search, and the tree meets the same shares again, so it is kept."""
        if not self.problem.shifts:
            return True
        from fracmatch.algorithms.shifts import fits_shifts

        key = frozenset(shares.items())
        if key not in self._unfit and not fits_shifts(self.lists, shares, self.problem.shifts):
            self._unfit.add(key)
        return key not in self._unfit

    def _fits(self, shares: Shares) -> bool:
        holdings, capacity = holdings_of(self.lists, shares), self.lists.capacity
        return all(0 < share.numerator <= share.denominator for share in shares.values()) and all(
            load_of(holding) <= capacity[agent] for agent, holding in holdings.items()
        )

    def values_at(self, shares: Shares) -> dict[int, Fraction]:
        """Return the relaxation's columns at a matching. Pairs without a share are left out."""
        objectives = dict.fromkeys(self.objectives)
        own = [
            x for each in objectives for x in each.own_values(self.lists, shares, self.structure)
        ]
        return shares | dict(enumerate(own, self.lists.pair_count))

    def relaxation(self, encoding: Encoding, whole: bool = False, boxed: bool = True) -> Program:
        """Return the program without stability: the matchings, rules, objective and thresholds.

        With `at_least` it is the decision form, which has no objective.
        """
        problem, count = self.problem, self.lists.pair_count
        most = encoding.max_share(np.arange(count)) if boxed else np.full(count, np.inf)
        program = Program(encoding, most, 1 if whole else self.grid)
        program.add(lp1(program), *rule_rows(encoding, problem.rules))
        if self.grid and not self.lists.has_whole_capacities:
            program.add(shifts.whole_loads(program))
        objectives = dict.fromkeys(self.objectives)
        sums = {objective: objective.add_to(program, self.structure) for objective in objectives}
        for aim, least in problem.thresholds:
            objective = resolved(aim)
            limit = program.constant(1, objective.least_value(least))
            program.add(rows(objective.tag, [total(*sums[objective])], ">=", limit))
        if problem.at_least is None:
            program.maximise(sums[self.objective])
        return program

    @cached_property
    def exact_relaxation(self) -> Program:
        return self.relaxation(ExactEncoding(self.lists))

    def restrictions(self, encoding: Encoding, domain: Domain) -> list[Restriction]:
        return self.concept.restrictions(encoding, domain, self.structure.share_step)

    @cached_property
    def _rounding(self) -> Rounding | None:
        """Measures with weights other than 1 can be rounded, where shares come in steps."""
        concept = self.concept
        if self.grid and isinstance(concept, Contentment) and not concept.ignores_ratings:
            return Rounding(concept, self.grid)
        return None

    def cuts(self, point: Point, blocking: Ints, least_violation: float) -> list[Cuts]:
        """Return rows that the point breaks, and that every solution keeps."""
        cuts = self.concept.cuts(point, blocking, least_violation) if len(blocking) else []
        if self._rounding:
            cuts += self._rounding.cuts(point, least_violation)
        if cuts or not self.grid or self.lists.is_bipartite:
            return cuts
        return shifts.odd_set_cuts(self.lists, point)

    def paper_milp(self) -> Program:
        # The paper has no bound on a share, since LP1 implies one.
        program = self.relaxation(Encoding(self.lists), boxed=self.lists.has_capacities)
        self._as_stated.add_paper_rows(program)
        shifts.add_rows(program, exactly=True)
        return program

    def strong_milp(self, guarded: Ints | None = None) -> Program:
        """Keep the guarded pairs from blocking. Given those, it may be a relaxation."""
        program = self.relaxation(Encoding(self.lists), whole=self.structure.share_step == 1)
        every = np.arange(self.lists.pair_count)
        self.concept.add_rows(program, every if guarded is None else guarded)
        shifts.add_rows(program, exactly=guarded is None)
        return program
