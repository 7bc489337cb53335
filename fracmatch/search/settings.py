"""All that steers a search: what the caller chose, and the tuning constants."""

from dataclasses import dataclass

from fracmatch.core.problem import Solver


@dataclass(frozen=True, kw_only=True)
class Settings:
    solver: Solver = "highs"
    gap: float = 0.0
    threads: int = 1
    seed: int = 0
    keeps_evidence: bool = False
    """Whether each node keeps the multipliers behind its bound, for a certificate."""

    tolerance: float = 1e-8
    """The relative gap at which a node is closed, unless the search is exact."""
    exact_pairs: int = 150
    """A component of at most so many pairs is closed with no tolerance, if the work allows."""
    exact_nodes: int = 400
    """How many nodes are settled in rationals before a search without a time limit gives up."""
    exact_work: int = 400_000
    """The same, for those nodes times the pairs of the component."""
    exact_pivots: int = 2_000
    max_exact_pairs: int = 30_000
    """An exact LP on more pairs than this would take seconds to set up."""

    least_violation: float = 1e-4
    """A cut that a point breaks by less is left out, unless only cuts can make it stable."""
    quick_root_pairs: int = 2_000
    """Up to here the root's rounds take milliseconds, so only the last bound is worked out."""
    dense_pairs: int = 8
    """With more pairs than this for each agent, the LP gets pairs only as they are priced in."""
    first_pairs: int = 4
    """How many pairs for each agent such an LP starts with."""
    spare_pairs: float = 0.5
    """How many pairs for each agent a long search keeps, beyond those that the root could use."""
    large_agents: int = 500
    """Above this the root always dives, and ties between its optima are broken."""
    perturbation: float = 0.01
    """How much ratings add to a counting objective."""
    noise: float = 1e-4
    """How much chance adds to another one under ordinal stability, as a part of its weights."""
    dive_questions: int = 40
    """With fewer open questions, the tree's first plunge is a better dive."""

    dive_share: float = 0.2
    """The part of the work that dives from nodes get."""
    guided_dive_pairs: int = 80
    """With so many blocking pairs, a dive does better when the best matching guides it."""
    nearness: tuple[float, ...] = (0.3, 0.35, 0.25, 0.45, 0.2)
    """Guided dives take these in turn. A lower one leaves more for the dive to decide."""

    first_order_agents: int = 5_000
    """With more agents, a first-order method bounds the root and guides its dives."""
    first_order_pairs: int = 20_000
    """With more pairs, it gives a start to a degenerate LP of fewer agents too."""
    max_first_order_pairs: int = 400_000
    first_order_perturbation: float = 0.1

    work_before_local_search: int = 3_000
    work_before_local_search_with_capacities: int = 600
    agent_work_before_local_search: int = 3
    """The local search joins in after so many pivots, and so many more for each agent."""
    local_share: float = 8.0
    idle_local_share: float = 0.1
    """It gets its share of the LP's work, until it has gone on that many times as long as its last
    gain took. After that it gets the idle share."""
    max_local_pairs: int = 200_000
    local_perturbation: float = 0.04
    least_penalty: float = 0.15
    """As a part of what a unit of time is worth."""
    penalty_growth: float = 1.3
    penalty_decay: float = 0.15
    lowered_agents: float = 0.3
    accepted_loss: float = 1e-3

    solves_before_cuts: int = 100
    """A small market with no integer column gets disjunctive cuts only after so many LPs."""
    root_cuts: int = 200
    root_cut_rows: tuple[int, ...] = (30, 100)
    """The root's rounds each try so many questions, on ever larger neighbourhoods."""
    least_cut_progress: float = 0.03
    """The part of the gap that a round must close, for another on as many rows."""
    solves_before_node_cuts: int = 300
    node_cuts: int = 5
    node_count_cuts: int = 10
    """How many questions a node tries for a cut, and how many where there are integer columns."""
    node_cut_rows: int = 50
    large_cut_rows: int = 250
    """A large market's LPs are slow, so its root ends with so many rows, and nodes get half."""

    candidates: int = 30
    trials: tuple[int, int] = 1, 1
    """Strong branching tries so many questions that it has scored before, and so many new ones."""
    long_trials: tuple[int, int] = 2, 5
    large_trials: tuple[int, int] = 1, 2
    """The same once there are disjunctive cuts, and for a large market with no integer column."""
    best_first_steps: int = 8
    solves_before_best_first: int = 2_000
    least_plunge_gap: float = 0.7
    """After so many LPs, a plunge ends at a node that has less than this part of the gap left."""

    solves_alone: int = 400
    """A shorter search ends before a second thread's LP has paid for its first solve."""
    solves_per_turn: int = 25
    work_of_a_cut: int = 15
    """Threads take turns by their pivots, and the search for a cut counts as so many."""

    max_milp_pairs: int = 50_000
    """Beyond this, PuLP alone takes seconds over a MILP, and neither solver gets past its root."""
    solves_before_grid_milp: int = 100
    """When HiGHS's MILP solver takes over shifts, and whole matches among roommates."""
    max_cutoff_milp_pairs: int = 2_000
    """Up to here, the same for cardinal stability with capacities, whose cut-offs need binaries."""
    lazy_milp_pairs: int = 5
    """With more pairs than this for each agent, a MILP guards only those that tend to block."""
