"""Small models for a class, each named for its lesson.

>>> load("klee-minty-3").to_problem()
<Problem 'klee-minty-3': maximize, 3 rows, 3 columns, 6 non-zeros>
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import fib

from exactlp.errors import InputError
from exactlp.modeling import Model
from exactlp.rational import to_rational
from exactlp.text import clipped, suggestion

__all__ = ["contents", "load"]

_LARGEST = 100


class _Exhibit(NamedTuple):
    lesson: str
    build: Callable[..., None]
    size: int | None = None  # the default, for a family


def contents() -> dict[str, str]:
    """Return each model's name and what it shows. `load` takes every one of these names."""
    return {
        name if entry.size is None else f"{name}-{entry.size}": entry.lesson
        for name, entry in _EXHIBITS.items()
    }


def load(name: str) -> Model:
    """Return a new model. A name that ends in a number takes any from 1 to 100 in its place."""
    if not isinstance(name, str):
        raise InputError(f"name must be a string, not {clipped(repr(name))}")
    plain = name.lower().replace("_", "-")
    sized = re.fullmatch(r"(.*)-([0-9]{1,9})", plain)
    entry = _EXHIBITS.get(sized[1] if sized else plain)
    if entry is None or (sized and entry.size is None):
        hint = suggestion(name, contents()) or f"; it has {', '.join(contents())}"
        raise InputError(f"the gallery has no model '{clipped(name)}'{hint}")
    model = Model(plain)
    if entry.size is None:
        entry.build(model)
    elif 1 <= (size := int(sized[2]) if sized else entry.size) <= _LARGEST:
        entry.build(model, size)
    else:
        raise InputError(f"the size in '{name}' must be from 1 to {_LARGEST}")
    return model


def _fill(
    model: Model,
    costs: Sequence[Any],
    rows: Mapping[str, Sequence[Any]],
    *,
    minimize: bool = False,
    equations: bool = False,
    **domain: Any,
) -> None:
    """Maximise over x1, x2, ... >= 0. A row (a1, a2, ..., b) means a·x <= b."""
    x = [model.add_variable(f"x{j}", **domain) for j in range(1, len(costs) + 1)]

    def linear(coefficients: Sequence[Any]) -> Any:
        return sum(to_rational(a) * variable for a, variable in zip(coefficients, x))

    (model.minimize if minimize else model.maximize)(linear(costs))
    for name, row in rows.items():
        left, side = linear(row), to_rational(row[-1])
        model.add_constraint(left == side if equations else left <= side, name)


def _fixed(lesson: str, costs: Sequence[Any], rows: Any, **keywords: Any) -> _Exhibit:
    if not isinstance(rows, dict):
        rows = {f"r{k}": row for k, row in enumerate(rows, 1)}
    return _Exhibit(lesson, partial(_fill, costs=costs, rows=rows, **keywords))


def _klee_minty(model: Model, n: int) -> None:
    rows = {
        f"r{i + 1}": [2 * 10 ** (i - j) for j in range(i)] + [1] + [0] * (n - i - 1) + [100**i]
        for i in range(n)
    }
    _fill(model, [10 ** (n - 1 - j) for j in range(n)], rows)


def _hilbert(model: Model, n: int) -> None:
    """Hx = (1, 0, ..., 0), whose solution is the first column of the inverse."""
    rows = {
        f"r{i + 1}": [*(Fraction(1, i + j + 1) for j in range(n)), int(not i)] for i in range(n)
    }
    _fill(model, [1] + [0] * (n - 1), rows, equations=True, lower=None)


def _thin_cone(model: Model, k: int) -> None:
    """The wedge between two neighbouring ratios of Fibonacci numbers, moved off the origin."""
    a, b, c = (int(fib(2 * k + i)) for i in range(3))
    _fill(model, [1, 1], {"below": (a, -b, -1), "above": (-b, c, -1)}, minimize=True)


_EXHIBITS = {
    "workshop": _fixed(
        "two products share three resources (Mchedlidze's lecture)",
        [300, 500],
        {"steel": (4, 11, 880), "wood": (1, 1, 150), "paint": (0, 1, 60)},
    ),
    "chvatal": _fixed(
        "two pivots, for dictionaries (the first example of Chvatal's book)",
        [5, 4, 3],
        [(2, 3, 1, 5), (4, 1, 2, 11), (3, 4, 2, 8)],
    ),
    "two-phases": _fixed(
        "the origin is infeasible, so a first phase is needed",
        [3, 1],
        {"least": (-1, -1, -3), "lead": (1, -1, -1), "most": (2, 1, 7)},
    ),
    "degenerate": _fixed(
        "three rows meet at one vertex, where a pivot makes no progress",
        [2, 1],
        [(1, -1, 2), (1, 0, 2), (1, 2, 8)],
    ),
    "beale": _fixed(
        "Dantzig's rule cycles in six pivots (Beale)",
        ["-3/4", 150, "-1/50", 6],
        [("1/4", -60, "-1/25", 9, 0), ("1/2", -90, "-1/50", 3, 0), (0, 0, 1, 0, 1)],
        minimize=True,
    ),
    "chvatal-cycle": _fixed(
        "another cycle of six pivots (Chvatal's book)",
        [10, -57, -9, -24],
        [("1/2", "-11/2", "-5/2", 9, 0), ("1/2", "-3/2", "-1/2", 1, 0), (1, 0, 0, 0, 1)],
    ),
    "klee-minty": _Exhibit(
        "a cube of any dimension n, on which Dantzig's rule makes 2^n - 1 pivots", _klee_minty, 3
    ),
    "unbounded": _fixed("a ray", [1, 1], {"r1": (1, -2, 2), "r2": (-2, 1, 2)}),
    "infeasible": _fixed(
        "three rows that add up to a contradiction",
        [1, 1],
        {"r1": (1, 1, 2), "r2": (-2, 1, -3), "r3": (1, -2, -3)},
    ),
    "triangle": _fixed(
        "a region for the ellipsoid method, from the ball of radius 6 (the ellipsoid chapter)",
        [0, 0],
        {"r1": (-1, -1, -2), "r2": (3, 0, 4), "r3": (-2, 2, 3)},
        lower=None,
    ),
    "thin-cone": _Exhibit(
        "a wedge for the perceptron, about 7 times thinner with each size", _thin_cone, 3
    ),
    "hilbert": _Exhibit("equations of any size, with short data and a long answer", _hilbert, 6),
    "knapsack": _fixed(
        "two integer variables, for the tree of branch and bound",
        [5, 8],
        {"count": (1, 1, 6), "weight": (5, 9, 45)},
        integer=True,
    ),
}
