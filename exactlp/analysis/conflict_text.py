"""A conflict as a sum that a person can add up: every member, turned to >=, times its weight."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from exactlp.modeling.display import AS_IN_LP_FILES
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.report.addition import Spelling, sum_table
from exactlp.report.columns import Cells, aligned
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.analysis.conflict import Conflict
    from exactlp.analysis.integer_conflict import IntegerConflict

_WIDEST_ALIGNED = 32


class _Unweighted(NamedTuple):
    kind: str
    name: str
    side: str
    limit: Fraction
    multiplier: Fraction = Fraction(1)


def conflict_text(conflict: Conflict) -> str:
    cells = Cells()
    spelling = Spelling(cells.number, lambda name: clipped(name, 30))
    addends = [spelling.addend(conflict.problem, member) for member in paced(conflict.members)]
    stated = [[addend.label, spelling.stated(addend)] for addend in paced(addends)]
    multiplied = [spelling.multiplied(addend, ">=") for addend in paced(addends)]
    multiplied.append(["", "sum", "0", f">= {cells.number(conflict.total)}, which is false"])
    size = f"{counted(len(conflict.rows), 'row')} and {counted(len(conflict.bounds), 'bound')}"
    lines = [
        _headline(size, conflict.irreducible),
        *aligned(stated, "<<"),
        "",
        "Multiply and add, and every variable cancels",
        *sum_table(multiplied, _WIDEST_ALIGNED),
    ]
    return cells.report(lines)


def integer_conflict_text(conflict: IntegerConflict) -> str:
    cells = Cells()
    spelling = Spelling(cells.number, lambda name: clipped(name, 30))
    stated, logical = [], _logical_texts(conflict.problem)
    for m in conflict.members:
        if m.side is None or m.limit is None:
            label = (
                f"{m.kind}{'' if m.kind in ('indicator', 'set') else ' of'} {spelling.name(m.name)}"
            )
            stated.append([label, logical.get((m.kind, m.name), "")])
        else:
            addend = spelling.addend(conflict.problem, _Unweighted(m.kind, m.name, m.side, m.limit))
            stated.append([addend.label, spelling.stated(addend)])
    sizes = [counted(len(conflict.rows), "row"), counted(len(conflict.bounds), "bound")]
    sizes += [counted(len(conflict.integers), "integrality demand")] * bool(conflict.integers)
    sizes += [counted(len(conflict.logical), "logical constraint")] * bool(conflict.logical)
    size = f"{', '.join(sizes[:-1])} and {sizes[-1]}"
    headline = _headline(size, conflict.irreducible).replace("; ", ";\n")
    lines = [headline, *aligned(stated, "<<"), ""]
    lines.append("The checker has verified a branch-and-cut proof of this, which --json includes.")
    return cells.report(lines)


def _logical_texts(problem: Problem) -> dict[tuple[str, str], str]:
    """Spell out each logical constraint, by a member's kind and name."""
    style, names = AS_IN_LP_FILES, problem.column_names
    texts = {("set", sos.name): style.logical(sos, names.__getitem__) for sos in problem.sets}
    for indicator in problem.indicators:
        texts["indicator", indicator.name] = style.logical(indicator, names.__getitem__)
    for j, lower, upper in problem.semicontinuous:
        texts["semi-continuity", names[j]] = (
            f"{style.limited(lower, clipped(names[j]), upper)} or 0"
        )
    return texts


def _headline(size: str, is_irreducible: bool) -> str:
    if is_irreducible:
        return f"Conflict: {size} cannot all hold; without any one of them, the others can"
    return f"Conflict: {size} cannot all hold; the search was cut short, so some may not be needed"
