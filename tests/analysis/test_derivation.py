"""A derivation adds up to the optimum, and is short."""

import json
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import Model
from tests.lps import make_problem, random_lp
from tests.processes import ROOT

WORKSHOP = ROOT / "examples" / "workshop.lp"


@pytest.mark.parametrize("seed", range(60))
def test_the_members_add_up_to_the_optimum(seed):
    problem = random_lp(seed)
    result = exactlp.solve(problem)
    if result.status != "optimal":
        with pytest.raises(exactlp.NotAvailable, match=result.status):
            exactlp.derivation(result)
        return
    found, left, right = exactlp.derivation(result), Counter(), 0
    for member in found.members:
        if member.kind == "row":
            k = problem.row_index[member.name]
            terms, sides = zip(*problem.rows[k]), (problem.row_lower, problem.row_upper)
        else:
            k = problem.column_index[member.name]
            terms, sides = [(k, 1)], (problem.column_lower, problem.column_upper)
        assert member.limit == sides[member.side == "upper"][k]
        assert (problem.sense.sign * member.multiplier > 0) == (member.side == "lower")
        left.update({j: member.multiplier * a for j, a in terms})
        right += member.multiplier * member.limit
    assert [left[j] for j in range(problem.column_count)] == [
        found.divisor * c for c in problem.costs
    ]
    assert Fraction(right) / found.divisor + problem.constant == result.objective
    assert str(found).startswith("Derivation") and found.latex().count("\\times") == len(
        found.members
    )


def test_one_row_is_preferred_to_many():
    model = Model()
    x = model.add_variables("x", 6)
    for k in range(6):
        model.add_constraint(x[k] <= 1)
    model.add_constraint(sum(x.values()) <= 6, name="all")
    model.maximize(sum(x.values()))
    result = exactlp.solve(model, "simplex")
    assert sum(map(bool, result.duals.values())) > 1
    assert exactlp.derivation(result).rows == ("all",)


def test_the_command_shows_whole_multipliers(cli):
    assert cli("solve", WORKSHOP, "--derivation").out.endswith(
        "   200 *  row steel       4 x + 11 y  <= 880\n"
        "  1300 *  row wood             x + y  <= 150\n"
        "          sum        2100 x + 3500 y  <= 371000\n"
        "Divide by 7: objective <= 53000, which the optimal point reaches\n"
    )
    data = json.loads(cli("solve", WORKSHOP, "--derivation", "--json").out)["derivation"]
    assert data["divisor"] == "7" and "300 x + 500 y &\\le 53000" in data["latex"]


def test_names_stay_text_in_latex():
    problem = make_problem([1, 1], [(1, [1, 1], None)])
    odd = problem.replace(row_names=("\\end{x}%",), column_names=("$&", "y[1,2]"))
    latex = exactlp.derivation(odd).latex()
    assert latex.count("\\end") == 1 and not {"%", "$"} & set(latex) and "y_{1,2}" in latex
    alike = problem.replace(column_names=("x1", "x[1]"))
    assert "x_{1}" not in exactlp.derivation(alike).latex()


def test_an_integer_model_needs_its_relaxation(cli):
    whole = make_problem([1], [(1, [2], None)], integer=[0])
    with pytest.raises(exactlp.InputError, match="linear programs"):
        exactlp.derivation(whole)
    assert exactlp.derivation(exactlp.solve(whole, relax=True)).objective == Fraction(1, 2)
    assert cli("solve", ROOT / "examples" / "queens.lp", "--derivation").code == 2
