"""The stages that one component goes through, cheapest first.

1. The relaxation gives a bound. Often its optimum is stable already, and that is all.
2. A dive gives a good matching.
3. Branch and cut closes the gap, or
4. a MILP solver does, on the strong model with the cuts that were found.
5. Where ratings nearly tie, a market with wider differences lends its optimum.
"""

import copy
import math
from contextlib import nullcontext, suppress

from fracmatch.backends.clock import Clock
from fracmatch.backends.exact_lp import UndecidedError
from fracmatch.search import first_order
from fracmatch.search.dive import dive
from fracmatch.search.incumbent import Incumbent
from fracmatch.search.local_search import Pacing
from fracmatch.search.near_ties import offer_from_widened
from fracmatch.search.parallel import ParallelSearch
from fracmatch.search.relaxation import Candidate, Relaxation
from fracmatch.search.settings import Settings


def search(incumbent: Incumbent, settings: Settings, clock: Clock) -> ParallelSearch:
    tree = _search_in_floats(incumbent, settings, clock)
    clock = tree.main.relaxation.clock
    if tree.failed_checks and not incumbent.model.concept.ignores_ratings and not clock.expired():

        def search_twin(twin: Incumbent) -> None:
            _search_in_floats(twin, settings, clock.share(0.5))

        offer_from_widened(incumbent, search_twin, settings, clock)
    # The LP cannot see why such nodes fail, so without a limit this might never end.
    most = min(settings.exact_nodes, settings.exact_work // incumbent.model.lists.pair_count)
    tree.run(exact_nodes=math.inf if clock.limited else 2 * most)
    return tree


def _search_in_floats(incumbent: Incumbent, settings: Settings, clock: Clock) -> ParallelSearch:
    """Search to the end, or until the exact check overturns an LP."""
    relaxation = Relaxation(incumbent, settings, clock, ends_when_settled=True)
    clock = relaxation.clock
    local_search = Pacing(incumbent, settings, clock).catch_up
    if incumbent.model.lists.has_capacities or incumbent.model.grid:
        # There the dive seldom gets through, so the local search does not wait for it.
        relaxation.share_time_with(local_search)
    with suppress(UndecidedError):
        first_order.bound_and_dive(relaxation)
    solves, root = _solves_before_milp(relaxation), None
    # Disjunctive cuts pay where the gap is a sum over many places, and the tree is to close it.
    cuts = solves > settings.solves_before_cuts and incumbent.model.objective.is_additive
    with suppress(UndecidedError):
        root = _bound_and_dive(relaxation, may_wait=cuts and settings.threads > 1)
    relaxation.share_time_with(local_search)
    tree = ParallelSearch(relaxation)
    if cuts:
        with suppress(UndecidedError):
            _cut_and_dive(tree, root)
    tree.run(solves)
    is_open = tree.main.open and not incumbent.is_within(settings.tolerance, incumbent.bound)
    if is_open and not tree.failed_checks and not clock.expired():
        # Many solves end before this, and need not wait for PuLP to load.
        from fracmatch.search.milp import solve_strong_milp

        if settings.keeps_evidence:
            # A MILP's bound comes with no evidence, so only its matching counts.
            scout = copy.copy(incumbent)
            own_clock = clock.share(0.5).until(lambda: scout.is_settled)
            solve_strong_milp(scout, relaxation.master.cuts, settings, own_clock)
            incumbent.adopt(scout.best)
        else:
            solve_strong_milp(incumbent, relaxation.master.cuts, settings, clock)
    tree.run()
    return tree


def _bound_and_dive(relaxation: Relaxation, may_wait: bool) -> Candidate | None:
    """Return the root instead of diving from it, if the dive may wait and is worth a thread."""
    model, settings = relaxation.model, relaxation.settings
    large, master = relaxation.is_large, relaxation.master
    counts = model.objective.depends_on_loads_alone
    perturb = large and (counts or model.concept.keeps_faces)
    size, bonus = (
        (settings.perturbation, master.tie_break) if counts else (settings.noise, master.lots)
    )
    with master.perturbed(size * bonus()) if perturb else nullcontext():
        _, root = relaxation.tightened(relaxation.whole, at_root=True)
        if root is None or (may_wait and large and not perturb):
            return root
        if large or root.open_count >= settings.dive_questions or settings.solver == "cbc":
            dive(root, relaxation)
    if perturb:
        relaxation.tightened(relaxation.whole, at_root=True)
    return None


def _cut_and_dive(tree: ParallelSearch, waiting: Candidate | None) -> None:
    """Strengthen the root with disjunctive cuts, unless a short search does without them."""
    relaxation, settings = tree.main.relaxation, tree.main.relaxation.settings
    if not relaxation.is_large and not len(relaxation.integer_columns):
        tree.run(settings.solves_before_cuts)
    if not tree.main.open or tree.failed_checks or relaxation.clock.expired():
        return
    if waiting:
        tree.dive(waiting, meanwhile=lambda: relaxation.strengthened(sizes=slice(1)))
    root = relaxation.strengthened(sizes=slice(1 if waiting else 0, None))
    # With more blocking pairs, the tree begins with guided dives, which need the costly pairs.
    if root and len(root.blocking) < settings.guided_dive_pairs:
        relaxation.narrow()
        tree.dive(root)


def _solves_before_milp(relaxation: Relaxation) -> float:
    """Return how many LPs the tree may solve before a MILP solver takes over."""
    model, settings = relaxation.model, relaxation.settings
    if model.lists.pair_count > settings.max_milp_pairs or not model.is_tame:
        return math.inf
    if settings.solver == "cbc":
        return 0
    if model.grid and (model.grid > 1 or not model.lists.is_bipartite):
        return settings.solves_before_grid_milp
    has_cutoffs = model.lists.has_capacities and not model.concept.ignores_ratings
    if has_cutoffs and model.lists.pair_count <= settings.max_cutoff_milp_pairs:
        return settings.solves_before_grid_milp
    return math.inf
