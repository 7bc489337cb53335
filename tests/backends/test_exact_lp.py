from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fracmatch.backends import exact_lp
from fracmatch.backends.clock import Clock
from fracmatch.backends.exact_lp import Box, maximise
from fracmatch.backends.rational import SingularError, dot, solve_system
from fracmatch.models.program import rows
from tests.reference import Tableau

TINY = Fraction(1, 10**30)


def optimum(weights, lines):
    """Each line is a row's limit, and then its coefficients. The columns are from 0 to 1.

    The multipliers must prove the answer.
    """
    table, count = np.array(lines, dtype=object), len(weights)
    row, column = np.indices((len(lines), count)).reshape(2, -1)
    family = rows("", [(row, column, table[:, 1:].ravel())], ">=", table[:, 0])
    bounds = (np.full(count, bound, dtype=object) for bound in (0, 1))
    box = Box(np.arange(count), np.array(weights, dtype=object), *bounds)
    found, y = maximise(box, [family], Clock(), 500)
    gains = (box.weights if found else 0) + y @ table[:, 1:]
    proved = sum(np.maximum(gains, 0)) - y @ table[:, 0]
    assert min(y) >= 0
    assert proved == found.value if found else proved < 0
    return found


numbers = st.sampled_from([-3, -1, -1, 0, 0, 1, 1, 2, 1 + TINY, -1 + TINY, 10**25])


@pytest.mark.parametrize("from_scratch", [False, True])
@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([-2, 0, 1, 3, 10**20]), min_size=4, max_size=4),
    st.lists(st.lists(numbers, min_size=5, max_size=5), min_size=1, max_size=5),
)
def test_the_optimum_is_that_of_another_exact_simplex(from_scratch, weights, lines):
    with pytest.MonkeyPatch.context() as patch:
        if from_scratch:
            patch.setattr(exact_lp, "_suggested_basis", lambda *_: ([], [], []))
        found = optimum(weights, lines)
    known = Tableau(weights, [1] * 4).with_rows((dict(enumerate(a)), b) for b, *a in lines)
    assert (found and found.value) == (known and known.value())
    for limit, *left in lines if found else ():
        assert sum(left[j] * x for j, x in found.point.items()) >= limit


def test_a_shortfall_below_every_tolerance_is_made_up():
    assert optimum([2, 1], [[-1, -1, -1], [1 + TINY, 1, 2]]).point == {0: 1 - TINY, 1: TINY}


def test_a_contradiction_below_every_tolerance_is_found():
    assert optimum([1, 1], [[-1, -1, -1], [1 + TINY, 1, 1]]) is None


def test_an_odd_cycle_gives_halves_and_an_even_one_is_singular():
    def cycle(length):
        ones = dict.fromkeys(range(length), Fraction(1))
        return solve_system({i: {i: ones[i], (i + 1) % length: ones[i]} for i in ones}, ones)

    assert set(cycle(2001).values()) == {Fraction(1, 2)}
    with pytest.raises(SingularError):
        cycle(4)


@given(st.lists(st.fractions(-9, 9, max_denominator=7), min_size=20, max_size=20))
def test_a_solved_system_holds_exactly(numbers):
    rows = {i: {j: a for j, a in enumerate(numbers[4 * i : 4 * i + 4]) if a} for i in range(4)}
    point = dict(enumerate(numbers[16:]))
    right = {i: dot(row, point) for i, row in rows.items()}
    found = solve_system(rows, right, guess=dict.fromkeys(point, Fraction(1)))
    assert {i: dot(row, found) for i, row in rows.items()} == right
