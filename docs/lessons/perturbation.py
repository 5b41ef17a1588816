"""A flat region gains an interior, and an empty one must not gain a point."""

from fractions import Fraction

from figures import BLUE, GREEN, GREY, ORANGE, panels, save

import exactlp
from exactlp import bits
from exactlp.events.ellipsoid import Cut, Recovered
from exactlp.halfplanes import intersect

# (a, b, c) stands for a·x + b·y <= c.
SEGMENT = [(3, 3, 2), (-3, -3, -2), (-1, 0, 0), (0, -1, 0)]
EMPTY = [(-1, 0, -1), (0, -1, -1), (1, 1, 1)]


def draw(panel, name, rows, epsilon):
    model = exactlp.Model()
    x, y = model.add_variable("x", lower=None), model.add_variable("y", lower=None)
    model.add_constraints(a * x + b * y <= c for a, b, c in rows)
    proven = bits.bounds(model).epsilon
    for size, colour, opacity in ((epsilon, BLUE, 0.2), (proven, BLUE, 0.7)):
        region = intersect([(a, b, c + size) for a, b, c in rows])
        print(f"{name}, ε = {size}{' (proven)' * (size == proven)}: {region.kind}")
        if region.points:
            panel.fill(*zip(*region.points), color=colour, alpha=opacity, label=f"ε = {size}")
    for a, b, c in rows:
        through = (a * c / (a * a + b * b), b * c / (a * a + b * b))
        panel.axline(through, (through[0] - b, through[1] + a), color=GREY, linewidth=0.6)

    events = []
    options = {"epsilon": epsilon, "radius": 2, "eliminate": False, "cuts": "central"}
    result = exactlp.solve(model, "ellipsoid", observer=events.append, **options)
    path = [(0, 0)] + [e.ellipsoid.centre for e in events if isinstance(e, Cut) and e.search == 1]
    panel.plot(*zip(*path), ".-", color=ORANGE, linewidth=0.8, label="centres")
    recovered = next(event for event in events if isinstance(event, Recovered))
    found = "no vertex"
    if recovered.vertex is not None:
        found = "the vertex ({}, {})".format(*recovered.vertex)
        panel.plot(*recovered.vertex, "*", color=GREEN, markersize=13, label="recovered vertex")
    centre = "({:.3f}, {:.3f})".format(*map(float, recovered.centre))
    print(f"  with ε = {epsilon} the centre {centre} leads to {found}; the LP is {result.status}")
    panel.set(aspect="equal", xlim=(-0.4, 1.9), ylim=(-0.4, 1.4))
    panel.legend(loc="upper right", fontsize=9, framealpha=1)


figure, left, right = panels("3x + 3y = 2, x ≥ 0, y ≥ 0", "x ≥ 1, y ≥ 1, x + y ≤ 1")
draw(left, "segment", SEGMENT, Fraction(1, 4))
draw(right, "empty system", EMPTY, Fraction(1, 2))
save(figure, __file__)
