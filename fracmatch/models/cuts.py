"""Cuts: rows that stability puts on the shares alone, for any concept that has a *measure*.

The measure of an entry (u, v) is a sum over u's shares. Its weights are not negative, are at least
1 for partners as good as v, and add up to at least c(u) if u is content regarding v. It is known by
the entry and by the `end` of the entries that have a weight. models/cuts.md has the proofs.
"""

from collections.abc import Callable

import numpy as np

from fracmatch.core.arrays import Floats, Ints
from fracmatch.core.lists import Lists
from fracmatch.models.encoding import Encoding, Numbers
from fracmatch.models.program import Rows, Term, rows
from fracmatch.models.sums import level_end

Measure = Callable[[Encoding, Ints, Ints], tuple[Ints, Ints, Numbers]]
"""Given entries and ends, returns the position, the entry and the weight of each term."""
Leeway = Callable[[Encoding, Ints, Ints], Numbers]
"""Given entries and worse ones, returns λ such that a content owner has x[uw]/m ≤ λ/(1 + λ)."""


def pair_cuts(measure: Measure, encoding: Encoding, entries: Ints, ends: Ints) -> Rows:
    """x[uv]/m + M′(u, v)/c(u) + M′(v, u)/c(v) ≥ 1, where M′ leaves x[uv] out.

    The arrays have a line for each pair, and a column for each of its entries.
    """
    lists = encoding.lists
    side, others, weight = measure(encoding, entries.ravel(), ends.ravel())
    if lists.has_capacities:
        weight = encoding.ratio(weight, encoding.capacity(lists.owner[others]))
    return _pair_rows(encoding, entries, side, others, weight)


def rival_cuts(
    measure: Measure, leeway: Leeway, encoding: Encoding, entries: Ints, ends: Ints, rivals: Ints
) -> Rows:
    """Pair cuts in which (1 + leeway)·(1 − x[uw]/m) stands for u's part, for a worse partner w.

    The rival is −1 on a side that keeps its measure.
    """
    lists, has_rival = encoding.lists, rivals >= 0
    cuts = pair_cuts(
        measure, encoding, entries, np.where(has_rival, lists.start[lists.owner[entries]], ends)
    )
    cut, rivals = np.nonzero(has_rival)[0], rivals[has_rival]
    excess = leeway(encoding, entries[has_rival], rivals)
    limit = encoding.numbers(1 - has_rival.sum(axis=1))
    np.subtract.at(limit, cut, excess)
    side, present = encoding.between(rivals, rivals + 1)
    weight = encoding.ratio(-1 - excess[side], encoding.max_share(lists.pair[present]))
    terms = [(cuts.row, cuts.column, cuts.coefficient), (cut[side], lists.pair[present], weight)]
    return rows("RIVAL", terms, ">=", limit)


def subset_cuts(encoding: Encoding, entries: Ints, skipped: Ints) -> Rows:
    """Ordinal pair cuts in which each agent leaves out some partners, and as many units of time.

    `skipped` has a line for each entry, which is filled up with −1.
    """
    lists, own, skipped = (
        encoding.lists,
        entries.ravel(),
        skipped.reshape(entries.size, skipped.shape[2]),
    )
    side, others = encoding.between(lists.start[lists.owner[own]], level_end(lists, own))
    width, (line, place) = len(lists.partner), np.nonzero(skipped >= 0)
    is_skipped = np.isin(side * width + others, line * width + skipped[line, place])
    kept = (others != own[side]) & ~is_skipped
    room = encoding.numbers(
        lists.capacity[lists.owner[own]] - (skipped >= 0).sum(axis=1).astype(object)
    )
    weight = encoding.ratio(1, room)[side[kept]]
    return _pair_rows(encoding, entries, side[kept], others[kept], weight)


def _pair_rows(
    encoding: Encoding, entries: Ints, side: Ints, others: Ints, weight: Numbers
) -> Rows:
    """Add up both agents' parts. The pair's own share gets its larger weight, and at least 1/m."""
    lists, is_own = encoding.lists, others == entries.ravel()[side]
    own_weight = encoding.ratio(1, encoding.max_share(lists.pair[entries[:, 0]]))
    np.maximum.at(own_weight, side[is_own] >> 1, weight[is_own])
    row, own = encoding.between(entries[:, 0], entries[:, 0] + 1)
    terms: list[Term] = [
        (side[~is_own] >> 1, lists.pair[others[~is_own]], weight[~is_own]),
        (row, lists.pair[own], own_weight[row]),
    ]
    return rows("CUT", terms, ">=", encoding.numbers(np.ones(len(entries), dtype=np.int64)))


def best_of_each_agent(lists: Lists, entries: Ints, score: Floats) -> Ints:
    """Return the positions of the pairs that score highest for at least one of their two agents."""
    order = score.argsort(kind="stable")
    best, rank = np.zeros(lists.agent_count, dtype=np.int64), np.arange(1, len(order) + 1)
    for agents in (lists.owner, lists.partner):
        np.maximum.at(best, agents[entries[order]], rank)
    return order.take(np.bincount(best)[1:].nonzero()[0])
