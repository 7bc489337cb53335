"""What the engine asks of a stability concept. The exact check is no part of it."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from fracmatch.core.arrays import Bools, Floats, Ints
from fracmatch.core.lists import Lists
from fracmatch.core.numbers import Exact
from fracmatch.models.domain import Chains, Decision, Domain, Question
from fracmatch.models.encoding import Encoding
from fracmatch.models.point import Point
from fracmatch.models.program import Cuts, Program, Restriction, Rows

Hardness = tuple[Literal["NP-hard", "not classified"], str]
"""How hard the problems without a polynomial algorithm are, and in which markets."""


class Concept(ABC):
    """A stability concept on one market. Each fact is false unless the concept says otherwise."""

    is_convex = False
    """The stable matchings are a polytope, so that cuts alone describe them."""
    keeps_faces = False
    """The stable matchings are a union of faces of the polytope of all matchings."""
    has_fixed_loads = False
    """Each agent has the same load in all stable matchings, which are those of a strict market."""
    ignores_ratings = False
    """Only the order of each agent's ratings counts."""

    def __init__(self, lists: Lists, epsilon: Exact = 0) -> None:
        self.lists, self.epsilon = lists, epsilon

    @property
    @abstractmethod
    def hardness(self) -> Hardness: ...

    @abstractmethod
    def on_whole_matches(self) -> "Concept":
        """Return the strongest concept that has the same integral stable matchings."""

    def surviving_entries(self) -> Ints:
        """Return the entries that presolve keeps. The stable matchings stay exactly the same."""
        return np.arange(len(self.lists.partner))

    @abstractmethod
    def add_paper_rows(self, program: Program) -> None:
        """Add the paper's model."""

    @abstractmethod
    def add_rows(self, program: Program, guarded: Ints) -> None:
        """Add the strong model, which keeps at least the guarded pairs from blocking."""

    @abstractmethod
    def blocking(self, point: Point) -> Ints:
        """Return the forward entries of the pairs that block a point by more than noise."""

    @abstractmethod
    def cuts(self, point: Point, blocking: Ints, least_violation: float) -> list[Cuts]:
        """Return rows that the point breaks, and that every stable matching keeps."""

    @abstractmethod
    def rows_around(self, point: Point, encoding: Encoding) -> list[Rows]:
        """Return rows that a stable point keeps, and that keep the matchings near it stable."""

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.lists, self.lists.owner, np.zeros(len(self.lists.owner), np.bool_))

    def undecided(self, blocking: Ints, domain: Domain) -> Ints:
        """Leave out the pairs that the domain's own rows keep from blocking."""
        return blocking

    def questions(self, point: Point, blocking: Ints, domain: Domain, most: int) -> list[Question]:
        """Return questions to branch on for undecided pairs, the most promising first."""
        return []

    def agreed(self, point: Point, blocking: Ints, known: Point, nearness: float) -> list[Decision]:
        """Return the decisions that a known matching keeps, and that the point is near to.

        At a nearness of 1/2, it is as near to them as to the other way of settling their pairs.
        """
        return []

    def dive_steps(self, point: Point, blocking: Ints, domain: Domain) -> list[Decision]:
        """Return decisions that lead to a stable point, those that it nearly keeps first."""
        return []

    def restrictions(
        self, encoding: Encoding, domain: Domain, share_step: Fraction | None
    ) -> list[Restriction]:
        """Return the rows that hold an LP to a domain."""
        return []

    def can_block(self, pairs: Ints) -> Ints:
        exempt: Bools = self.chains.exempt[self.lists.forward[pairs]]
        return pairs[~exempt]

    def is_below_max(self, point: Point, entries: Ints, tolerance: float) -> Bools:
        pairs = self.lists.pair[entries]
        most: Floats = self.lists.max_share_floats[pairs]
        return point.values[pairs] < most * (1 - tolerance)
