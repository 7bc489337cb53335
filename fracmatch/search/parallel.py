"""Branch and cut on one core or several, with the same answer on every run."""

import math
from collections.abc import Callable
from functools import partial

from fracmatch.backends.background import together
from fracmatch.backends.turns import Turns
from fracmatch.search.dive import dive
from fracmatch.search.relaxation import Candidate, Relaxation
from fracmatch.search.tree import Findings, Node, Tree


class ParallelSearch:
    """Each thread has its own LP. Every few nodes it takes a turn at the main tree."""

    def __init__(self, relaxation: Relaxation, nodes: list[Node] | None = None) -> None:
        """Begin at the root, or at the nodes that an earlier search has left."""
        self.main = Tree(relaxation)
        self.main.add(nodes or [Node(-relaxation.incumbent.bound)])
        self._threads: list[Tree] = []
        self._findings = Findings()
        self._in_hand: dict[int, Node] = {}
        self._dives: list[Candidate] = []
        self._is_stopping = False

    @property
    def failed_checks(self) -> int:
        return sum(tree.failed_checks for tree in (self.main, *self._threads))

    @property
    def exact_nodes(self) -> int:
        return sum(tree.exact_nodes for tree in (self.main, *self._threads))

    def run(self, solves: float = math.inf, exact_nodes: float | None = None) -> None:
        """Search until no node is open, the clock expires, or so many more LPs are solved.

        Without a limit on the nodes that are settled in rationals, stop at the first failed check.
        """
        main, relaxation, settings = self.main, self.main.relaxation, self.main.relaxation.settings
        limit = relaxation.solves + solves
        while main.open and relaxation.solves < limit and not relaxation.clock.expired():
            if self.failed_checks if exact_nodes is None else self.exact_nodes > exact_nodes:
                return
            is_long = relaxation.is_strengthened or relaxation.solves >= settings.solves_alone
            if settings.threads == 1 or not is_long:
                main.add(main.plunge(main.best_node(), limit))
            else:
                self._run_threads(limit)
            main.incumbent.tighten(main.bound)

    def dive(self, root: Candidate, meanwhile: Callable[[], object] | None = None) -> None:
        """Dive, on a second thread if there is one. By default, the tree starts meanwhile."""
        relaxation = self.main.relaxation
        if relaxation.settings.threads == 1:
            dive(root, relaxation)
        elif meanwhile is None:
            self._dives.append(root)
        else:
            twin = relaxation.twin()
            try:
                together([meanwhile, partial(dive, root, twin)])
            finally:
                relaxation.incumbent.adopt(twin.incumbent.best)

    def _run_threads(self, solves: float) -> None:
        relaxation = self.main.relaxation
        trees = self._threads = self._threads or [
            Tree(relaxation.twin() if thread else relaxation)
            for thread in range(relaxation.settings.threads)
        ]
        turns, self._is_stopping = Turns([tree.relaxation.work for tree in trees]), False
        try:
            together([partial(self._search, thread, turns, solves) for thread in range(len(trees))])
        finally:
            # If a thread could not be started, the others must not wait for its turn.
            self._is_stopping = True
            for thread in range(len(trees)):
                turns.leave(thread)
        trees[0].exchange(self._findings)

    def _search(self, thread: int, turns: Turns, solves: float) -> None:
        tree, own = self._threads[thread], list[Node]()
        relaxation, exact_nodes = tree.relaxation, tree.exact_nodes
        try:
            while thread == 1 and self._dives:
                dive(self._dives.pop(), relaxation)
            while True:
                turns.wait(thread)
                is_spent = thread == 0 and relaxation.solves >= solves
                if is_spent or tree.exact_nodes > exact_nodes or relaxation.clock.expired():
                    self._is_stopping = True
                node = self._take_turn(thread, own)
                if self._is_stopping or not self._in_hand:
                    return
                if node is None:
                    turns.skip(thread)
                    continue
                # While no node is spare, another thread may be waiting for one.
                budget = relaxation.settings.solves_per_turn if self.main.open else 0
                own = tree.plunge(node, relaxation.solves + budget)
        finally:
            self._is_stopping = True
            turns.leave(thread)

    def _take_turn(self, thread: int, own: list[Node]) -> Node | None:
        """Hand in what a thread has found, and return its next node: its own, if it has one."""
        main, tree, in_hand = self.main, self._threads[thread], self._in_hand
        tree.exchange(self._findings)
        main.add(*tree.hand_over())
        in_hand.pop(thread, None)
        if own and not self._is_stopping and not tree.lags(own[0], main.open):
            in_hand[thread] = own.pop()
        main.add(own)
        if thread not in in_hand and main.open and not self._is_stopping:
            in_hand[thread] = main.best_node()
        if thread == 0:
            main.incumbent.tighten(max([main.bound, *(node.bound for node in in_hand.values())]))
        return in_hand.get(thread)
