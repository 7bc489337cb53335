"""Sparse linear systems in exact arithmetic."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from fracmatch.core.numbers import Exact, sum_of_products

Vector = dict[int, Fraction]
Terms = Mapping[int, Exact]


class SingularError(ArithmeticError):
    """The system has no unique solution."""


def solve_system(
    equations: Mapping[int, Terms], right: Terms, guess: Vector | None = None
) -> Vector:
    """Solve a square system by elimination. Missing right-hand sides are 0.

    Short rows go first, so a matching's basis, which is nearly a forest, barely fills in.
    With a guess, the system may have any shape: unknowns that it leaves free keep their guess, and
    equations that the others make redundant or false are passed over.
    """
    left = {row: _Equation(terms, right.get(row, 0)) for row, terms in equations.items()}
    rows_with: dict[int, set[int]] = defaultdict(set)
    for row, terms in equations.items():
        for unknown in terms:
            rows_with[unknown].add(row)
    queue = sorted((len(terms), row) for row, terms in equations.items())
    steps = []
    while queue:
        length, row = heapq.heappop(queue)
        if row not in left or length != len(left[row].terms):
            continue
        if not length:
            if guess is None:
                raise SingularError
            continue
        equation = left.pop(row)
        unknown = min(equation.terms, key=lambda candidate: len(rows_with[candidate]))
        for each in equation.terms:
            rows_with[each].discard(row)
        steps.append((unknown, equation))
        for other in list(rows_with[unknown]):
            left[other].eliminate(unknown, equation)
            for each in equation.terms:
                if each in left[other].terms:
                    rows_with[each].add(other)
                else:
                    rows_with[each].discard(other)
            heapq.heappush(queue, (len(left[other].terms), other))
    solution = dict(guess or {})
    for unknown, equation in reversed(steps):
        pivot, rest = equation.terms.pop(unknown), dot(equation.terms, solution)
        numerator = equation.constant * rest.denominator - rest.numerator
        solution[unknown] = Fraction(numerator, pivot * rest.denominator)
    return solution


def dot(row: Terms, point: Vector) -> Fraction:
    return sum_of_products((a, point[j]) for j, a in row.items() if j in point)


class _Equation:
    """In whole numbers, which are many times faster than Fractions."""

    def __init__(self, terms: Terms, constant: Exact) -> None:
        unit = math.lcm(constant.denominator, *[a.denominator for a in terms.values()])
        self.terms = {j: a.numerator * (unit // a.denominator) for j, a in terms.items()}
        self.constant = constant.numerator * (unit // constant.denominator)

    def eliminate(self, unknown: int, other: "_Equation") -> None:
        own, taken = other.terms[unknown], self.terms[unknown]
        terms = {j: own * a for j, a in self.terms.items()}
        for j, a in other.terms.items():
            terms[j] = terms.get(j, 0) - taken * a
        constant = own * self.constant - taken * other.constant
        common = math.gcd(constant, *terms.values()) or 1
        self.terms = {j: a // common for j, a in terms.items() if a}
        self.constant = constant // common
