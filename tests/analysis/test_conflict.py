import json
import random
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import NotAvailable, conflict, solve
from exactlp.analysis.conflict import linear_conflict
from exactlp.vector import Vector
from tests.lps import make_problem, random_lp

PLAN = make_problem(
    [1, 1, 1],
    [(None, [2, 1, 0], 10), (8, [1, 1, 0], None), (None, [0, 1, 1], 50)],
    [(3, None), (0, None), (0, 4)],
)


def without(problem, member):
    field = f"{member.kind}_{member.side}"
    position = getattr(problem, f"{member.kind}_index")[member.name]
    limits = list(getattr(problem, field))
    limits[position] = None
    return problem.replace(**{field: tuple(limits)})


def assert_irreducible(problem, found):
    assert found.irreducible
    assert solve(found.problem, "simplex").status == "infeasible"
    left, right = Counter(), 0
    for member in found.members:
        position = getattr(problem, f"{member.kind}_index")[member.name]
        assert getattr(problem, f"{member.kind}_{member.side}")[position] == member.limit
        assert (member.multiplier > 0) == (member.side == "lower")
        for j, a in zip(*problem.rows[position]) if member.kind == "row" else [(position, 1)]:
            left[j] += member.multiplier * a
        right += member.multiplier * member.limit
        assert solve(without(found.problem, member), "simplex").status == "optimal"
    assert not any(left.values())
    assert right == found.total > 0


def overconstrained(seed, n=6, m=16):
    rng = random.Random(seed)
    rows = [(rng.randint(1, 6), [rng.randint(-3, 3) for _ in range(n)], None) for _ in range(m)]
    return make_problem([0] * n, rows, [(-2, 2)] * n)


@pytest.mark.parametrize("method", ["simplex", "dual-simplex", "seidel", "auto"])
def test_every_member_is_needed(method):
    problems = [random_lp(seed, 4, 8) for seed in range(120)]
    problems += [overconstrained(seed) for seed in range(8 if method != "seidel" else 0)]
    results = [r for p in problems if (r := solve(p, method)).status == "infeasible"]
    assert len(results) > 20
    for result in results:
        assert_irreducible(result.problem, conflict(result))


def test_a_witness_of_many_conflicts_is_reduced_to_one():
    problem = overconstrained(1, n=8, m=150)
    result = solve(problem, "simplex")
    assert sum(map(bool, result.farkas.values())) > 50
    assert_irreducible(problem, conflict(result))


def test_the_report_adds_up():
    found = conflict(PLAN)
    assert (found.rows, found.bounds) == (("r1", "r2"), (("x1", "lower"),))
    assert str(found).splitlines() == [
        "Conflict: 2 rows and 1 bound cannot all hold; without any one of them, the others can",
        "  row r1             2 x1 + x2 <= 10",
        "  row r2             x1 + x2 >= 8",
        "  lower bound of x1  x1 >= 3",
        "",
        "Multiply and add, and every variable cancels",
        "  -1 *  row r1             -2 x1 - x2  >= -10",
        "   1 *  row r2                x1 + x2  >= 8",
        "   1 *  lower bound of x1          x1  >= 3",
        "        sum                         0  >= 1, which is false",
    ]


@pytest.mark.parametrize(
    ("problem", "members"),
    [
        (make_problem([1], bounds=[(2, 1)]), [("x1", "upper"), ("x1", "lower")]),
        (make_problem([1], [(2, [1], 1)]), [("r1", "upper"), ("r1", "lower")]),
        (make_problem([1], [(2, [0], 1)]), [("r1", "lower")]),
        (make_problem([1], [(None, [0], -1)]), [("r1", "upper")]),
    ],
)
def test_crossed_limits_and_empty_rows(problem, members):
    found = conflict(problem)
    assert [(member.name, member.side) for member in found.members] == members
    assert_irreducible(problem, found)


def test_at_the_time_limit_the_conflict_is_proven_but_not_irreducible():
    found = conflict(solve(overconstrained(1, m=40), "simplex"), time_limit=0)
    assert not found.irreducible
    assert "cut short" in str(found)
    assert solve(found.problem, "simplex").status == "infeasible"
    with pytest.raises(NotAvailable, match="time limit"):
        conflict(PLAN, time_limit=0)


def test_only_an_infeasible_model_has_a_conflict():
    with pytest.raises(NotAvailable, match="the model's status is optimal"):
        conflict(make_problem([1]))
    with pytest.raises(NotAvailable, match="the LP relaxation's status is optimal"):
        conflict(exactlp.solve(make_problem([1], [(1, [2], 1)], integer={0}), relax=True))
    with pytest.raises(NotAvailable, match="the model's status is optimal"):
        conflict(make_problem([1], [(2, [2], 2)], integer={0}))
    assert conflict(PLAN.replace(integer=(True,) * 3)).rows == ("r1", "r2")


def test_long_numbers_and_odd_names_are_safe_to_print():
    tiny = Fraction(1, 10**5000)
    problem = make_problem([1], [(None, [1], -tiny)]).replace(row_names=("a\x1b[2J",))
    found = conflict(problem)
    assert found.total == tiny
    assert "~1e-5000" in str(found)
    assert "\x1b" not in str(found)
    assert len(found.to_dict()["total"]) == 5003
    assert "~" not in repr(found.members) and "5,001 digits" in repr(found.members)


def test_command_line(cli, tmp_path):
    exactlp.write(PLAN, tmp_path / "plan.lp")
    assert "0  >= 1, which is false" in cli("solve", tmp_path / "plan.lp", "--conflict").out
    report = json.loads(cli("solve", tmp_path / "plan.lp", "--conflict", "--json").out)["conflict"]
    assert (report["irreducible"], report["total"]) == (True, "1")
    assert report["members"][0] == {
        "kind": "row",
        "name": "r1",
        "side": "upper",
        "limit": "10",
        "multiplier": "-1",
    }


def test_a_budget_of_work_cuts_the_reduction_short_with_a_true_conflict():
    model = exactlp.Model()
    x, y = model.add_variable("x", lower=None), model.add_variable("y", lower=None)
    model.add_constraints([x + y >= 1, x + 2 * y >= 1, x + y <= 0, x + 2 * y <= 0])
    problem, farkas = model.to_problem(), Vector.of([1, 1, -1, -1])
    whole, cut = (linear_conflict(problem, farkas, lambda: None, work) for work in (10**6, 0))
    assert (len(whole.members), whole.irreducible) == (2, True)
    assert (len(cut.members), cut.irreducible, cut.total) == (4, False, 2)
