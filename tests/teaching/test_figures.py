from itertools import combinations

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.events.ellipsoid import Cut
from exactlp.teaching.drawing.figure import stepped_chart
from exactlp.teaching.drawing.marks import Axis
from exactlp.teaching.stories.story import abridge
from tests.explained import (
    EMPTY,
    KLEE_MINTY,
    KNAPSACK,
    METHODS,
    SLIVER,
    UNBOUNDED,
    WORKSHOP,
    at_most,
)
from tests.lps import make_problem, random_lp

pytest.importorskip("matplotlib")


def panel(figure, title):
    return next(axes for axes in figure.axes if axes.get_title().startswith(title))


def plotted(axes, label):
    """Return the coordinates of each line and polygon with this label."""
    lines = [line.get_xydata() for line in axes.lines if line.get_label() == label]
    areas = [area.get_xy()[:-1] for area in axes.patches if area.get_label() == label]
    return [[tuple(spot) for spot in shape.tolist()] for shape in lines + areas]


def marks(picture, role, kind=None):
    every = [*picture.view.backdrop, *picture.marks]
    return [list(m.spots) for m in every if m.role == role and kind in (None, m.kind) and m.spots]


def story(problem, *arguments, **keywords):
    return exactlp.explain(problem, *arguments, **keywords)._story


def area(spots):
    return abs(sum(x * v - y * u for (x, y), (u, v) in zip(spots, spots[1:] + spots[:1]))) / 2


def test_the_region_the_path_and_the_charts():
    figure = exactlp.explain(WORKSHOP).figure()
    axes = panel(figure, "The feasible region")
    assert plotted(axes, "region") == [[(0, 0), (150, 0), (110, 40), (55, 60), (0, 60)]]
    assert plotted(axes, "path")[0] == [(0, 0), (0, 60), (55, 60), (110, 40)]
    assert plotted(axes, "answer") == [[(110, 40)]]
    values = plotted(panel(figure, "Objective"), "phase 2")
    assert values == [[(0, 0), (1, 30000), (2, 46500), (3, 53000)]]
    bits = plotted(panel(figure, "Length"), "in the tableau")[0]
    assert (bits[0], bits[-1]) == ((0, (500).bit_length()), (3, (1300).bit_length()))


def test_labels_do_not_collide():
    fan = at_most([1, 1], *[(10 + k, 10 - k, 200) for k in range(-4, 5)])
    fan = fan.replace(row_names=tuple(f"a rather long name {k}" for k in range(9)))
    for problem in (fan, KLEE_MINTY):
        figure = exactlp.explain(problem).figure()
        axes = panel(figure, "The feasible region")
        figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in axes.texts]
        assert len(boxes) >= 8
        assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
        assert all(axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max) for box in boxes)


def test_an_unbounded_region_runs_to_the_frame_with_its_ray():
    [picture] = story(UNBOUNDED).overview()
    [region], [((x, y), (u, v))] = marks(picture, "region"), marks(picture, "ray")
    assert picture.view.title == "The region is unbounded"
    assert {(0, 0), (2, 0), (0, 2)} < set(region)
    assert (picture.view.x.limits[1], picture.view.y.limits[1]) in region
    assert u > x and (u - x) == pytest.approx(2 * (v - y))


def test_an_empty_region_shows_its_conflict():
    [picture] = story(EMPTY).overview()
    assert picture.view.title == "The region is empty"
    assert (len(marks(picture, "region")), len(marks(picture, "allowed"))) == (0, 3)


@pytest.mark.parametrize(
    ("rows", "kind", "spots"),
    [
        ([(4, [1, 1], 4)], "line", [(0, 4), (4, 0)]),
        ([(4, [1, 1], 4), (2, [1, -1], 2)], "dots", [(3, 1)]),
        ([(None, [1, 0], 0), (None, [0, 1], 5)], "line", [(0, 0), (0, 5)]),
    ],
)
def test_a_flat_region_is_a_segment_or_a_point(rows, kind, spots):
    [picture] = story(make_problem([1, 2], rows)).overview()
    assert [sorted(each) for each in marks(picture, "region", kind)] == [spots]


def test_each_ellipse_is_the_events_own_and_its_cut_leaves_the_kept_part():
    told = story(WORKSHOP, "ellipsoid")
    cuts = [k for k, moment in enumerate(told.moments) if isinstance(moment.event, Cut)]
    assert len(cuts) > 5
    for k in cuts:
        cut, [picture] = told.moments[k].event, told.pictures(k)
        (p, q), (_, r) = cut.ellipsoid.matrix

        def radius(spot, p=p, q=q, r=r, centre=cut.ellipsoid.centre):
            u, v = (mpq(a) - b for a, b in zip(spot, centre))
            return float((r * u * u - 2 * q * u * v + p * v * v) / (p * r - q * q))

        [outline], [kept] = marks(picture, "ellipse", "line"), marks(picture, "kept")
        assert list(map(radius, outline)) == pytest.approx([1] * len(outline))
        assert max(map(radius, kept)) <= 1
        (a, b), side = cut.halfspace.coefficients, float(cut.halfspace.side)
        for x, y in (kept[0], kept[-1], *marks(picture, "cut")[0]):
            assert float(a * x + b * y) == pytest.approx(side, rel=1e-6, abs=1e-3)


def test_bits_stay_level_with_rounding_and_explode_without():
    def bits(**options):
        chart = story(WORKSHOP, "ellipsoid", **options).charts()[0]
        return [max(value or 0 for _, value in series.values) for series in chart.series]

    (rounded, bound), (exact, same_bound) = bits(), bits(round_matrix=False)
    assert rounded <= bound == same_bound < exact / 100


def test_the_volume_falls_faster_than_proven():
    measured, proven = story(WORKSHOP, "ellipsoid").charts()[1].series
    assert measured.values[0] == proven.values[0] == (0, 16)  # a disc of radius 2^8
    assert measured.values[-2][1] < proven.values[-2][1] < 16


def test_seidels_optimum_moves_onto_each_violated_row():
    problem = at_most([1, 3], (1, 0, 12), (-1, 2, 14), (1, 2, 20), (1, 5, 36), (0, 1, 6))
    told = story(problem, "seidel", order="given")
    moves = [
        (marks(picture, "previous")[0], marks(picture, "current")[0], marks(picture, "violated")[0])
        for k in range(len(told.moments))
        for picture in told.pictures(k)
        if marks(picture, "violated")
    ]
    assert moves[0][:2] == ([(12, 13)], [(3, 8.5)])
    for _, [now], line in moves:
        assert area([now, *line]) == pytest.approx(0, abs=1e-9)


def test_the_cone_opens_under_rescaling():
    picture = story(SLIVER, "perceptron", shortcut=False).overview()[-1]
    earlier = list(map(area, marks(picture, "earlier cone")))
    assert len(earlier) >= 3 and area(marks(picture, "cone")[0]) > 2 * earlier[0] > 0
    assert marks(picture, "current")[0][0] == pytest.approx((0, 0), abs=1e-9)


def test_a_branch_splits_the_region_and_the_tree():
    told = story(KNAPSACK, cuts=False)
    k = next(k for k in range(len(told.moments)) if "branch on" in told.step(k).title)
    region, tree = told.pictures(k)
    below, above = marks(region, "open")
    assert set(below) == {(0, 0), (6, 0), (3, 3), (0, 3)}
    assert set(above) == {(0, 4), (1.8, 4), (0, 5)}
    assert [len(marks(tree, role)[0]) for role in ("split", "open")] == [1, 2]


def test_in_space_the_path_visits_every_corner_of_the_polytope():
    [picture] = story(KLEE_MINTY, pricing="dantzig").overview()
    faces = marks(picture, "region") + marks(picture, "hidden")
    [path] = marks(picture, "path", "line")
    assert len(faces) == 6 and len(set(path)) == 8
    assert set(path) == {spot for face in faces for spot in face}


def test_a_page_marks_each_step_on_the_chart_of_bits():
    told = story(WORKSHOP)
    [axes] = stepped_chart(told.charts()[0], told.charts(), told.positions).axes
    dots = [line for line in axes.lines if line.get_gid() and len(line.get_xdata()) == 1]
    assert [dot.get_gid() for dot in dots] == [f"step-{k}" for k in range(4)]
    assert [tuple(dot.get_xydata()[0]) for dot in dots] == plotted(axes, "in the tableau")[0]


def test_a_region_with_very_long_numbers_is_not_drawn():
    assert story(at_most([1, 1], (3, 7, 2**20_000))).overview() == []


def test_axes_shift_and_scale_where_floats_would_fail():
    near = Axis.of("x", 1 - mpq(1, 10**30), 1 + mpq(3, 10**30))
    assert (near.label, near.limits) == ("x − 1, in units of 1e-30", (-1, 3))
    assert Axis.of("y", mpq(0), mpq(5 * 10**400)).limits == (0, 5)


@pytest.mark.parametrize("seed", range(120))
def test_any_run_can_be_drawn_and_keeps_within_its_bound(seed):
    problem, method = random_lp(seed), METHODS[seed % 5]
    if seed % 10 < 2:
        problem = problem.replace(integer=(True,) * problem.column_count)
    told = story(problem, method, node_limit=50)
    pictures = told.overview() + [p for k in abridge(told, 4) for p in told.pictures(k)]
    assert pictures or problem.column_count == 1
    measured, bound = told.charts()[0].series
    most = max([value or 0 for _, value in bound.values], default=0)
    assert all((value or 0) <= most for _, value in measured.values)


def test_the_cone_beside_an_empty_region_is_not_said_to_hold_solutions():
    rows = [(1, [1, -1], 1), (3, [1, 1], 5), (None, [1, 0], 1)]
    empty = make_problem([1, 1], rows, [(0, None), (None, None)])
    figure = exactlp.explain(empty, "perceptron").figure()
    titles = [axes.get_title() for axes in figure.axes]
    assert "The region is empty" in titles
    assert any(title.startswith("The search's cone") for title in titles)
