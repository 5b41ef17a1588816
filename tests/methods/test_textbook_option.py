from collections import Counter

import pytest

import exactlp
from exactlp import gallery
from exactlp.events import ellipsoid, simplex
from exactlp.methods.perceptron.cone import precision
from tests.explained import METHODS, SLIVER
from tests.lps import answer, make_problem, random_lp


def traced(model, method="simplex", **options):
    events = []
    return exactlp.solve(model, method, textbook=True, observer=events.append, **options), events


def only(kind, events):
    return [event for event in events if isinstance(event, kind)]


@pytest.mark.parametrize("method", METHODS)
def test_a_textbook_run_has_the_same_answer(method):
    seen = Counter()
    for seed in range(300 if "simplex" in method else 40):
        problem = random_lp(seed, 4, 7) if "simplex" in method else random_lp(seed, 2, 4)
        result = exactlp.solve(problem, method, textbook=True)
        assert answer(result) == answer(exactlp.solve(problem, "simplex")), seed
        seen[result.status] += 1
    assert set(seen) == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("n", range(1, 9))
def test_dantzigs_rule_visits_every_corner_of_the_cube(n):
    result = exactlp.solve(gallery.load(f"klee-minty-{n}"), textbook=True)
    assert (result.method, result.statistics.iterations) == ("simplex", 2**n - 1)


def test_auto_stays_itself_without_the_textbook():
    assert exactlp.solve(gallery.load("workshop"), textbook="false").method == "auto"


@pytest.mark.parametrize("name", ["beale", "chvatal-cycle"])
def test_only_the_guard_ends_a_cycle(name):
    result, _ = traced(gallery.load(name), anti_cycling=False)
    assert (result.reason, result.statistics.iterations) == ("the pivots cycle with period 6", 6)
    assert traced(gallery.load(name))[0].statistics.cycles_broken == 1


def test_phase_one_drives_out_the_artificial_variables():
    model = gallery.load("two-phases")
    result, events = traced(model)
    assert events[0].artificials == ("a[least]", "a[lead]")
    first, second = only(simplex.PhaseStarted, events)
    assert (first.snapshot.basic, first.snapshot.infeasibility) == ((2, 3, 6), 4)
    assert first.snapshot.values[2:4] == (3, 1) and second.snapshot.values[2:4] == (0, 0)
    assert [pivot.leaving for pivot in only(simplex.Pivot, events)[:2]] == [3, 2]
    assert exactlp.solve(model, "simplex", basis=result.basis).statistics.iterations == 0
    with pytest.raises(exactlp.InputError, match="takes no basis"):
        traced(model, basis=result.basis)


def test_the_dual_method_takes_the_least_ratio():
    problem = make_problem([1, 2, 3], [(2.5, [1, 1, 1], None)], [(0, 1)] * 3)
    assert exactlp.solve(problem, "dual-simplex").statistics.iterations == 1
    pivots = only(simplex.Pivot, traced(problem, "dual-simplex")[1])
    assert [(pivot.entering, pivot.flipped) for pivot in pivots] == [(0, ()), (1, ()), (2, ())]


def test_the_ellipsoid_method_cuts_centrally_from_the_proven_ball():
    _, events = traced(gallery.load("workshop"), "ellipsoid")
    assert {search.is_final for search in only(ellipsoid.Started, events)} == {True}
    assert {cut.depth for cut in only(ellipsoid.Cut, events)} == {0}


def test_the_triangle_of_the_ellipsoid_chapter_takes_four_cuts():
    _, events = traced(gallery.load("triangle"), "ellipsoid", radius=6, rule="first")
    assert [cut.halfspace.name for cut in only(ellipsoid.Cut, events)] == ["r1", "r2", "r1", "r3"]


def test_the_perceptron_makes_no_leap():
    plain = exactlp.solve(SLIVER, "perceptron", accelerate=False).statistics.iterations
    assert traced(SLIVER, "perceptron")[0].statistics.iterations == plain
    assert exactlp.solve(SLIVER, "perceptron").statistics.iterations != plain


def test_the_perceptrons_precision_follows_the_dimension_and_the_length():
    assert [precision([[1] * n]) for n in (2, 3, 15)] == [30, 31, 40]
    assert precision([[1, 2**2**20]]) == 34


def test_seidels_algorithm_inserts_every_row():
    problem = make_problem([-1] * 3, [(None, [k, 60 - k, 1], 99) for k in range(60)])
    sampled, plain = [], []
    exactlp.solve(problem, "seidel", observer=sampled.append)
    exactlp.solve(problem, "seidel", sampling=False, observer=plain.append)
    assert traced(problem, "seidel")[1] == plain != sampled
