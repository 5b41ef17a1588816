"""Give a model to CP-SAT. OR-Tools may clash with highspy, so the two halves run apart.

`convert` runs beside exactlp and writes the model in integers, as JSON. `solve` runs in the
interpreter that has OR-Tools, and needs nothing else.
"""

from __future__ import annotations

import json
import math
from fractions import Fraction
from pathlib import Path

WORKERS = 8


def convert(problem, target: Path) -> None:
    """Write an all-integer `Problem`, each row scaled to integers."""
    rows = []
    for (columns, values), low, high in zip(problem.rows, problem.row_lower, problem.row_upper):
        scale, integers = _scaled(values)
        rows.append([list(columns), integers, *_inwards(low, high, scale)])
    scale, costs = _scaled(problem.costs)
    bounds = [_inwards(*pair, 1) for pair in zip(problem.column_lower, problem.column_upper)]
    sign = 1 if problem.sense == "minimize" else -1
    model = {"rows": rows, "bounds": bounds, "costs": [sign * cost for cost in costs]}
    target.write_text(json.dumps(model | {"scale": sign * scale}))


def _scaled(values) -> tuple[int, list[int]]:
    scale = math.lcm(*(int(value.denominator) for value in values))
    return scale, [int(value * scale) for value in values]


def _inwards(low, high, scale: int) -> list[int | None]:
    return [
        None if low is None else int(math.ceil(low * scale)),  # noqa: RUF046
        None if high is None else int(math.floor(high * scale)),  # noqa: RUF046
    ]


def solve(path: str) -> None:
    """Print the status, and the objective without its constant."""
    from ortools.sat.python import cp_model

    data, model = json.loads(Path(path).read_text()), cp_model.CpModel()
    # CP-SAT needs finite bounds, under which no sum overflows.
    sums = [sum(map(abs, values)) for values in (data["costs"], *(r[1] for r in data["rows"]))]
    box = min(2**31, 2**61 // max(1, *sums))
    x = [
        model.new_int_var(-box if low is None else low, box if high is None else high, "")
        for low, high in data["bounds"]
    ]
    for columns, values, low, high in data["rows"]:
        model.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[j] for j in columns], values),
            cp_model.INT_MIN if low is None else low,
            cp_model.INT_MAX if high is None else high,
        )
    if any(data["costs"]):
        model.minimize(cp_model.LinearExpr.weighted_sum(x, data["costs"]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = WORKERS
    status = solver.solve(model)
    print("status", solver.status_name(status))
    if status == cp_model.OPTIMAL:
        total = sum(cost * solver.value(column) for cost, column in zip(data["costs"], x))
        print("objective", Fraction(total, data["scale"]))
