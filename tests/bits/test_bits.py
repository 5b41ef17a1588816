import itertools
import json
from fractions import Fraction

import pytest
import sympy

import exactlp
from exactlp import bits
from exactlp.events.ellipsoid import Started
from exactlp.methods.inequalities import Inequalities
from tests.lps import make_problem, random_lp

FREE = (None, None)
WORKSHOP = make_problem(
    [300, 500], [(None, [4, 11], 880), (None, [1, 1], 150)], [(0, None), (0, 60)], sense="maximize"
)


def test_sizes():
    assert [bits.size(v) for v in (0, 1, -1, "200/7", 0.5)] == [2, 3, 3, 12, 4]
    # c = (1, 0) takes 3 + 2, the row 3x <= 1/2 takes 4 + 2 + 4, and each entry one more.
    problem = make_problem([1, 0], [(None, [3, 0], "1/2")], [FREE, FREE])
    assert bits.encoding_length(problem) == 5 + 10 + 5


def test_known_bounds():
    sharp, coarse = bits.bounds(WORKSHOP), bits.bounds(WORKSHOP, coarse=True)
    assert (sharp.minor, sharp.epsilon) == (17, Fraction(1, 64))  # √(137·2), and 3·17 < 64
    assert (coarse.minor, coarse.radius) == (2 * 880**2, (2 * 880) ** 2)
    assert sharp.volume_floor == Fraction(1, 2 * 17**3)
    assert coarse.volume_floor == Fraction(1, 1760**12)
    for bounds in (sharp, coarse):
        assert bounds.volume_floor * 2**bounds.volume_floor_bits >= 1
        assert type(bounds.minor) is type(bounds.epsilon.denominator) is type(bounds.cuts) is int


def test_no_minor_and_no_vertex_passes_its_bound():
    for seed in range(25):
        problem = random_lp(seed, 3, 3)
        form, n = Inequalities.of(problem), problem.column_count
        sharp, coarse = bits.bounds(problem), bits.bounds(problem, coarse=True)
        assert sharp.minor <= coarse.minor and sharp.epsilon >= coarse.epsilon
        for chosen in itertools.combinations(zip(form.rows, form.sides), n):
            matrix = sympy.Matrix([row for row, _ in chosen])
            if determinant := abs(matrix.det()):
                x = matrix.solve(sympy.Matrix([side for _, side in chosen]))
                assert determinant <= sharp.minor and x.dot(x) <= sharp.radius**2
                assert max(abs(x * determinant)) <= sharp.vertex


@pytest.mark.parametrize("coarse", [False, True])
def test_the_perturbation_keeps_an_empty_region_empty(coarse):
    problems = [make_problem([0], [(None, [1], 0), (None, [-1], -1)], [FREE])]
    problems += [p for p in map(random_lp, range(200)) if exactlp.solve(p).status == "infeasible"]
    for problem in problems:
        form, epsilon = Inequalities.of(problem), bits.bounds(problem, coarse=coarse).epsilon
        rows = [(None, row, side + epsilon) for row, side in zip(form.rows, form.sides)]
        perturbed = make_problem(form.costs, rows, [FREE] * problem.column_count)
        assert exactlp.solve(perturbed).status == "infeasible"
    assert len(problems) > 20


@pytest.mark.parametrize("choice", ["proven", "coarse"])
def test_the_bounds_are_those_that_the_ellipsoid_method_uses(choice):
    problem, events = WORKSHOP.replace(costs=make_problem([3, 5]).costs), []
    exactlp.solve(problem, "ellipsoid", bounds=choice, observer=events.append)
    start, bounds = events[0], bits.bounds(problem, coarse=choice == "coarse")
    assert isinstance(start, Started) and start.epsilon == bounds.optimum_epsilon
    assert (start.cut_bound, start.precision) == (bounds.cuts, bounds.precision)
    assert start.bit_bound == bounds.longest


@pytest.mark.parametrize("method", ["auto", "simplex", "ellipsoid", "seidel", "perceptron"])
def test_a_report_has_the_answers_lengths(method):
    report = bits.report(WORKSHOP, exactlp.solve(WORKSHOP, method))
    # The determinant is 7, the vertex (110, 40), and the duals are 200/7 and 1300/7.
    assert list(report.actual.values()) == [3, 7, 1, 11, 3]
    assert "determinant of the basis 3 5 21" in " ".join(str(report).split())


def test_actual_lengths_stay_within_the_bounds():
    for seed in range(150):
        shown = json.loads(json.dumps(bits.report(random_lp(seed, 4, 7)).to_json()))
        if shown["status"] == "optimal":
            assert len(shown["actual"]) == 5
            for key, length in shown["actual"].items():
                assert length <= shown["sharp"][key], (seed, key)


def test_reports_of_other_outcomes():
    empty = bits.report(make_problem([1], [(None, [1], -1)]))
    assert set(empty.actual) == {"witness_numerator", "witness_denominator"}
    assert "ray, numerators" in str(bits.report(make_problem([-1])))
    stopped = bits.report(WORKSHOP, exactlp.solve(WORKSHOP, "ellipsoid", time_limit=0))
    assert (stopped.status, stopped.actual, stopped.sharp.minor) == ("unknown", {}, 17)


def test_an_integer_program_stands_for_its_relaxation():
    problem = make_problem([-1], [(None, [5], 3)], integer=[0])
    report = bits.report(problem, exactlp.solve(problem))
    assert report.actual["vertex_denominator"] == 3 and "LP relaxation" in str(report)


def test_huge_bounds_are_shown_or_refused_but_never_hang():
    problem = make_problem([1] * 2000, [(1, [10**9000] + [1] * 1999, None)])
    report = bits.report(problem)
    assert report.to_json()["coarse"] is None and "(9,001 digits)" in repr(report.sharp)
    with pytest.raises(exactlp.NotAvailable, match="volume_floor_bits"):
        _ = report.sharp.volume_floor


def test_another_models_result_is_refused():
    with pytest.raises(exactlp.InputError, match="for this model"):
        bits.report(WORKSHOP, exactlp.solve(make_problem([1])))
