import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, sparse

import exactlp
from exactlp import ExactLPWarning, InputError, linprog, milp

C, A, B = [-300, -500], [[4, 11], [1, 1]], [880, 150]


def random_arguments(seed):
    """Generic numbers, so that the marginals are unique."""
    rng = np.random.default_rng(seed)
    n, inequalities, equations = rng.integers(2, 6), rng.integers(1, 6), rng.integers(0, 2)

    def numbers(*shape):
        return rng.integers(-999, 1000, shape) / 100

    kinds = [(0, None), (None, None), (-3.07, 4.21), (None, 5.03), (-1.01, np.inf), (0, 7.13)]
    return {
        "c": numbers(n),
        "A_ub": numbers(inequalities, n),
        "b_ub": numbers(inequalities),
        "A_eq": numbers(equations, n),
        "b_eq": numbers(equations),
        "bounds": [kinds[k] for k in rng.integers(0, len(kinds), n)],
    }


def close(ours, theirs):
    return np.allclose(np.array(ours, dtype=float), theirs, atol=1e-6)


def test_linprog_matches_scipy():
    statuses = set()
    for seed in range(80):
        arguments = random_arguments(seed)
        ours, theirs = (
            linprog(**arguments),
            optimize.linprog(**arguments, options={"presolve": False}),
        )
        assert exactlp.check(ours.problem, ours.certificate).status == ours.result.status
        assert (ours.status, ours.success) == (theirs.status, theirs.success), seed
        statuses.add(ours.status)
        if not ours.success:
            assert ours.x is ours.fun is ours.slack is ours.lower.marginals is None
            continue
        assert all(close(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")), seed
        for key in ("ineqlin", "eqlin", "lower", "upper"):
            assert close(ours[key].marginals, theirs[key].marginals), (seed, key)
            assert close(ours[key].residual, theirs[key].residual), (seed, key)
    assert statuses == {0, 2, 3}


@pytest.mark.parametrize("codes", [(0, 1), (0, 1, 2, 3)])
def test_milp_matches_scipy(codes):
    statuses = set()
    for seed in range(25):
        rng = random.Random(seed)
        c, *rows = ([rng.randint(-9, 9) for _ in range(3)] for _ in range(3))
        lower = [rng.randint(-6, 6) for _ in rows]
        arguments = {
            "integrality": rng.choices(codes, k=3),
            "bounds": optimize.Bounds([rng.randint(0, 2) for _ in c], 6),
            "constraints": optimize.LinearConstraint(rows, lower, np.add(lower, 2.5)),
        }
        ours, theirs = (
            milp(c, **arguments),
            optimize.milp(c, **arguments, options={"presolve": False}),
        )
        assert ours.status == theirs.status, seed
        statuses.add(ours.status)
        if ours.success:
            assert exactlp.check(ours.problem, ours.certificate).objective == ours.fun
            assert abs(ours.fun - theirs.fun) < 1e-4, seed
            assert (ours.x @ c, ours.mip_dual_bound, ours.mip_gap) == (ours.fun, ours.fun, 0)
    assert statuses == {0, 2}


def test_the_checker_settles_a_disagreement():
    arguments = {"c": [1], "A_ub": [[1], [-1]], "b_ub": [1, -1.000000001]}
    ours = linprog(**arguments)
    assert optimize.linprog(**arguments).status == 0
    assert ours.status == 2
    assert exactlp.check(ours.problem, ours.certificate).status == "infeasible"


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        np.matrix,
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.matrix(rows, dtype=np.float32),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: tuple(tuple(map(str, row)) for row in rows),
        lambda rows: np.array([[Fraction(str(a)) for a in row] for row in rows]),
        sparse.csr_matrix,
        sparse.csc_array,
        sparse.lil_array,
        lambda rows: sparse.coo_array(np.array(rows, dtype=np.float32)),
    ],
)
def test_every_form_of_matrix_is_exact(form):
    result = linprog(C, form([[0.4, 1.1], [0.1, 0.1], [0, 0.1]]), [[88], [15], [6]])
    assert (result.fun, list(result.x), list(result.slack)) == (-53000, [110, 40], [0, 0, 2])
    assert list(result.ineqlin.marginals) == [Fraction(-2000, 7), Fraction(-13000, 7), 0]
    assert {type(value) for value in (*result.x, result.fun)} == {Fraction}


def test_repeated_sparse_entries_add_up_exactly():
    matrix = sparse.coo_array(([0.1, 0.2, 1, -1], ([0, 0, 0, 0], [0, 0, 1, 1])), shape=(1, 2))
    assert linprog([-1, 0], matrix, [3]).fun == -10


@pytest.mark.parametrize(
    ("bounds", "x"),
    [
        (None, [0, 5]),
        ([], [0, 5]),
        ((1, 2), [1, 2]),
        ([(1, 2)], [1, 2]),
        ([[1], [2]], [1, 2]),
        ([(1, 2), (None, 3)], [1, 3]),
        (np.array([[1, np.inf], [-np.inf, 3]]), [1, 3]),
        (("1/3", None), [Fraction(1, 3), Fraction(14, 3)]),
        (optimize.Bounds([1, 0], 3), [1, 3]),
    ],
)
def test_every_form_of_bounds(bounds, x):
    assert list(linprog([1, -1], [[1, 1]], 5, bounds=bounds).x) == x


@pytest.mark.parametrize(
    "constraints",
    [
        (A, -np.inf, B),
        [(A, None, B)],
        (sparse.csr_array(A), 0, B),
        optimize.LinearConstraint(sparse.csr_array(A), ub=B),
        [optimize.LinearConstraint(A[0], ub=880), (A[1], 0, 150)],
        [(A[0], 0, 880), (A[1], 0, 150), ([1, 0], 0, 500)],
        [(A, 0, B), ([1, 0], 0), ([0, 1],)],
    ],
)
def test_every_form_of_constraints(constraints):
    assert milp(C, constraints=constraints).fun == -53000


@pytest.mark.parametrize(
    "arguments",
    [
        {"constraints": {"all": optimize.LinearConstraint(A, ub=B)}.values()},
        {"constraints": np.array([optimize.LinearConstraint(A, ub=B)])},
        {"constraints": [(A, -np.inf, B, False)]},
        {"constraints": (A, -np.inf, B), "bounds": (0, 100, False)},
    ],
    ids=["dict values", "array", "row keep_feasible", "bound keep_feasible"],
)
def test_rarer_forms_that_scipy_takes(arguments):
    assert milp(C, **arguments).fun == pytest.approx(optimize.milp(C, **arguments).fun)


def test_empty_integrality_is_none():
    assert linprog([-1], [[2]], [1], integrality=[]).fun == Fraction(-1, 2)


def test_integrality_in_linprog():
    result = linprog([-1, -1], [[2, 2]], [3], integrality=1, method="highs")
    assert (result.fun, list(result.slack), result.ineqlin.marginals) == (-1, [1], None)


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (linprog, {"c": []}, "^c must"),
        (linprog, {"c": A}, "^c must"),
        (linprog, {"c": [1, np.nan]}, "^c: nan"),
        (linprog, {"c": {0: 1}}, "^c must"),
        (linprog, {"A_ub": [1, 2], "b_ub": [1]}, "^A_ub must"),
        (linprog, {"A_ub": [[1, 2], [3]], "b_ub": B}, r"^A_ub\[1\] has 1 column"),
        (linprog, {"A_ub": [[1, None]], "b_ub": 1}, "^A_ub: None"),
        (linprog, {"A_ub": np.ones((2, 2, 2)), "b_ub": B}, "^A_ub must"),
        (linprog, {"A_eq": sparse.eye(3), "b_eq": B}, "^A_eq has 3 columns"),
        (linprog, {"A_eq": np.array([[0, np.nan]]), "b_eq": 1}, "^A_eq: nan"),
        (linprog, {"A_ub": A}, "^b_ub has 0 entries"),
        (linprog, {"b_eq": B}, "^b_eq has 2 entries"),
        (linprog, {"A_ub": A, "b_ub": [1, np.inf]}, "^b_ub: inf"),
        (linprog, {"bounds": [(0, 1)] * 3}, "^bounds must"),
        (linprog, {"bounds": 5}, "^bounds must"),
        (linprog, {"bounds": (0, np.nan)}, "^bounds: nan"),
        (linprog, {"integrality": [1, 0, 1]}, "^integrality must"),
        (linprog, {"integrality": 0.5}, "^integrality must"),
        (linprog, {"integrality": 2, "bounds": (1, None)}, "^integrality: the semi"),
        (linprog, {"method": "newton"}, "method 'newton'"),
        (linprog, {"callback": print}, "^callback"),
        (milp, {"bounds": ([0, 0, 0], 1)}, "^bounds.lb must"),
        (milp, {"constraints": (A, 0, [1, 2, 3])}, "^constraints.ub must"),
        (milp, {"constraints": (A, np.nan, B)}, "^constraints.lb: nan"),
        (milp, {"constraints": [([1, 2, 3], 0, 1)]}, r"^constraints\[0\].A"),
        (milp, {"constraints": 4}, "^constraints must"),
    ],
)
def test_an_error_names_the_argument(function, arguments, words):
    with pytest.raises(InputError, match=words):
        function(**{"c": C} | arguments)


def test_options_and_limits():
    result = linprog(C, A, B, method="simplex", options={"time_limit": 0, "disp": True})
    assert (result.status, result.success) == (1, False)
    assert linprog(C, A, B, method="seidel").result.method == "seidel"
    with pytest.warns(ExactLPWarning, match="'colour' is unknown"):
        assert linprog(C, A, B, options={"colour": 1}).success


def test_long_floats_give_one_warning_or_are_taken_in_binary():
    arguments = {"c": [-1 / 3, -1 / 7], "A_ub": [[1 / 9, 1 / 11]], "b_ub": [1]}
    with pytest.warns(ExactLPWarning) as caught:
        assert linprog(**arguments).x[0] == 1 / Fraction(str(1 / 9))
    assert [warning.filename for warning in caught] == [__file__]
    assert linprog(**arguments, floats="binary").x[0] == 1 / Fraction(1 / 9)


def test_a_result_is_a_mapping_that_prints_and_pickles():
    result = pickle.loads(pickle.dumps(linprog(C, A, B)))
    assert result["fun"] == result.get("fun") == -53000
    assert "marginals: [-200/7, -1300/7]" in repr(result)
    assert "digits" in repr(linprog([1], bounds=(10**5000, None)))


def test_ctrl_c_raises_as_in_scipy(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactlp.solver.check_outcome", interrupt)
    with pytest.raises(KeyboardInterrupt):
        linprog(C, A, B)


def test_the_options_of_scipys_legacy_simplex_carry_over():
    options = {"maxiter": 1, "tol": 1e-3, "rr": True, "rr_method": "SVD", "autoscale": True}
    assert exactlp.linprog([-3], [[2]], [4], method="simplex", options=options).fun == -6


def test_nit_counts_the_pivots_of_a_guess():
    rng = np.random.default_rng(0)
    found = exactlp.linprog(-rng.integers(1, 9, 30), rng.integers(1, 9, (30, 30)), [100] * 30)
    assert found.result.statistics["float_iterations"] > 0 and found.nit > 0
