"""A derivation for the terminal, and for a paper."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from exactlp.pacing import paced
from exactlp.problem import Sense
from exactlp.rational import format_rational, to_fraction
from exactlp.report.addition import Addend, Spelling, Terms, added, sum_table
from exactlp.report.columns import Cells
from exactlp.report.tex import typewriter
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.analysis.derivation import DerivedBound

_WIDEST_ALIGNED = 40
_TERMS_A_LINE = 5
_SYMBOL = re.compile(r"([A-Za-z]+)(?:_?([0-9]+)|[\[(]([A-Za-z0-9,]+)[\])])?")
_RELATIONS = {">=": r"\ge", "<=": r"\le", "=": "="}


def derivation_text(derivation: DerivedBound) -> str:
    cells, relation = Cells(), _relation(derivation)
    spelling = Spelling(cells.number, lambda name: clipped(name, 30))
    addends = _addends(derivation, spelling)
    terms, total = _total(derivation, addends)
    table = [
        [
            f"{cells.number(a.weight)} *",
            a.label,
            spelling.sum(a.terms),
            f"{a.relation} {cells.number(a.limit)}",
        ]
        for a in paced(addends)
    ]
    table.append(["", "sum", spelling.sum(terms), f"{relation} {cells.number(total)}"])
    lines = sum_table(table, _WIDEST_ALIGNED)
    rows = len(derivation.rows)
    size = f"{counted(rows, 'row')} and {counted(len(addends) - rows, 'bound')}"
    constant = to_fraction(derivation.problem.constant)
    steps = [f"divide by {cells.number(Fraction(derivation.divisor))}"] * (derivation.divisor > 1)
    steps += [f"add {cells.number(constant)}"] * bool(constant)
    ending = f"objective {relation} {cells.number(derivation.objective)}"
    ending = f"{' and '.join(steps).capitalize()}: {ending}" if steps else f"So {ending}"
    title = f"Derivation: multiply and add {size}"
    return cells.report([title, *lines, f"{ending}, which the optimal point reaches"])


def derivation_latex(derivation: DerivedBound) -> str:
    problem, relation = derivation.problem, _RELATIONS[_relation(derivation)]
    addends = _addends(derivation, Spelling(format_rational, typewriter))
    terms, total = _total(derivation, addends)
    spelling = Spelling(_number, _symbols(problem.column_names))

    def line(weight: Fraction | None, terms: Terms, ending: str, label: str) -> str:
        """A long sum goes on in the next line."""
        starts = range(0, len(terms) or 1, _TERMS_A_LINE)
        first, *rest = [spelling.sum(terms[k : k + _TERMS_A_LINE]) for k in starts]
        rest = ["{} " + "+ " * (not piece.startswith("-")) + piece for piece in rest]
        lead = "" if weight is None else rf"{_number(weight)} \times{{}}"
        left = " \\\\\n  && ".join([first, *rest])
        return rf"  {lead} &\quad& {left} {ending} &\qquad& \text{{{label}}}"

    lines = []
    for member, a in paced(zip(derivation.members, addends)):
        label = a.label if member.kind == "row" else f"{member.side} bound"
        lines.append(
            line(a.weight, a.terms, f"&{_RELATIONS[a.relation]} {_number(a.limit)}", label)
        )
    lines.append(line(None, terms, f"&{relation} {_number(total)}", "sum"))
    if derivation.divisor > 1 or problem.constant:
        costs = [(name, a / derivation.divisor) for name, a in terms]
        constant = to_fraction(problem.constant)
        shift = f"{'-' if constant < 0 else '+'} {_number(abs(constant))} " * bool(constant)
        ending = f"{shift}&{relation} {_number(derivation.objective)}"
        lines.append(line(None, costs, ending, "objective"))
    return "\\begin{alignat*}{3}\n" + " \\\\\n".join(lines) + "\n\\end{alignat*}\n"


def _relation(derivation: DerivedBound) -> str:
    return ">=" if derivation.problem.sense is Sense.MINIMIZE else "<="


def _addends(derivation: DerivedBound, spelling: Spelling) -> list[Addend]:
    problem, addends = derivation.problem, []
    for member in paced(derivation.members):
        addend = spelling.addend(problem, member)
        i = problem.row_index[member.name] if member.kind == "row" else None
        is_equation = i is not None and problem.row_lower[i] == problem.row_upper[i]
        addends.append(addend._replace(relation="=") if is_equation else addend)
    return addends


def _total(derivation: DerivedBound, addends: list[Addend]) -> tuple[Terms, Fraction]:
    terms, total = added(addends)
    return sorted(terms, key=lambda term: derivation.problem.column_index[term[0]]), total


def _number(value: Fraction) -> str:
    top, _, bottom = format_rational(abs(value)).partition("/")
    return "-" * (value < 0) + (rf"\tfrac{{{top}}}{{{bottom}}}" if bottom else top)


def _symbols(names: Iterable[str]) -> Callable[[str], str]:
    """Write x[1,2] as x_{1,2}, unless two names would then look alike."""
    symbols = {}
    for name in names:
        if match := _SYMBOL.fullmatch(name):
            stem, index = match[1], match[2] or match[3]
            stem = stem if len(stem) == 1 else rf"\mathit{{{stem}}}"
            symbols[name] = f"{stem}_{{{index}}}" if index else stem
    if len(set(symbols.values())) < len(symbols):
        symbols = {}
    return lambda name: symbols.get(name) or typewriter(name)
