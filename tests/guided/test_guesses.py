"""Whatever a guess says, the answer is exact."""

import itertools
import random

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.checker import accepts
from exactlp.guided import auto, boosting, forms, propose, rebasing, refinement, remainders, search
from exactlp.guided.floats import FloatModel
from exactlp.guided.scaling import Scaling
from exactlp.guided.vertex import BasicSolution
from exactlp.matrix import sparse
from exactlp.problem import Sense
from exactlp.run import Run
from tests import generators
from tests.lps import DATA, answer, brute_force, expected_rows, make_problem, random_lp

LINEAR_TRAPS = [row for row in expected_rows("traps") if row[0].startswith("lp_")]


@pytest.fixture(autouse=True)
def always_guess(monkeypatch):
    monkeypatch.setattr(auto, "_TINY_NONZEROS", -1)
    monkeypatch.setattr(auto, "_TINY_CELLS", -1)
    monkeypatch.setattr(auto, "_suits_seidel", lambda problem: False)


def random_places(m, n, rng, square):
    places = rng.choices(list(Place), k=n + m)
    if square:
        places = [Place.BASIC] * m + rng.choices([Place.LOWER, Place.UPPER], k=n)
        rng.shuffle(places)
    return tuple(places[:n]), tuple(places[n:])


def wildly_scaled(problem, seed, span):
    rng = random.Random(seed)
    rows, columns = (
        [rng.randint(-span, span) for _ in range(size)]
        for size in (problem.row_count, problem.column_count)
    )
    scaled = Scaling(rows, columns, 0).apply(problem)
    assert scaled.constant == problem.constant
    return scaled


def nudged(problem, seed):
    """Move sides and costs by far less than a double can see."""
    rng = random.Random(seed)

    def nudge(values):
        return tuple(v if v is None else v + mpq(rng.randint(-1, 1), 10**25) for v in values)

    upper = nudge(problem.row_upper)
    lower = tuple(
        new if low is not None and low == old else low
        for low, old, new in zip(problem.row_lower, problem.row_upper, upper)
    )
    return problem.replace(costs=nudge(problem.costs), row_lower=lower, row_upper=upper)


@pytest.mark.parametrize("seed", range(120))
def test_guesses_from_highs_agree_with_enumeration(seed):
    problem = random_lp(seed)
    assert answer(exactlp.solve(problem)) == brute_force(problem)


@pytest.mark.parametrize("span", [40, 1500])
@pytest.mark.parametrize("seed", range(40))
def test_numbers_beyond_doubles_change_nothing(seed, span):
    problem = random_lp(seed, 6, 8)
    expected = answer(exactlp.solve(problem, "simplex"))
    assert answer(exactlp.solve(wildly_scaled(problem, seed, span))) == expected


@pytest.mark.parametrize("seed", range(60))
def test_differences_that_doubles_miss_are_found(seed):
    problem = nudged(random_lp(seed, 6, 8), seed)
    assert answer(exactlp.solve(problem)) == answer(exactlp.solve(problem, "simplex"))


@pytest.mark.parametrize("row", LINEAR_TRAPS, ids=lambda row: row[0])
def test_traps_are_right_from_a_guess(row):
    name, status, objective = row[:3]
    result = exactlp.solve(exactlp.read(DATA / "traps" / name))
    assert answer(result) == (status, mpq(objective) if status == "optimal" else None)


@pytest.mark.parametrize("kind", ["missing", "any places", "square"])
@pytest.mark.parametrize("seed", range(40))
def test_false_guesses_still_give_the_answer(seed, kind, monkeypatch):
    rng = random.Random(seed)

    def lie(model, *_, **__):
        if kind == "missing":
            return propose.Proposal(None)
        m, n = len(model.row_lower), len(model.costs)
        places = random_places(m, n, rng, kind == "square")
        signs = {rng.randrange(m + n): rng.choice([-1, 1])}
        return propose.Proposal(places, rng.choice(list(Status)), signs, rng.random() < 0.5)

    for module in (search, refinement, rebasing):
        monkeypatch.setattr(module, "propose", lie)
    monkeypatch.setattr(search, "_PRECISIONS", ())
    problem = random_lp(seed)
    assert answer(exactlp.solve(problem)) == brute_force(problem)


def test_a_highs_that_refuses_every_model_leaves_exact_pivots(monkeypatch):
    monkeypatch.setattr(propose.Highs, "load", lambda model: None)
    monkeypatch.setattr(forms, "_SMALL_TABLEAU", 0)
    monkeypatch.setattr(forms, "_LARGEST_TABLEAU", 0)
    monkeypatch.setattr(search, "_PRECISIONS", ())
    model = generators.transport(300)
    result = exactlp.solve(model)
    assert result.statistics.route == "exact simplex"
    assert result.objective == exactlp.solve(model, "dual-simplex").objective


@pytest.mark.parametrize("seed", range(40))
def test_a_given_basis_may_be_anything(seed):
    problem = random_lp(seed)
    basis = Basis.of(
        problem,
        *random_places(problem.row_count, problem.column_count, random.Random(seed), seed % 2),
    )
    assert answer(exactlp.solve(problem, basis=basis)) == brute_force(problem)


def test_an_optimal_basis_needs_no_guess():
    model = generators.staircase(600)
    first = exactlp.solve(model)
    again = exactlp.solve(model, basis=first.basis)
    assert again.objective == first.objective
    assert again.statistics.route.startswith("the given basis")
    assert again.statistics.float_iterations == 0


@pytest.mark.parametrize("seed", range(120))
def test_the_high_precision_simplex_alone_guesses_right(seed):
    problem, run = random_lp(seed, 5, 7), Run()
    places = random_places(problem.row_count, problem.column_count, random.Random(seed), True)
    start = Basis.of(problem, *places) if seed % 2 else None
    expected = exactlp.solve(problem, "simplex")
    if exactlp.checker.linear.crossed_limits(problem) is None:
        run.statistics["float_iterations"] = 0
        guess = boosting.guess_precisely(problem, start, 256, run)
        assert guess.status is expected.status
        assert accepts(problem, BasicSolution(problem, guess.basis, run).outcome(guess))


@pytest.mark.parametrize(
    ("model", "optimum"),
    [
        (lambda: generators.klee_minty(60), 100**59),
        (lambda: generators.delsarte(60, 12), mpq(3008800375233241163, 36249525)),
        (
            lambda: generators.hilbert(30),
            sum(mpq(1, i + j + 1) for i in range(30) for j in range(30)),
        ),
    ],
    ids=["klee-minty", "delsarte", "hilbert"],
)
def test_models_beyond_doubles_need_no_exact_pivot(model, optimum):
    result = exactlp.solve(model())
    assert result.objective == optimum
    assert result.statistics.iterations == 0


def test_a_minimax_error_alternates_in_sign():
    model = generators.minimax(20, 60)
    result = exactlp.solve(model)
    assert result.statistics.iterations == 0
    signs = [y > 0 for y in result.duals.values() if y]
    assert len(signs) == 22
    assert all(a != b for a, b in itertools.pairwise(signs))


def test_refinement_sees_a_cost_difference_of_ten_to_the_minus_forty(monkeypatch):
    monkeypatch.setattr(forms, "_SMALL_TABLEAU", 0)
    monkeypatch.setattr(forms, "_LARGEST_TABLEAU", 0)
    routes = set()
    for best in range(3):
        costs = [1 - mpq(j == best, 10**40) for j in range(3)]
        result = exactlp.solve(make_problem(costs, [(1, [1, 1, 1], None)]))
        assert result.objective == costs[best]
        routes.add(result.statistics.route.partition(",")[0])
    assert routes == {"a basis from HiGHS", "a basis from HiGHS with iterative refinement"}


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_large_model_without_an_optimum_is_settled_by_a_guess(status):
    problem = generators.staircase(3000).to_problem()
    if status == "unbounded":
        problem = problem.replace(costs=tuple(-cost for cost in problem.costs))
    else:
        problem = problem.replace(column_upper=(mpq(3),) * problem.column_count)
    result = exactlp.solve(problem)
    assert result.status == status
    assert result.statistics.iterations == 0


def test_negligible_entries_do_not_spoil_the_guess():
    """Rounding noise in a file leaves entries that no scaling can bring near the others."""
    clean, rng = generators.transport(2000).to_problem(), random.Random(0)
    rows = []
    for row in clean.rows:
        noise = {j: mpq(1, 10 ** rng.randint(17, 60)) for j in rng.sample(range(900), 2)}
        rows.append(sparse(noise | dict(zip(*row))))
    result = exactlp.solve(clean.replace(rows=tuple(rows)))
    assert result.statistics.route.startswith("a basis from HiGHS")
    assert result.objective == pytest.approx(exactlp.solve(clean).objective, rel=1e-12)


def test_a_dense_core_in_a_sparse_model_gets_high_precision(monkeypatch):
    """The polynomial of degree 23 with the least absolute error on 60 points."""
    monkeypatch.setattr(forms, "_SMALL_TABLEAU", 0)
    monkeypatch.setattr(forms, "_LARGEST_TABLEAU", 0)
    rng, rows = random.Random(0), []
    for i in range(60):
        errors = [(k == 2 * i) - (k == 2 * i + 1) for k in range(120)]
        y = rng.randint(0, 99)
        rows.append((y, [mpq(i, 60) ** k for k in range(24)] + errors, y))
    problem = make_problem([0] * 24 + [1] * 120, rows, [(None, None)] * 24 + [(0, None)] * 120)
    result = exactlp.solve(problem)
    assert "-bit simplex" in result.statistics.route
    assert result.objective == exactlp.solve(problem, "simplex").objective


def sparse_only(monkeypatch):
    monkeypatch.setattr(forms, "_SMALL_TABLEAU", 0)
    monkeypatch.setattr(forms, "_LARGEST_TABLEAU", 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", ["flux", "markov"])
def test_sparse_models_beyond_doubles_need_no_exact_pivot(family, seed, monkeypatch):
    sparse_only(monkeypatch)
    model = generators.flux(40, seed) if family == "flux" else generators.markov(15, 20, seed)
    result = exactlp.solve(model)
    assert result.statistics.iterations == 0
    assert result.objective == exactlp.solve(model, "dual-simplex").objective


@pytest.mark.parametrize("span", [0, 40])
@pytest.mark.parametrize("sense", list(Sense))
@pytest.mark.parametrize("digits", [12, 30])
def test_nearly_dependent_free_columns_are_set_apart(digits, sense, span, monkeypatch):
    sparse_only(monkeypatch)
    problem = wildly_scaled(generators.regression(2, digits).to_problem(), 0, span)
    optimum = exactlp.solve(problem, "simplex").objective
    turned = problem.replace(sense=sense, costs=tuple(sense.sign * c for c in problem.costs))
    result = exactlp.solve(turned)
    assert result.objective == sense.sign * optimum
    assert "set apart" in result.statistics.route
    assert result.statistics.guesses == 2


@pytest.mark.parametrize("status", [Status.OPTIMAL, Status.INFEASIBLE])
def test_a_singular_basis_may_hide_behind_zeros(status, monkeypatch):
    """The first solves with this basis have a right side of 0, so they factor nothing."""
    side = int(status is Status.INFEASIBLE)
    rows = [(side, [1, 1, 1], side), (side, [1, 1, 2], side)]
    problem = make_problem([0, 0, 1], rows, [(0, None), (0, None), (None, None)])
    places = (Place.BASIC, Place.BASIC, Place.ZERO), (Place.LOWER, Place.LOWER)
    monkeypatch.setattr(search, "propose", lambda *_, **__: propose.Proposal(places, status))
    monkeypatch.setattr(search._Guessing, "_loosen", lambda self: iter(()))
    monkeypatch.setattr(search._Guessing, "_minimise_violation", lambda self: iter(()))
    monkeypatch.setattr(search, "_RAYLESS_NONZEROS", 0)
    monkeypatch.setattr(remainders, "_WORK", 100 * (1 - side))
    assert answer(exactlp.solve(problem)) == brute_force(problem)


def test_a_loosened_decision_process_is_within_reach_of_doubles():
    problem, run = generators.markov(40, 20).to_problem(), Run()
    run.statistics["float_iterations"] = 0
    model = forms.Forms(problem).scaled.floats
    assert propose.propose(model, run).status is not Status.OPTIMAL
    assert propose.propose(model.loosened(), run).status is Status.OPTIMAL


def test_precision_grows_until_the_difference_shows(monkeypatch):
    sparse_only(monkeypatch)
    routes = set()
    for best in range(2):
        costs = [1 - mpq(j == best, 10**150) for j in range(2)]
        result = exactlp.solve(make_problem(costs, [(1, [1, 1], None)]))
        assert result.objective == costs[best]
        routes.add(result.statistics.route.partition(",")[0])
    assert routes == {"a basis from HiGHS", "a basis from a 1024-bit simplex"}


def test_the_interior_point_method_takes_over_after_counted_work(monkeypatch):
    model = generators.transport(2000)
    expected = exactlp.solve(model)
    monkeypatch.setattr(forms, "_SIMPLEX_WORK", 50_000)
    first, second = exactlp.solve(model), exactlp.solve(model)
    assert "interior" in first.statistics.route and "interior" not in expected.statistics.route
    assert (first.objective, first.basis) == (expected.objective, second.basis)


def test_a_fit_to_rounding_errors_is_refined_by_interior_points(monkeypatch):
    """The data fit exactly, but for noise far below HiGHS's tolerances."""
    rng, rows, routes = random.Random(0), [], []
    for i in range(30):
        a = [rng.randint(1, 9) for _ in range(4)]
        y = sum(a) + mpq(rng.randint(-99, 99), 10**16)
        rows.append((y, a + [(k == i) - (k == 30 + i) for k in range(60)], y))
    problem = make_problem([0] * 4 + [1] * 60, rows)

    def noted(*arguments, route, **options):
        routes.append(route)
        return propose.propose(*arguments, route=route, **options)

    monkeypatch.setattr(refinement, "_MANY", 3)
    monkeypatch.setattr(refinement, "propose", noted)
    result = exactlp.solve(problem)
    assert routes == ["interior"] and "refinement" in result.statistics.route
    assert result.objective == exactlp.solve(problem, "simplex").objective


@pytest.mark.parametrize("limit", [0, 10**6])
def test_infeasibility_is_shown_by_a_ray_or_by_least_violation(limit, monkeypatch):
    monkeypatch.setattr(search, "_RAYLESS_NONZEROS", limit)
    problem = generators.staircase(600).to_problem()
    result = exactlp.solve(problem.replace(column_upper=(mpq(3),) * problem.column_count))
    assert (result.status, result.statistics.guesses) == ("infeasible", 1)
    assert ("least violation" in result.statistics.route) == bool(limit)


def test_a_tableau_computed_in_short_calls_is_as_good(monkeypatch):
    monkeypatch.setattr(rebasing, "_LONGEST_CALL", 1000)
    result = exactlp.solve(generators.minimax(20, 60))
    assert "high-precision tableaux" in result.statistics.route


def test_refinement_gets_another_turn_after_a_few_precise_pivots(monkeypatch):
    sparse_only(monkeypatch)
    model, starts = generators.transport(300), set()
    expected, slack = exactlp.solve(model), Basis.slack(model.to_problem())
    first = propose.Proposal((slack.columns, slack.rows), Status.OPTIMAL)
    monkeypatch.setattr(search, "propose", lambda *_, **__: first)
    monkeypatch.setattr(search, "_FEW_PIVOTS", 2)
    monkeypatch.setattr(refinement, "refine", lambda vertex, *_: starts.add(vertex.basis))
    assert exactlp.solve(model).objective == expected.objective
    assert len(starts) == 1 + search._ALTERNATIONS


def test_scaling_the_doubles_equals_rounding_the_scaled_problem():
    rows = [(mpq(1, 3), [mpq(7, 1000), 0, 900], None), (None, [5, mpq(-1, 70), 11], 4000)]
    problem = make_problem([mpq(1, 10), -300, 0], rows).replace(
        column_lower=(mpq(-2, 7), None, mpq(0)), column_upper=(None, mpq(90), mpq(1, 9))
    )
    scaling = Scaling([3, -5], [-2, 7, 1], 4)
    assert FloatModel.of(problem).scaled(scaling) == FloatModel.of(problem, scaling)


def test_one_round_of_refinement_mends_a_limit_and_a_sign():
    tiny = mpq(1, 10**30)
    rows = [(1, [1, 0, 0], None), (1 + tiny, [1, 0, 0], None), (1, [0, 1, 1], None)]
    problem, run = make_problem([1, 1, 1 - tiny], rows), Run()
    run.statistics["float_iterations"] = 0
    basic, lower = Place.BASIC, Place.LOWER
    start = BasicSolution(
        problem, Basis.of(problem, (basic, basic, lower), (lower, basic, lower)), run
    )
    form = forms.Forms(problem).plain
    guess = refinement.refine(
        refinement.RoundedSolution(start), form.with_slacks, form.scaling, run
    )
    assert list(BasicSolution(problem, guess.basis, run).point) == [1 + tiny, 0, 1]
