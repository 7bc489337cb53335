"""Hold the engine against the exact reference on many seeded markets: `make soak`.

Each seed gives one market, one problem and one way to force the search's stages on. A failure
prints its seed, and `--first SEED --count 1` repeats it.
"""

import argparse
import random
import sys
import traceback
from collections import Counter
from fractions import Fraction
from itertools import combinations
from multiprocessing import Pool

import fracmatch as fm
from fracmatch.backends.clock import Clock
from fracmatch.models.scope import pose
from fracmatch.search.optimise import is_optimal, optimise
from fracmatch.search.settings import Settings
from tests.reference import Reference
from tests.steering import drawn_objective, drawn_rules

RATINGS = {
    "few": lambda rng: rng.randint(0, 3),
    "many": lambda rng: rng.randint(1, 30),
    "floats": lambda rng: rng.random(),
    "one huge": lambda rng: 10 ** rng.randint(17, 90) if rng.random() < 0.1 else rng.randint(1, 9),
    "shifted": lambda rng: 10**9 + rng.randint(0, 5),
    "barely tame": lambda rng: rng.choice([10**5 - rng.randint(0, 5), rng.randint(1, 3)]),
    "near ties": lambda rng: rng.randint(1, 3) + Fraction(rng.randint(0, 2), 10**18),
    "spread": lambda rng: rng.randint(1, 9) * Fraction(10) ** rng.randint(-6, 6),
    "wild": lambda rng: rng.randint(1, 9) * Fraction(10) ** rng.randint(-99, 99),
}
CAPACITIES = [[1], [1], [1], [1, 1, 2, 3], [1, 2], ["1/2", "4/5", 1, "3/2", "5/2"]]
FORCED = [
    {},
    {},
    {"exact_pairs": 0},
    {"exact_pairs": 0, "dense_pairs": 0, "first_pairs": 0},
    {"exact_pairs": 0, "large_agents": 0, "least_violation": 0.2},
    {"solves_before_cuts": 0, "first_order_agents": 0},
    {"least_violation": 9, "threads": 2, "solves_alone": 0, "solves_per_turn": 3},
    {"threads": 2, "large_agents": 0, "least_violation": 9, "spare_pairs": 0},
    {"solves_before_cuts": 0, "least_violation": 9, "guided_dive_pairs": 2},
    {"exact_pairs": 0, "solves_before_grid_milp": 0},
]
OBJECTIVES = ["welfare"] * 4 + ["full", "size", "full,welfare", "welfare,full", "size,full"]


def drawn_market(rng):
    count, kind, seats = rng.randint(4, 9), rng.choice(list(RATINGS)), rng.choice(CAPACITIES)
    two_sided = rng.random() < 0.5
    pairs = [(u, v) for u, v in combinations(range(count), 2) if not two_sided or (u + v) % 2]
    ratings = {u: {} for u in range(count)}
    for u, v in rng.sample(pairs, min(len(pairs), rng.randint(count, 13))):
        ratings[u][v], ratings[v][u] = RATINGS[kind](rng), RATINGS[kind](rng)
    one_side = two_sided and rng.random() < 0.5
    capacities = {u: rng.choice(seats) for u in range(count) if u % 2 or not one_side}
    return kind, fm.Instance.from_satisfaction(ratings, capacities=capacities)


def drawn_steering(rng, market, stability):
    """Return objectives and further options for the product, and the same for the reference."""
    if rng.random() < 0.5 or not market.pair_count:
        names = rng.choice(OBJECTIVES).split(",")
        return (names, {}), (names, {})
    drawn = (drawn_objective(rng, market) for _ in range(rng.choice([1, 1, 1, 2])))
    objectives, weights = zip(
        *{str(own): (own, known) for own, known in drawn}.values(), strict=True
    )
    rules, rows = drawn_rules(rng, market, rng.randint(0, 3))
    options = {}
    if stability == "cardinal" and rng.random() < 0.3:
        options["epsilon"] = rng.choice([Fraction(1, 20), Fraction(1, 3), Fraction(1, 10**12), 1])
    # The reference has no cuts, and would take minutes over more pairs.
    if market.pair_count < 10 and rng.random() < 0.3:
        options["shifts"] = rng.randint(1, 4)
    return (objectives, options | {"rules": rules}), (weights, options | {"rules": rows})


def trial(seed):
    """Return the kind of ratings and how the search ended, or fail an assertion."""
    rng = random.Random(seed)
    kind, market = drawn_market(rng)
    lists = market.lists
    stability = rng.choice(["cardinal", "cardinal", "ordinal", "linear"])
    stability = "ordinal" if stability == "linear" and len(lists.many_to_many_pairs) else stability
    integral = lists.has_whole_capacities and rng.random() < 0.15
    (objectives, options), (weights, plain_options) = drawn_steering(rng, market, stability)
    reference = Reference(market, stability, integral, **plain_options)
    known = reference.optimum(weights) if market.pair_count else ([0] * len(objectives), {})
    at_least = None
    if known and len(objectives) == 1 and rng.random() < 0.25:
        at_least = known[0][0]
        at_least += abs(at_least) * rng.choice([0, 0, Fraction(1, 10**20), Fraction(1, 100)])
    method = rng.choices(["auto", "milp", "paper"], [5, 14, 1])[0]
    settings = Settings(solver="cbc" if rng.random() < 0.03 else "highs", **rng.choice(FORCED))
    posed = pose(market, stability, objectives, integral=integral, at_least=at_least, **options)
    outcome = optimise(lists, posed.problem, posed.objectives[1:], method, settings, Clock())
    if known is None:
        assert outcome.shares is None
        return kind, "infeasible" if outcome.bounds[0] == -float("inf") else "open"
    assert outcome.bounds[0] >= known[0][0]
    if at_least is not None and at_least > known[0][0]:
        return kind, "refuted" if outcome.bounds[0] < at_least else "open"
    if outcome.shares is None:
        return kind, "open"
    matching = fm.Matching.from_shares(market, outcome.shares)
    assert reference.admits(matching)
    values = [matching.value(objective) for objective in objectives]
    assert values <= known[0]
    if at_least is not None:
        return kind, "reached" if values[0] >= at_least else "open"
    assert values[0] < known[0][0] or outcome.bounds[-1] >= known[0][-1]
    if values == known[0] == outcome.bounds:
        return kind, "exact"
    return kind, "within tolerance" if all(map(is_optimal, values, outcome.bounds)) else "open"


def guarded_trial(seed):
    try:
        kind, end = trial(seed)
    except Exception:
        print(f"seed {seed} failed\n{traceback.format_exc(limit=-3)}", flush=True)
        return "any", "FAILED"
    if end == "open":
        print(f"seed {seed} was left open", flush=True)
    return kind, end


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    with Pool(arguments.jobs) as pool:
        tally = Counter(pool.imap_unordered(guarded_trial, seeds, chunksize=20))
    for (kind, end), count in sorted(tally.items()):
        print(f"{kind:10} {end:18} {count:7,}")
    return int(("any", "FAILED") in tally)


if __name__ == "__main__":
    sys.exit(main())
