"""A sensitivity analysis as two tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactlp.pacing import paced
from exactlp.report.columns import RELATIONS, ROUNDED_NOTE, Cells, aligned
from exactlp.text import clipped

if TYPE_CHECKING:
    from exactlp.analysis.sensitivity import Interval, Sensitivity


def sensitivity_text(analysis: Sensitivity) -> str:
    cells = Cells()

    def ends(interval: Interval) -> list[str]:
        return [
            infinity if end is None else cells.number(end)
            for end, infinity in zip(interval, ("-inf", "inf"))
        ]

    columns = [["Column", "Value", "Reduced cost", "Cost", "From", "To"]]
    for name, c in paced(analysis.columns.items()):
        numbers = map(cells.number, (c.value, c.reduced_cost, c.cost))
        columns.append([clipped(name, 30), *numbers, *ends(c.cost_range)])
    rows = [["Row", "Activity", "Shadow price", "Right side", "From", "To"]]
    for name, r in paced(analysis.rows.items()):
        side = "none"
        if r.side is not None and r.right_side is not None:
            side = f"{RELATIONS[r.side]} {cells.number(r.right_side)}"
        numbers = map(cells.number, (r.activity, r.shadow_price))
        rows.append([clipped(name, 30), *numbers, side, *ends(r.right_side_range)])
    table = aligned(columns + rows, "<>>>>>")
    notes = []
    if analysis.degenerate:
        notes.append(
            "The optimum is degenerate: a basic variable is on a bound. A shadow price whose\n"
            "range ends at its right side is one-sided at best, and other bases may differ."
        )
    if analysis.dual_degenerate:
        notes.append("A nonbasic variable has a price of 0, so there may be other optimal points.")
    if cells.rounded:
        notes.append(ROUNDED_NOTE)
    parts = [
        ["Sensitivity: the basis stays optimal while one cost or right side moves in its range"],
        table[: len(columns)] if analysis.columns else [],
        table[len(columns) :] if analysis.rows else [],
        notes,
    ]
    return "\n\n".join("\n".join(part) for part in parts if part)
