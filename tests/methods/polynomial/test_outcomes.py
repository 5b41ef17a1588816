"""What the ellipsoid method and the perceptron must both do."""

import json
import random
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import run as run_module
from tests.lps import DATA, answer, brute_force, expected_rows, make_problem, random_lp
from tests.processes import FLOATING_POINT, modules_loaded_by

pytestmark = pytest.mark.parametrize("method", ["ellipsoid", "perceptron"])

FREE = (None, None)
CASES = {
    "the textbook perturbation makes it feasible": (
        make_problem([0], [(None, [1], 0), (None, [-1], -1)], [FREE]),
        ("infeasible", None),
    ),
    "no dyadic centre is feasible": (
        make_problem([1], [(None, [3], 1), (None, [-3], -1)], [FREE]),
        ("optimal", Fraction(1, 3)),
    ),
    "a zero row that holds": (make_problem([1], [(None, [0], 0)]), ("optimal", 0)),
    "a zero row that cannot": (make_problem([1], [(None, [0], -1)]), ("infeasible", None)),
    "a homogenised cone invites x0 = 0": (
        make_problem([1], [(1, [1], None), (100, [1], None), (0, [1], None)], [FREE]),
        ("optimal", 100),
    ),
    "an implied equation": (
        make_problem([1, 2], [(None, [3, 7], 13), (2, [3, 0], None), (11, [0, 7], None)]),
        ("optimal", Fraction(2, 3) + Fraction(22, 7)),
    ),
    "a line in the region": (
        make_problem([1, 1], [(1, [3, 3], 5)], [FREE, FREE]),
        ("optimal", Fraction(1, 3)),
    ),
    "no rows": (make_problem([1, 0], [], [FREE, FREE]), ("unbounded", None)),
    "no columns": (make_problem([], [(None, [], 1)], constant=7), ("optimal", 7)),
    "infeasible, and so is its dual": (
        make_problem([-1, -1], [(1, [1, -1], None), (1, [-1, 1], None)]),
        ("infeasible", None),
    ),
    "an optimum outside the first balls": (
        make_problem([1, 1], [(10**30, [1, 0], None), (0, [-7, 3], None)]),
        ("optimal", Fraction(10**31, 3)),
    ),
    "empty by less than the first perturbations": (
        make_problem([1, 1], [(None, [10**20, 1], 10**20), (1, [1, 0], None), (1, [0, 2], None)]),
        ("infeasible", None),
    ),
}


def dense(n, m, seed=0):
    rng = random.Random(seed)
    rows = [(None, [rng.randint(-10, 10) for _ in range(n)], rng.randint(1, 10)) for _ in range(m)]
    return make_problem([rng.randint(-10, 10) for _ in range(n)], rows, [(-50, 50)] * n)


@pytest.mark.parametrize("name", CASES)
def test_a_known_pitfall(method, name):
    problem, expected = CASES[name]
    assert answer(exactlp.solve(problem, method)) == expected


def test_degenerate_problems_agree_with_simplex_and_keep_their_bounds(method):
    seen = Counter()
    for seed in range(300):
        problem = random_lp(seed, 4, 9)
        result = exactlp.solve(problem, method, seed=seed)
        exactlp.check(problem, result.certificate)
        assert answer(result) == answer(exactlp.solve(problem, "simplex")), seed
        figures = result.statistics
        assert figures.get("bits", 0) <= figures.get("bit_bound", 0), seed
        assert figures.iterations <= figures.get("iteration_bound", 0), seed
        seen[result.status] += 1
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 50


def test_small_problems_agree_with_enumeration(method):
    for seed in range(1000, 1060):
        problem = random_lp(seed)
        assert answer(exactlp.solve(problem, method)) == brute_force(problem), seed


def test_many_more_rows_than_variables(method):
    problem = dense(2, 120)
    assert answer(exactlp.solve(problem, method)) == answer(exactlp.solve(problem, "simplex"))


def test_the_small_linear_traps(method):
    for name, status, objective, *_ in expected_rows("traps"):
        if (
            name.startswith("lp_")
            and len((model := exactlp.read(DATA / "traps" / name)).variables) < 8
        ):
            result = exactlp.solve(model, method)
            assert answer(result) == (status, Fraction(objective) if status == "optimal" else None)


def test_no_other_method_is_called(method):
    code = f"assert exactlp.solve(exactlp.read(sys.argv[1]), {method!r}).status == 'optimal'"
    loaded = modules_loaded_by(code, DATA / "certificates" / "optimal.lp")
    others = {"exactlp.guided", "exactlp.methods.simplex", "exactlp.methods.seidel"}
    assert not loaded & (FLOATING_POINT | others)


def test_a_model_far_too_large_gets_a_warning(method):
    with pytest.warns(
        exactlp.ExactLPWarning, match="far too large.*variables with .* rows.*'auto'"
    ):
        assert exactlp.solve(dense(80, 100), method, time_limit=0).reason == "time limit reached"


def test_a_hopeless_model_is_not_started(method):
    with pytest.warns(exactlp.ExactLPWarning, match="far too large"):
        result = exactlp.solve(make_problem([1] * 5000), method)
    assert result.reason == "the model is too large for this method"


def test_a_time_limit_keeps_the_best_point(method, monkeypatch):
    """The clock ticks once for each look at it."""
    problem, kept = dense(4, 10), []
    optimum = exactlp.solve(problem, "simplex").objective
    for limit in (2**k for k in range(4, 20)):
        ticks = iter(range(10**9))
        monkeypatch.setattr(run_module.time, "monotonic", lambda ticks=ticks: next(ticks))
        result = exactlp.solve(problem, method, time_limit=limit)
        monkeypatch.undo()
        if result.status != "unknown":
            break
        assert result.statistics.seconds < limit + 10
        if result.certificate.outcome.primal is not None:
            kept.append(result.objective)
    assert kept and min(kept) >= optimum == result.objective


def test_the_command_line(method, cli):
    done = cli("solve", DATA.parent.parent / "examples/workshop.lp", "--method", method, "--json")
    shown = json.loads(done.out)
    assert (shown["objective"], shown["dual"]) == ("53000", {"steel": "200/7", "wood": "1300/7"})
    assert {"iterations", "iteration_bound", "bits", "bit_bound"} <= shown["statistics"].keys()
