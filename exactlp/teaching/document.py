"""The text of an explanation, before it becomes terminal lines, HTML or LaTeX.

A line is a string of our own ASCII prose, in which users' names and numbers are fenced by control
characters. `name` escapes every control character, so no user's text can end its fence.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from gmpy2 import mpq

from exactlp.pacing import checkpoint
from exactlp.rational import bit_length, format_decimal, format_rational, to_fraction, to_rational
from exactlp.report.addition import Spelling
from exactlp.text import clipped, counted

_NAME, _NUMBER, _END = "\x01", "\x02", "\x03"
_SPANS = re.compile(f"([{_NAME}{_NUMBER}])([^{_END}]*){_END}")
_JOINTS = re.compile(f"{_END}( [<>]?=)? [{_NAME}{_NUMBER}]")
NO_BREAK = "\N{NO-BREAK SPACE}"
INDENT = "| "  # one level of an outline
_LONGEST_EXACT = 32
_LONGEST_PLAIN = 12  # a longer fraction is hard to size up, so its decimal goes with it
_LISTED = 8
_SLOW_BITS = 1000


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class TextTable:
    rows: Sequence[Sequence[str]]
    alignments: str  # a "<" or a ">" for each column
    header: bool = False
    footer: int = 0  # rows under a rule
    pivot: tuple[int, int] | None = None  # the row and column of a marked cell


Block = str | Heading | TextTable


@dataclass(frozen=True)
class Slide:
    title: str
    blocks: Sequence[Block] = ()
    skipped: int = 0  # steps left out just before it


@dataclass(frozen=True)
class Document:
    title: str
    opening: Sequence[Block]
    steps: Sequence[Slide] = field(repr=False)
    closing: Sequence[Block]
    notes: Sequence[str]  # about the command's output, in plain text


def name(text: str) -> str:
    return f"{_NAME}{clipped(text, 30)}{_END}"


def number(value: mpq | Fraction | int, longest: int = _LONGEST_EXACT) -> str:
    """Write a number exactly, or after a ~ if that is too long."""
    exact = to_rational(value)
    if bit_length(exact) < 4 * longest:
        text = format_rational(exact)
        if len(text) <= longest:
            return f"{_NUMBER}{text}{_END}"
    return decimal(exact, 8)


def decimal(value: mpq | int, digits: int = 5) -> str:
    """Write a number as a decimal, after a ~ unless nothing is lost."""
    if bit_length(mpq(value)) > _SLOW_BITS:
        checkpoint()
    text = format_decimal(value, digits)
    is_exact = len(text.partition("e")[2]) < 6 and to_rational(text) == value
    return f"{_NUMBER}{'' if is_exact else '~'}{text}{_END}"


def power(value: mpq) -> str:
    """Write a large or small power of two as 2^k."""
    product = value.numerator * value.denominator
    if product <= 1024 or product & (product - 1):
        return number(value)
    return f"{_NUMBER}2^{value.numerator.bit_length() - value.denominator.bit_length()}{_END}"


SPELLING = Spelling(number, name, most_terms=10)


def listed(items: Iterable[str], count: int) -> str:
    """Join the first few of `count` items."""
    shown = [item for _, item in zip(range(_LISTED), items)]
    return ", ".join(shown) + (f" and {count - _LISTED:,} more" if count > _LISTED else "")


def names(texts: Sequence[str]) -> str:
    return listed(map(name, texts), len(texts))


def point(values: Sequence[mpq]) -> str:
    """Write coordinates exactly where that fits a line, and as decimals too where they are long."""
    exact = [number(value) for value in values[:_LISTED]]
    if max(map(len, exact), default=0) - 2 <= _LONGEST_PLAIN:
        return f"({listed(exact, len(values))})"
    if sum(map(len, exact)) > 75 or any("~" in text for text in exact):
        return rough_point(values)
    rough = rough_point(values)
    return f"({listed(exact, len(values))}) {'= ' * ('~' not in rough)}{rough}"


def rough_point(values: Sequence[mpq]) -> str:
    text = f"({listed(map(decimal, values), len(values))})"
    return f"{_NUMBER}~{_END}{text.replace('~', '')}" if "~" in text else text


def inequality(
    variables: Sequence[str], coefficients: Sequence[mpq], relation: str, side: mpq
) -> str:
    """Write a dense inequality, turned round if that spares every minus sign."""
    terms = [(variable, to_fraction(a)) for variable, a in zip(variables, coefficients) if a]
    if terms and all(a < 0 for _, a in terms):
        terms, side = [(variable, -a) for variable, a in terms], -side
        relation = "<=" if relation == ">=" else ">="
    return f"{SPELLING.sum(terms)} {relation} {number(side)}"


def spell(
    line: str,
    prose: Callable[[str], str] = str,
    user: Callable[[str], str] = str,
    figure: Callable[[str], str] = str,
) -> str:
    """Pass a line's prose, names and numbers each through its own function."""
    first, *rest = _SPANS.split(line)
    parts = [prose(first)]
    for kind, inside, after in zip(rest[::3], rest[1::3], rest[2::3]):
        parts += [(user if kind == _NAME else figure)(inside), prose(after)]
    return "".join(parts)


def glued(line: str) -> str:
    """Put no-break spaces after coefficients and around relations. No name holds one."""
    return _JOINTS.sub(lambda joint: joint[0].replace(" ", NO_BREAK), line)


def has_rounded(blocks: Iterable[Block]) -> bool:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, TextTable):
            lines += [cell for row in block.rows for cell in row]
        else:
            lines.append(block.text if isinstance(block, Heading) else block)
    return any(f"{_NUMBER}~" in line for line in lines)


def gap(step: Slide) -> str:
    return f"... {counted(step.skipped, 'step')} left out ..."
