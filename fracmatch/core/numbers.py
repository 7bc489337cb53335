"""Exact numbers: reading them as typed, and writing them without loss."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Rational, Real

from fracmatch.core.errors import InputError

Number = int | float | str | Decimal | Fraction
Exact = int | Fraction

MAX_DIGITS = 200
"""The most characters in a rating."""
MAX_EXPONENT = 100
"""A positive rating lies between 10 to the minus this, and 10 to this."""
MAX_SHARE_DIGITS = 200_000
"""The most characters in a share or a value, which can be far longer than any rating."""

_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_CURE = "write a number such as 3, 0.5 or 1/3"


def exact(number: object, max_digits: int = MAX_DIGITS) -> Fraction:
    """Return the number as typed: the float 0.1 is 1/10. The caller adds the place to errors."""
    # A Fraction keeps NumPy's integers as they are, and those overflow.
    if isinstance(number, Fraction) and type(number.numerator) is type(number.denominator) is int:
        return number
    if isinstance(number, bool):
        raise InputError(f"{number} is not a number; {_CURE}")
    if isinstance(number, Integral):
        return Fraction(int(number))
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, str | Real | Decimal):
        return _parse(str(number).strip(), max_digits)
    raise InputError(f"{shorten(repr(number))} is not a number; {_CURE}")


def _parse(text: str, max_digits: int) -> Fraction:
    if len(text) > max_digits:
        raise InputError(f"{shorten(text)} has more than {max_digits} digits; round it")
    if ratio := _RATIO.fullmatch(text):
        # Through Decimal, because int() refuses text of more than 4,300 digits.
        numerator, denominator = (int(Decimal(part)) for part in ratio.groups())
        if not denominator:
            raise InputError(f"{shorten(text)} divides by zero; {_CURE}")
        return Fraction(numerator, denominator)
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"{shorten(text)!r} is not a number; {_CURE}")
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = None
    if value is None or (value and abs(value.adjusted()) > 2 * max_digits):
        raise InputError(f"{shorten(text)} is too large or too small; rescale the numbers")
    return Fraction(value) if value else Fraction(0)


def exact_rating(number: object) -> Fraction:
    """Return the number as typed, if it can be a rating."""
    rating = exact(number)
    limit = 10**MAX_EXPONENT
    if rating.numerator < 0:
        raise InputError(
            f"{shorten(exact_text(rating))} is negative; if it refuses the pair, leave out both "
            "ratings of that pair (a sheet also takes never), and else shift all ratings to 0 "
            "or more"
        )
    if rating.numerator > limit * rating.denominator or (
        0 < rating.numerator * limit < rating.denominator
    ):
        raise InputError(
            f"{shorten(exact_text(rating))} is outside 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}; "
            "rescale the ratings"
        )
    return rating


def plain(number: Exact) -> Exact:
    """Return a whole number as an `int`, which adds many times faster than a Fraction."""
    return number.numerator if number.denominator == 1 else number


def common_step(numbers: Iterable[Exact]) -> Fraction | None:
    """Return the largest number that divides them all, unless it is too small to be of use."""
    numerator, denominator = 0, 1
    largest: Exact = 0
    for number in numbers:
        numerator = math.gcd(numerator, number.numerator)
        denominator = math.lcm(denominator, number.denominator)
        largest = max(largest, number, -number)
        if largest * denominator > numerator * 10**7:
            return None
    return Fraction(numerator or 1, denominator)


def sum_of_products(factors: Iterable[tuple[Exact, Exact]]) -> Fraction:
    """Add up in whole numbers, since a Fraction would be reduced after every step."""
    numerator, denominator = 0, 1
    for a, b in factors:
        top, bottom = a.numerator * b.numerator, a.denominator * b.denominator
        if bottom != denominator:
            common = math.gcd(bottom, denominator)
            top, missing = top * (denominator // common), bottom // common
            numerator, denominator = numerator * missing, denominator * missing
        numerator += top
    return Fraction(numerator, denominator)


def exact_text(number: Exact) -> str:
    """Return `11` or `1/2`. Unlike `str`, this works at any number of digits."""
    numerator = f"{Decimal(number.numerator):f}"
    return numerator if number.denominator == 1 else f"{numerator}/{Decimal(number.denominator):f}"


def float_above(number: Fraction) -> float:
    """Return the least float that is not below the number."""
    nearest = float(number)
    return nearest if nearest >= number else math.nextafter(nearest, math.inf)


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    """Return `1 pair` or `2,500 pairs`."""
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def shorten(text: str, width: int = 40) -> str:
    """Cut a user's text to a length that fits in a message."""
    return text if len(text) <= width else text[: width - 1] + "…"
