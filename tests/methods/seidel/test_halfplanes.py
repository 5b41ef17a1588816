import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from exactlp import InputError
from exactlp.halfplanes import Kind, intersect


def random_halfplanes(seed):
    """Small normals around a common point, so that ties and flat regions are frequent."""
    rng = random.Random(seed)
    x, y = rng.randint(-2, 2), rng.randint(-2, 2)
    planes = []
    for _ in range(rng.choice([0, 1, 2, 2, 3, 3, 4, 5, 7, 10])):
        a, b = rng.randint(-2, 2), rng.randint(-2, 2)
        if planes and rng.random() < 0.3:
            factor = rng.choice([-2, -1, -1, 1])
            a, b = (factor * entry for entry in rng.choice(planes)[:2])
        planes.append((a, b, a * x + b * y + rng.choice([0, 0, 0, 0, 1, 2, 3, 3, -1])))
    return planes


def vertices(planes):
    found = set()
    for (a, b, c), (p, q, r) in combinations(planes, 2):
        if det := a * q - b * p:
            x, y = c * q - b * r, a * r - c * p
            if all((u * x + v * y - w * det) * det <= 0 for u, v, w in planes):
                found.add((Fraction(x, det), Fraction(y, det)))
    return found


def boxed(planes, side=10**6):
    return vertices([*planes, (1, 0, side), (-1, 0, side), (0, 1, side), (0, -1, side)])


def brute_force_kind(planes):
    true, clipped = vertices(planes), boxed(planes)
    if len(clipped) <= 1:
        return "point" if clipped else "empty"
    if len(clipped) == 2:
        return ["line", "ray", "segment"][len(true)]
    if true:
        return "polygon" if true == clipped else "unbounded"
    facing = {(a, b) > (0, 0) for a, b, _ in planes if a or b}
    return ["plane", "half-plane", "strip"][len(facing)]


def supremum(region, a, b):
    if any(a * x + b * y > 0 for x, y in region.rays):
        return None
    return max(a * x + b * y for x, y in region.points)


def test_every_kind_of_region_equals_the_brute_force_one():
    kinds = Counter()
    for seed in range(1200):
        planes = random_halfplanes(seed)
        region = intersect(planes)
        kinds[region.kind] += 1
        assert region.kind == brute_force_kind(planes), seed
        if region.kind == "empty":
            assert 1 <= len(region.witness) <= 3 and min(region.witness.values()) > 0
            total = [sum(y * planes[k][j] for k, y in region.witness.items()) for j in range(3)]
            assert total == [0, 0, -1], seed
            continue
        if true := vertices(planes):
            assert sorted(region.points) == sorted(true), seed
        assert all(not (a or b) or supremum(region, a, b) <= c for a, b, c in planes), seed
        near, far = boxed(planes), boxed(planes, 10**7)
        normals = [(s * a, s * b) for a, b, _ in planes[:3] for s in (1, -1)]
        for a, b in [*product((-1, 1), repeat=2), *normals]:
            best, further = (max(a * x + b * y for x, y in points) for points in (near, far))
            assert supremum(region, a, b) == (best if best == further else None), seed
    assert set(kinds) == set(Kind)


def test_edges_and_rays_run_anticlockwise_through_the_vertices():
    for seed in range(1500):
        planes = random_halfplanes(seed)
        region = intersect(planes)
        points = list(region.points)
        if region.kind == "polygon":
            assert points[0] == min(points)
            path = [*points, points[0]]
        elif region.kind == "unbounded":
            ends = zip((points[0], points[-1]), region.rays, strict=True)
            first, last = ((x + dx, y + dy) for (x, y), (dx, dy) in ends)
            path = [first, *points, last]
        else:
            assert len(region.edges) == {"strip": 2, "half-plane": 1}.get(region.kind, 0)
            continue
        for k, (x, y), (u, v) in zip(region.edges, path[:-1], path[1:], strict=True):
            a, b, c = planes[k]
            assert a * x + b * y == c == a * u + b * v, seed
            assert a * (v - y) - b * (u - x) > 0, seed


def test_every_tangent_of_a_parabola_is_an_edge():
    planes = [(2 * t, -1, t * t) for t in range(2000)]
    random.Random(0).shuffle(planes)
    region = intersect(planes)
    assert region.points == tuple((t + Fraction(1, 2), t * t + t) for t in range(1999))
    assert region.rays == ((-1, 0), (1, 3998))
    assert repr(region).count("(") == 10


def test_users_numbers_go_in_and_fractions_come_out():
    planes = iter([(0.1, 0, "1/3"), np.array([-1, 0, 0]), [0, Decimal("0.5"), 1], (0, -1, 0)])
    region = intersect(planes)
    assert region.points == ((0, 0), (Fraction(10, 3), 0), (Fraction(10, 3), 2), (0, 2))
    assert {type(x.numerator) for point in region.points for x in point} == {int}
    assert intersect([(1, 0, 0.1)], floats="binary").points == ((Fraction(0.1), 0),)
    assert "5,001 digits" in repr(intersect([(1, 0, 10**5000)]))


@pytest.mark.parametrize(
    ("planes", "message"),
    [
        (None, "list of triples"),
        ([(1, 2, 3), (1, 2)], r"halfplanes\[1\] must be three numbers"),
        ([(1, 2, 3, 4)], "three numbers"),
        ((1, 2, 3), "three numbers"),
        (["123"], "three numbers"),
        ([{1, 2, 3}], "three numbers"),
        ([(1, 2, float("nan"))], r"halfplanes\[0\]: nan is not a finite number"),
    ],
)
def test_bad_input_is_refused(planes, message):
    with pytest.raises(InputError, match=message):
        intersect(planes)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_matrix_of_any_library_gives_its_rows():
    import scipy.sparse
    import sympy

    rows = [[-1, 0, 0], [0, -1, 0], [1, 1, 2]]
    for kind in (np.matrix, sympy.Matrix, scipy.sparse.csr_matrix):
        assert intersect(kind(rows)).points == ((0, 0), (2, 0), (0, 2))
    with pytest.raises(InputError, match="list of triples"):
        intersect(np.array(3))


def test_measured_floats_draw_one_warning():
    with pytest.warns(UserWarning, match="0.333") as caught:
        intersect([(1, 0, k + 1 / 3) for k in range(50)])
    assert len(caught) == 1
