"""The search of one component, in which no bound counts without its evidence."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from fracmatch.backends.clock import Clock
from fracmatch.certificates.ledger import Ledger
from fracmatch.certificates.naming import CUTS, kind_of
from fracmatch.core.arrays import Ints
from fracmatch.models.model import Model
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts
from fracmatch.search import stages
from fracmatch.search.evidence import Evidence
from fracmatch.search.incumbent import Incumbent, Limit
from fracmatch.search.parallel import ParallelSearch
from fracmatch.search.relaxation import Relaxation
from fracmatch.search.settings import Settings
from fracmatch.search.tree import Node

# A proof is worth this many times the work in rationals that a plain solve would spend.
_PATIENCE = 10


class _CheckableModel(Model):
    def cuts(self, point: Point, blocking: Ints, least_violation: float) -> list[Cuts]:
        found = super().cuts(point, blocking, least_violation)
        return [cuts for cuts in found if kind_of(cuts) in CUTS]


class Prover(Incumbent):
    """Its `nodes` cover the component, and each has the evidence for its bound."""

    def __init__(self, model: Model, settings: Settings, ledger: Ledger) -> None:
        # Tight leaves are closed afterwards, which mostly needs no LP in rationals.
        self.settings = replace(settings, keeps_evidence=True, exact_pairs=0)
        super().__init__(_CheckableModel(model.lists, model.problem), self.settings)
        self.ledger, self.root, self._has_begun = ledger, ledger.opening(), False
        self.bound = math.inf
        self._keep([Node(-self.root.bound)])

    def checked_bound(self, bound: Limit) -> Limit:
        """Round a bound down as the checker does."""
        return self.ledger.part.rounded(Fraction(bound)) if math.isfinite(bound) else bound

    def trail(self, node: Node) -> Iterator[tuple[int, Evidence]]:
        """Yield all the evidence that holds at a node, each after the decisions that it needs."""
        yield 0, self.root
        yield from node.trail

    def search(self, clock: Clock) -> None:
        """Begin the search, or go on with the nodes that are not yet good enough."""
        if self._has_begun:
            search = self._resumed(clock)
        else:
            search, self._has_begun = stages.search(self, self.settings, clock), True
            if (root := search.main.relaxation.root) and root.bound < self.root.bound:
                self.root = root
        self._keep([*search.main.open, *search.main.leaves])
        if self.value != self.bound and self.is_within(2 * self.settings.tolerance, self.bound):
            self._close_tight_nodes(clock.lenient())

    def _resumed(self, clock: Clock) -> ParallelSearch:
        pair_count = self.model.lists.pair_count
        settings = replace(self.settings, max_exact_pairs=pair_count)
        relaxation = Relaxation(self, settings, clock, ends_when_settled=True)
        search = ParallelSearch(relaxation, self.nodes)
        most = _PATIENCE * max(min(settings.exact_nodes, settings.exact_work // pair_count), 1)
        search.run(exact_nodes=math.inf if clock.limited else most)
        return search

    def _close_tight_nodes(self, clock: Clock) -> None:
        """A bound in floats is always a little too high, so a tight one needs exact multipliers."""
        value, tolerance = self.value or 0, 2 * self.settings.tolerance
        exact: dict[Evidence, Evidence | None] = {}

        def closed(node: Node) -> Node:
            for depth, evidence in self.trail(node) if node.bound > value else ():
                if self.is_within(tolerance, evidence.bound) and not clock.expired():
                    if evidence not in exact:
                        tries = self.ledger.made_exact(evidence, node.decisions[:depth])
                        exact[evidence] = next((e for e in tries if e.bound <= value), None)
                    if found := exact[evidence]:
                        return Node(-found.bound, node.decisions[:depth], ((depth, found),))
            return node

        self._keep(list(map(closed, self.nodes)))

    def _keep(self, nodes: list[Node]) -> None:
        # The root may have been strengthened after a node was made.
        bounds = (self.checked_bound(min(node.bound, self.root.bound)) for node in nodes)
        self.nodes = [replace(node, priority=-b) for node, b in zip(nodes, bounds, strict=True)]
        self.tighten(self.proved)

    @property
    def proved(self) -> Limit:
        """The bound of the nodes. A search that has been given up on may know a lower one."""
        return max(node.bound for node in self.nodes)
