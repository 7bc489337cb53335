"""Odd sets that need more time than there is.

An odd set S holds at most (|S| − 1)/2 pairs at once. By Edmonds' matching polytope theorem, these
sets and the agents' loads are all that a rota's length depends on.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fracmatch.algorithms.flow import Network, minimum_cut
from fracmatch.algorithms.rota.support import Agents, Edge, edge, graph_of, is_bipartite

IDLE = -1
"""An extra node, joined to each agent by the agent's free time."""


def violated_odd_set(ticks: dict[Edge, int], limit: int) -> Agents | None:
    """Return an odd set that needs more than the limit, if there is one. No load may exceed it.

    The sets that bound the matching polytope are 2-connected and hold an odd cycle, so only such
    blocks are searched.
    """
    import networkx as nx

    for pairs in nx.biconnected_component_edges(graph_of(ticks)):
        if is_bipartite(pairs):
            continue
        network: Network = defaultdict(dict)
        for agent, partner in pairs:
            network[agent][partner] = network[partner][agent] = ticks[edge(agent, partner)]
        # A set is violated just when its free time and the shares leaving it are below the limit.
        for agent in list(network):
            if free := limit - sum(network[agent].values()):
                network[agent][IDLE] = network[IDLE][agent] = free
        for side in light_cuts(network, limit):
            if len(side) % 2:
                return frozenset(side)
    return None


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
