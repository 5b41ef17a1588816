"""Text tables of exact numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exactlp.pacing import checkpoint, paced
from exactlp.rational import bit_length, format_decimal, format_rational

_WIDEST_EXACT = 15
RELATIONS = {"lower": ">=", "upper": "<=", "both": "="}
ROUNDED_NOTE = "~ marks a long fraction shown rounded; --json has every number exactly."


class Cells:
    """Writes numbers exactly where they are short, and remembers whether any was not."""

    def __init__(self) -> None:
        self.rounded = False

    def number(self, value: Fraction) -> str:
        if bit_length(value) > 4 * _WIDEST_EXACT:
            checkpoint()
        elif len(exact := format_rational(value)) <= _WIDEST_EXACT:
            return exact
        self.rounded = True
        return f"~{format_decimal(value, 8)}"

    def report(self, lines: Sequence[str]) -> str:
        """Join the lines, and explain the mark of rounding if one was used."""
        return "\n".join([*lines, *["", ROUNDED_NOTE] * self.rounded])


def aligned(lines: Sequence[Sequence[str]], alignments: str) -> list[str]:
    """Lay out cells in columns. `alignments` has a "<" or a ">" for each."""
    widths = [max(map(len, column)) for column in zip(*lines)]
    return [
        "".join(
            f"  {cell:{how}{width}}" for cell, how, width in zip(line, alignments, widths)
        ).rstrip()
        for line in paced(lines)
    ]
