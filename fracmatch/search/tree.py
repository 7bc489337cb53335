"""Branch and cut: split on a question, bound both answers, and follow the better."""

import heapq
import math
from collections import ChainMap
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import cycle, product

from fracmatch.backends.exact_lp import UndecidedError
from fracmatch.models.disjunctions import DisjunctiveCut
from fracmatch.models.domain import Decision, Domain, Kind, Question
from fracmatch.search.basis import Basis, Snapshot
from fracmatch.search.dive import dive, guided_dive
from fracmatch.search.evidence import Evidence
from fracmatch.search.exact import offer_point, settle
from fracmatch.search.incumbent import Limit, Solution
from fracmatch.search.relaxation import Candidate, Estimate, Relaxation


@dataclass(frozen=True, order=True)
class Node:
    priority: Limit
    """Minus the proved bound, so that the heap gives the best node first."""
    decisions: tuple[Decision, ...] = field(compare=False, default=())
    trail: tuple[tuple[int, Evidence], ...] = field(compare=False, default=())
    """The evidence that has lowered the bound, each after the number of decisions that it needs."""
    start: Snapshot | Basis | None = field(compare=False, default=None)

    @property
    def bound(self) -> Limit:
        return -self.priority

    def bounded(self, bound: Limit, evidence: Evidence | None) -> "Node":
        if bound >= self.bound:
            return self
        step = ((len(self.decisions), evidence),) if evidence else ()
        return Node(-bound, self.decisions, self.trail + step, self.start)

    def after(self, decision: Decision, start: Snapshot | None) -> "Node":
        return Node(self.priority, (*self.decisions, decision), self.trail, start)


@dataclass
class Findings:
    """What threads tell each other."""

    best: Solution | None = None
    cuts: list[DisjunctiveCut] = field(default_factory=list)
    scores: dict[Question, float] = field(default_factory=dict)


class Tree:
    """Its open nodes and its leaves together cover the search space that it was given."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.incumbent = relaxation, relaxation.incumbent
        self.open: list[Node] = []
        self.leaves: list[Node] = []
        """The nodes that were pruned, or given up with the bound that they had."""
        self.exact_nodes = 0
        self.failed_checks = 0
        """How many nodes looked closed to the LP, and were not within its tolerance."""
        self._leaf_bound: Limit = -math.inf
        self._dive_work, self._nearness = 0, cycle(relaxation.settings.nearness)
        self._scores: ChainMap[Question, float] = ChainMap()

    @property
    def bound(self) -> Limit:
        return max(self.open[0].bound if self.open else -math.inf, self._leaf_bound)

    def add(self, nodes: list[Node], leaves: list[Node] | None = None) -> None:
        for node in nodes:
            if isinstance(node.start, Snapshot):
                # A snapshot keeps the whole pool of its time in memory.
                node = replace(node, start=node.start.basis())
            heapq.heappush(self.open, node)
        for leaf in leaves or ():
            self._close(leaf)

    def best_node(self) -> Node:
        return heapq.heappop(self.open)

    def hand_over(self) -> tuple[list[Node], list[Node]]:
        """Give up the open nodes and the leaves."""
        nodes, leaves, self.open, self.leaves = self.open, self.leaves, [], []
        return nodes, leaves

    def exchange(self, shared: Findings) -> None:
        """Take what other threads have found, and add to it."""
        self.incumbent.adopt(shared.best)
        self.relaxation.separator.keep(shared.cuts)
        shared.best, shared.cuts = self.incumbent.best, list(self.relaxation.separator.pool)
        shared.scores = shared.scores | dict(self._scores.maps[0])
        self._scores = ChainMap({}, shared.scores)

    def plunge(self, node: Node, solves: float = math.inf) -> list[Node]:
        """Follow a node's better children until they lag. Return the next one, if cut short."""
        relaxation, failed_checks = self.relaxation, self.failed_checks
        while (children := self._expand(node)) and not self.lags(children[0], self.open):
            node = children.pop(0)
            self.add(children)
            is_spent = relaxation.solves >= solves or relaxation.clock.expired()
            if is_spent or self.failed_checks > failed_checks:
                return [node]
        self.add(children)
        return []

    def lags(self, node: Node, heap: list[Node]) -> bool:
        """Whether the best open node should go first.

        It should if few steps of the objective are left, and it could give one more. Late in a
        search, when better matchings are rare, it should as soon as the node is well behind it.
        """
        step, value = self.incumbent.model.objective_step, self.incumbent.value
        if not heap or value is None:
            return False
        best, settings = self.incumbent.rounded(heap[0].bound), self.relaxation.settings
        if step and best <= value + step * settings.best_first_steps:
            return node.bound < best
        is_late = self.relaxation.solves > settings.solves_before_best_first
        return is_late and node.bound < value + settings.least_plunge_gap * (best - value)

    def _close(self, node: Node) -> list[Node]:
        self.leaves.append(replace(node, start=None))
        self._leaf_bound = max(self._leaf_bound, node.bound)
        return []

    def _expand(self, node: Node) -> list[Node]:
        """Close a node, or return the open nodes that take its place."""
        relaxation, incumbent, settings = self.relaxation, self.incumbent, self.relaxation.settings
        if incumbent.can_prune(node.bound):
            return self._close(node)
        domain = relaxation.whole.after(node.decisions)
        with suppress(UndecidedError):
            estimate, candidate = relaxation.tightened(domain, start=node.start)
            node = node.bounded(estimate.bound, estimate.kept)
            if candidate and not incumbent.can_prune(node.bound) and self._cut(candidate, domain):
                estimate, candidate = relaxation.tightened(domain)
                node = node.bounded(estimate.bound, estimate.kept)
            if candidate is not None and not incumbent.can_prune(node.bound):
                if questions := relaxation.questions(candidate, domain, settings.candidates):
                    question, sides = self._best(questions, estimate, domain)
                    self._dive(candidate, domain)
                    return self._branch(node, question, sides)
                clock = relaxation.clock.lenient()
                offer_point(incumbent.model, candidate.point, estimate.value, incumbent, clock)
        if incumbent.can_prune(node.bound):
            return self._close(node)
        return [node] if relaxation.clock.expired() else self._settle(node, domain)

    def _cut(self, candidate: Candidate, domain: Domain) -> bool:
        """Once the root has disjunctive cuts, a long search adds a few at each node, for all."""
        relaxation, settings = self.relaxation, self.relaxation.settings
        is_long = relaxation.is_large or relaxation.solves > settings.solves_before_node_cuts
        if not (relaxation.is_strengthened and is_long):
            return False
        most = settings.node_count_cuts if len(relaxation.integer_columns) else settings.node_cuts
        questions = relaxation.questions(candidate, domain, 3 * most)
        questions = [*filter(relaxation.separator.is_due, questions)][:most]
        size = settings.large_cut_rows // 2 if relaxation.is_large else settings.node_cut_rows
        return relaxation.separate(candidate.point, questions, size)

    def _dive(self, candidate: Candidate, domain: Domain) -> None:
        """Dive where plunges would seldom come to a matching. One that gains is not charged for.

        That is so far above the leaves, and in a search for a count, which is best-first.
        """
        relaxation, lp = self.relaxation, self.relaxation.master.lp
        settings, work, value = relaxation.settings, lp.work, self.incumbent.value
        if not relaxation.is_strengthened or self._dive_work >= settings.dive_share * work:
            return
        if len(candidate.blocking) >= settings.guided_dive_pairs:
            guided_dive(candidate, relaxation, next(self._nearness))
        elif len(relaxation.integer_columns):
            dive(candidate, relaxation, domain)
        self._dive_work += (lp.work - work) * (self.incumbent.value == value)

    def _branch(self, node: Node, question: Question, sides: list[Estimate]) -> list[Node]:
        children = []
        for answer, side in zip((False, True), sides, strict=True):
            child = node.after((question, answer), side.snapshot).bounded(side.bound, side.kept)
            children += self._close(child) if self.incumbent.can_prune(child.bound) else [child]
        return sorted(children)

    def _settle(self, node: Node, domain: Domain) -> list[Node]:
        """Turn to the rationals, for a node that floats can neither close nor split."""
        relaxation, incumbent, settings = self.relaxation, self.incumbent, self.relaxation.settings
        self.failed_checks += not incumbent.is_within(settings.tolerance, node.bound)
        pair_count = incumbent.model.lists.pair_count
        self.exact_nodes += 1
        if self.exact_nodes > min(settings.exact_nodes, settings.exact_work // pair_count):
            incumbent.tolerate(settings.tolerance)
        if pair_count > settings.max_exact_pairs or incumbent.can_prune(node.bound):
            return self._close(node)
        try:
            cuts = relaxation.master.tight_cuts()
            evidence, question = settle(domain, cuts, incumbent, settings, relaxation.clock)
        except UndecidedError:
            return [node] if relaxation.clock.expired() else self._close(node)
        node = node.bounded(evidence.bound, evidence if settings.keeps_evidence else None)
        if question is None:
            return self._close(node)
        return self._branch(node, question, [Estimate(math.inf)] * 2)

    def _best(
        self, questions: list[Question], estimate: Estimate, domain: Domain
    ) -> tuple[Question, list[Estimate]]:
        """Try a few questions on the LP, and take the one that lowers both of its sides most."""
        relaxation, scores = self.relaxation, self._scores
        known = sorted((q for q in questions if q in scores), key=scores.__getitem__, reverse=True)
        new = [question for question in questions if question not in scores]
        settings, scale = relaxation.settings, relaxation.master.scale
        trials = {}
        is_slow = relaxation.is_large and not len(relaxation.integer_columns)
        long = settings.large_trials if is_slow else settings.long_trials
        old, fresh = long if relaxation.is_strengthened else settings.trials
        chosen = known[:old] + new[:fresh]
        on_content = [question for question in chosen if question.kind is Kind.CONTENT]
        relaxation.master.prepare(domain.after(product(on_content, (False, True))))
        estimate = replace(estimate, snapshot=relaxation.master.snapshot())
        for question in chosen:
            sides = [self._trial(domain.after([(question, a)]), estimate) for a in (False, True)]
            values = [max(side.value, self.incumbent.cutoff) for side in sides]
            no, yes = (min((estimate.value - value) / scale, 1e3) for value in values)
            scores[question] = max(no, 1e-4) * max(yes, 1e-4)
            if min(side.value for side in sides) == -math.inf:
                return question, sides
            trials[question] = sides
        question = max(trials, key=scores.__getitem__)
        return question, trials[question]

    def _trial(self, domain: Domain, parent: Estimate) -> Estimate:
        relaxation = self.relaxation
        try:
            side = relaxation.estimate(domain, parent.snapshot)
        except UndecidedError:
            return parent
        is_open = side.value > -math.inf
        return replace(side, snapshot=relaxation.master.snapshot() if is_open else parent.snapshot)
