import pytest
from gmpy2 import mpq

from exactlp.checker import check_outcome
from exactlp.methods.inequalities import Inequalities, Origin
from exactlp.run import LimitReached, Run
from tests.lps import make_problem


def test_each_side_becomes_a_whole_inequality_that_knows_its_origin():
    rows = [("1/2", ["1/3", 0], "1/2"), (None, [1, 1], None), (-1, [0, 0], None)]
    form = Inequalities.of(make_problem(["1/2", -3], rows, [(None, None), (0, "5/2")]))
    assert form.costs == (-1, 6)
    assert form.rows == [(2, 0), (-2, 0), (0, 0), (0, 2), (0, -1)]
    assert form.sides == [3, -3, 1, 5, 0]
    assert form.equations == [0]
    assert form.origin(2) == Origin(is_row=True, index=2, is_upper=False, name="r3")
    assert form.origin(3) == Origin(is_row=False, index=1, is_upper=True, name="x2")
    assert {type(a) for row in form.rows for a in row} == {int}


@pytest.mark.parametrize(("sense", "sign"), [("maximize", 1), ("minimize", -1)])
def test_multipliers_come_back_in_the_problems_scale_and_signs(sense, sign):
    problem = make_problem([mpq(sign, 2)], [(-1, ["-1/3"], None)], sense=sense, constant=7)
    form = Inequalities.of(problem)
    outcome = form.optimal([3], [1, 0])
    check_outcome(problem, outcome)
    assert outcome.objective == form.value(3) == 7 + mpq(3 * sign, 2)
    assert list(outcome.dual) == [mpq(-3 * sign, 2)]


def test_a_witness_may_use_bounds():
    problem = make_problem([1], [(None, ["1/2"], -1)])
    outcome = Inequalities.of(problem).infeasible({0: mpq(1), 1: mpq(1)})
    check_outcome(problem, outcome)
    assert list(outcome.farkas) == [-2]


def test_conversion_obeys_the_time_limit():
    with pytest.raises(LimitReached):
        Inequalities.of(make_problem([1]), Run(time_limit=0))
