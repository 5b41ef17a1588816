"""A weighted sum of inequalities as a table."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exactlp.report.addition import Addend, Terms
from exactlp.teaching.document import SPELLING, TextTable, number, spell
from exactlp.text import counted

MOST_LINES = 24
_WIDEST = 100


def left_out(count: int, noun: str) -> str:
    return counted(count - MOST_LINES, f"more {noun}")


def addition(addends: Sequence[Addend], relation: str, terms: Terms, side: Fraction) -> TextTable:
    """Each line has a weight, a limit as stated if there is room, and their product."""
    shown = addends[:MOST_LINES]
    lines = [SPELLING.multiplied(addend, relation) for addend in shown]
    stated = [f"({SPELLING.stated(addend)})" for addend in shown]
    if len(addends) > MOST_LINES:
        rest = sum([addend.weight * addend.limit for addend in addends[MOST_LINES:]], Fraction(0))
        lines.append(["", left_out(len(addends), "limit"), "...", f"{relation} {number(rest)}"])
        stated.append("")
    lines.append(["", "sum", SPELLING.sum(terms), f"{relation} {number(side)}"])
    full = [[b, a, text, c, d] for (a, b, c, d), text in zip(lines, [*stated, ""])]
    if _width(full) <= _WIDEST:
        return TextTable(full, "<><><", footer=1)
    if _width(lines) <= _WIDEST:
        return TextTable(lines, "><><", footer=1)
    return TextTable([[a, b, f"{c} {d}"] for a, b, c, d in lines], "><<", footer=1)


def _width(lines: Sequence[Sequence[str]]) -> int:
    return sum(2 + max(len(spell(cell)) for cell in column) for column in zip(*lines))
