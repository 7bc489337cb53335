"""The three stability checks, in exact arithmetic. They know nothing of models or solvers."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from fracmatch.core.arrays import Bools, Ints
from fracmatch.core.errors import NotApplicableError
from fracmatch.core.instance import Instance
from fracmatch.core.lists import Lists, Shares
from fracmatch.core.matching import Matching, matching_of
from fracmatch.core.measures import (
    Holdings,
    holdings_of,
    load_of,
    partner_counts,
    whole_entries,
    worst_utility,
)
from fracmatch.core.numbers import Exact, Number
from fracmatch.core.pair_sums import Rules, all_rules, amounts, constraint, pairs_apart
from fracmatch.core.problem import Stability, choose, parse_epsilon
from fracmatch.core.result import Answer, matching_in
from fracmatch.core.rules import Rule


class BrokenRule(NamedTuple):
    """A rule that a matching breaks, and what its sum comes to."""

    rule: Rule
    amount: Fraction


@dataclass(frozen=True)
class StabilityReport:
    """The verdict on a matching. It is true just if the matching is stable and keeps the rules."""

    stability: Stability
    blocking_pairs: list[tuple[str, str]]
    rules: tuple[Rule, ...] = field(default=(), kw_only=True)
    """The rules that were tested."""
    broken_rules: list[BrokenRule] = field(default_factory=list, kw_only=True)
    epsilon: Fraction = field(default=Fraction(0), kw_only=True)
    """The ε of the check."""
    least_epsilon: Fraction | None = field(default=None, kw_only=True, compare=False)
    """The least ε at which no pair blocks. None unless the stability is cardinal."""

    @property
    def stable(self) -> bool:
        """Whether no pair blocks."""
        return not self.blocking_pairs

    def __bool__(self) -> bool:
        return self.stable and not self.broken_rules


def check(
    market: Instance,
    matching: Answer | Mapping[Any, Any],
    stability: Stability | None = None,
    *,
    rules: Rules | None = None,
    epsilon: Number | None = None,
) -> StabilityReport:
    """Find every pair that blocks a matching, and every rule that it breaks.

    Args:
        market: The market.
        matching: What `solve` or `read_result` gave, a `Matching`, or `{(agent, partner): share}`.
        stability: `cardinal`, `ordinal` or `linear`. By default the result's, else cardinal.
        rules: Rules to test, by default the result's. Pairs that they keep `apart` cannot block.
        epsilon: Under cardinal stability, an agent is content with 1 − ε of what another offers.
            By default the result's, else 0.

    Returns:
        The verdict, with the blocking pairs in the order of `market.pairs()`.

    Raises:
        InputError: The shares are no matching of the market, or another argument is wrong.
        NotApplicableError: The stability is linear, and both agents of some pair have a capacity
            above 1.
    """
    rules = all_rules(
        market, matching.rules if rules is None and isinstance(matching, Answer) else rules
    )
    matching, stability, allowed = resolve_arguments(market, matching, stability, epsilon)
    lists, shares, apart = market.lists, matching.pair_shares, pairs_apart(market, rules)
    pairs = np.setdiff1d(blocking_pairs(lists, shares, stability), apart)
    least = least_epsilon(lists, shares, pairs) if stability == "cardinal" else None
    if allowed:
        pairs = np.intersect1d(pairs, blocking_pairs(lists, shares, stability, allowed))
    constraints = [constraint(market, rule) for rule in rules]
    sums = amounts([each.sum for each in constraints], lists, shares)
    return StabilityReport(
        stability,
        [market.pair_names(pair) for pair in pairs.tolist()],
        broken_rules=[
            BrokenRule(rule, amount)
            for rule, each, amount in zip(rules, constraints, sums, strict=True)
            if not each.allows(amount)
        ],
        rules=rules,
        epsilon=allowed,
        least_epsilon=least,
    )


def resolve_arguments(
    market: Instance,
    matching: Answer | Mapping[Any, Any],
    stability: Stability | None,
    epsilon: Number | None,
) -> tuple[Matching, Stability, Fraction]:
    """Return the matching to be judged, a stability that is defined in the market, and its ε."""
    if isinstance(matching, Answer):
        result, own = matching, matching.stability or "cardinal"
        matching, stability = matching_in(result), own if stability is None else stability
        epsilon = result.epsilon if epsilon is None and stability == own else epsilon
    stability = "cardinal" if stability is None else stability
    choose("stability", stability, Stability)
    require_defined(market.lists, stability, market.agents)
    return matching_of(market, matching), stability, parse_epsilon(epsilon, stability)


def least_epsilon(lists: Lists, shares: Shares, blocking: Ints) -> Fraction:
    """Return the least ε at which none of the cardinally blocking pairs blocks."""
    if not len(blocking):
        return Fraction(0)
    holdings = holdings_of(lists, shares)

    @cache
    def worst_mean(agent: int, time: Exact) -> Fraction:
        return worst_utility(lists, holdings.get(agent, []), lists.capacity[agent], time) / time

    def part_met(entry: int) -> Fraction:
        time = lists.max_share[lists.pair[entry]]
        return worst_mean(lists.owner.item(entry), time) / lists.rating(entry)

    ends = np.stack([lists.forward[blocking], lists.backward[blocking]], axis=1)
    if lists.has_whole_capacities:
        # Floats leave only the pairs that could be the worst.
        means = np.array([worst_mean(agent, 1) for agent in range(lists.agent_count)], np.float64)
        parts = (means[lists.owner[ends]] / lists.sat[ends]).max(axis=1)
        ends = ends[parts <= parts.min() * (1 + 1e-9) + 1e-190]
    least = Fraction(1)
    for pair in ends:
        if not (least := min(least, max(map(part_met, pair)))):
            break
    return 1 - least


def is_defined(lists: Lists, stability: Stability | None) -> bool:
    """Whether the stability has a meaning in this market."""
    return stability != "linear" or not len(lists.many_to_many_pairs)


def require_defined(lists: Lists, stability: Stability | None, agents: Sequence[str] = ()) -> None:
    """Refuse a stability that has no meaning here. With the agents' names, say for which pair."""
    if is_defined(lists, stability):
        return
    ends = (end[lists.many_to_many_pairs[0]] for end in lists.pair_agents)
    who = " and ".join(repr(agents[end]) for end in ends) if agents else "two partners"
    raise NotApplicableError(
        f"linear stability is not defined here: {who} both have a capacity above 1, and for such "
        "a pair the linear condition lets unstable whole matchings pass; choose ordinal or "
        "cardinal stability"
    )


def blocking_pairs(lists: Lists, shares: Shares, stability: Stability, epsilon: Exact = 0) -> Ints:
    """Return the indices of the pairs that block, in rising order. Only cardinal has an ε."""
    require_defined(lists, stability)
    if epsilon == 1:
        return np.zeros(0, dtype=np.int64)
    if (whole := whole_entries(lists, shares)) is not None:
        return _blocking_whole_matches(lists, whole, stability, epsilon)
    holdings = holdings_of(lists, shares)
    pairs = _wanted_by_both(lists, content_entries(lists, holdings, stability, epsilon))
    if lists.has_capacities:
        most = lists.max_share
        pairs = pairs[np.array([shares.get(p) != most[p] for p in pairs.tolist()], dtype=np.bool_)]
    return _linearly_blocking(lists, shares, holdings, pairs) if stability == "linear" else pairs


def _blocking_whole_matches(
    lists: Lists, entries: Ints, stability: Stability, epsilon: Exact
) -> Ints:
    """The grade of a full agent's worst partner decides, and linear stability is ordinal."""
    worst = np.full(lists.agent_count, len(lists.scale.values))
    np.minimum.at(worst, lists.owner[entries], lists.grade[entries])
    is_full = partner_counts(lists, entries) == lists.capacity_floats
    reached = np.where(is_full, worst, 0 if stability == "cardinal" else -1)
    if epsilon:
        grades, place = np.unique(reached, return_inverse=True)
        scale = lists.scale
        reached = np.array([scale.grade_reached(scale[g] / (1 - epsilon)) for g in grades])[place]
    settled = lists.grade <= reached[lists.owner]
    settled[entries] = True
    return _wanted_by_both(lists, settled)


def _wanted_by_both(lists: Lists, content: Bools) -> Ints:
    wanting = np.flatnonzero(~content)
    both = wanting[~content[lists.mirror[wanting]]]
    return lists.forward.searchsorted(both[both < lists.mirror[both]])


def content_entries(
    lists: Lists, holdings: Holdings, stability: Stability, epsilon: Exact = 0
) -> Bools:
    """Entry (u, v) → whether W(u, m) ≥ m·sat(u, v) under cardinal stability, else P(u, v) = c(u).

    Without capacities, W(u, m) is U(u). A pair with all of its m does not block, content or not.
    With an ε below 1, (1 − ε)·sat stands in for sat.
    """
    if stability == "cardinal":
        return _cardinally_content(lists, holdings, epsilon)
    return _ordinally_content(lists, holdings)


def _ordinally_content(lists: Lists, holdings: Holdings) -> Bools:
    reached = np.full(lists.agent_count, -1)
    for agent, holding in holdings.items():
        if load_of(holding) == lists.capacity[agent]:
            reached[agent] = lists.grade[holding[-1][0]]
    return lists.grade <= reached[lists.owner]


def _cardinally_content(lists: Lists, holdings: Holdings, epsilon: Exact) -> Bools:
    def grade_reached(agent: int, time: Exact) -> int:
        utility = worst_utility(lists, holdings[agent], lists.capacity[agent], time)
        asked = time * (1 - epsilon) if epsilon else time
        return lists.scale.grade_reached(utility if asked == 1 else utility / asked)

    longest = np.minimum(lists.capacity, 1)
    reached = np.zeros(lists.agent_count, dtype=np.int64)
    for agent, [(first, share), *others] in holdings.items():
        if not (others or epsilon) and share == lists.capacity[agent]:
            reached[agent] = lists.grade[first]
            continue
        reached[agent] = grade_reached(agent, longest[agent])
    content: Bools = lists.grade <= reached[lists.owner]
    if not lists.has_whole_capacities:
        # A part-time partner asks for less time. W(u, m)/m falls with m, down to u's worst rating.
        in_doubt = content & (lists.grade > 0) & ~_ordinally_content(lists, holdings)
        remembered = cache(grade_reached)
        for entry in np.flatnonzero(in_doubt & (longest < 1)[lists.partner]):
            time = lists.max_share[lists.pair[entry]]
            content[entry] = lists.grade[entry] <= remembered(int(lists.owner[entry]), time)
    return content


def _linearly_blocking(lists: Lists, shares: Shares, holdings: Holdings, pairs: Ints) -> Ints:
    """Keep the pairs whose linear row is below 1. Only ordinally blocking ones can be."""
    levels = {agent: [lists.level[entry] for entry, _ in own] for agent, own in holdings.items()}
    sums = {
        agent: [Fraction(0), *accumulate(share for _, share in own)]
        for agent, own in holdings.items()
    }

    def others_as_good(entry: int, share: Exact) -> Exact:
        """Return (P(u, v) − x[uv]) / c(u)."""
        agent = int(lists.owner[entry])
        if agent not in sums:
            return 0
        time = sums[agent][bisect_right(levels[agent], lists.level[entry])]
        return _part_of(time - share if share else time, lists.capacity[agent])

    def blocks(pair: int) -> bool:
        share = shares.get(pair, 0)
        row = others_as_good(lists.forward[pair], share) + others_as_good(
            lists.backward[pair], share
        )
        return row < (1 - _part_of(share, lists.max_share[pair]) if share else 1)

    return pairs[np.array([blocks(pair) for pair in pairs.tolist()], dtype=np.bool_)]


def _part_of(time: Exact, whole: Exact) -> Exact:
    return time if whole == 1 else Fraction(time, whole)
