import itertools
import json
import random

import exactlp
from exactlp import Model, conflict
from exactlp.analysis import integer_conflict
from tests.logical_programs import cases, random_logical_model
from tests.lps import DATA

CRATES = DATA.parent.parent / "examples" / "crates.lp"


def without(problem, member):
    if member.kind == "integrality":
        field, value, position = "integer", False, problem.column_index[member.name]
    else:
        index = problem.row_index if member.kind == "row" else problem.column_index
        field, value, position = f"{member.kind}_{member.side}", None, index[member.name]
    entries = list(getattr(problem, field))
    entries[position] = value
    return problem.replace(**{field: tuple(entries)})


def assert_irreducible(found):
    assert found.irreducible
    assert exactlp.check(found.problem, found.certificate).status == "infeasible"
    for member in found.members:
        assert exactlp.solve(without(found.problem, member)).status == "optimal"
    p = found.problem
    limits = p.row_lower + p.row_upper + p.column_lower + p.column_upper
    assert len(found.members) == sum(p.integer) + sum(limit is not None for limit in limits)


def test_only_what_is_needed_is_named():
    found = conflict(exactlp.read(CRATES))
    assert (found.rows, found.integers) == (("order",), ("small", "large"))
    assert found.bounds == (("small", "lower"), ("large", "lower"))
    assert_irreducible(found)


def test_parity_needs_no_bound():
    model = Model()
    x, y = (model.add_variable(name, upper=9, integer=True) for name in "xy")
    model.add_constraint(2 * x - 4 * y == 1, "odd")
    found = conflict(exactlp.solve(model))
    assert (found.rows, found.bounds, found.integers) == (("odd",), (), ("x", "y"))


def test_random_models_that_only_integrality_breaks():
    def drawn(seed):
        rng, model = random.Random(seed), Model()
        x = [model.add_variable(f"x{j}", upper=2, integer=j < 4) for j in range(5)]
        for _ in range(3):
            body = sum(rng.randint(2, 9) * rng.choice((-1, 1)) * v for v in rng.sample(x, 3))
            model.add_constraint(body == rng.randint(0, 5))
        return model

    def is_suitable(model):
        statuses = [exactlp.solve(model, relax=relax).status for relax in (True, False)]
        return statuses == ["optimal", "infeasible"]

    for model in itertools.islice(filter(is_suitable, map(drawn, itertools.count())), 4):
        assert_irreducible(conflict(model))


def test_a_search_that_is_cut_short_still_proves_its_conflict(monkeypatch):
    infeasible = exactlp.solve(exactlp.read(CRATES))
    monkeypatch.setattr(integer_conflict, "_BUDGET_FACTORS", (0,))
    found = conflict(infeasible)
    assert not found.irreducible and "cut short" in str(found)
    assert exactlp.check(found.problem, found.certificate).status == "infeasible"


def test_an_indicator_can_be_a_member():
    model = Model()
    z, x = model.add_variable("z", binary=True), model.add_variable("x")
    model.add_indicator(z, x <= -1, name="gate")
    model.add_indicator(z, x <= 7)
    model.add_constraint(z >= 1)
    for found in (conflict(model), conflict(exactlp.solve(model))):
        assert (found.logical, found.bounds) == ((("indicator", "gate"),), (("x", "lower"),))
        assert "1 row, 1 bound and 1 logical constraint" in str(found)
        assert "z = 1 -> x <= -1" in str(found)


def test_logical_conflicts_agree_with_enumeration_of_the_cases():
    def is_feasible(problem):
        return any(exactlp.solve(case).status != "infeasible" for case in cases(problem))

    kinds = set()
    for seed in range(80):
        problem = random_logical_model(seed).to_problem()
        # Without their bounds, general integers may keep a trial from ever ending.
        problem = problem.replace(integer=tuple(map(problem.is_binary, range(len(problem.costs)))))
        if (
            exactlp.solve(problem).status != "infeasible"
            or not (found := conflict(problem)).logical
        ):
            continue
        alone = found.problem
        assert found.irreducible and not is_feasible(alone)
        assert exactlp.check(alone, found.certificate).status == "infeasible"
        kinds |= {kind for kind, _ in found.logical}
        for field in ("indicators", "sets", "semicontinuous"):
            entries = getattr(alone, field)
            for k in range(len(entries)):
                assert is_feasible(alone.replace(**{field: entries[:k] + entries[k + 1 :]}))
    assert kinds == {"indicator", "set", "semi-continuity"}


def test_the_command(cli):
    done = cli("solve", CRATES, "--conflict", "--json")
    found = json.loads(done.out)["conflict"]
    assert done.code == 0 and found["irreducible"] and "proof" in found["certificate"]
    assert [m["name"] for m in found["members"] if m["kind"] == "integrality"] == ["small", "large"]
