"""The bit-size report: a model's bounds beside the lengths that its answer really has."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.analysis.solved import solved
from exactlp.bits.actual import lengths
from exactlp.bits.encoding import encoding_length
from exactlp.bits.limits import Bounds, bounds_of
from exactlp.certificate import Status
from exactlp.errors import InputError, NotAvailable
from exactlp.methods.inequalities import whole_sides
from exactlp.methods.polynomial.bounds import log2_above
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.report.columns import aligned
from exactlp.result import Result
from exactlp.text import counted

if TYPE_CHECKING:
    from exactlp.modeling import Model

_OF_A_VERTEX = {
    "determinant": "determinant of the basis",
    "vertex_numerator": "vertex, numerators",
    "vertex_denominator": "vertex, denominators",
    "dual_numerator": "duals, numerators",
    "dual_denominator": "duals, denominators",
}
# Key -> label, and how its figure is written.
_OF_THE_METHOD = {
    "radius_bits": ("radius R that holds every vertex", "2^{}"),
    "epsilon_bits": ("perturbation for feasibility", "2^-{}"),
    "optimum_epsilon_bits": ("perturbation for the optimum", "2^-{}"),
    "volume_floor_bits": ("volume floor", "2^-{}"),
    "exact_cuts": ("cuts down to that floor, unrounded", "{:,}"),
    "cuts": ("cuts to the optimum, rounded", "{:,}"),
    "precision": ("bits after the binary point", "{:,}"),
    "longest": ("bits of the longest number", "{:,}"),
}


@dataclass(frozen=True, repr=False)
class Report:
    """`str()` gives a table, and `to_json()` the same figures."""

    variables: int
    inequalities: int
    encoding_length: int
    status: Status  # of the LP relaxation, if `relaxed`
    relaxed: bool
    actual: Mapping[str, int]  # bits of the answer's longest numerators and denominators
    sharp: Bounds
    coarse: Bounds | None  # None if they are too long to compute

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "status": str(self.status),
            "actual": dict(self.actual),
            "sharp": _figures(self.sharp),
            "coarse": self.coarse and _figures(self.coarse),
        }

    def __str__(self) -> str:
        kinds = [_figures(self.sharp), _figures(self.coarse) if self.coarse else {}]
        others = {key: key.replace("_", ", ") + "s" for key in self.actual if key not in kinds[0]}
        table = [["Length in bits", "actual", "sharp bound", "coarse bound"]]
        for key, label in (_OF_A_VERTEX | others).items():
            table.append([f"  {label}", *[_cell(kind, key) for kind in (self.actual, *kinds)]])
        table += [[""] * 4, ["The ellipsoid method at worst", "", "sharp bound", "coarse bound"]]
        for key, (label, form) in _OF_THE_METHOD.items():
            table.append([f"  {label}", "", *[_cell(kind, key, form) for kind in kinds]])
        rows = counted(self.inequalities, "inequality", "inequalities")
        lines = [
            f"Encoding length: {self.encoding_length:,} bits "
            f"({counted(self.variables, 'variable')}, {rows})",
            f"Status{' of the LP relaxation' * self.relaxed}: {self.status}",
            "",
            *[line[2:] for line in aligned(table, "<>>>")],
            "",
            "Rows and costs are cleared of denominators. The sharp bounds use the rows' lengths",
            "(Hadamard, Cramer); the coarse ones only the largest entry.",
        ]
        if self.status is Status.OPTIMAL and "determinant" not in self.actual:
            lines.append("The determinant would take too long to compute.")
        return "\n".join(lines)

    __repr__ = __str__


def report(
    model: Model | Problem, result: Result | None = None, *, time_limit: float | None = None
) -> Report:
    """Compare a model's proven bit lengths with those of its answer.

    Args:
        model: any model. An integer program stands for its LP relaxation.
        result: the model's answer, by any method. Without it the model is solved.
        time_limit: seconds for that solve and for the determinant. The bounds are always given.
    """
    problem = any_problem(model)
    if result is not None and not (isinstance(result, Result) and result.problem == problem):
        raise InputError("result must be what exactlp.solve returned for this model")
    result, run = solved(result or problem, "auto", True, time_limit, None)
    rows, coarse = list(paced(whole_sides(problem))), None
    with contextlib.suppress(NotAvailable):
        coarse = bounds_of(problem, rows, True)
    return Report(
        problem.column_count,
        len(rows),
        encoding_length(problem.relaxation()),
        result.status,
        not problem.is_linear,
        lengths(result, rows, run),
        bounds_of(problem, rows, False),
        coarse,
    )


def _figures(bounds: Bounds) -> dict[str, int]:
    minor = bounds.minor.bit_length()
    return {
        "determinant": minor,
        "vertex_numerator": bounds.vertex.bit_length(),
        "vertex_denominator": minor,
        "dual_numerator": bounds.dual.bit_length(),
        "dual_denominator": minor,
        "radius_bits": log2_above(bounds.radius),
        "epsilon_bits": log2_above(bounds.epsilon.denominator),
        "optimum_epsilon_bits": log2_above(bounds.optimum_epsilon.denominator),
        "volume_floor_bits": bounds.volume_floor_bits,
        "exact_cuts": bounds.exact_cuts,
        "cuts": bounds.cuts,
        "precision": bounds.precision,
        "longest": bounds.longest,
    }


def _cell(figures: Mapping[str, int], key: str, form: str = "{:,}") -> str:
    return form.format(figures[key]) if key in figures else "-"
