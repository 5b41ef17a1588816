"""The search agrees with enumeration on models with logical constraints."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import Model
from exactlp.proof import Enforce, SemiBranch, SetBranch
from tests.integer_programs import solve_with
from tests.logical_programs import KINDS, enumerate_cases, random_logical_model
from tests.lps import DATA, answer, expected_rows


@pytest.mark.parametrize(("name", "status", "objective", "note"), expected_rows("logical"))
def test_samples(name, status, objective, note, tmp_path):
    model = exactlp.read(DATA / "logical" / name)
    result = exactlp.solve(model)
    assert answer(result) == (status, Fraction(objective))
    path = exactlp.write_certificate(result, tmp_path / "proof.json")
    assert exactlp.check(model, path).objective == Fraction(objective)


@pytest.mark.parametrize("kinds", [*[[kind] for kind in KINDS], KINDS], ids="+".join)
def test_random_models_agree_with_enumeration(kinds):
    statuses, steps = Counter(), set()
    for seed in range(24 if len(kinds) == 1 else 8):
        problem = random_logical_model(seed, kinds).to_problem()
        expected = enumerate_cases(problem)
        statuses[expected[0]] += 1
        for result in (
            exactlp.solve(problem),
            exactlp.solve(problem, "dual-simplex", textbook=True),
            solve_with(problem, tiny_nonzeros=0, first_turn=2, head_start=100),
            solve_with(problem, tiny_nonzeros=0, linearisation=False),
        ):
            assert answer(result) == expected, seed
            if proof := getattr(result.certificate.outcome, "proof", None):
                steps.update(map(type, proof.steps))
    assert len(statuses) == 3 or len(kinds) > 1
    assert steps & {Enforce, SetBranch, SemiBranch}


def test_an_unbounded_relaxation_says_nothing_of_the_model():
    model = Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("x")
    model.add_indicator(z, x <= 7)
    closed = model.add_indicator(z, x <= 10**30, value=0)
    model.maximize(x + z)
    assert answer(exactlp.solve(model, relax=True)) == ("unbounded", None)
    assert answer(exactlp.solve(model)) == ("optimal", 10**30)
    model.remove_constraint(closed)
    result = exactlp.solve(model)
    assert (result.status, result[z], result.ray[z]) == ("unbounded", 0, 0)


def test_a_ray_that_breaks_a_set_is_no_ray():
    model = Model()
    x, y = model.add_variable("x"), model.add_variable("y")
    model.add_constraint(x - y <= 3)
    model.add_sos([x, y])
    model.maximize(x)
    assert answer(exactlp.solve(model)) == ("optimal", 3)


def test_an_indicator_whose_sides_cross_fixes_its_binary():
    model = Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("x", lower=None)
    model.add_indicator(z, exactlp.between(2, x, 1))
    model.maximize(z)
    assert answer(exactlp.solve(model)) == ("optimal", 0)
    z.lower = 1
    assert answer(exactlp.solve(model, "simplex")) == ("infeasible", None)


def test_a_long_set_is_halved():
    """The root of a piecewise-linear function with 200 pieces."""
    model = Model()
    weights = list(model.add_variables("w", 201).values())
    model.add_constraint(sum(weights) == 1)
    model.add_constraint(sum((k * k - 5000) * w for k, w in enumerate(weights)) == 0)
    model.add_sos(weights, type=2)
    model.minimize(sum(k * w for k, w in enumerate(weights)))
    result = exactlp.solve(model)
    assert result.objective == 70 + Fraction(100, 141)
    assert result.statistics.nodes < 40


def test_a_stopped_search_proves_its_bound():
    model = exactlp.read(DATA / "logical" / "indicator_unbounded_column.lp")
    result = exactlp.solve(model, "simplex", textbook=True, node_limit=1)
    assert (result.status, result.bound) == ("unknown", 15)


@pytest.mark.parametrize("method", ["ellipsoid", "seidel", "perceptron"])
def test_a_method_without_branching_refuses_by_name(method):
    model = exactlp.read(DATA / "logical" / "sos1.lp")
    with pytest.raises(exactlp.InputError, match=f"'{method}' takes no .* 1 special ordered set"):
        exactlp.solve(model, method)
    assert exactlp.solve(model, method, relax=True).objective == Fraction(19, 3)


def subsystem(seed, rows=14):
    """Drop the fewest rows over free columns. Half of the binaries say "keep"."""
    rng, model = random.Random(seed), Model()
    x, dropped = model.add_variables("x", 2, lower=None).values(), 0
    for k in range(rows):
        y = model.add_variable(binary=True)
        total = sum(rng.randint(-5, 5) * v for v in x)
        model.add_indicator(y, total <= rng.randint(-6, 3), value=k % 2)
        dropped += 1 - y if k % 2 else y
    model.minimize(dropped)
    return model.to_problem()


def fixed_charges(seed):
    """Columns of either sign, each limited by a switch of either sense, in covering rows."""
    rng, model, amounts, cost = random.Random(seed), Model(), [], 0
    for _ in range(10):
        sign, near, value = rng.choice([1, -1]), rng.randint(-1, 1), rng.randint(0, 1)
        x = model.add_variable(None, *[near, None][::sign])
        z = model.add_variable(binary=True)
        amounts.append(sign * (x - near))
        model.add_indicator(z, rng.randint(1, 3) * amounts[-1] <= rng.choice([0, 0, 1]), value)
        cost += rng.randint(1, 4) * amounts[-1] + rng.randint(10, 30) * (1 - z if value else z)
    for _ in range(7):
        *given, taken = (rng.randint(1, 3) * amount for amount in rng.sample(amounts, 4))
        model.add_constraint(sum(given) - taken >= Fraction(rng.randint(8, 20), 2))
    model.minimize(cost)
    return model.to_problem()


@pytest.mark.parametrize(
    ("family", "switch"), [(subsystem, "benders_cuts"), (fixed_charges, "switched_row_cuts")]
)
def test_cuts_keep_the_optimum_and_shrink_the_tree(family, switch):
    nodes, off = Counter(), {"benders_cuts": False, "switched_row_cuts": False, "tiny_nonzeros": 0}
    for seed in range(4):
        results = {
            cuts: solve_with(family(seed), **(off | {switch: cuts})) for cuts in (True, False)
        }
        assert results[True].objective == results[False].objective
        nodes.update({cuts: result.statistics.nodes for cuts, result in results.items()})
    assert 2 * nodes[True] < nodes[False]


def test_big_m_rows_let_cuts_and_propagation_see_an_indicator():
    model, events = Model(), []
    z, x = model.add_variable("z", binary=True), model.add_variable("x", upper="15/2")
    model.add_indicator(z, x <= 1, value=0)
    model.maximize(x - 3 * z)
    assert exactlp.solve(model, observer=events.append).statistics.nodes == 1
    (row,) = [event.inequality for event in events if getattr(event, "kind", "") == "big M"]
    assert (row.coefficients, row.relation, row.value) == ((13, -2), ">=", -2)
