"""A conflict as a sum that a person can add up: every member, turned to >=, times its weight."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactlp.pacing import paced
from exactlp.report.addition import Spelling
from exactlp.report.columns import ROUNDED_NOTE, Cells, aligned
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.analysis.conflict import Conflict

_WIDEST_ALIGNED = 32


def conflict_text(conflict: Conflict) -> str:
    cells = Cells()
    spelling = Spelling(cells.number, lambda name: clipped(name, 30))
    addends = [spelling.addend(conflict.problem, member) for member in paced(conflict.members)]
    stated = [[addend.label, spelling.stated(addend)] for addend in paced(addends)]
    multiplied = [spelling.multiplied(addend, ">=") for addend in paced(addends)]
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
