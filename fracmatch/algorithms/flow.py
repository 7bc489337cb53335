"""Minimum cuts for whole numbers of any size, looking no further from the source than need be.

SciPy's flows are 32-bit integers, and NetworkX takes longer to load than most markets to solve.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

Network = dict[int, dict[int, int]]
"""Node → neighbour → the capacity that way. Each is the other's neighbour, unless it is a sink."""
IDLE = -1
"""An extra node, joined to each agent by the agent's free time."""


def minimum_cut(network: Network, source: int, sinks: set[int]) -> tuple[int, set[int]]:
    """Return the cut's capacity, and the source's side of it."""
    residual, flow = dict(network), 0
    while True:
        parent, outlets = _search(residual, source, sinks)
        if not outlets:
            return flow, {source, *parent}
        intake = _intake(residual, parent, outlets)
        flow += intake[source]
        for node in intake:
            if residual[node] is network[node]:
                residual[node] = dict(network[node])
        supply = {source: intake[source]}
        for node in filter(intake.__contains__, parent):
            supply[node] = min(supply[parent[node]], intake[node])
            supply[parent[node]] -= supply[node]
            residual[parent[node]][node] -= supply[node]
            residual[node][parent[node]] += supply[node]
        for sink, node in outlets:
            amount = min(supply[node], residual[node][sink])
            supply[node] -= amount
            residual[node][sink] -= amount


def _search(
    residual: Network, source: int, sinks: set[int]
) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """Return a tree of shortest paths, and the sinks next to it, each with its neighbour there.

    It goes on for twice as long as the first sink took, so that many thin outlets fill at once.
    """
    parent: dict[int, int] = {}
    outlets: list[tuple[int, int]] = []
    queue, fruitless = [source], 0
    for visited, node in enumerate(queue):
        if not outlets:
            fruitless = visited
        elif visited > 2 * fruitless:
            break
        for neighbour, room in residual[node].items():
            if not room or neighbour in parent or neighbour == source:
                continue
            if neighbour in sinks:
                outlets.append((neighbour, node))
            else:
                parent[neighbour] = node
                queue.append(neighbour)
    return parent, outlets


def _intake(
    residual: Network, parent: dict[int, int], outlets: list[tuple[int, int]]
) -> dict[int, int]:
    """Return how much each node of the tree can receive and pass on to the sinks."""
    intake: dict[int, int] = defaultdict(int)
    for sink, node in outlets:
        intake[node] += residual[node][sink]
    for node in reversed(parent):
        if node in intake:
            intake[node] = min(intake[node], residual[parent[node]][node])
            intake[parent[node]] += intake[node]
    return intake


def light_cuts(network: Network, limit: int) -> Iterator[set[int]]:
    """Yield the agents on one side of cuts below the limit, among them the least odd cut.

    Padberg and Rao showed that it is in the Gomory–Hu tree, which Gusfield's method builds here.
    """
    parent = {agent: IDLE for agent in network if agent != IDLE}
    cut: dict[int, int] = {}
    # Nodes that no cut below the limit parts act as one sink, which keeps the searches short.
    inseparable = {node: {node} for node in (IDLE, *parent)}
    for source in parent:
        sink = parent[source]
        cut[source], side = minimum_cut(network, source, inseparable[sink])
        if cut[source] >= limit:
            inseparable[sink].add(source)
            continue
        yield parent.keys() - side if IDLE in side else side
        for agent in side - {source, IDLE}:
            if parent[agent] == sink:
                parent[agent] = source
        if sink != IDLE and parent[sink] in side:
            parent[source], parent[sink] = parent[sink], source
            cut[source], cut[sink] = cut[sink], cut[source]
    yield from _subtrees(parent, [agent for agent in parent if cut[agent] < limit])


def _subtrees(parent: dict[int, int], roots: list[int]) -> Iterable[set[int]]:
    below: dict[int, set[int]] = {root: set() for root in roots}
    for agent in parent:
        node = agent
        while node != IDLE:
            if node in below:
                below[node].add(agent)
            node = parent[node]
    return below.values()
