from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.certificate import Optimal
from exactlp.errors import InternalError
from exactlp.guided import auto
from exactlp.vector import Vector
from tests import generators
from tests.lps import make_problem
from tests.processes import modules_loaded_by

PLAN = make_problem(
    [300, 500], [(None, [4, 11], 880), (None, [1, 1], 150)], [(0, None), (0, 60)], sense="maximize"
)
HEAVY = {"numpy", "scipy", "sympy", "networkx", "highspy", "flint", "rich", "matplotlib"}


def test_a_result_speaks_in_fractions():
    result = exactlp.solve(PLAN)
    assert (result.status, result.objective, result.bound) == ("optimal", 53000, 53000)
    assert dict(result.values) == {"x1": 110, "x2": 40}
    assert dict(result.duals) == {"r1": Fraction(200, 7), "r2": Fraction(1300, 7)}
    assert dict(result.activities) == {"r1": 880, "r2": 150}
    assert dict(result.reduced_costs) == {"x1": 0, "x2": 0}
    assert type(result.objective) is Fraction


@pytest.mark.parametrize("part", ["objective", "values", "duals", "ray", "bound", "reason"])
def test_what_an_outcome_lacks_names_its_status(part):
    result = exactlp.solve(make_problem([1], [(None, [1], -1)]))
    with pytest.raises(exactlp.NotAvailable, match="infeasible"):
        getattr(result, part)


def test_a_wrong_answer_never_reaches_the_user(monkeypatch):
    def claim_the_origin(problem, run):
        return Optimal(mpq(0), Vector.zeros(2), Vector.zeros(2))

    monkeypatch.setattr(auto, "auto", claim_the_origin)
    with pytest.raises(InternalError, match="checker refused"):
        exactlp.solve(PLAN)


@pytest.mark.parametrize("method", ["auto", "simplex", "dual-simplex"])
def test_a_spent_time_limit_is_unknown(method):
    result = exactlp.solve(generators.transport(1000), method, time_limit=0)
    assert (result.status, result.reason) == ("unknown", "time limit reached")
    with pytest.raises(exactlp.IncompleteCertificate):
        exactlp.check(result.problem, result.certificate)


def test_an_interrupt_is_unknown():
    def interrupt(event):
        raise KeyboardInterrupt

    assert exactlp.solve(PLAN, "simplex", observer=interrupt).reason == "interrupted"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "barrier"}, "choose from auto, simplex"),
        ({"time_limit": -1}, "0 or more seconds"),
        ({"time_limit": float("nan")}, "0 or more seconds"),
        ({"node_limit": 1.5}, "node_limit must be an integer"),
        ({"seed": "x"}, "seed must be an integer"),
        ({"method": "seidel", "colour": 1}, "its options are order, sampling"),
        ({"method": "seidel", "order": "best"}, "one of random, given"),
        ({"method": "simplex", "anti_cycling": "maybe"}, "true or false"),
        ({"observer": 3}, "observer must be a function"),
        ({"basis": [0, 1]}, "takes a Basis"),
    ],
    ids=str,
)
def test_a_bad_argument_says_what_is_allowed(keywords, message):
    with pytest.raises(exactlp.InputError, match=message):
        exactlp.solve(PLAN, **keywords)


def test_a_result_is_no_sequence():
    result = exactlp.solve(PLAN)
    with pytest.raises(TypeError, match="not iterable"):
        list(result)
    with pytest.raises(exactlp.InputError, match="not 0"):
        result[0]


def test_a_path_is_not_a_model():
    with pytest.raises(exactlp.InputError, match=r"exactlp\.read"):
        exactlp.solve("plan.lp")


def test_a_relaxed_answer_says_so():
    problem = make_problem([1], [(1, [2], None)], integer=[0])
    result = exactlp.solve(problem, relax=True)
    assert result.objective == Fraction(1, 2)
    assert exactlp.check(problem, result.certificate).relaxed


def test_every_public_name_exists_and_is_documented():
    for name in exactlp.__all__:
        assert getattr(exactlp, name).__doc__, name


SOLVE = (
    "m = exactlp.Model(); x = [m.add_variable(upper=1) for _ in range({size})]\n"
    "for a, b in zip(x, x[1:]): m.add_constraint(a + 2 * b <= 2)\n"
    "m.maximize(sum(x)); assert exactlp.solve(m, {method!r}).status == 'optimal'"
)


def test_a_small_solve_loads_no_heavy_library():
    assert not modules_loaded_by(SOLVE.format(size=5, method="auto")) & HEAVY


def test_the_simplex_method_loads_no_floating_point_library():
    assert not modules_loaded_by(SOLVE.format(size=150, method="simplex")) & HEAVY


def test_a_guess_needs_no_numpy_and_leaves_highspy_usable():
    guess = SOLVE.format(size=150, method="auto")
    later = "\nassert 'numpy' not in sys.modules\nimport highspy; highspy.Highs().addVariable()\n"
    assert "highspy" in modules_loaded_by(guess + later + guess)


def test_the_reference_lists_every_public_name():
    page = (Path(__file__).parent.parent / "docs" / "api.md").read_text(encoding="utf-8")
    modules = [exactlp.batch, exactlp.bits, exactlp.cones, exactlp.halfplanes, exactlp.oracles]
    names = [name for module in (exactlp, *modules) for name in module.__all__]
    assert [name for name in names if f"`{name}" not in page] == []
