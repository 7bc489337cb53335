"""Rows for a matching that is the mean of N equal shifts. See models/shifts.md."""

import math
from fractions import Fraction

import numpy as np

from fracmatch.algorithms.broken_sets import broken_odd_sets
from fracmatch.core.arrays import Exacts, Ints
from fracmatch.core.lists import Lists
from fracmatch.models import sums
from fracmatch.models.encoding import Encoding
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Program, Rows, Term, each, rows


def _rounded_down(amounts: Exacts, count: int) -> Exacts:
    """Return the most time within each amount that is a whole number of shifts."""
    return np.array([Fraction(math.floor(a * count), count) for a in amounts.tolist()], object)


def whole_loads(program: Program) -> Rows:
    """A load is a whole number of shifts, so a capacity that is none is never reached."""
    lists, encoding = program.lists, program.encoding
    most = _rounded_down(lists.capacity, program.grid)
    family = rows("SHIFTS", [sums.load(encoding)], "<=", encoding.numbers(most))
    return family[most != lists.capacity]


def odd_set_cuts(lists: Lists, point: Point) -> list[Cuts]:
    broken = broken_odd_sets(lists, point.values)
    if not broken:
        return []
    members = _padded([lists.start[each.agents] for each in broken])
    return [Cuts(odd_sets, (members, _padded([each.extra_pairs for each in broken])))]


def odd_sets(encoding: Encoding, members: Ints, extra_pairs: Ints) -> Rows:
    """The pairs within a set, and some extra ones, fill at most half their seats, rounded down.

    A line of `members` holds an entry of each agent in the set. Lines are filled up with −1.
    """
    lists = encoding.lists
    cut, agents = np.nonzero(members >= 0)[0], lists.owner[members[members >= 0]]
    member, entries = encoding.between(lists.start[agents], lists.start[agents + 1])
    keys = cut[member] * lists.agent_count + lists.partner[entries]
    inside = np.isin(keys, cut * lists.agent_count + agents) & (entries < lists.mirror[entries])
    line, forward = np.nonzero(extra_pairs >= 0)[0], lists.forward[extra_pairs[extra_pairs >= 0]]
    extra, present = encoding.between(forward, forward + 1)
    terms: list[Term] = [
        (cut[member[inside]], lists.pair[entries[inside]], 1),
        (line[extra], lists.pair[present], 1),
    ]
    seats = np.bincount(line, minlength=len(members)).astype(object)
    np.add.at(seats, cut, _seats(lists)[agents])
    return rows("ODD", terms, "<=", encoding.numbers(seats // 2))


def _padded(lines: list[Ints]) -> Ints:
    table = np.full((len(lines), max(map(len, lines))), -1)
    for position, line in enumerate(lines):
        table[position, : len(line)] = line
    return table


def _seats(lists: Lists) -> Exacts:
    seats: Exacts = -(-lists.capacity // 1)
    return seats


def add_rows(program: Program, exactly: bool) -> None:
    """Hold a MILP to the shifts. Unless it is exact, it is a relaxation among roommates."""
    if program.grid > 1:
        (_add_meetings if exactly and not program.lists.is_bipartite else _add_counts)(program)


def _add_counts(program: Program) -> None:
    """Add COUNT: N·x[uv] = n[uv], a whole number. With two sides, that is all that it takes."""
    lists, pairs = program.lists, np.arange(program.lists.pair_count)
    n = program.add_variables(
        "n", *lists.pair_agents, upper=np.full(len(pairs), float(program.grid)), whole=True
    )
    terms = [each(pairs, program.grid), each(n, -1)]
    program.add(rows("COUNT", terms, "==", np.zeros(len(pairs)), lists.pair_agents))


def _add_meetings(program: Program) -> None:
    """Add a binary w for each pair and shift, with COUNT: N·x = Σ w, and SEATS for each shift."""
    lists, count = program.lists, program.grid
    pair, shift = np.divmod(np.arange(lists.pair_count * count), count)
    ends = [agents[pair] for agents in lists.pair_agents]
    w = program.add_variables("w", *ends, shift)
    terms: list[Term] = [each(np.arange(lists.pair_count), count), (pair, w, -1)]
    program.add(rows("COUNT", terms, "==", np.zeros(lists.pair_count), lists.pair_agents))
    subjects = np.divmod(np.arange(lists.agent_count * count), count)
    seats = _seats(lists)[subjects[0]].astype(np.float64)
    terms = [(agents * count + shift, w, 1) for agents in ends]
    program.add(rows("SEATS", terms, "<=", seats, subjects))
