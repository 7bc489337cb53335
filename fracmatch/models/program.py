"""A mixed-integer program that knows no solver. It is always a maximisation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from fracmatch.core.arrays import Bools, Floats, Ints, ranges, run_starts, stable_order
from fracmatch.models.encoding import Encoding, Numbers

Sense = Literal["<=", ">=", "=="]
Term = tuple[Ints, Ints, Numbers | int]
"""Row numbers, columns and coefficients: one non-zero for each position."""
Sum = tuple[Ints, Numbers]
"""Columns and their weights."""


@dataclass(frozen=True)
class Rows:
    """A family of constraints, as its non-zeros row by row."""

    tag: str
    row: Ints
    column: Ints
    coefficient: Numbers
    sense: Sense
    limit: Numbers
    subjects: tuple[Ints, ...] = ()
    """The agents that each row is about, for its name. Without them rows are numbered."""

    def __len__(self) -> int:
        return len(self.limit)

    @cached_property
    def start(self) -> Ints:
        """Row → its first non-zero, and then the count of non-zeros."""
        return run_starts(np.bincount(self.row, minlength=len(self)))

    def __getitem__(self, kept: Bools) -> Self:
        present = kept[self.row]
        row = (kept.cumsum() - 1)[self.row[present]]
        nonzeros = row, self.column[present], self.coefficient[present]
        return type(self)(self.tag, *nonzeros, self.sense, self.limit[kept])

    def take(self, chosen: Ints) -> Self:
        """Return a few rows, without a look at the others."""
        row, places = ranges(self.start[chosen], self.start[chosen + 1])
        nonzeros = row, self.column[places], self.coefficient[places]
        subjects = tuple(subject[chosen] for subject in self.subjects)
        return type(self)(self.tag, *nonzeros, self.sense, self.limit[chosen], subjects)

    def left_sides(self, values: Floats) -> Floats:
        terms = self.coefficient * values[self.column]
        return np.bincount(self.row, terms, len(self)).astype(np.float64, copy=False)

    def named(self, tag: str, subjects: tuple[Ints, ...]) -> Self:
        return replace(self, tag=tag, subjects=subjects)

    def scales(self, ceiling: int = 1) -> Floats:
        """Row → the power of two that brings its largest coefficient to between 1 and 2**ceiling.

        Stability is judged agent by agent, so a solver's tolerance must be relative to each row.
        A power of two changes no digit.
        """
        largest = np.zeros(len(self))
        np.maximum.at(largest, self.row, np.abs(self.coefficient))
        exponent = np.frexp(largest)[1]
        scales: Floats = np.ldexp(1.0, np.minimum(np.maximum(exponent, 1), ceiling) - exponent)
        return scales

    def times(self, factors: Floats) -> Self:
        coefficient = self.coefficient * factors[self.row]
        return replace(self, coefficient=coefficient, limit=self.limit * factors)


def rows(
    tag: str,
    terms: Sequence[Term],
    sense: Sense,
    limit: Numbers,
    subjects: tuple[Ints, ...] = (),
) -> Rows:
    """Return a row for each limit: the sum of its terms. No column may stand twice in a row."""
    row = np.concatenate([term[0] for term in terms])
    column = np.concatenate([term[1] for term in terms])
    coefficient = np.concatenate([np.full(len(term[0]), term[2], limit.dtype) for term in terms])
    order = coefficient.nonzero()[0]
    if len(terms) > 1 or (row[1:] < row[:-1]).any():
        order = order[stable_order(row[order])]
    return Rows(tag, row[order], column[order], coefficient[order], sense, limit, subjects)


def stacked(families: Sequence[Rows]) -> Rows:
    """Return all the rows as one family, with the sense ≥. An equation gives two rows."""
    if len(families) == 1 and families[0].sense == ">=":
        return families[0]
    signs = {">=": [1], "<=": [-1], "==": [1, -1]}
    parts = [(family, sign) for family in families for sign in signs[family.sense]]
    first = [0, *accumulate(len(family) for family, _ in parts)]
    return Rows(
        "ALL",
        np.concatenate([family.row + first[i] for i, (family, _) in enumerate(parts)]),
        np.concatenate([family.column for family, _ in parts]),
        np.concatenate([own.coefficient if sign > 0 else -own.coefficient for own, sign in parts]),
        ">=",
        np.concatenate([own.limit if sign > 0 else -own.limit for own, sign in parts]),
    )


def each(columns: Ints, coefficient: Numbers | int = 1) -> Term:
    """Return the term that puts `columns[i]` into row i."""
    return np.arange(len(columns)), columns, coefficient


def total(columns: Ints, coefficient: Numbers | int = 1) -> Term:
    """Return the term that puts all the columns into a single row."""
    return np.zeros(len(columns), dtype=np.int64), columns, coefficient


class Cuts(NamedTuple):
    """Rows known by whole-number parameters, from which any encoding can build them again."""

    define: Callable[..., Rows]
    parameters: tuple[Ints, ...]
    """Each has a line for each row."""

    def rows(self, encoding: Encoding) -> Rows:
        return self.define(encoding, *self.parameters)

    def joined(self, other: "Cuts") -> "Cuts | None":
        """Return both as one family, if they are of one kind."""
        both = list(zip(self.parameters, other.parameters, strict=False))
        if self.define != other.define or any(a.shape[1:] != b.shape[1:] for a, b in both):
            return None
        return Cuts(self.define, tuple(map(np.concatenate, both)))

    def only(self, kept: Bools) -> "Cuts":
        return Cuts(self.define, tuple(parameter[kept] for parameter in self.parameters))


def kept_cuts(families: list[Cuts], kept: Bools) -> list[Cuts]:
    """Return the cuts that a mask keeps. It runs through all the families, and may go on."""
    ends = accumulate(len(cuts.parameters[0]) for cuts in families)
    masks = [kept[first:end] for first, end in pairwise([0, *ends])]
    return [cuts.only(mask) for cuts, mask in zip(families, masks, strict=True) if mask.any()]


class Restriction(NamedTuple):
    """Rows that hold in one part of the tree. Equal keys give equal left sides."""

    left: Callable[..., Term]
    keys: tuple[Ints, ...]
    sense: Sense
    limit: Numbers
    tag: str
    """The kind of row, as a certificate names it."""
    entries: Ints
    """The entry whose answer gives each row."""

    def rows(self, encoding: Encoding, kept: Any = slice(None)) -> Rows:
        term = self.left(encoding, *(key[kept] for key in self.keys))
        return rows("BRANCH", [term], self.sense, self.limit[kept])


Family = Rows | Cuts | Restriction


class Variables(NamedTuple):
    """A family of consecutive columns."""

    letter: str
    subjects: tuple[Ints, ...]


class Program:
    """Columns with bounds and weights, and families of rows. The first columns are the shares."""

    def __init__(self, encoding: Encoding, most: Numbers, grid: int | None) -> None:
        """With a grid, each share is a multiple of 1/grid."""
        self.encoding, self.lists = encoding, encoding.lists
        self.variables = [Variables("x", self.lists.pair_agents)]
        self.constraints: list[Rows] = []
        self.upper = most
        """Column → its upper bound. Every lower bound is 0."""
        self.grid = grid or 1
        self.steps: Ints = np.full(len(most), grid or 0)
        """Column → into how many steps it divides a unit, or 0 if it is continuous."""
        self._objective: Sum = np.zeros(0, dtype=np.int64), most[:0]

    def add_variables(
        self, letter: str, *subjects: Ints, upper: Numbers | None = None, whole: bool = False
    ) -> Ints:
        """Add a variable for each position of the subjects: binary, unless it has an `upper`."""
        first, count = len(self.upper), len(subjects[0])
        self.variables.append(Variables(letter, subjects))
        self.upper = np.append(self.upper, self.constant(count, 1) if upper is None else upper)
        self.steps = np.append(self.steps, np.full(count, int(whole or upper is None)))
        return np.arange(first, first + count)

    @property
    def integer(self) -> Bools:
        """Column → whether it is a whole number."""
        return np.equal(self.steps, 1)

    def add(self, *families: Rows) -> None:
        self.constraints += [family for family in families if len(family)]

    def maximise(self, objective: Sum) -> None:
        self._objective = objective

    @property
    def objective(self) -> Numbers:
        """Column → its weight."""
        weights = self.constant(len(self.upper), 0)
        weights[self._objective[0]] = self._objective[1]
        return weights

    def constant(self, count: int, number: Any) -> Numbers:
        return np.full(count, self.encoding.numbers(number), self.upper.dtype)
