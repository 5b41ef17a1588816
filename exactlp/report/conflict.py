"""A conflict as a sum that a person can add up: every member, turned to >=, times its weight."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exactlp.rational import to_fraction
from exactlp.report.columns import ROUNDED_NOTE, Cells, aligned
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.analysis.conflict import Conflict, Member

_WIDEST_ALIGNED = 32

_Terms = Sequence[tuple[str, Fraction]]


def conflict_text(conflict: Conflict) -> str:
    cells = Cells()
    stated, multiplied = [], []
    for member in conflict.members:
        terms, weight = _terms(conflict, member), member.multiplier
        label = clipped(member.name, 30)
        label = f"row {label}" if member.kind == "row" else f"{member.side} bound of {label}"
        relation = ">=" if member.side == "lower" else "<="
        stated.append([label, f"{_sum(terms, cells)} {relation} {cells.number(member.limit)}"])
        product = _sum([(name, weight * a) for name, a in terms], cells)
        side = f">= {cells.number(weight * member.limit)}"
        multiplied.append([f"{cells.number(weight)} *", label, product, side])
    multiplied.append(["", "sum", "0", f">= {cells.number(conflict.total)}, which is false"])
    if all(len(line[2]) <= _WIDEST_ALIGNED for line in multiplied):
        addition = aligned(multiplied, "><><")
    else:
        addition = aligned([[a, b, f"{c} {d}"] for a, b, c, d in multiplied], "><<")
    size = f"{counted(len(conflict.rows), 'row')} and {counted(len(conflict.bounds), 'bound')}"
    claim = (
        "without any one of them, the others can"
        if conflict.irreducible
        else "the search was cut short, so some may not be needed"
    )
    lines = [
        f"Conflict: {size} cannot all hold; {claim}",
        *aligned(stated, "<<"),
        "",
        "Multiply and add, and every variable cancels",
        *addition,
    ]
    return "\n".join(lines + ["", ROUNDED_NOTE] * cells.rounded)


def _terms(conflict: Conflict, member: Member) -> _Terms:
    if member.kind == "column":
        return [(member.name, Fraction(1))]
    problem = conflict.problem
    row = problem.rows[problem.row_index[member.name]]
    return [(problem.column_names[j], to_fraction(a)) for j, a in zip(*row)]


def _sum(terms: _Terms, cells: Cells) -> str:
    parts: list[str] = []
    for name, a in terms:
        factor = "" if abs(a) == 1 else f"{cells.number(abs(a))} "
        sign = ("- " if a < 0 else "+ ") if parts else "-" * (a < 0)
        parts.append(f"{sign}{factor}{clipped(name, 30)}")
    return " ".join(parts) or "0"
