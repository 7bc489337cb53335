"""Cardinal stability: u is content regarding v if W(u, m) ≥ m·sat(u, v). See models/cardinal.md.

Without capacities, W(u, m) is U(u). Where c(u) > m, it depends on u's *cut-off*: the rating at
which its worst m units begin. The tree then narrows that down too. With ε, the *claim*
(1 − ε)·sat(u, v) takes the place of the rating.
"""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property

import numpy as np

from fracmatch.core.arrays import Bools, Floats, Ints, ranges
from fracmatch.core.lists import Lists
from fracmatch.core.numbers import Exact, plain
from fracmatch.models import paper, sums
from fracmatch.models.concepts.concept import Concept, Hardness
from fracmatch.models.concepts.contentment import Contentment
from fracmatch.models.concepts.ordinal import Ordinal
from fracmatch.models.deletions import surviving_entries
from fracmatch.models.domain import Chains, Decision, Domain, Kind, Question
from fracmatch.models.encoding import Encoding, Numbers
from fracmatch.models.point import TOLERANCE, Point, running_sum
from fracmatch.models.program import Program, Restriction, Rows, Term, rows

# A threshold nearer to the rating than this would give weights too large for the LP.
_MIN_SPAN = 1e-4
_THRESHOLDS_TRIED = 3
# A threshold for every level would make the MILP quadratic in size.
_MAX_THRESHOLDS = 8


class Cardinal(Contentment):
    def __init__(self, lists: Lists, epsilon: Exact = 0) -> None:
        super().__init__(lists, epsilon)
        self._factor = plain(1 - Fraction(epsilon))
        # Two agents who have only each other, and gain from that, spend all their time together.
        are_lone = len(lists.partner) == lists.agent_count and bool(np.diff(lists.start).all())
        self.has_fixed_loads = are_lone and not epsilon and bool(lists.grade.all())

    @property
    def hardness(self) -> Hardness:
        # Size is hard as full is: the reduction asks for a perfect matching, which both recognise.
        return "NP-hard", "even in marriage markets without ties"

    def on_whole_matches(self) -> Concept:
        return self if self.epsilon else Ordinal(self.lists, zeros_block=False)

    @cached_property
    def chains(self) -> Chains:
        """W(u, m)/m grows with m, so an agent has a chain for each m."""
        lists, zero = self.lists, (self.lists.grade == 0) | (not self._factor)
        exempt = zero | zero[lists.mirror] if zero.any() else zero
        return Chains(lists, paper.groups_by_max_share(lists), exempt)

    def surviving_entries(self) -> Ints:
        if self.epsilon:
            return super().surviving_entries()
        return surviving_entries(self.lists, at_top_only=True)

    # What an agent has at a point.

    @cached_property
    def _relative(self) -> Floats:
        """Entry → its rating as a part of its owner's top rating."""
        lists = self.lists
        top = lists.sat[lists.start[lists.owner]]
        return lists.sat / np.where(top > 0, top, 1.0)

    @cached_property
    def _sort_key(self) -> Floats:
        return 2.0 * self.lists.owner - self._relative

    @cached_property
    def _least_share(self) -> Floats:
        """Agent → the least m of its pairs."""
        lists = self.lists
        least = np.minimum(lists.capacity_floats, 1)
        if not lists.has_whole_capacities:
            np.minimum.at(least, lists.owner, lists.max_share_floats[lists.pair])
        return least

    def _first_at_most(self, agents: Ints, relative: Floats) -> Ints:
        """Return the first entry of each agent whose relative rating is at most the given one."""
        return self._sort_key.searchsorted(2.0 * agents - relative)

    def _worst_mean(self, point: Point, agents: Ints, most: Floats) -> Floats:
        """Return W(u, m)/m, as a part of the top rating."""
        utility = running_sum(point.shares * self._relative[point.entries])
        first, last = point.start[agents], point.start[agents + 1]
        if not self.lists.has_capacities:
            return utility[last] - utility[first]
        spare = self.lists.capacity_floats[agents] - most
        kept = np.interp(point.load_before[first] + spare, point.load_before, utility)
        return np.maximum(utility[last] - kept, 0) / most

    def shortfall(self, point: Point, entries: Ints) -> Floats:
        lists = self.lists
        most = lists.max_share_floats[lists.pair[entries]]
        claim = self._relative[entries] * float(self._factor)
        return claim - self._worst_mean(point, lists.owner[entries], most)

    def content_from(self, point: Point) -> Ints:
        agents = np.arange(self.lists.agent_count)
        reached = self._worst_mean(point, agents, self._least_share)
        claim = (reached + TOLERANCE) / max(float(self._factor), TOLERANCE)
        return self._first_at_most(agents, np.minimum(claim, 1.5))

    # Cuts.

    def weights(self, encoding: Encoding, entries: Ints, ends: Ints, others: Ints) -> Numbers:
        """Weigh a rating w by (w − a)/((s − a) + (1 − m/c)·(w − s)⁺), where s is the claim.

        The threshold a is the rating of the entry `end`, or 0 at the end of the list.
        """
        lists, owner, own = self.lists, self.lists.owner[entries], self.lists.grade[entries]
        threshold = np.where(ends < lists.start[owner + 1], lists.grade.take(ends, mode="clip"), 0)
        grades, span = lists.grade[others], encoding.gap(own, threshold, self._factor)
        if lists.has_capacities:
            damping = encoding.ratio(encoding.spare(entries), encoding.capacity(owner))
            span = span - damping * np.minimum(encoding.gap(own, grades, self._factor), 0)
        return encoding.ratio(encoding.gap(grades, threshold), span)

    def leeway(self, encoding: Encoding, entries: Ints, rivals: Ints) -> Numbers:
        """Time with a rival must be made up for within the worst m units, at the top rating."""
        lists = self.lists
        top, own = lists.grade[lists.start[lists.owner[entries]]], lists.grade[entries]
        above = -encoding.gap(own, top, self._factor)
        return encoding.ratio(above, encoding.gap(own, lists.grade[rivals], self._factor))

    def lowest_measures(self, point: Point, entries: Ints) -> tuple[Floats, Ints]:
        """Try the ratings of the next worse partners as thresholds, and 0.

        Between two of them a measure without capacities is monotone, so no other is lower.
        """
        lists, owner = self.lists, self.lists.owner[entries]
        below = self._relative[entries] * float(self._factor) - _MIN_SPAN
        first = point.entries.searchsorted(self._first_at_most(owner, below))
        last = np.minimum(first + _THRESHOLDS_TRIED, point.start[owner + 1])
        which, position = ranges(first, np.where(below > 0, last + 1, first))
        partners = point.entries.take(position, mode="clip") if len(point.entries) else position
        ends = np.where(
            position < last[which],
            lists.level_start[lists.level[partners]],
            lists.start[owner + 1][which],
        )
        row, others, weight = self.measure(point.support, entries[which], ends)
        values = np.bincount(row, weight * point.values[lists.pair[others]], len(which))
        lowest, shortest = np.full(len(entries), np.inf), lists.start[owner + 1]
        np.minimum.at(lowest, which, values)
        # Among equals, the highest threshold gives the shortest row.
        equal = values <= lowest[which] + 1e-10
        np.minimum.at(shortest, which[equal], ends[equal])
        return lowest, shortest

    # The tree's rows and questions.

    def _last_enough(self, heads: Ints) -> Ints:
        """Return the last entry of each list whose rating is at least the head's claim."""
        lists = self.lists
        ends = sums.level_end(lists, heads)
        for position, head in enumerate(heads.tolist() if self.epsilon else ()):
            claim = lists.rating(head) * self._factor
            entries = range(lists.start[lists.owner[head] + 1])
            ends[position] = bisect_left(entries, True, head, key=lambda e: lists.rating(e) < claim)
        return ends - 1

    def _claims(self, encoding: Encoding, heads: Ints) -> Numbers:
        claims: Numbers = encoding.rating(encoding.lists.grade[heads])
        return claims * encoding.numbers(self._factor) if self.epsilon else claims

    def _due(self, encoding: Encoding, heads: Ints, cutoffs: Ints) -> Numbers:
        """Return m·claim + r·(c − m): what ratings capped at r add up to when W is just enough."""
        lists = encoding.lists
        due: Numbers = encoding.max_share(lists.pair[heads]) * self._claims(encoding, heads)
        due += encoding.rating(lists.grade[cutoffs]) * encoding.spare(heads)
        return due

    def _cutoff_range(self, domain: Domain, heads: Ints) -> tuple[Ints, Ints]:
        """Return entries with the best and the worst rating that a content agent's cut-off has."""
        lists, chains = self.lists, self.chains
        best = lists.start[lists.owner[heads]]
        worst = np.where(chains.has_spare[heads], self._last_enough(heads), best)
        if domain.cutoffs:
            unknown = 0, len(lists.partner)
            known = [domain.cutoffs.get(chain, unknown) for chain in chains.of[heads].tolist()]
            first, end = np.array(known, dtype=np.int64).reshape(-1, 2).T
            worst = np.minimum(worst, end - 1)
            best = np.minimum(np.maximum(best, first), worst)
        return best, worst

    def is_kept(self, domain: Domain, entries: Ints) -> Bools:
        kept = domain.is_content(entries)
        if self.lists.has_capacities:
            heads = domain.content_from[self.chains.of[entries[kept]]]
            best, worst = self._cutoff_range(domain, heads)
            kept[kept] = self.lists.grade[best] == self.lists.grade[worst]
        return kept

    def content_rows(
        self, encoding: Encoding, domain: Domain, share_step: Fraction | None
    ) -> list[Restriction]:
        lists, content, discontent = encoding.lists, domain.content, domain.discontent
        if not lists.has_capacities:
            least, most = self._claims(encoding, content), self._claims(encoding, discontent)
            return [
                Restriction(sums.utility, (lists.owner[content],), ">=", least, "content", content),
                Restriction(
                    sums.utility, (lists.owner[discontent],), "<=", most, "wanting", discontent
                ),
            ]
        best, worst = self._cutoff_range(domain, content)
        tops = lists.start[lists.owner[discontent]]
        filled = self.chains.has_spare[content]
        unfilled = best > lists.start[lists.owner[content]]
        spare = encoding.spare(content)
        return [
            Restriction(
                self._capped_utility,
                (content, best, worst),
                ">=",
                self._due(encoding, content, worst),
                "capped",
                content,
            ),
            Restriction(
                sums.utility,
                (lists.owner[discontent],),
                "<=",
                self._due(encoding, discontent, tops),
                "wanting",
                discontent,
            ),
            Restriction(
                sums.at_least_as_good,
                (worst[filled],),
                ">=",
                spare[filled],
                "filled",
                content[filled],
            ),
            Restriction(
                sums.better, (best[unfilled],), "<=", spare[unfilled], "unfilled", content[unfilled]
            ),
        ]

    def _capped_utility(self, encoding: Encoding, heads: Ints, best: Ints, worst: Ints) -> Term:
        """Count ratings in full up to the worst cut-off, and by m/c from there to the best."""
        lists, owner = encoding.lists, self.lists.owner[heads]
        row, entries = encoding.between(lists.start[owner], lists.start[owner + 1])
        grades, low, high = lists.grade[entries], lists.grade[worst][row], lists.grade[best][row]
        part = encoding.ratio(encoding.max_share(lists.pair[heads]), encoding.capacity(owner))
        above = part[row] * encoding.gap(np.clip(grades, low, high), low)
        return row, lists.pair[entries], encoding.rating(np.minimum(grades, low)) + above

    def _cutoffs_at(self, point: Point, heads: Ints) -> Ints:
        """Return the entry with which each agent's worst m units begin, or a better one."""
        lists, owner = self.lists, self.lists.owner[heads]
        spare = lists.capacity_floats[owner] - lists.max_share_floats[lists.pair[heads]]
        filled = point.load_before[point.start[owner]] + spare + 1e-7
        position = np.minimum(point.load_before.searchsorted(filled), point.start[owner + 1]) - 1
        entries = np.append(point.entries, 0)[position]
        return np.where(position >= point.start[owner], entries, lists.start[owner])

    def _split(self, point: Point, entry: int, domain: Domain) -> Decision:
        """Split the range of a content agent's cut-off beside the point's. Also give its side."""
        lists, chain = self.lists, int(self.chains.of[entry])
        heads = domain.content_from[[chain]]
        best, worst = (lists.level[end[0]] for end in self._cutoff_range(domain, heads))
        level = min(max(lists.level[self._cutoffs_at(point, heads)[0]], best), worst)
        split = lists.level_start[min(level + 1, worst)]
        return Question(Kind.CUTOFF, chain, int(split)), bool(level < worst)

    def question(self, point: Point, entry: int, domain: Domain) -> Question:
        return self.dive_step(point, entry, domain)[0]

    def dive_step(self, point: Point, entry: int, domain: Domain) -> Decision:
        if self.lists.has_capacities and domain.is_content(np.array(entry)):
            return self._split(point, entry, domain)
        return super().question(point, entry, domain), True

    def domain_around(self, point: Point) -> tuple[Domain, Ints]:
        lists, (domain, at_max) = self.lists, super().domain_around(point)
        heads = domain.content[self.chains.has_spare[domain.content]]
        levels = lists.level[np.minimum(self._cutoffs_at(point, heads), self._last_enough(heads))]
        steps = [
            (Question(Kind.CUTOFF, chain, split), bool(after))
            for after in (0, 1)
            for chain, split in zip(
                self.chains.of[heads].tolist(),
                lists.level_start[levels + after].tolist(),
                strict=True,
            )
        ]
        return domain.after(steps), at_max

    # The MILP.

    def add_paper_rows(self, program: Program) -> None:
        paper.add_cardinal_stability(program, float(self._factor))

    def add_rows(self, program: Program, guarded: Ints) -> None:
        heads, t = self.add_indicators(program, self.can_block(guarded))
        if len(heads):
            program.add(self._dominance(program, heads, t))

    def _dominance(self, program: Program, heads: Ints, t: Ints) -> Rows:
        """W of the ratings less a is at least m·Σ_i (s_i − max(s_{i+1}, a))⁺·t[u, i].

        The threshold a is 0 or some s_i.
        """
        lists, chain, s = self.lists, self.chains.of[heads], self._claims(program.encoding, heads)
        first, last = chain.searchsorted(chain, "left"), chain.searchsorted(chain, "right") - 1
        position = np.arange(len(heads))
        s_next: Floats = np.where(position == last, 0.0, np.roll(s, -1))
        # Row j has a = s_{j+1}, so that its right-hand side runs over the levels up to j.
        stride = -((first - last - 1) // _MAX_THRESHOLDS)
        j = position[(last - position) % stride == 0]
        row, i = ranges(first[j], j + 1)
        steps = (s_next[i] - s[i]) * lists.max_share_floats[lists.pair[heads[i]]]
        terms = [*paper.worst_utility(program, heads[j], s_next[j]), (row, t[i], steps)]
        return rows("DOM", terms, ">=", np.zeros(len(j)), sums.ends(lists, heads[j]))
