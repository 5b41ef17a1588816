import itertools
import json
import math
import random
from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError, Model, NotAvailable, repair
from tests.lps import DATA, make_problem

OVERBOOKED = DATA.parent.parent / "examples" / "overbooked.lp"


def told(found):
    return [(c.name, c.side, c.old, c.new) for c in found.changes]


def test_the_least_change_is_proven_and_enough():
    found = repair(exactlp.read(OVERBOOKED))
    assert told(found) == [("y", "lower", 50, 40)] and found.total == 10 and found.least
    assert exactlp.check(found.elastic, found.certificate).objective == 10
    assert exactlp.solve(found.problem).status == "optimal" and found.values["y"] == 40


def test_weights_by_name_object_and_side():
    model = exactlp.read(OVERBOOKED)
    y, orders = model.variables["y"], model.constraints["orders"]
    assert told(repair(model, weights={"y": 2})) == [("orders", "lower", 150, Fraction(265, 2))]
    assert told(repair(model, weights={y: None, orders: math.inf, "x": 9}))[0][0] == "steel"
    assert repair(model, weights={(y, "lower"): "1/2", y: 9}).total == 5
    free = repair(model, weights={"steel": 0})
    assert free.total == 0 and [change.name for change in free.changes] == ["steel"]
    with pytest.raises(NotAvailable, match="what may not move"):
        repair(model, weights=dict.fromkeys(["y", "steel", "orders"]))


def test_a_feasible_model_needs_no_change():
    found = repair(make_problem([-1]))
    assert (found.changes, found.total, found.least) == ((), 0, True)


def test_an_equation_stays_one_and_crossed_limits_are_mended():
    found = repair(make_problem([1], [(3, [4], 3)], integer={0}))
    assert told(found) == [("r1", "both", 3, 4)] and found.problem.row_lower == (4,)
    assert repair(make_problem([1], [(5, [1], 2)])).total == 3


@pytest.mark.parametrize("seed", range(6))
def test_an_integer_models_repair_is_the_least_that_enumeration_finds(seed):
    rng, model = random.Random(seed), Model()
    x = [model.add_variable(f"x{j}", upper=2, integer=True) for j in range(2)]
    rows = [([rng.randint(-4, 4) or 1 for _ in x], rng.randint(3, 9)) for _ in range(3)]
    for i, (line, side) in enumerate(rows):
        model.add_constraint(line[0] * x[0] + line[1] * x[1] == side, f"k{i}")

    def price(point):
        misses = [abs(line[0] * point[0] + line[1] * point[1] - side) for line, side in rows]
        outside = sum(max(0, -value, value - 2) for value in point)
        return misses[0] + 2 * misses[1] + misses[2] + outside

    found = repair(model, weights={"k1": 2})
    assert found.total == min(map(price, itertools.product(range(-36, 39), repeat=2)))
    assert exactlp.solve(found.problem).status == "optimal"


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"stel": 1}, "did you mean 'steel'"),
        ({"steel": -1}, "0 or more"),
        ({"steel": "dear"}, "the weight of steel"),
        ({3: 1}, "not a row, a variable or a name"),
        ([1, 2], "must be a dict"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        repair(exactlp.read(OVERBOOKED), weights=weights)


def test_a_name_of_a_row_and_a_column_must_say_which():
    model = make_problem([1], [(None, [1], -2)]).replace(row_names=("x1",))
    with pytest.raises(InputError, match="names a row and a column"):
        repair(model, weights={"x1": 3})
    assert repair(model, weights={"row:x1": 3}).changes[0].kind == "column"


def test_the_command(cli):
    done = cli("solve", OVERBOOKED, "--repair", "--weight", "y=inf", "--json")
    assert done.code == 0 and json.loads(done.out)["repair"]["total"] == "35/2"
    assert cli("solve", OVERBOOKED, "--weight", "y=1").code == 2
    assert cli("solve", OVERBOOKED, "--repair", "--weight", "z=1").code == 2
