import copy
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq

from exactlp import ExactLPWarning, InputError, Model, between


@pytest.fixture
def model():
    return Model()


@pytest.fixture
def xy(model):
    return model.add_variable("x"), model.add_variable("y")


def by_name(expression):
    return {x.name: a for x, a in expression.terms.items()}, expression.constant


@pytest.mark.parametrize("seed", range(30))
def test_any_graph_of_operations_agrees_with_plain_vectors(model, seed):
    rng = random.Random(seed)
    xs = list(model.add_variables("x", 3).values())
    pool = [(x, np.array([Fraction(k == j) for k in range(4)])) for j, x in enumerate(xs)]
    one = np.array([0, 0, 0, 1], dtype=object)
    for _ in range(80):
        (e, u), (f, v) = rng.choice(pool), rng.choice(pool)
        k = Fraction(rng.randint(-3, 3), rng.randint(1, 2))
        choices = [
            (e + f, u + v),
            (e - f, u - v),
            (e - k * f, u - k * v),
            (e * k, u * k),
            (k - e, k * one - u),
            (e + k, u + k * one),
            (-e / 3, -u / 3),
        ]
        pool.append(rng.choice(choices))
        if rng.random() < 0.1:
            repr(rng.choice(pool)[0])  # collects the terms of a node that others share
    rng.shuffle(pool)
    for e, u in pool:
        assert [*(e.terms.get(x, 0) for x in xs), e.constant] == list(u)
        assert all(e.terms.values())


def test_adding_in_place_changes_no_other_name(xy):
    x, y = xy
    first = second = x + y
    second += x
    third = first + 2 * y
    assert [repr(e) for e in (first, second, third, x)] == ["x + y", "2*x + y", "x + 3*y", "x"]


def test_a_shared_operand_is_visited_once(xy):
    total = xy[0] + 0
    for _ in range(300):
        total = total + total
    assert by_name(total) == ({"x": 2**300}, 0)


@pytest.mark.parametrize("clone", [lambda v: pickle.loads(pickle.dumps(v)), copy.deepcopy])
def test_deep_sums_need_no_recursion(xy, clone):
    x, y = xy
    left, right = sum(x for _ in range(5000)), 0
    for _ in range(5000):
        right = y + right
    assert by_name(clone(left - right)) == ({"x": 5000, "y": -5000}, 0)
    assert repr(clone(left + 1 <= 3)) == "5000*x + 1 <= 3"


@pytest.mark.parametrize(
    "tenth",
    [
        0.1,
        "0.1",
        "1/10",
        Decimal("0.1"),
        Fraction(1, 10),
        mpq(1, 10),
        np.float64(0.1),
        np.float32(0.1),
        np.array(0.1),
    ],
)
def test_every_kind_of_number_is_exact_on_either_side(xy, tenth):
    x, _ = xy
    assert {repr(e) for e in (tenth * x, x * tenth)} == {"1/10*x"}
    assert {repr(e) for e in (tenth + x, x + tenth, -(tenth - x) + "1/5")} == {"x + 1/10"}
    assert {repr(e) for e in (tenth <= x, x >= tenth)} == {"x >= 1/10"}
    assert repr(tenth == x) == "x == 1/10"


def test_float_modes(xy):
    with pytest.warns(ExactLPWarning, match="0.3333333333333333"):
        xy[0] * (1 / 3)
    z = Model(floats="binary").add_variable("z", upper=0.1)
    assert by_name(0.1 * z) == ({"z": Fraction(0.1)}, 0)
    assert z.upper == Fraction(0.1)
    with pytest.raises(InputError, match="floats"):
        Model(floats="round")


def test_arrays_work_entry_by_entry(model, xy):
    x, y = xy
    tenths = np.array([0.1, 0.2], dtype=np.float32)
    assert repr(list(tenths * x)) == "[1/10*x, 1/5*x]"
    assert repr(list(np.array([1, 2]) - y)) == "[-y + 1, -y + 2]"
    assert repr(list(np.array([1, 2]) <= x)) == "[x >= 1, x >= 2]"
    products = np.array([[1, 2], [3, 4]]) @ np.array([x, y])
    rows = model.add_constraints(between(None, products, np.array([5, 6])), "cap")
    assert repr(rows[1]) == "<Row cap[1]: 3*x + 4*y <= 6>"


def test_a_row_keeps_the_direction_in_which_it_was_written(xy):
    x, y = xy
    assert repr(2 * x <= y) == "2*x - y <= 0"
    assert repr(x >= 2 * y) == "x - 2*y >= 0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 <= x <= 3", "no truth value"),
        ("bool(x == y)", "no truth value"),
        ("np.array([x, y]) <= 1", "no truth value"),
        ("x < 1", "strict"),
        ("1 < x", "strict"),
        ("x != 1", "!="),
        ("x * y", "not linear"),
        ("x / y", "not linear"),
        ("1 / x", "not linear"),
        ("x ** 2", "not linear"),
        ("abs(x)", "not linear"),
        ("x / 0", "zero"),
        ("x * np.nan", "not a finite number"),
        ("x <= np.nan", "upper: nan"),
        ("x == np.inf", "not a finite number"),
        ("x + [1]", "not a rational number"),
        ("x + Model().add_variable('z')", "different models"),
        ("between(y, x, 3)", "lower must be a number"),
    ],
)
def test_what_is_not_linear_is_refused(xy, text, words):
    with pytest.raises(InputError, match=words):
        eval(text, {"x": xy[0], "y": xy[1], "np": np, "Model": Model, "between": between})


def test_variables_serve_as_keys_and_constants_as_factors(xy):
    x, y = xy
    assert {x: 1, y: 2}[y] == 2
    assert repr((x - x + 2) * y) == "2*y"
    assert repr(x <= np.inf) == "x <= inf"


def test_a_model_warns_of_its_first_few_long_floats_only(xy):
    with pytest.warns(ExactLPWarning) as caught:
        products = [xy[0] * (k + 1 / 3) for k in range(100)]
    assert [warning.filename for warning in caught] == [__file__] * 5
    assert by_name(products[-1]) == ({"x": Fraction(str(99 + 1 / 3))}, 0)
