"""The options that give the textbook's run, and the events that show it."""

from itertools import pairwise

import pytest

import exactlp
from exactlp.events.ellipsoid import Cut, Recovered, Started, Stopped
from exactlp.linalg.dense import dot
from tests.lps import answer, make_problem, random_lp

FREE = [(None, None)] * 2
ROWS = [(None, [-1, -1], -2), (None, [3, 0], 4), (None, [-2, 2], 3)]
TRIANGLE = make_problem([0, 0], ROWS, FREE)
CORNER = make_problem([1, 3], [*ROWS, (None, [3, 3], 5)], FREE)  # empty

CENTRAL_FIRST = [(1.4142, 1.4142), (-0.4714, 2.3570), (-0.0739, 3.9471), (1.1757, 2.3301)]
CENTRAL_WORST = [(1.4142, 1.4142), (-0.4714, 2.3570), (0.4175, 0.5792), (1.2393, 1.8941)]
DEEP = [(2.0809, 2.0809), (-0.1604, 3.5560), (1.0651, 1.0733)]


def traced(problem, kind=object, **options):
    events = []
    result = exactlp.solve(problem, "ellipsoid", observer=events.append, **options)
    return result, [event for event in events if isinstance(event, kind)]


@pytest.mark.parametrize("round_matrix", [True, False])
@pytest.mark.parametrize(
    ("cuts", "rule", "rows", "centres"),
    [
        ("central", "first", "1213", CENTRAL_FIRST),
        ("central", "largest", "1231", CENTRAL_WORST),
        ("central", "farthest", "1231", CENTRAL_WORST),
        *[("deep", rule, "123", DEEP) for rule in ("first", "largest", "farthest")],
    ],
)
def test_the_triangle_from_a_ball_of_radius_6(cuts, rule, rows, centres, round_matrix):
    options = {"cuts": cuts, "rule": rule, "round_matrix": round_matrix, "radius": 6, "epsilon": 0}
    _, made = traced(TRIANGLE, Cut, blow_up=False, **options)
    assert [cut.halfspace.name for cut in made] == [f"r{i}" for i in rows]
    assert [tuple(round(float(v), 4) for v in cut.ellipsoid.centre) for cut in made] == centres
    assert len(traced(TRIANGLE, Cut, **options)[1]) == len(rows)


def test_the_first_central_cut_has_the_exact_matrix():
    options = {"cuts": "central", "blow_up": False, "round_matrix": False, "radius": 6}
    assert traced(TRIANGLE, Cut, **options)[1][0].ellipsoid.matrix == ((32, -16), (-16, 32))


def test_an_unrounded_matrix_explodes_until_its_limit():
    problem = make_problem([1, 3], ROWS, FREE)
    options = {"cuts": "central", "bounds": "proven"}
    result, made = traced(problem, Cut, round_matrix=False, max_bits=20_000, **options)
    assert result.reason == "the unrounded matrix passed the limit of 20,000 bits"
    assert made[-1].ellipsoid.bits > 20_000 and len(made) < 40
    assert traced(problem, **options)[0].statistics.bits < 64


@pytest.mark.parametrize(
    "options",
    [
        {"bounds": "proven", "cuts": "central", "rule": "first"},
        {"bounds": "coarse", "rule": "largest"},
        {"eliminate": False},
        {"radius": "1/2", "epsilon": 5},
    ],
    ids=str,
)
def test_every_setting_gives_the_same_answers(options):
    for seed in range(80):
        problem = random_lp(seed)
        expected = answer(exactlp.solve(problem, "simplex"))
        assert answer(exactlp.solve(problem, "ellipsoid", **options)) == expected, seed


def test_too_little_precision_is_never_a_wrong_answer():
    results = [
        (exactlp.solve(problem, "ellipsoid", precision=1, blow_up=False), problem)
        for problem in map(random_lp, range(150))
    ]
    assert {r.reason[:24] for r, _ in results if r.status == "unknown"} == {
        "rounding lost the region"
    }
    for result, problem in results:
        if result.status != "unknown":
            assert answer(result) == answer(exactlp.solve(problem, "simplex"))


def test_events_keep_the_bounds_that_their_search_announces():
    for problem in [CORNER, *map(random_lp, range(40))]:
        result, events = traced(problem, bounds="proven")
        for event in events:
            if isinstance(event, Started):
                start, volume = event, event.ellipsoid.squared_volume
            elif isinstance(event, Cut):
                assert event.number <= start.cut_bound and event.ellipsoid.bits <= start.bit_bound
                assert event.ellipsoid.squared_volume < volume
                volume = event.ellipsoid.squared_volume
        assert result.statistics.iterations == sum(isinstance(event, Cut) for event in events)
        assert result.statistics.iterations == sum(e.cuts for e in events if isinstance(e, Stopped))


def test_events_are_in_the_models_own_variables():
    problem = make_problem([-1, -2, 0], [(4, [1, 1, 2], 4), (None, [-1, 3, 0], 2)])
    result, events = traced(problem, (Started, Cut, Recovered), centre=[1, 1, 1], radius=9)
    shapes = [event for event in events if not isinstance(event, Recovered)]
    assert shapes[0].ellipsoid.centre == (1, 1, 1)
    for before, cut in pairwise(shapes):
        assert dot([1, 1, 2], cut.ellipsoid.centre) == 4
        assert dot(cut.halfspace.coefficients, before.ellipsoid.centre) >= cut.halfspace.side
    assert events[-1].vertex == tuple(result.values.values())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"centre": [1]}, "needs 2 coordinates"),
        ({"radius": 0}, "must be positive"),
        ({"epsilon": -1}, "0 or more"),
        ({"precision": 0}, "from 1 to"),
        ({"max_bits": 0}, "must be positive"),
        ({"cuts": "shallow"}, "one of deep, central"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(exactlp.InputError, match=message):
        exactlp.solve(TRIANGLE, "ellipsoid", **options)
