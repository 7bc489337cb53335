"""Odd sets that need more time than there is.

An odd set S holds at most (|S| − 1)/2 pairs at once. By Edmonds' matching polytope theorem, these
sets and the agents' loads are all that a rota's length depends on.
"""

from collections import defaultdict

from fracmatch.algorithms.flow import IDLE, Network, light_cuts
from fracmatch.algorithms.rota.support import Agents, Edge, edge, graph_of, is_bipartite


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
