"""A time limit covers the whole call. The clock here moves only while arguments are read."""

import time

import pulp
import pytest
import sympy

from exactlp import InputError, NotAvailable, linprog, milp
from exactlp.interop.pulp import ExactSolver
from exactlp.interop.sympy import lpmax
from exactlp.modeling.intake import Intake

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture(autouse=True)
def slow_reading(monkeypatch):
    now, numbers = [0.0], Intake.numbers

    def slowly(*arguments):
        now[0] += 10
        return numbers(*arguments)

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(Intake, "numbers", slowly)


def by_linprog(limit):
    return linprog([-1, -1], [[1, 2], [2, 1]], [4, 4], options={"time_limit": limit}).success


def by_milp(limit):
    rows = ([[1, 2], [2, 1]], None, 4)
    return milp([-1, -1], integrality=1, constraints=rows, options={"time_limit": limit}).success


def by_pulp(limit):
    problem = pulp.LpProblem("third", pulp.LpMaximize)
    x = pulp.LpVariable("x", lowBound=0)
    problem += x
    problem += 3 * x <= 1
    return problem.solve(ExactSolver(timeLimit=limit)) == pulp.LpStatusOptimal


def by_sympy(limit):
    x = sympy.Symbol("x")
    try:
        return lpmax(x, [3 * x <= 3], time_limit=limit)[0] == 1
    except NotAvailable:
        return False


@pytest.mark.parametrize("succeeds", [by_linprog, by_milp, by_pulp, by_sympy])
def test_reading_the_arguments_counts(succeeds):
    assert succeeds(1000)
    assert not succeeds(5)
    with pytest.raises(InputError, match="0 or more seconds, not -1"):
        succeeds(-1)
