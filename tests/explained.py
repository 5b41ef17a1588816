"""Models for the tests of explained runs."""

from pathlib import Path

import exactlp
from tests.lps import make_problem

METHODS = ("simplex", "dual-simplex", "ellipsoid", "seidel", "perceptron")
WORKSHOP_PATH = Path(__file__).parents[1] / "examples" / "workshop.lp"
WORKSHOP = exactlp.read(WORKSHOP_PATH).to_problem()


def at_most(costs, *rows, **keywords):
    """Maximise over rows (a..., b) that mean a·x <= b."""
    lines = [(None, row[:-1], row[-1]) for row in rows]
    return make_problem(costs, lines, sense="maximize", **keywords)


KNAPSACK = at_most([5, 8], (1, 1, 6), (5, 9, 45), integer=(0, 1))
KLEE_MINTY = at_most([100, 10, 1], (1, 0, 0, 1), (20, 1, 0, 100), (200, 20, 1, 10_000))
UNBOUNDED = at_most([1, 1], (1, -2, 2), (-2, 1, 2))
EMPTY = at_most([1, 1], (1, 1, 2), (-2, 1, -3), (1, -2, -3))
SLIVER = at_most([1, 1], (-8, 13, -40), (13, -21, 66), bounds=[(None, 90), (None, None)])
ODD_NAMES = WORKSHOP.replace(
    name="<script>",
    row_names=("<b>r</b>", '$\\frac{$ %#&_^~}"\x1b[2J\x03'),
    column_names=("</svg><img src=x>", "é中λ\n]]>"),
)


def words(shown):
    return " ".join(str(shown).split())
