"""The heaviest closed subset of a partial order, by an exact minimum cut."""

import math
from collections import defaultdict
from collections.abc import Sequence

from fracmatch.algorithms.flow import Network, minimum_cut
from fracmatch.core.numbers import Exact


def heaviest_closure(weights: Sequence[Exact], arcs: Sequence[Sequence[int]]) -> list[int]:
    """Return the heaviest set that has `earlier` with `later`, for each arc (earlier, later)."""
    gainful = [item for item, weight in enumerate(weights) if weight > 0]
    if all(weights[earlier] > 0 for earlier, later in arcs if weights[later] > 0):
        return gainful
    unit = math.lcm(*(weight.denominator for weight in weights))
    whole = [int(weight * unit) for weight in weights]
    # Losses flow to the gains that need them. What they cannot pay off is worth choosing.
    source, sink, ample = -1, -2, sum(map(abs, whole))
    network: Network = defaultdict(dict)
    for earlier, later in arcs:
        network[earlier][later] = ample
        network[later].setdefault(earlier, 0)
    for item, weight in enumerate(whole):
        network[source][item], network[item][source] = max(-weight, 0), 0
        network[item][sink] = max(weight, 0)
    _, left_out = minimum_cut(network, source, {sink})
    return [item for item in range(len(weights)) if item not in left_out]
