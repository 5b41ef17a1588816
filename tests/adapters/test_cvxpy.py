from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

import exactlp
from exactlp import InputError
from tests.adapters.libraries import needs

pytestmark = [*needs("cvxpy"), pytest.mark.filterwarnings("ignore::RuntimeWarning")]

A = np.array([[1.5, -2, 0], [0, 4, 0.25]])
POINT = np.array([[1, -2, 3], [0.5, 7, -4], [2, 9, 6]])


@pytest.fixture
def cp():
    """Imported late, since CVXPY loads OR-Tools, which python-mip's tests cannot have."""
    import cvxpy

    return cvxpy


@pytest.mark.parametrize(
    "expression",
    [
        lambda cp, X: A @ X + X[0] / 4 - 1,
        lambda cp, X: X @ A.T - (A @ X[:, 1])[None, :],
        lambda cp, X: sparse.csc_array(A) @ X.T @ sparse.csr_array(A.T),
        lambda cp, X: A[0] @ X + A[1] @ X[2] + X @ A[1],
        lambda cp, X: cp.multiply(A, X[::2]) - cp.sum(X, axis=0) + cp.sum(X[:2], 1, keepdims=True),
        lambda cp, X: cp.hstack([X[X.value > 2], cp.diag(X), cp.vec(X, "F"), np.ones(2)]),
        lambda cp, X: cp.vstack([cp.reshape(X[:2], (3, 2), "F"), cp.reshape(X[1:], (3, 2), "C")]),
        lambda cp, X: cp.diag(X[0]) + cp.trace(X) + cp.cumsum(X, 1) + cp.mean(X[:2, :2]),
        lambda cp, X: cp.kron(A, X),
        lambda cp, X: cp.hstack([cp.convolve(A[0], X[1]), cp.diff(X[2])]),
        lambda cp, X: cp.sum(cp.upper_tri(X)),
        lambda cp, X: cp.Parameter(value=2) * X + cp.square(cp.Parameter(value=3)),
    ],
)
def test_an_affine_expression_has_the_value_that_cvxpy_gives_it(cp, expression):
    X = cp.Variable((3, 3), value=POINT)
    result, built = exactlp.solve(cp.Problem(cp.Minimize(0), [X == POINT])), expression(cp, X)
    assert np.array_equal(np.array(result[built], dtype=float), built.value)


def test_no_digit_is_lost_on_the_way(cp):
    x = cp.Variable(2, name="x")
    rows = [x[0] / 3 <= 1, 0.1 * x[1] + 0.2 * x[1] <= 0.3, x <= np.array([np.inf, 9])]
    result = exactlp.solve(cp.Problem(cp.Maximize(cp.sum(x)), rows))
    assert result[x].tolist() == [3, 1] and result["x[1]"] == 1
    assert result.duals[rows[1]] == Fraction(10, 3) and result.duals[rows[2]].tolist() == [0, 0]


@pytest.mark.parametrize(
    "attributes",
    [
        {"nonpos": True},
        {"boolean": True},
        {"integer": ([0, 1], [1, 1])},
        {"symmetric": True},
        {"diag": True},
        {"bounds": [-1, np.array([[0.5, 1], [2, 3]])]},
    ],
)
def test_a_variables_attributes(cp, attributes):
    X = cp.Variable((2, 2), **attributes)
    rows = [np.array([[1.5, 2.5], [3.5, 0.5]]) >= X]
    problem = cp.Problem(cp.Maximize(cp.sum(cp.multiply(np.array([[1, 2], [4, 8]]), X))), rows)
    assert exactlp.solve(problem).objective == pytest.approx(problem.solve("HIGHS"))
    assert exactlp.audit(problem)


@pytest.mark.parametrize(
    "goal",
    [
        lambda cp, r: cp.norm(r, 1) + cp.norm(r, "inf"),
        lambda cp, r: cp.max(r) - cp.min(r) + cp.sum(cp.abs(r)),
        lambda cp, r: cp.sum(cp.pos(r) + 3 * cp.neg(r) - cp.minimum(r, 1)),
    ],
)
def test_piecewise_linear_atoms(cp, goal):
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(goal(cp, A.T @ x - POINT[1])), [cp.abs(x[0]) <= 0.5])
    assert exactlp.solve(problem).objective == pytest.approx(problem.solve("HIGHS"))
    assert exactlp.audit(problem)
    x.value = x.value + np.array([0, 0.5])
    assert exactlp.audit(problem).verdict == "wrong-value"


def test_what_is_not_linear_is_refused_by_name(cp):
    x = cp.Variable(2, name="x")
    for goal, rows, message in [
        (cp.sum_squares(x), [], "the objective .* quad_over_lin"),
        (0, [x >= 0, x[0] * x[1] <= 1], r"c2 .* x\[0\] . x\[1\]"),
        (0, [cp.SOC(x[0], x)], "a constraint of type SOC"),
        (-cp.norm1(x), [], "not convex"),
        (cp.trace(cp.Variable((2, 2), PSD=True)), [], "a variable that is PSD"),
        (cp.Parameter(name="p") * x[0], [], "parameter p has no value"),
    ]:
        with pytest.raises(InputError, match=message):
            exactlp.solve(cp.Problem(cp.Minimize(goal), rows))


@pytest.fixture
def plan(cp):
    def make(sense, integer=False):
        x = cp.Variable(3, integer=integer, bounds=[0, 120])
        rows = [np.array([0.4, 1.1, 1]) @ x <= 88.1, -cp.sum(x) >= -150, x[2] == 1]
        goal = np.array([300, 500, 1]) @ x + 7 - cp.sum_largest(x, 2)
        problem = cp.Problem(cp.Maximize(goal) if sense < 0 else cp.Minimize(-goal), rows)
        return SimpleNamespace(x=x, rows=rows, problem=problem)

    return make


@pytest.mark.parametrize("sense", [1, -1])
def test_our_solver_fills_the_problem_as_highs_does(plan, sense):
    from exactlp.interop.cvxpy import ExactSolver

    def numbers(p):
        return [p.problem.value, *p.x.value, *[float(row.dual_value) for row in p.rows]]

    ours, theirs, solver = plan(sense), plan(sense), ExactSolver()
    ours.problem.solve(solver=solver)
    theirs.problem.solve(solver="HIGHS")
    assert ours.problem.status == "optimal" and numbers(ours) == pytest.approx(numbers(theirs))
    assert exactlp.check(solver.result.problem, solver.certificate).status == "optimal"


def test_our_solvers_integers_and_other_statuses(cp, plan):
    from exactlp.interop.cvxpy import ExactSolver

    whole, x = plan(1, integer=True).problem, cp.Variable()
    assert whole.solve(solver=ExactSolver()) == pytest.approx(whole.solve("HIGHS", mip_rel_gap=0))
    assert cp.Problem(cp.Maximize(x), [x >= 1]).solve(solver=ExactSolver()) == np.inf
    assert cp.Problem(cp.Maximize(x), [x >= 1, x <= 0]).solve(solver=ExactSolver()) == -np.inf
    with pytest.raises(cp.SolverError):
        plan(1).problem.solve(solver=ExactSolver(method="simplex"), time_limit=0)
