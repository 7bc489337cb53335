"""`solve`: checks the arguments, runs the search, and assembles the result."""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Integral, Real

import numpy as np

from fracmatch.algorithms.broken_sets import broken_odd_sets
from fracmatch.backends.clock import Clock, catching_interrupts
from fracmatch.core.errors import InputError, SolverError
from fracmatch.core.instance import Instance
from fracmatch.core.matching import Matching
from fracmatch.core.numbers import Number, float_above, shorten
from fracmatch.core.pair_sums import Rules
from fracmatch.core.problem import (
    Method,
    Objectives,
    Problem,
    Solver,
    Stability,
    choose,
)
from fracmatch.core.result import Progress, Result, Shifts, Stage, Status
from fracmatch.core.stability import check
from fracmatch.models.objectives import Objective
from fracmatch.models.scope import pose
from fracmatch.search.optimise import Outcome, is_optimal, optimise
from fracmatch.search.settings import Settings


def solve(
    market: Instance,
    stability: Stability = "cardinal",
    objective: Objectives = "welfare",
    *,
    integral: bool = False,
    at_least: Number | None = None,
    rules: Rules = (),
    epsilon: Number = 0,
    shifts: int | None = None,
    method: Method = "auto",
    solver: Solver = "highs",
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Find the best stable matching.

    Args:
        market: The market.
        stability: `cardinal`, `ordinal` or `linear`.
        objective: `welfare`, `full`, `size`, `maximin`, `top-K`, one side's as in `welfare:SIDE`,
            or an expression. Several, in a list or as in "full,welfare", count in that order.
        integral: Whether shares must be whole.
        at_least: Asks only whether this value can be reached.
        rules: Rules that the matching must keep.
        epsilon: Under cardinal stability, an agent is content with 1 − ε of what another offers.
        shifts: Makes the matching the mean of this many equal shifts of whole pairs.
        method: `auto`, `milp` (always search), `paper` (the paper's model), `polynomial` (only a
            combinatorial algorithm) or `approx` (Algorithm 1).
        solver: The MILP solver, `highs` or `cbc`.
        time_limit: Seconds after which the search ends.
        gap: The relative distance from the bound at which the search may end.
        threads: How many cores a long search may use.
        seed: Settles ties in the first matching and in the MILP solver.
        progress: Called about ten times a second, on the caller's thread.
        stop: An event that ends the search once it is set, as Ctrl-C does.
        certificate: A file to write, with the matching and a proof of the bound, for `audit`.

    Returns:
        The best matching found, which has passed the exact check, with a proved bound.

    Raises:
        InputError: An argument is wrong.
        NotApplicableError: The problem is not defined on this market, or the method or a
            certificate does not cover it.
        SolverError: A solver could not be run, or failed.
    """
    started = time.monotonic()
    choose("stability", stability, Stability)
    choose("method", method, Method)
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise InputError(f"stop cannot be {stop!r}; give a threading.Event")
    posed = pose(
        market,
        stability,
        objective,
        integral=integral,
        at_least=at_least,
        rules=rules,
        epsilon=epsilon,
        shifts=shifts,
    )
    _, problem, objectives, rules = posed
    threshold = problem.at_least
    settings = _settings(solver, gap, threads, seed, is_decision=threshold is not None)
    lists, deadline = posed.market.lists, deadline_after(started, time_limit)
    with catching_interrupts() as interruption:
        clock = Clock(deadline, lambda: interruption.is_set() or bool(stop and stop.is_set()))
        if certificate is None:
            outcome = optimise(lists, problem, objectives[1:], method, settings, clock, progress)
        else:
            from fracmatch.certificates.certify import certify

            outcome = certify(market, posed, method, settings, clock, progress, certificate)
        interrupted, cut_short = clock.called_off(), clock.expired() or clock.remaining < 1
        refuted = outcome.bounds[0] < (-1e300 if threshold is None else threshold)
        matching = (
            None if refuted else _checked_matching(posed.market, stability, rules, problem, outcome)
        )
    stages = [] if matching is None else _stages(matching, objectives, outcome)
    used = method if method != "auto" else "milp" if outcome.searched else "polynomial"
    status = "infeasible" if refuted else _status(stages, threshold)
    may_stay_open = cut_short or len(objectives) > 1
    if certificate is not None:
        # A certificate knows no tolerance, and keeps some of the time for itself.
        if status == "optimal" and stages[0].value < outcome.bounds[0]:
            status = "feasible"
        may_stay_open |= clock.limited
    return Result(
        stability=stability,
        objective=",".join(map(str, objectives)),
        status=status,
        matching=matching,
        value=stages[0].value if stages else None,
        bound=stages[0].bound if stages else None,
        method=used,
        solver=solver if used in ("paper", "milp") else None,
        solvers=tuple(sorted(clock.solvers, reverse=True)),
        seconds=time.monotonic() - started,
        integral=problem.integral,
        at_least=threshold,
        stages=tuple(stages) if len(stages) > 1 else (),
        interrupted=interrupted,
        rules=rules,
        epsilon=problem.epsilon,
        shift_count=problem.shifts,
        shifts=() if matching is None or not problem.shifts else _shifts(matching, problem.shifts),
        notes=(
            *([] if matching is None or problem.shifts else _why_no_rota(matching)),
            *([_LEFT_TO_TREE] if outcome.left_to_tree else []),
            *([] if may_stay_open else _why_open(problem, method, settings, status, certificate)),
        ),
    )


def solve_without_stability(
    market: Instance,
    objective: str,
    *,
    solver: Solver = "highs",
    time_limit: float | None = None,
) -> tuple[Fraction | None, float]:
    """Return the best value found for any matching, stable or not, and a bound: −∞ for none."""
    posed, clock = (
        pose(market, None, objective),
        Clock(deadline_after(time.monotonic(), time_limit)),
    )
    outcome = optimise(market.lists, posed.problem, (), "milp", _settings(solver, 0.0, 1, 0), clock)
    shares, bound = outcome.shares, outcome.bounds[0]
    value = None if shares is None else posed.objectives[0].value(market.lists, shares)
    return value, -math.inf if bound == -math.inf else float_above(Fraction(bound))


def _checked_matching(
    market: Instance, stability: Stability, rules: Rules, problem: Problem, outcome: Outcome
) -> Matching | None:
    if outcome.shares is None:
        return None
    matching = Matching.from_shares(market, outcome.shares)
    report = check(market, matching, stability, rules=rules, epsilon=problem.epsilon)
    for fault in [*report.blocking_pairs, *(broken.rule for broken in report.broken_rules)]:
        raise SolverError(f"the answer failed the exact check at {fault}; use --method paper")
    return matching


def _shifts(matching: Matching, count: int) -> Shifts:
    from fracmatch.algorithms.shifts import named_shifts

    if not (shifts := named_shifts(matching, count)):
        raise SolverError(f"the answer cannot be split into {count} shifts; please report this")
    return shifts


def _why_no_rota(matching: Matching) -> list[str]:
    market = matching.market
    if matching.is_integral or market.is_marriage:
        return []
    shares = np.zeros(market.pair_count)
    shares[list(matching.pair_shares)] = list(matching.pair_shares.values())
    if not (odd_sets := broken_odd_sets(market.lists, shares)):
        return []
    agents = min((odd_set.agents for odd_set in odd_sets), key=len)
    names = shorten(", ".join(repr(market.agents[agent]) for agent in agents), 100)
    return [
        f"these shares cannot be lived out in one period, as the pairs of {names} always leave a "
        "place empty; --shifts N finds the best stable plan that is N equal shifts"
    ]


def _stages(matching: Matching, objectives: Sequence[Objective], outcome: Outcome) -> list[Stage]:
    stages = []
    for objective, bound in zip(objectives, outcome.bounds, strict=True):
        if (value := objective.value(matching.market.lists, matching.pair_shares)) > bound:
            raise SolverError(f"the bound on {objective} is below the answer; please report this")
        stages.append(
            Stage(objective=objective.name, value=value, bound=float_above(Fraction(bound)))
        )
    return stages


def _status(stages: list[Stage], at_least: Fraction | None) -> Status:
    if not stages or (at_least is not None and stages[0].value < at_least):
        return "unknown"
    return "optimal" if all(is_optimal(s.value, s.bound) for s in stages) else "feasible"


_LEFT_TO_TREE = (
    "the numbers are too fine for a MILP solver's own proof, so fracmatch's search took over "
    "from the paper's model"
)


def _why_open(
    problem: Problem, method: Method, settings: Settings, status: Status, certificate: object
) -> list[str]:
    """Explain an answer that is not final although no limit ended the search."""
    if method == "approx":
        return ["Algorithm 1 alone cannot decide this; use --method auto"] * (status == "unknown")
    as_asked = settings.gap > 0 or problem.at_least is not None
    if status == "unknown" or (status == "feasible" and not as_asked):
        return [
            "the proof was left open, because some numbers differ by less than floating point can "
            f"tell{', or it is too large for a certificate' * (certificate is not None)}; "
            "round the ratings (--round), or give a time limit to search on in rationals"
        ]
    return []


def _settings(
    solver: Solver, gap: object, threads: object, seed: object, is_decision: bool = False
) -> Settings:
    choose("solver", solver, Solver)
    if not isinstance(gap, Real) or not 0 <= float(gap) < 1:
        raise InputError(f"gap (--gap) cannot be {gap!r}; give 0 or more and under 1: 0.01 is 1%")
    if not isinstance(threads, Integral) or int(threads) < 1:
        raise InputError(f"threads (--threads) cannot be {threads!r}; give 1 or more")
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise InputError(f"seed (--seed) cannot be {seed!r}; give a whole number, 0 or more")
    # A decision is not answered by coming close.
    allowed = 0.0 if is_decision else float(gap)
    return Settings(solver=solver, gap=allowed, threads=int(threads), seed=int(seed))


def deadline_after(started: float, time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(
            f"time_limit (--time-limit) cannot be {time_limit!r}; give seconds, 0 or more"
        )
    return started + float(time_limit)
