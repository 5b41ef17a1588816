import copy
import pickle
import re
from fractions import Fraction

import numpy as np
import pytest

import exactlp
from exactlp import InputError, Model, between, solve
from tests.lps import random_lp


@pytest.fixture
def plan():
    model = Model("plan")
    x, y = model.add_variable("x"), model.add_variable("y", upper=60)
    model.add_constraint(4 * x + 11 * y <= 880, name="steel")
    model.add_constraint(x + y <= 150, name="wood")
    model.maximize(300 * x + 500 * y)
    return model


def test_a_result_answers_by_variable_expression_row_and_name(plan):
    x, y = plan.variables.values()
    result = solve(plan)
    assert (result.objective, result[x], result["y"], result[x / 3 - y + 1]) == (
        53000,
        110,
        40,
        Fraction(-7, 3),
    )
    assert result.duals["steel"] == result.duals[plan.constraints["steel"]] == Fraction(200, 7)
    assert dict(result.activities) == {"steel": 880, "wood": 150}
    assert result.values[x] == 110


def test_default_and_repeated_names():
    model = Model()
    made = [model.add_variable(name) for name in (None, "a", "a")]
    assert [x.name for x in made] == ["x1", "a", "a_"]
    made += [model.add_variable(name) for name in ("x1", "a_", None)]
    names = ["x1_", "a", "a__", "x1", "a_", "x6"]
    assert [x.name for x in made] == list(model.to_problem().column_names) == names
    assert model.variables["a__"] is made[2]
    assert model.add_constraint(made[0] <= 1).name == "r1"
    with pytest.raises(KeyError, match="did you mean 'x6'"):
        model.variables["X6"]


def test_a_result_follows_a_variable_whose_default_name_moves():
    model = Model()
    first = model.add_variable(lower=7)
    result = solve(model)
    model.add_variable("x1")
    assert first.name == "x1_"
    assert result[first] == result.values[first] == 7


def test_a_stranger_never_gets_another_columns_value(plan):
    result, twin = solve(plan), copy.deepcopy(plan)
    late, twins = plan.add_variable("z", lower=1), twin.add_variable("z", lower=2)
    other = Model()
    namesake = other.add_variable("x")
    for stranger in (late, namesake, namesake + 1):
        with pytest.raises(InputError, match="was not in the model that was solved"):
            result[stranger]
    for ask in (
        lambda: solve(plan)[twins],
        lambda: result.values[namesake],
        lambda: result.reduced_costs[namesake],
        lambda: result.duals[other.add_constraint(namesake <= 1, "steel")],
    ):
        with pytest.raises(InputError, match="was not in the model that was solved"):
            ask()
    with pytest.raises(InputError, match="not a row"):
        result.duals[plan.variables["x"]]
    assert namesake not in result.values


def test_changes_between_solves(plan):
    x, y = plan.variables.values()
    steel, wood = plan.constraints.values()
    first = solve(plan)
    assert plan.to_problem() is first.problem
    y.upper = 30
    assert solve(plan, basis=first.basis).objective == 51000
    wood.upper = 100
    assert solve(plan).objective == 36000
    wood.expression += y + 10
    assert repr(wood) == "<Row wood: x + 2*y <= 90>"
    assert solve(plan).objective == 27000
    plan.remove_constraint("wood")
    assert solve(plan).objective == 66000
    plan.minimize(x - y + 1)
    assert solve(plan).objective == -29
    x.integer = True
    assert plan.to_problem().integer == (True, False)
    assert (first[x], first.duals[wood], first.duals[steel]) == (
        110,
        Fraction(1300, 7),
        Fraction(200, 7),
    )


def test_a_row_is_found_after_an_earlier_one_is_removed():
    model = Model()
    x = model.add_variable()
    loose, tight = model.add_constraint(x <= 5), model.add_constraint(2 * x <= 4)
    model.maximize(x)
    before = solve(model)
    model.remove_constraint(loose)
    assert tight.name == "r1"
    assert before.duals[tight] == solve(model).duals[tight] == Fraction(1, 2)
    with pytest.raises(InputError, match="not a row of this model"):
        model.remove_constraint(loose)


@pytest.mark.parametrize("seed", range(20))
def test_a_model_from_a_problem_keeps_it_and_can_be_changed(seed):
    problem = random_lp(seed).replace(name="p", objective_name="cost", clusters=(("a", (0,)),))
    model = Model.from_problem(problem)
    x = model.variables["x1"]
    assert model.to_problem() is problem
    x.lower = x.lower
    assert model.to_problem() is not problem
    assert model.to_problem() == problem
    x.upper = 99
    assert model.to_problem() == problem.replace(
        column_upper=(99 + 0 * problem.constant, *problem.column_upper[1:])
    )


def test_a_copy_is_independent(plan):
    other = copy.copy(plan)
    other.variables["y"].upper = 0
    assert (solve(plan).objective, solve(other).objective) == (53000, 45000)


def test_families_two_sided_rows_and_clusters():
    model = Model()
    ship = model.add_variables(
        "ship", ["a", "b"], 2, upper={(s, t): t + 1 for s in "ab" for t in (0, 1)}
    )
    pick = model.add_variables("pick", {frozenset(): 1}, integer=True, lower=None)
    rows = model.add_constraints(
        {s: between(1, ship[s, 0] + ship[s, 1] + 1, 3) for s in "ab"}, "out"
    )
    model.add_constraint(between(None, sum([]), 0.5))
    model.add_cluster("ships", ship)
    model.maximize(sum(ship.values()))
    assert list(model.variables)[:4] == ["ship[a,0]", "ship[a,1]", "ship[b,0]", "ship[b,1]"]
    assert (ship["b", 1].upper, pick[frozenset()].lower, pick[frozenset()].integer) == (
        2,
        None,
        True,
    )
    assert repr(rows["b"]) == "<Row out[b]: 0 <= ship[b,0] + ship[b,1] <= 2>"
    assert model.to_problem().clusters == (("ships", (0, 1, 2, 3)),)
    assert solve(model, relax=True).objective == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("m.add_variable(3)", "name must be"),
        ("m.add_variable(lower=float('nan'))", "lower: nan"),
        ("m.add_variable(upper=-float('inf'))", "upper: -inf"),
        ("m.add_variable(integer='no')", "integer must be"),
        ("m.add_variables('v', [1, 1])", "keys must be distinct"),
        ("m.add_variables('v', [[1]])", "keys must be hashable"),
        ("m.add_variables('v', 2, upper={0: 1})", "upper has no entry for the key 1"),
        ("m.add_constraint(z <= 1)", "constraint: z has variables of another model"),
        ("m.add_constraint(x + 1)", "constraint must be a comparison"),
        ("m.add_constraint(sum([]) <= 1)", "may be empty"),
        ("m.add_constraints([x <= 1, 5])", "constraint must be a comparison"),
        ("m.add_constraints(x <= 1)", "constraints must be a collection"),
        ("m.minimize(z)", "objective: z has variables of another model"),
        ("m.minimize(x <= 1)", "objective must be"),
        ("m.add_cluster('c', [z])", "variables: z"),
    ],
)
def test_an_error_names_the_argument_and_changes_nothing(plan, text, words):
    before = plan.to_problem()
    with pytest.raises(InputError, match=words):
        eval(text, {"m": plan, "x": plan.variables["x"], "z": Model().add_variable("z")})
    assert plan.to_problem() == before


def test_a_misspelt_attribute_is_an_error(plan):
    with pytest.raises(AttributeError):
        plan.variables["x"].uper = 3


def test_models_and_results_can_be_pickled(plan):
    x = plan.variables["x"]
    model, result = (pickle.loads(pickle.dumps(value)) for value in (plan, solve(plan)))
    assert result[x] == result[model.variables["x"]] == solve(model)[x] == 110
    assert exactlp.check(model, result.certificate).objective == 53000
    model.variables["y"].upper = 0
    assert solve(model).objective == 45000


def test_displays_stay_short():
    model = Model("big")
    xs = model.add_variables("x", 300, upper=10**5000)
    model.add_constraints(x >= 1 for x in xs.values())
    model.maximize(sum(xs.values()))
    result = solve(model)
    assert repr(model) == "<Model 'big': maximize, 300 rows, 300 columns, 300 non-zeros>"
    assert repr(model.objective).endswith("x[9] + ... (300 terms)")
    assert max(map(len, map(repr, (result, model.variables, result.values)))) < 700
    assert "280 more rows" in model._repr_latex_()
    assert "280 more" in result._repr_html_()
    assert len(model._repr_latex_() + result._repr_html_()) < 10_000


def test_a_notebook_shows_mathematics_and_tables(plan):
    assert r"4\,\text{x} + 11\,\text{y} \le 880 & \text{steel}" in plan._repr_latex_()
    assert (plan.variables["x"] / 2 >= -1)._repr_latex_() == r"$\frac{1}{2}\,\text{x} \ge -1$"
    assert "<td>steel</td><td>200/7</td><td>28.57142857</td>" in solve(plan)._repr_html_()


def test_names_stay_text_in_a_notebook():
    model, name = Model(), "<b>$}\\href{a}&%\x1b"
    row = model.add_constraint(model.add_variable(name) >= 1, name)
    for latex in (model._repr_latex_(), row._repr_latex_()):
        assert not re.search(r"<|\$|\\href|\x1b|[^\\]%", latex.strip("$"))
        assert len(re.findall(r"(?<!\\){", latex)) == len(re.findall(r"(?<!\\)}", latex))
    page = solve(model)._repr_html_()
    assert "<td>&lt;b&gt;$}\\href{a}&amp;%\\x1b</td>" in page


def test_a_family_takes_its_bounds_from_lists_and_arrays():
    model = Model()
    x = model.add_variables("x", "ab", 3, upper=np.array([[1, 2, 3], [4, 5, np.inf]]))
    y = model.add_variables("y", np.array(2), lower=[None, "1/3"], integer=np.array([True, False]))
    assert [x["a", 2].upper, x["b", 0].upper, x["b", 2].upper] == [3, 4, None]
    assert [(v.lower, v.integer) for v in y.values()] == [(None, True), (Fraction(1, 3), False)]


@pytest.mark.parametrize(
    ("keys", "given", "message"),
    [
        ((2, 3), {"upper": [[1, 2]] * 3}, "upper must have the shape of the keys, 2 by 3"),
        ((2, 2), {"lower": [1, 2]}, "lower must have the shape"),
        ((2,), {"lower": [1, 2, 3]}, "lower must have the shape"),
        ((2,), {"integer": np.ones((2, 2))}, "integer must be True or False"),
        (({"a", "b"},), {"upper": [1, 2]}, "a set of keys has no order"),
    ],
)
def test_bounds_that_do_not_fit_the_keys_add_nothing(keys, given, message):
    model = Model()
    with pytest.raises(InputError, match=message):
        model.add_variables("x", *keys, **given)
    assert not model.variables


def test_a_matrix_of_constraints_is_keyed_by_both_positions(plan):
    x, y = plan.variables.values()
    rows = plan.add_constraints(between(0, np.array([[x, y], [x + y, x - y]]), [4, 5]), "g")
    assert repr(rows[1, 0]) == "<Row g[1,0]: 0 <= x + y <= 4>"
    assert len(rows) == 4


def test_a_cluster_needs_a_collection(plan):
    with pytest.raises(InputError, match="variables must be a collection"):
        plan.add_cluster("one", plan.variables["x"])


def test_a_result_takes_a_family_and_says_why_an_integer_optimum_has_no_duals():
    model = exactlp.Model()
    x = model.add_variables("x", "ab", upper={"a": "3/2", "b": 2}, integer=True)
    model.maximize(x["a"] + x["b"])
    result = exactlp.solve(model)
    assert result[x] == {"a": 1, "b": 2}
    assert result[[x["b"] / 4, "x[a]"]] == [Fraction(1, 2), 1]
    with pytest.raises(exactlp.InputError, match="dict or list of them, not None"):
        result[[None]]
    with pytest.raises(exactlp.NotAvailable, match="only an LP has that; relax=True"):
        _ = result.duals
