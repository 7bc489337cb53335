"""The distinct ratings of a market, so that a pair stores a small integer in place of a number."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fracmatch.core.arrays import Bools, Exacts, Floats, Ints
from fracmatch.core.errors import InputError
from fracmatch.core.numbers import MAX_EXPONENT, Exact, common_step, exact, exact_rating, plain

Ratings = Sequence[object] | NDArray[Any]


@dataclass(frozen=True, eq=False)
class Scale:
    """Distinct ratings in rising order. A rating's index is its *grade*; grade 0 is rating 0.

    Grades compare exactly as the ratings do, also where two ratings share one float.
    """

    values: Sequence[int | float | Fraction]
    """A float here stands for its shortest decimal, and becomes a Fraction on demand."""

    @classmethod
    def up_to(cls, top: int) -> Self:
        """Return the scale 0, 1, ..., top, on which each grade is its rating."""
        return cls(range(top + 1))

    def __getitem__(self, grade: int | np.integer[Any]) -> Fraction:
        return Fraction(self.plain(grade))

    def plain(self, grade: int | np.integer[Any]) -> Exact:
        """Return the grade's rating, as an `int` if it is whole."""
        value = self.values[int(grade)]
        return value if type(value) is int else plain(exact(value))

    @cached_property
    def floats(self) -> Floats:
        return np.array(self.values, dtype=np.float64)

    @cached_property
    def fits_floats(self) -> bool:
        """Whether the ratings are whole numbers that floats hold exactly."""
        return self.values[-1] < 2**53 and set(map(type, self.values)) == {int}

    def exact(self, grades: Ints) -> Exacts:
        """Return the grades' ratings. Each is converted once, when it is first asked for."""
        table, known = self._converted
        for grade in set(grades[~known[grades]].tolist()):
            table[grade], known[grade] = self.plain(grade), True
        return table[grades]

    @cached_property
    def _converted(self) -> tuple[Exacts, Bools]:
        return np.array(self.values, dtype=object), np.full(len(self.values), self.fits_floats)

    @cached_property
    def step(self) -> Fraction | None:
        """The largest number that divides every rating, unless it is too small to be of use."""
        return common_step(map(self.plain, range(1, len(self.values))))

    def grade_reached(self, utility: Exact) -> int:
        """Return the highest grade whose rating is at most the utility."""
        if self.fits_floats:
            return bisect_right(self.values, utility.numerator // utility.denominator) - 1
        nearest = float(utility) if utility < 10**300 else math.inf
        low = bisect_left(floats := self.floats.data, nearest)
        high = bisect_right(floats, nearest, low)
        return bisect_right(range(high), utility, low, high, key=self.__getitem__) - 1


def grade_ratings(ratings: Ratings, place: Callable[[int], str]) -> tuple[Scale, Ints]:
    """Return the scale of the ratings, and each one's grade. `place(i)` locates a bad one."""
    array = _as_plain_array(ratings)
    if array is None:
        return _grade_one_by_one(ratings, place)
    limit = 10.0**MAX_EXPONENT
    if not np.all((array == 0) | ((array >= 1 / limit) & (array <= limit))):
        return _grade_one_by_one(array.tolist(), place)
    if array.dtype.kind != "f" and array.max(initial=0) <= 4 * len(array):
        array = array.astype(np.int64, copy=False)
        used = np.bincount(array, minlength=1) > 0
        used[0] = True
        return Scale(np.flatnonzero(used).tolist()), (np.cumsum(used) - 1)[array]
    values, grades = np.unique(np.append(array, np.zeros(1, array.dtype)), return_inverse=True)
    return Scale(values.tolist()), grades[:-1]


def _as_plain_array(ratings: Ratings) -> NDArray[Any] | None:
    """Return the ratings as a NumPy array, if that changes none of them."""
    if isinstance(ratings, np.ndarray):
        return ratings if ratings.dtype.kind in "iu" or ratings.dtype == np.float64 else None
    kinds = set(map(type, ratings))
    if not kinds <= {int, float}:
        return None
    try:
        array = np.array(ratings, dtype=np.float64 if float in kinds else np.int64)
    except OverflowError:
        return None
    return None if len(kinds) == 2 and np.any(array >= 2**53) else array


def _grade_one_by_one(ratings: Ratings, place: Callable[[int], str]) -> tuple[Scale, Ints]:
    found = [Fraction(0)]
    seen: dict[tuple[type, object], int] = {}
    positions = []
    for index, rating in enumerate(ratings):
        # The type is in the key because True equals 1, and a float equals its binary expansion.
        key = type(rating), rating
        try:
            position = seen.setdefault(key, len(found))
        except TypeError:
            position = len(found)
        if position == len(found):
            try:
                found.append(exact_rating(rating))
            except InputError as error:
                raise InputError(f"{place(index)}: {error}") from None
        positions.append(position)
    keys = [(float(value), value) for value in found]
    values: list[Fraction] = []
    grades = np.empty(len(found), dtype=np.int64)
    for position in sorted(range(len(found)), key=keys.__getitem__):
        if not values or values[-1] != found[position]:
            values.append(found[position])
        grades[position] = len(values) - 1
    return Scale(values), grades[np.array(positions, dtype=np.int64)]
