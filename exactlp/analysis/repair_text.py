"""A repair as a table of the limits that move."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactlp.report.columns import RELATIONS, Cells, aligned
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.analysis.repair import Repair


def repair_text(repair: Repair) -> str:
    if not repair.changes:
        return "Repair: the model is feasible as it is"
    cells = Cells()
    table = [["", "Now", "Becomes", "Change", "Weight"]]
    for c in repair.changes:
        owner = (
            "row" if c.kind == "row" else "value of" if c.side == "both" else f"{c.side} bound of"
        )
        limits = [f"{RELATIONS[c.side]} {cells.number(value)}" for value in (c.old, c.new)]
        step = "+" * (c.new > c.old) + cells.number(c.new - c.old)
        table.append([f"{owner} {clipped(c.name, 30)}", *limits, step, cells.number(c.weight)])
    claim = "no smaller one does" if repair.least else "the search for a smaller one was cut short"
    lines = [
        f"Repair: a weighted change of {cells.number(repair.total)} in "
        f"{counted(len(repair.changes), 'limit')} makes the model feasible; {claim}",
        *aligned(table, "<>>>>"),
    ]
    return cells.report(lines)
