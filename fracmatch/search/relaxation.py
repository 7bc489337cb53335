"""The LP of any domain, with cuts added and pairs priced in as they are needed."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fracmatch.backends.clock import Clock
from fracmatch.backends.dual_bound import DualBound
from fracmatch.backends.exact_lp import UndecidedError
from fracmatch.backends.warm_lp import Outcome
from fracmatch.core.arrays import Floats, Ints
from fracmatch.core.lists import Lists, Shares
from fracmatch.models.cuts import best_of_each_agent
from fracmatch.models.domain import Domain, Kind, Question
from fracmatch.models.point import TOLERANCE, Point
from fracmatch.search.basis import Basis, Snapshot
from fracmatch.search.evidence import CONTRADICTION, Evidence
from fracmatch.search.incumbent import Incumbent
from fracmatch.search.lift_and_project import Separator
from fracmatch.search.master import Master
from fracmatch.search.settings import Settings

_LEAST_GAIN = 1e-7
_GOLDEN_RATIO = 0.6180339887498949


@dataclass(frozen=True)
class Estimate:
    """What an LP says of a domain, and what its multipliers prove."""

    value: float
    """Minus infinity if the LP has nothing of interest. It proves nothing."""
    evidence: DualBound | None = None
    is_empty: bool = False
    """Whether the domain's own decisions contradict each other."""
    kept: Evidence | None = None
    """The evidence in a form that outlasts the LP, if the settings ask for it."""
    snapshot: Snapshot | None = None

    @property
    def bound(self) -> float:
        if self.is_empty:
            return -math.inf
        return math.inf if self.evidence is None else self.evidence.value


@dataclass(frozen=True)
class Candidate:
    """An LP's optimum, and what keeps it from being a solution."""

    point: Point
    blocking: Ints
    """The forward entries of the pairs that block it, and that the domain leaves open."""
    fractional: Ints
    """The columns that lie between two of their steps."""
    steps: Floats
    """How many steps each of those holds."""

    def splits(self, order: Ints) -> list[Question]:
        """Return whether each of some fractional columns reaches its next step."""
        columns, steps = self.fractional[order].tolist(), self.steps[order].tolist()
        return [Question(Kind.COLUMN, j, math.ceil(n)) for j, n in zip(columns, steps, strict=True)]

    @property
    def open_count(self) -> int:
        return len(self.blocking) + len(self.fractional)


class Relaxation:
    def __init__(
        self,
        incumbent: Incumbent,
        settings: Settings,
        clock: Clock,
        pairs: Ints | None = None,
        ends_when_settled: bool = False,
    ) -> None:
        # A twin must not stop with this incumbent, or where it stops would depend on its speed.
        self._twins_clock = clock
        clock = clock.until(lambda: incumbent.is_settled) if ends_when_settled else clock
        self.incumbent, self.settings, self.clock = incumbent, settings, clock
        self.model = model = incumbent.model
        self.whole = Domain.whole(model.concept.chains)
        if pairs is None:
            pairs = _first_pairs(
                model.lists, incumbent.best.shares if incumbent.best else {}, settings
            )
        self.master = Master(model, pairs, incumbent.objective_scale, clock)
        self.integer_columns = np.flatnonzero(self.master.program.steps)
        self.separator = Separator(self.master, self.whole, settings)
        self.is_large = model.lists.agent_count > settings.large_agents
        self.is_strengthened = False
        """Whether the search is long enough for disjunctive cuts."""
        self.is_narrowed = False
        """Whether it has dropped pairs, so that even a dive must price."""
        self._cut_gain = 0.0
        self.solves = 0
        self.root: Evidence | None = None
        """The best evidence that was kept for the whole domain."""
        self._between_solves: Callable[[Master], None] = lambda master: None

    def twin(self) -> "Relaxation":
        """Return a relaxation with the same pairs, cuts and basis, for another thread."""
        twin = Relaxation(
            copy.copy(self.incumbent), self.settings, self._twins_clock, self.master.pairs
        )
        twin.master.add_cuts(*self.master.cuts)
        if snapshot := self.master.snapshot():
            twin.master.start_from(snapshot)
        twin.is_strengthened, twin.is_narrowed = self.is_strengthened, self.is_narrowed
        return twin

    def work(self) -> int:
        """Return the time spent so far, in pivots of the LP."""
        return self.master.lp.work + self.settings.work_of_a_cut * self.separator.attempts

    def share_time_with(self, heuristic: Callable[[Master], None]) -> None:
        self._between_solves = heuristic

    def estimate(self, domain: Domain, start: Snapshot | Basis | None = None) -> Estimate:
        """Solve with the cuts that the LP has, and all the pairs that it needs."""
        estimate = self._solve_in(domain, True, start)
        while estimate.value > -math.inf and self._price(estimate.evidence):
            estimate = self._solve(True)
        return estimate

    def tightened(
        self,
        domain: Domain,
        proving: bool = True,
        at_root: bool = False,
        start: Snapshot | Basis | None = None,
    ) -> tuple[Estimate, Candidate | None]:
        """Add cuts and pairs until none helps. Only a proving solve prices, and gives evidence.

        There is no candidate if the LP has nothing of interest.
        """
        master, concept, previous = self.master, self.model.concept, None
        if not 1e-3 < (scale := self.incumbent.objective_scale) / master.scale < 1e3:
            master.reweigh(scale)
        estimate = self._solve_in(domain, proving, start)
        is_slow = self.model.lists.pair_count > self.settings.quick_root_pairs
        while True:
            if at_root and (is_slow or estimate.value == -math.inf):
                # Each round gives a bound, which is kept even if time runs out before the last.
                self.bound_root(estimate.bound, estimate.kept)
            if estimate.value == -math.inf:
                return estimate, None
            point = master.point()
            blocking = concept.undecided(concept.blocking(point), domain)
            cuts, least = [], self.settings.least_violation
            if previous is None or (point.values != previous.values).any():
                cuts = self.model.cuts(point, blocking, least) + self.separator.known_cuts(point)
            if cuts:
                master.drop_slack_rows()
                master.add_cuts(*cuts)
            if not self._price(estimate.evidence) and not cuts:
                if at_root:
                    self.bound_root(estimate.bound, estimate.kept)
                return estimate, Candidate(point, blocking, *self._fractional(point))
            previous, estimate = point, self._solve(proving)

    def strengthened(self, proving: bool = True, sizes: slice = slice(None)) -> Candidate | None:
        """Add rounds of disjunctive cuts to the root, from ever more rows as progress slows."""
        whole, settings, self.is_strengthened = self.whole, self.settings, True
        estimate, root = self.tightened(whole, proving, at_root=True)
        for size in (settings.root_cut_rows + (settings.large_cut_rows,) * self.is_large)[sizes]:
            while root and self.separate(
                root.point, self.questions(root, whole, settings.root_cuts), size, settings.threads
            ):
                before = estimate.value
                estimate, root = self.tightened(whole, proving, at_root=True)
                self._cut_gain += before - estimate.value
                # Before a dive the gap is far too wide, and the gain so far tells its size.
                gap = min(abs(before - self.incumbent.cutoff), 5 * self._cut_gain)
                if not before - estimate.value > settings.least_cut_progress * abs(gap):
                    break
        return root

    def narrow(self) -> None:
        """Drop the pairs that cost most at the root, which makes every later pivot cheaper."""
        estimate = self.estimate(self.whole)
        if estimate.evidence and estimate.value > -math.inf:
            spare = int(self.settings.spare_pairs * self.model.lists.agent_count)
            self.master.drop_costly_columns(estimate.evidence, spare)
            self.is_narrowed = True

    def bound_root(self, bound: float, evidence: Evidence | None) -> None:
        if evidence and (not self.root or bound < self.root.bound):
            self.root = evidence
        self.incumbent.tighten(bound)

    def questions(self, candidate: Candidate, domain: Domain, most: int) -> list[Question]:
        """Return the open questions, those that the point is furthest from answering first."""
        model = self.model
        order = np.argsort(np.abs(candidate.steps % 1 - 0.5), kind="stable")
        is_share = candidate.fractional[order] < model.lists.pair_count
        questions = candidate.splits(order[~is_share][:most])
        if len(candidate.blocking):
            questions += model.concept.questions(candidate.point, candidate.blocking, domain, most)
        return list(dict.fromkeys(questions or candidate.splits(order[:most])))

    def separate(
        self, point: Point, questions: list[Question], size: int, threads: int = 1
    ) -> bool:
        """Add the questions' disjunctive cuts. Return whether there were any."""
        if found := self.separator.new_cuts(point, questions, size, threads):
            self.master.drop_slack_rows()
            self.master.add_cuts(*found)
        return bool(found)

    def _fractional(self, point: Point) -> tuple[Ints, Floats]:
        columns = self.integer_columns
        steps = point.values[columns] * self.master.program.steps[columns]
        between = (steps % 1 > 1e-6) & (steps % 1 < 1 - TOLERANCE * self.master.program.grid)
        return columns[between], steps[between]

    def _solve_in(self, domain: Domain, proving: bool, start: Snapshot | Basis | None) -> Estimate:
        if domain.is_empty:
            return Estimate(-math.inf, is_empty=True, kept=CONTRADICTION)
        self.master.restrict(domain)
        if start is not None:
            self.master.start_from(start)
        return self._solve(proving)

    def _solve(self, proving: bool) -> Estimate:
        """Price pairs in only while the LP gives up without a proof."""
        master, incumbent = self.master, self.incumbent
        self._between_solves(master)
        cutoff = stop_at = incumbent.cutoff
        if incumbent.is_exact and math.isfinite(cutoff):
            # Floats cannot tell an LP this close from the cutoff, so it goes to the rationals.
            cutoff += abs(cutoff) * 1e-10
        while True:
            self.solves += 1
            if self.clock.expired():
                raise UndecidedError
            outcome = master.solve(stop_at, hurried=not proving)
            if outcome is Outcome.UNDECIDED:
                raise UndecidedError
            hopeful = outcome is Outcome.OPTIMAL and master.value > cutoff
            bound = master.bound(outcome) if proving else None
            kept = master.evidence(bound) if bound and self.settings.keeps_evidence else None
            estimate = Estimate(master.value if hopeful else -math.inf, bound, kept=kept)
            if hopeful or estimate.evidence is None or incumbent.can_prune(estimate.bound):
                return estimate
            if not self._price(estimate.evidence):
                if outcome is not Outcome.BELOW_CUTOFF:
                    return estimate
                stop_at = -math.inf

    def _price(self, evidence: DualBound | None) -> bool:
        """Add each agent's absent pair with the highest gain. Return whether there was any."""
        master, lists = self.master, self.model.lists
        if evidence is None or master.has_all_columns:
            return False
        least = 1e-10 if evidence.weights is None else _LEAST_GAIN * master.scale
        pairs = master.absent(np.flatnonzero(evidence.gains > least))
        if not len(pairs):
            return False
        # Equal gains are told apart by a hash, or all agents would pick the same partner.
        score = evidence.gains[pairs] * (1 + 1e-6 * (pairs * _GOLDEN_RATIO % 1))
        if len(pairs) > (limit := 20 * lists.agent_count):
            top = np.argpartition(-score, limit)[:limit]
            pairs, score = pairs[top], score[top]
        master.add_columns(pairs[best_of_each_agent(lists, lists.forward[pairs], score)])
        return True


def _first_pairs(lists: Lists, known: Shares, settings: Settings) -> Ints:
    """Start a dense market on the incumbent's pairs, and those that stand out for both agents."""
    seats = int(np.minimum(np.ceil(lists.capacity_floats), np.diff(lists.start)).sum())
    if lists.pair_count <= settings.dense_pairs * seats:
        return np.arange(lists.pair_count)
    weights = lists.sat[lists.forward] + lists.sat[lists.backward]
    lengths = np.maximum(np.diff(lists.start), 1)
    mean = np.bincount(lists.owner, weights[lists.pair], lists.agent_count) / lengths
    score = weights - mean[lists.pair_agents[0]] - mean[lists.pair_agents[1]]
    count = min(len(score), max(settings.first_pairs * seats, 1))
    outstanding = np.argpartition(-score, count - 1)[:count]
    return np.union1d(outstanding, np.fromiter(known, np.int64))
