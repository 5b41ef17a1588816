"""Expressions and models as short text, and as mathematics for a notebook."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby

from gmpy2 import mpq

from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.problem import Problem
from exactlp.rational import ZERO, format_short
from exactlp.text import clipped, counted

_TERMS_SHOWN = 10
_LINES_SHOWN = 20

# MathJax and KaTeX disagree on escapes inside \text, so special characters go outside it.
# Those that a notebook's Markdown or HTML could also read never appear as themselves.
_LATEX_ESCAPES = {
    **{c: "\\" + c for c in "#%_{}"},
    "\\": r"\backslash ",
    "$": r"\text{＄}",
    "&": r"\text{＆}",
    "`": r"\text{｀}",
    "<": r"{\lt}",
    ">": r"{\gt}",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
}


@dataclass(frozen=True)
class Style:
    """The spelling of numbers, names and signs."""

    number: Callable[[mpq], str]
    name: Callable[[str], str]
    times: str
    dots: str
    at_most: str
    at_least: str
    equals: str
    infinity: str
    implies: str = "->"

    def linear(self, terms: Mapping[int, mpq], constant: mpq, name: Callable[[int], str]) -> str:
        """Write a sum, without the later terms of a long one."""
        parts = []
        for j in heapq.nsmallest(_TERMS_SHOWN, terms):
            factor = "" if abs(terms[j]) == 1 else self.number(abs(terms[j])) + self.times
            parts.append(("-" if terms[j] < 0 else "+", factor + self.name(name(j))))
        if len(terms) > _TERMS_SHOWN:
            parts.append(("+", self.dots.format(counted(len(terms), "term"))))
        if constant or not parts:
            parts.append(("-" if constant < 0 else "+", self.number(abs(constant))))
        (sign, first), *rest = parts
        return sign.strip("+") + first + "".join(f" {sign} {text}" for sign, text in rest)

    def limited(self, lower: mpq | None, middle: str, upper: mpq | None) -> str:
        """Write `middle` with the sides that it has."""
        if lower is None:
            side = self.infinity if upper is None else self.number(upper)
            return f"{middle} {self.at_most} {side}"
        if upper is None:
            return f"{middle} {self.at_least} {self.number(lower)}"
        if lower == upper:
            return f"{middle} {self.equals} {self.number(upper)}"
        return f"{self.number(lower)} {self.at_most} {middle} {self.at_most} {self.number(upper)}"

    def logical(self, entry: Indicator | SpecialOrderedSet, name: Callable[[int], str]) -> str:
        """Write an indicator, or a set without the later members of a long one."""
        if isinstance(entry, Indicator):
            middle = self.linear(dict(zip(*entry.row)), ZERO, name)
            condition = f"{self.name(name(entry.column))} {self.equals} {entry.value}"
            return f"{condition} {self.implies} {self.limited(entry.lower, middle, entry.upper)}"
        members = [self.name(name(j)) for j in entry.columns[:_TERMS_SHOWN]]
        if len(entry.columns) > _TERMS_SHOWN:
            members.append(self.dots.format(counted(len(entry.columns), "member")))
        return f"{self.name(f'SOS{entry.type}')}({', '.join(members)})"


def _latex_text(text: str) -> str:
    return "".join(
        "".join(_LATEX_ESCAPES[c] for c in run) if is_special else rf"\text{{{''.join(run)}}}"
        for is_special, run in groupby(clipped(text), _LATEX_ESCAPES.__contains__)
    )


def _latex_number(value: mpq) -> str:
    parts = [p if p.isdigit() else rf"\text{{{p}}}" for p in format_short(abs(value)).split("/")]
    size = parts[0] if len(parts) == 1 else rf"\frac{{{parts[0]}}}{{{parts[1]}}}"
    return "-" + size if value < 0 else size


TEXT = Style(format_short, clipped, "*", "... ({})", "<=", ">=", "==", "inf")
AS_IN_LP_FILES = replace(TEXT, times=" ", equals="=")
LATEX = Style(
    _latex_number,
    _latex_text,
    r"\,",
    r"\cdots \text{{ ({})}}",
    r"\le",
    r"\ge",
    "=",
    r"\infty",
    r"\Rightarrow",
)


def problem_latex(problem: Problem) -> str:
    """Write the objective, the first rows and the first columns' domains."""
    name = problem.column_names.__getitem__
    costs = {j: cost for j, cost in enumerate(problem.costs) if cost}
    lines = [(rf"\text{{{problem.sense}}}", LATEX.linear(costs, problem.constant, name), "")]
    for i, row in enumerate(problem.rows[:_LINES_SHOWN]):
        middle = LATEX.linear(dict(zip(*row)), ZERO, name)
        body = LATEX.limited(problem.row_lower[i], middle, problem.row_upper[i])
        lines.append(("" if i else r"\text{subject to}", body, _latex_text(problem.row_names[i])))
    lines += _left_out(problem.row_count, "more row")
    logical: list[Indicator | SpecialOrderedSet] = [*problem.indicators, *problem.sets]
    for k, entry in enumerate(logical[:_LINES_SHOWN]):
        lead = "" if k or problem.rows else r"\text{subject to}"
        lines.append((lead, LATEX.logical(entry, name), _latex_text(entry.name)))
    lines += _left_out(len(logical), "more logical constraint")
    lower, upper, semi = problem.stated_bounds()
    for j in range(min(problem.column_count, _LINES_SHOWN)):
        domain = _domain(problem, j, lower[j], upper[j]) + r", \text{ or } 0" * (j in semi)
        lines.append(("" if j else r"\text{with}", domain, ""))
    lines += _left_out(problem.column_count, "more column")
    table = " \\\\\n".join(" & ".join(line) for line in lines)
    return f"$$\\begin{{array}}{{lll}}\n{table}\n\\end{{array}}$$"


def _domain(problem: Problem, j: int, lower: mpq | None, upper: mpq | None) -> str:
    name = _latex_text(problem.column_names[j])
    is_free = lower is None and upper is None
    limits = rf"{name} \text{{ free}}" if is_free else LATEX.limited(lower, name, upper)
    return limits + r", \text{ integer}" * problem.integer[j]


def _left_out(count: int, noun: str) -> list[tuple[str, str, str]]:
    if count <= _LINES_SHOWN:
        return []
    return [("", rf"\vdots \quad \text{{{counted(count - _LINES_SHOWN, noun)}}}", "")]
