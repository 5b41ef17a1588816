import pickle
import random

import pytest
from sympy import And, Eq, IndexedBase, Ne, Rational, Symbol, log, oo, pi, sqrt, symbols
from sympy.solvers import simplex

import exactlp
from exactlp import InputError, NotAvailable
from exactlp.interop.sympy import lpmax, lpmin, prove

x, y, z = symbols("x y z")
n, k = symbols("n k", integer=True)
p = Symbol("p", positive=True)


def random_form(rng):
    return sum(rng.choice([-3, -2, -1, 1, 2, Rational(5, 2)]) * symbol for symbol in (x, y))


def gap(relation):
    return relation.lhs - relation.rhs if isinstance(relation, Eq) else relation.gts - relation.lts


def outcome(function, *arguments):
    try:
        return function(*arguments)[0]
    except (simplex.InfeasibleLPError, simplex.UnboundedLPError) as error:
        return type(error)


def test_optima_match_sympys():
    """The origin is feasible, since SymPy's first phase may hang or end at an infeasible point."""
    seen = set()
    for seed in range(10):
        rng = random.Random(seed)
        given = [random_form(rng) <= rng.randint(1, 9) for _ in range(3)]
        f = random_form(rng) + 1
        for ours, theirs in ((lpmin, simplex.lpmin), (lpmax, simplex.lpmax)):
            found = outcome(ours, f, given)
            assert found == outcome(theirs, f, given), seed
            seen.add(isinstance(found, Rational))
    assert seen == {True, False}


def test_the_answer_is_sympys_pair_with_a_certificate():
    answer = lpmin(x, [2 * x - 3 * y >= -1, Eq(x + 3 * y, 2), x <= 2 * y])
    assert answer == (Rational(1, 3), {x: Rational(1, 3), y: Rational(5, 9)})
    assert all(isinstance(value, Rational) for value in (answer[0], *answer[1].values()))
    copy = pickle.loads(pickle.dumps(answer))
    assert exactlp.check(copy.result.problem, copy.result.certificate).objective == answer[0]
    with pytest.raises(simplex.InfeasibleLPError) as caught:
        lpmin(x, [x >= 1, x <= 0])
    assert caught.value.result.status == "infeasible"


def test_forms_that_need_work():
    a = IndexedBase("a")
    given = And(a[1] + 0.1 * a[2] <= 0.3, a[2] >= 1, a[1] <= oo)
    assert lpmax(a[1], given)[0] == Rational(1, 5)
    assert lpmin((x + 1) ** 2 - x**2, [x >= 2, True]) == (5, {x: 2})
    assert lpmin(3) == (3, {})
    namesake = Symbol("x", nonnegative=True)
    assert lpmin(x + namesake, [x >= -1])[1] == {x: -1, namesake: 0}


def test_assumptions_are_respected():
    assert lpmax(n + k, [2 * n + 2 * k <= 3, n - k <= 4, k - n <= 4])[0] == 1
    assert lpmin(Symbol("m", integer=True, positive=True))[0] == 1
    assert lpmax(Symbol("m", integer=True, negative=True))[0] == -1
    assert lpmax(Symbol("m", nonpositive=True))[0] == 0


def test_a_positive_symbol_is_never_0():
    value, point = lpmin(x, [x >= 2, p <= 3])
    assert value == 2
    assert 0 < point[p] <= 3
    with pytest.raises(InputError, match=r"not attained.* p is a strict"):
        lpmin(p)
    with pytest.raises(simplex.InfeasibleLPError):
        lpmin(y, [p + x <= 0, x >= 0])
    assert 0 < prove(p >= 1).counterexample[p] < 1


@pytest.mark.parametrize(
    ("f", "given", "words"),
    [
        (x * y + x, [], r"f: the term x\*y is non-linear"),
        (x, [log(y) <= 1], r"constr: the term -log\(y\) is non-linear"),
        (x, [x > 1], "x > 1 is a strict inequality"),
        (sqrt(2) * x, [], r"coefficient sqrt\(2\) of x is irrational"),
        (x, [x >= pi], "constant -pi is irrational"),
        (x, [Ne(x, 1)], r"Ne\(x, 1\) is not a relation"),
        (x, [x == 1], "Eq"),
        (x * float("nan"), [], "f: the constant nan"),
        (x >= 1, [], "f: x >= 1 is not a scalar"),
        ("x", [], "f: 'x' is not a number"),
        (Symbol("e", even=True), [], "e is declared even"),
        (Symbol("e", nonzero=True), [], "e is declared nonzero"),
    ],
)
def test_refusals_name_the_offender(f, given, words):
    with pytest.raises(InputError, match=words):
        lpmin(f, given)


def test_a_limit_gives_no_answer():
    with pytest.raises(NotAvailable, match="time limit"):
        lpmax(x + y, [x + 2 * y <= 1, 2 * x + y <= 1], method="simplex", time_limit=0)


def test_every_derivation_is_an_identity_and_every_counterexample_is_one():
    kinds, u = set(), Symbol("u", nonnegative=True)
    for seed in range(60):
        rng = random.Random(seed)
        relations = [random_form(rng) + rng.randint(-1, 2) * u for _ in range(5)]
        claim, *given = (form <= rng.randint(-3, 6) for form in relations)
        given += [Eq(random_form(rng), 1)] * (seed % 2)
        answer = prove(claim, given=given)
        kinds.add((answer.holds, answer.vacuous))
        if not answer:
            point = answer.counterexample
            assert all(r.xreplace(point) for r in given) and point.get(u, 0) >= 0
            assert not claim.xreplace(point)
            continue
        assert all(m > 0 or isinstance(r, Eq) for r, m in answer.multipliers.items())
        assert all(r in given or r.args == (u, 0) for r in answer.multipliers)
        total = sum(m * gap(r) for r, m in answer.multipliers.items())
        if answer.vacuous:
            assert total == -1
        else:
            assert answer.slack >= 0
            assert total + answer.slack == gap(claim)
    assert kinds == {(False, False), (True, False), (True, True)}


def test_a_derivation_prints_its_steps():
    answer = prove(x <= 3, given=[x + y <= 3, x - y <= 1])
    assert str(answer).splitlines() == [
        "x <= 3 holds as the sum of 3 relations:",
        "  1/2 * (x + y <= 3)",
        "  1/2 * (x - y <= 1)",
        "  0 <= 1",
    ]
    with pytest.raises(InputError, match="is an equation"):
        prove(Eq(x, 1))


def test_a_claim_about_integers():
    answer = prove(n <= 1, given=[2 * n <= 3])
    assert answer.holds and answer.multipliers is None
    assert exactlp.check(answer.result.problem, answer.certificate).objective == 0
    assert prove(n <= 0, given=[2 * n <= 3]).counterexample == {n: 1}
    assert prove(n <= 0).counterexample[n].is_integer
