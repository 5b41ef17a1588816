"""The ellipsoid method on a triangle, with a rounded and with an exact matrix."""

import numpy as np
from figures import BLUE, GREEN, GREY, ORANGE, panels, save

import exactlp
from exactlp.events.ellipsoid import Cut, Started
from exactlp.halfplanes import intersect

ROWS = [(-1, -1, -2), (3, 0, 4), (-2, 2, 3)]
model = exactlp.Model()
x, y = model.add_variable("x", lower=None), model.add_variable("y", lower=None)
model.add_constraints(a * x + b * y <= c for a, b, c in ROWS)
model.maximize(x + 3 * y)


def run(**options):
    """Return the result, and the start and the cuts of the first search."""
    events = []
    options |= {"cuts": "central", "rule": "first", "bounds": "proven", "radius": 6}
    result = exactlp.solve(model, "ellipsoid", observer=events.append, **options)
    return result, [e for e in events if isinstance(e, Started | Cut) and e.search == 1]


result, rounded = run()
stopped, exact = run(round_matrix=False)
short, long = ([event.ellipsoid.bits for event in events] for events in (rounded, exact))

print("cut  rounded  unrounded")
for k in range(0, len(long), 4):
    print(f"{k:3} {short[k]:8} {long[k]:10,}")
print(f"rounded: optimum {result.objective} after {len(short) - 1} cuts")
print(f"unrounded: {stopped.reason} after {len(long) - 1} cuts")

figure, left, right = panels("The first ellipses and their centres", "The longest stored number")
left.fill(*zip(*intersect(ROWS).points), color=GREEN, alpha=0.4)
angles = np.linspace(0, 2 * np.pi, 73)
for k, event in enumerate(rounded[:5]):
    centre = np.array(event.ellipsoid.centre, dtype=float)
    factor = np.linalg.cholesky(np.array(event.ellipsoid.matrix, dtype=float))
    outline = centre[:, None] + factor @ [np.cos(angles), np.sin(angles)]
    left.plot(*outline, color=BLUE, alpha=0.3 + 0.17 * k, linewidth=1)
    left.plot(*centre, ".", color="black")
    left.annotate(k, centre, xytext=(4, -3), textcoords="offset points", fontsize=9)
left.set_aspect("equal")

right.semilogy(long, ".-", color=ORANGE, label="matrix in exact fractions")
right.axhline(rounded[0].bit_bound, linestyle="--", color=GREY, label="proven bound, rounded")
right.semilogy(short, color=BLUE, label="rounded")
right.set(xlabel="cut", ylabel="bits")
right.yaxis.set_major_formatter("{x:,.0f}")
right.legend(frameon=False, loc="center right")
save(figure, __file__)
