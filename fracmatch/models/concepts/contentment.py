"""What concepts share in which a pair does not block once one of its agents is content."""

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from fracmatch.core.arrays import Bools, Floats, Ints, ranges, stable_order
from fracmatch.models import sums
from fracmatch.models.concepts.concept import Concept
from fracmatch.models.cuts import best_of_each_agent, pair_cuts, rival_cuts
from fracmatch.models.domain import Decision, Domain, Kind, Question
from fracmatch.models.encoding import Encoding, Numbers
from fracmatch.models.paper import max_shares
from fracmatch.models.point import TOLERANCE, Point
from fracmatch.models.program import Cuts, Program, Restriction, Rows, each, rows

_MAX_LEEWAY = 100


class Contentment(Concept):
    @abstractmethod
    def shortfall(self, point: Point, entries: Ints) -> Floats:
        """Return how far each entry's owner is from content, on a scale of 0 to 1."""

    @abstractmethod
    def content_from(self, point: Point) -> Ints:
        """Agent → an entry from which on it is content. It may be so earlier, with capacities."""

    @abstractmethod
    def weights(self, encoding: Encoding, entries: Ints, ends: Ints, others: Ints) -> Numbers:
        """Return the weight that the measure of each entry gives to another entry of its list."""

    @abstractmethod
    def leeway(self, encoding: Encoding, entries: Ints, rivals: Ints) -> Numbers:
        """Return the `cuts.Leeway` that contentment leaves for worse partners."""

    @abstractmethod
    def lowest_measures(self, point: Point, entries: Ints) -> tuple[Floats, Ints]:
        """Return each entry's least measure at the point, and the end that gives it."""

    @abstractmethod
    def content_rows(
        self, encoding: Encoding, domain: Domain, share_step: Fraction | None
    ) -> list[Restriction]:
        """Return the rows that say who is content in a domain, and who is not."""

    def measure(self, encoding: Encoding, entries: Ints, ends: Ints) -> tuple[Ints, Ints, Numbers]:
        """Return the `cuts.Measure` of the entries."""
        row, others = encoding.between(self.lists.start[self.lists.owner[entries]], ends)
        return row, others, self.weights(encoding, entries[row], ends[row], others)

    @cached_property
    def pair_cuts(self) -> Callable[..., Rows]:
        return partial(pair_cuts, self.measure)

    @cached_property
    def rival_cuts(self) -> Callable[..., Rows]:
        return partial(rival_cuts, self.measure, self.leeway)

    def blocking(self, point: Point) -> Ints:
        lists, content_from = self.lists, self.content_from(point)
        wanting = ranges(lists.start[:-1], content_from)[1]
        mirror = lists.mirror[wanting]
        both = wanting[(wanting < mirror) & (mirror < content_from[lists.partner[wanting]])]
        both = both[~self.chains.exempt[both]]
        if not lists.has_capacities:
            return both
        least = np.minimum(self.shortfall(point, both), self.shortfall(point, lists.mirror[both]))
        return both[(least > TOLERANCE) & self.is_below_max(point, both, TOLERANCE)]

    def undecided(self, blocking: Ints, domain: Domain) -> Ints:
        mirror = self.lists.mirror[blocking]
        kept = self.is_kept(domain, blocking) | self.is_kept(domain, mirror)
        return blocking[~kept & ~(domain.is_discontent(blocking) & domain.is_discontent(mirror))]

    def is_kept(self, domain: Domain, entries: Ints) -> Bools:
        """Whether the domain's rows make each entry's owner content regarding it."""
        return domain.is_content(entries)

    def restrictions(
        self, encoding: Encoding, domain: Domain, share_step: Fraction | None
    ) -> list[Restriction]:
        restrictions = self.content_rows(encoding, domain, share_step)
        if self.lists.has_capacities and len(domain.discontent):
            # Where neither agent is content, the pair must have all the time that it can.
            wanted = np.concatenate([*map(domain.wanted, domain.discontent.tolist())])
            mirror = self.lists.mirror[wanted]
            both = wanted[(wanted < mirror) & domain.is_discontent(mirror)]
            restrictions.append(self._at_max(encoding, both))
        return restrictions

    def _at_max(self, encoding: Encoding, entries: Ints) -> Restriction:
        most = encoding.max_share(self.lists.pair[entries])
        return Restriction(sums.share, (entries,), ">=", most, "saturated", entries)

    def questions(self, point: Point, blocking: Ints, domain: Domain, most: int) -> list[Question]:
        """Ask about the agent that is further from content, so that both answers move the LP."""
        backward = self.lists.mirror[blocking]
        ahead, behind = self.shortfall(point, blocking), self.shortfall(point, backward)
        deepest = np.argsort(-ahead * behind, kind="stable")[:most]
        lists, forward = self.lists, ahead > behind
        if lists.has_capacities:
            # The answer of an agent with more seats settles more pairs.
            own, other = (lists.capacity_floats[lists.owner[side]] for side in (blocking, backward))
            forward = np.where(own == other, forward, own > other)
        entries = self._open_sides(domain, blocking[deepest], forward[deepest])
        return [self.question(point, entry, domain) for entry in entries.tolist()]

    def dive_steps(self, point: Point, blocking: Ints, domain: Domain) -> list[Decision]:
        backward = self.lists.mirror[blocking]
        ahead, behind = self.shortfall(point, blocking), self.shortfall(point, backward)
        clarity = np.abs(ahead - behind) / np.maximum(ahead + behind, TOLERANCE)
        clearest = best_of_each_agent(self.lists, blocking, clarity)[::-1]
        entries = self._open_sides(domain, blocking[clearest], (ahead <= behind)[clearest])
        return [self.dive_step(point, entry, domain) for entry in entries.tolist()]

    def agreed(self, point: Point, blocking: Ints, known: Point, nearness: float) -> list[Decision]:
        entries = np.concatenate([blocking, self.lists.mirror[blocking]])
        own = self.shortfall(point, entries)
        is_near = own < nearness * (own + np.roll(own, len(blocking)))
        chosen = entries[is_near & (self.shortfall(known, entries) < TOLERANCE)]
        return [(Question(Kind.CONTENT, head), True) for head in self.chains.head[chosen].tolist()]

    def _open_sides(self, domain: Domain, entries: Ints, forward: Bools) -> Ints:
        """Return the preferred entry of each pair, unless the domain has settled on the other."""
        mirror = self.lists.mirror
        chosen = np.where(forward, entries, mirror[entries])
        other = domain.is_discontent(chosen) | domain.is_content(mirror[chosen])
        return np.where(other, mirror[chosen], chosen)

    def question(self, point: Point, entry: int, domain: Domain) -> Question:
        return Question(Kind.CONTENT, int(self.chains.head[entry]))

    def dive_step(self, point: Point, entry: int, domain: Domain) -> Decision:
        return self.question(point, entry, domain), True

    def rows_around(self, point: Point, encoding: Encoding) -> list[Rows]:
        domain, at_max = self.domain_around(point)
        restrictions = [*self.content_rows(encoding, domain, None), self._at_max(encoding, at_max)]
        return [restriction.rows(encoding) for restriction in restrictions]

    def domain_around(self, point: Point) -> tuple[Domain, Ints]:
        """Make the agent with more to spare content in each pair. Also return the pairs at m."""
        lists, chains = self.lists, self.chains
        shortfall = self.shortfall(point, np.arange(len(lists.partner)))
        forward, backward = lists.forward, lists.backward
        chosen = np.where(shortfall[forward] <= shortfall[backward], forward, backward)
        chosen = chosen[~chains.exempt[chosen]]
        at_max = chains.both_have_spare[chosen] & ~self.is_below_max(point, chosen, 1e-6)
        return Domain.whole(chains).with_content(chosen[~at_max]), chosen[at_max]

    def cuts(self, point: Point, blocking: Ints, least_violation: float) -> list[Cuts]:
        """Return the deepest pair cut of each agent."""
        lists, pairs = self.lists, self.lists.pair[blocking]
        entries = np.array([blocking, lists.mirror[blocking]]).T.ravel()
        parts, ends = self.lowest_measures(point, entries)
        capacity, share = lists.capacity_floats[lists.owner[entries]], point.values[pairs]
        weight = self.weights(point.support, entries, ends, entries) if self.epsilon else 1
        own = weight / capacity
        parts = parts / capacity - own * share.repeat(2)
        define, parameters = self.pair_cuts, [entries, ends]
        if lists.has_capacities:
            sure = self._has_room_for[entries]
            parts[sure], ends[sure] = 0, lists.start[lists.owner[entries[sure]]]
            parts, rivals = self._with_rivals(point, entries, parts)
            define, parameters = self.rival_cuts, [entries, ends, rivals]
        own = np.maximum(np.maximum(own[::2], own[1::2]), 1 / lists.max_share_floats[pairs])
        chosen = self.deepest(blocking, 1 - own * share - parts[::2] - parts[1::2], least_violation)
        kept = tuple(parameter.reshape(-1, 2)[chosen] for parameter in parameters)
        return [Cuts(define, kept)] if len(chosen) else []

    def deepest(self, blocking: Ints, violation: Floats, least: float) -> Ints:
        chosen = np.flatnonzero(violation > least)
        if len(chosen) < 2:
            return chosen
        return chosen[best_of_each_agent(self.lists, blocking[chosen], violation[chosen])]

    @cached_property
    def _has_room_for(self) -> Bools:
        """Entry (u, v) → whether u has room for all as good as v, so is content only at x = m."""
        lists = self.lists
        before = np.append(0, np.cumsum(lists.max_share[lists.pair]))
        ends = sums.level_end(lists, np.arange(len(lists.partner)))
        fits: Bools = before[ends] - before[lists.start[lists.owner]] <= lists.capacity[lists.owner]
        return fits & (not self.epsilon)

    def _with_rivals(self, point: Point, entries: Ints, parts: Floats) -> tuple[Floats, Ints]:
        """Return each agent's lowest part, and the worse partner that gives it, or −1."""
        lists, chains = self.lists, self.chains
        spare = np.flatnonzero(chains.has_spare[entries])
        own = entries[spare]
        list_end = lists.start[lists.owner[own] + 1]
        which, worse = point.support.between(sums.level_end(lists, own), list_end)
        leeway = self._usable_leeway(own[which], worse)
        kept = (chains.of[worse] == chains.of[own[which]]) & (leeway < np.inf)
        which, worse, pairs = spare[which[kept]], worse[kept], lists.pair[worse[kept]]
        values = (1 + leeway[kept]) * (1 - point.values[pairs] / lists.max_share_floats[pairs])
        parts, rivals = parts.copy(), np.full(len(entries), -1)
        np.minimum.at(parts, which, values)
        lowest = values <= parts[which] + 1e-9
        # Of equal rivals, the last one written is the best liked, which makes for fewer rounds.
        rivals[which[lowest][::-1]] = worse[lowest][::-1]
        return parts, rivals

    def _usable_leeway(self, entries: Ints, rivals: Ints) -> Floats:
        """Return infinity where there is no limit on the rival's share, or none worth a row."""
        with np.errstate(divide="ignore", invalid="ignore"):
            leeway = self.leeway(Encoding(self.lists), entries, rivals)
        return np.where((leeway >= 0) & (leeway < _MAX_LEEWAY), leeway, np.inf)

    def add_indicators(self, program: Program, pairs: Ints) -> tuple[Ints, Ints]:
        """Add a binary t for each head that the pairs need, with PAIR: t[u, v] + t[v, u] ≥ 1.

        NEST says that contentment is nested. Return the heads, chain by chain, and their columns.
        """
        lists, chains = self.lists, self.chains
        uv, vu = chains.head[lists.forward[pairs]], chains.head[lists.backward[pairs]]
        heads = np.union1d(uv, vu)
        heads = heads[stable_order(chains.of[heads])]
        t = program.add_variables("t", *sums.ends(lists, heads))
        t_of = np.zeros(len(lists.partner), dtype=np.int64)
        t_of[heads] = t
        terms = [each(t_of[uv]), each(t_of[vu]), max_shares(program, pairs)]
        subjects = sums.ends(lists, lists.forward[pairs])
        program.add(rows("PAIR", terms, ">=", program.constant(len(pairs), 1), subjects))
        i = np.flatnonzero(np.diff(chains.of[heads]) == 0)
        terms = [each(t[i]), each(t[i + 1], -1)]
        program.add(rows("NEST", terms, "<=", np.zeros(len(i)), sums.ends(lists, heads[i])))
        if lists.has_capacities:
            program.add(self._rival_rows(heads, t))
        return heads, t

    def _rival_rows(self, heads: Ints, t: Ints) -> Rows:
        """RIVAL: x[uw]/m + t[u, v]/(1 + λ) ≤ 1, for the worst v that u likes more."""
        lists, chains = self.lists, self.chains
        worse = np.flatnonzero(chains.has_spare)
        place = chains.of * len(lists.partner) + chains.head
        i = place[heads].searchsorted(place[worse]) - 1
        kept = (i >= 0) & (chains.of[heads[i]] == chains.of[worse]) if len(heads) else i >= 0
        worse, i = worse[kept], i[kept]
        terms = [
            each(lists.pair[worse], 1 / lists.max_share_floats[lists.pair[worse]]),
            each(t[i], 1 / (1 + self._usable_leeway(heads[i], worse))),
        ]
        return rows("RIVAL", terms, "<=", np.ones(len(i)), sums.ends(lists, worse))
