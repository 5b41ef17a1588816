import dataclasses

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactlp.errors import InputError
from exactlp.problem import unique_names
from exactlp.vector import Vector
from tests.lps import make_problem

PROBLEM = make_problem([1, 2], [(None, [1, 3], 4), (0, [0, 5], None)])


def test_a_problem_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        PROBLEM.constant = mpq(1)


@pytest.mark.parametrize(
    "change",
    [
        {"costs": (1.0, 2.0)},
        {"costs": (mpq(1),)},
        {"row_upper": (None,)},
        {"column_names": ("x", "x")},
        {"rows": (((1, 0), (mpq(1), mpq(1))), ((), ()))},
        {"rows": (((2,), (mpq(1),)), ((), ()))},
        {"rows": (((0,), (mpq(0),)), ((), ()))},
        {"rows": (((0,), (0.5,)), ((), ()))},
        {"sense": "maximize"},
        {"colour": 1},
    ],
    ids=str,
)
def test_a_malformed_problem_is_refused(change):
    with pytest.raises(InputError):
        PROBLEM.replace(**change)


def test_a_changed_copy_forgets_the_old_columns():
    assert PROBLEM.columns == (((0,), (1,)), ((0, 1), (3, 5)))
    assert PROBLEM.replace(rows=PROBLEM.rows[::-1]).columns == (((1,), (1,)), ((0, 1), (5, 3)))


def test_the_first_explicit_use_of_a_name_keeps_it():
    names = unique_names([None, "x1", "a", "a", "a_", None], "x")
    assert names == ("x1_", "x1", "a", "a__", "a_", "x6")


@given(st.lists(st.fractions()))
def test_a_vector_keeps_its_entries(values):
    assert list(Vector.of(map(mpq, values))) == values


def test_unrelated_denominators_are_not_multiplied_together():
    values = [mpq(1, 10**30 + k) for k in range(500)]
    vector = Vector.of(values)
    assert vector.denominator == 1
    assert vector.dot([mpq(1)] * 500) == sum(values)
