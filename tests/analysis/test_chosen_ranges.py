"""The ranges of named columns and rows are those of the full analysis."""

import pytest

import exactlp
from exactlp.analysis import lifted
from exactlp.errors import InputError
from tests import generators
from tests.lps import random_lp


def assert_agrees(result):
    full = exactlp.sensitivity(result)
    columns, rows = list(full.columns)[::2], list(full.rows)[1::2]
    some = exactlp.sensitivity(result, columns=columns, rows=rows)
    assert some.columns == {name: full.columns[name] for name in columns}
    assert some.rows == {name: full.rows[name] for name in rows}
    return full


def test_named_ranges_equal_the_full_ones():
    results = [exactlp.solve(random_lp(seed, 5, 6)) for seed in range(150)]
    assert len([assert_agrees(result) for result in results if result.status == "optimal"]) > 15


def test_lifted_solves_give_the_same_ranges(monkeypatch):
    result = exactlp.solve(generators.markov(12, 3))
    expected = exactlp.sensitivity(result)
    monkeypatch.setattr(lifted, "_WORK", 0)
    assert assert_agrees(result) == expected


def test_one_variable_or_name_may_stand_for_a_list():
    model = exactlp.Model()
    x, y = model.add_variable("x"), model.add_variable("y")
    model.add_constraint(x + y <= 4, name="cap")
    model.maximize(2 * x + y)
    ranges = exactlp.sensitivity(model, columns=x)
    assert (list(ranges.columns), ranges.rows, ranges.columns[x].cost_range) == (
        ["x"],
        {},
        (1, None),
    )
    assert "Column" not in str(exactlp.sensitivity(model, rows="cap"))
    with pytest.raises(InputError, match="no row named 'cup'; did you mean 'cap'"):
        exactlp.sensitivity(model, rows=["cup"])
