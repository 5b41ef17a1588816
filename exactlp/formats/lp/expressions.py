"""Sums of terms, and the columns that they name, in order of first appearance."""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.lp import names
from exactlp.formats.lp.tokens import (
    DIGITS,
    END,
    GLUE,
    NEWLINE,
    SIGNS,
    TIMES,
    Tokens,
    is_label,
    is_name,
    is_number,
)
from exactlp.formats.numbers import INFINITIES, Numbers
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped

_MINUS_ONE = -ONE
_SKIPPED = {**SIGNS, NEWLINE: False}


class Sum(NamedTuple):
    terms: dict[int, mpq]
    constant: mpq
    lone: str | None  # the signed token, if the sum is one number: it may mean "no limit"
    start: int
    end: int


class Expressions:
    """A cursor in one section's tokens."""

    def __init__(
        self, tokens: Tokens, columns: dict[str, int], numbers: Numbers, doubts: Doubts
    ) -> None:
        self.tokens, self.items, self.k = tokens, tokens.items, 0
        self.columns, self.numbers, self.doubts = columns, numbers, doubts

    def peek(self) -> str:
        """Move past line ends, and return the next token."""
        while self.items[self.k] == NEWLINE:
            self.k += 1
        return self.items[self.k]

    def label(self) -> str | None:
        """Take `name:`, if it is next."""
        if not is_label(token := self.peek()):
            return None
        self.k += 1
        return token[:-1].strip()

    def sum(self, ends_with_line: bool = False) -> Sum:
        """Take terms for as long as signs join them. The sum may be empty."""
        items, find_column, numbers = self.items, self.columns.get, self.numbers
        terms: dict[int, mpq] = {}
        constant, constants, lone = ZERO, 0, ""
        self.peek()
        start = k = self.k
        while True:
            token, end = items[k], k
            is_negative = is_signed = False
            while token in _SKIPPED:
                if token != NEWLINE:
                    is_signed, is_negative = True, is_negative != _SKIPPED[token]
                elif ends_with_line and not is_signed:
                    break
                k += 1
                token = items[k]
            if not is_signed and k > start:
                break
            value = _MINUS_ONE if is_negative else ONE
            if (j := find_column(token)) is None:
                if token[0] in DIGITS:
                    lone = "-" + token if is_negative else token
                    value = numbers.get(lone) or self._number(lone, k)
                    k += 1
                    if (j := find_column(items[k])) is None:
                        j, k = self._column_after_number(k, ends_with_line)
                elif token.lower() in INFINITIES and not terms and not constants:
                    self.k = k + 1
                    return Sum({}, ZERO, "-" + token if is_negative else token, start, k + 1)
                elif is_name(token):
                    j = self.column(k)
                elif is_signed:
                    raise self.unexpected(k, "a term")
                else:
                    break
            if j is None:
                constant, constants = constant + value, constants + 1
            else:
                terms[j] = terms[j] + value if j in terms else value
                k += 1
        self.k = end
        return Sum(terms, constant, lone if constants == 1 and not terms else None, start, end)

    def column(self, k: int) -> int:
        """Return the index of the column that token `k` names, adding it if it is new."""
        name = self.items[k]
        if name not in self.columns and (cause := names.fault(name)):
            raise self.tokens.error(k, cause)
        return self.columns.setdefault(name, len(self.columns))

    def limit(self, side: Sum, direction: int) -> mpq | None:
        """Return a sum's constant as a lower or upper limit, or `None` if it means no limit."""
        if side.lone is None:
            return side.constant
        try:
            value = self.numbers.limit(side.lone.replace("−", "-"), direction)
        except InputError as error:
            raise self.tokens.error(side.end - 1, str(error)) from None
        if value is None and (doubt := self.numbers.doubt(side.lone)):
            self.doubt("infinite", side.start, doubt)
        return value

    def doubt(self, kind: str, k: int, message: str) -> None:
        self.doubts.add(kind, lambda: self.tokens.line(k), message)

    def unexpected(self, k: int, expected: str) -> FormatError:
        """Explain token `k`, which stands where `expected` should."""
        token, after = self.items[k], self.items[min(k + 1, len(self.items) - 1)]
        if token in ("->", "<->", "→"):
            cause = "indicator constraints are not supported"
        elif token in ("[", "^") or (token in TIMES and (after in TIMES or is_name(after))):
            cause = "quadratic terms are not supported"
        elif token in (*TIMES, "/") and is_number(after):
            cause = "a coefficient is one number, written before its variable, as in 3/2 x"
        elif token == "," and is_number(after):
            cause = "a number takes a decimal point, and no comma"
        elif token == ":" and self.items[k - 1].upper() in ("S1:", "S2:"):
            cause = "SOS constraints are not supported"
        elif token in (NEWLINE, END) or is_label(token):
            return self._missing(k, expected)
        else:
            cause = f"expected {expected}, found '{clipped(token or after)}'"
        return self.tokens.error(k, cause)

    def after_sum(self, expected: str) -> FormatError:
        """Explain the next token, which neither continues a sum nor is what should follow it."""
        token = self.peek()
        if not (is_name(token) or is_number(token)):
            return self.unexpected(self.k, expected)
        cause = f"missing operator before '{clipped(token)}'"
        if token[0] == "(":
            cause = names.fault(token) or cause
        return self.tokens.error(self.k, cause)

    def _missing(self, k: int, expected: str) -> FormatError:
        self.items[k] = NEWLINE  # so that the marker stands after the last token, not on the next
        return self.tokens.error(k, f"expected {expected} here")

    def _number(self, signed: str, k: int) -> mpq:
        try:
            return self.numbers[signed.replace("−", "-")]
        except InputError as error:
            raise self.tokens.error(k, str(error)) from None

    def _column_after_number(self, k: int, ends_with_line: bool) -> tuple[int | None, int]:
        """Return the column that a number multiplies and its token; for a constant, None and `k`."""
        items, after = self.items, k
        if items[k] == GLUE:
            after += 1
            if "e" in items[k - 1].lower():
                number, name = clipped(items[k - 1]), clipped(items[after])
                self.doubt("exponent", k, f"'{number}{name}' is read as {number} times {name}")
        has_star = items[after] in TIMES
        after += has_star
        while items[after] == NEWLINE and (has_star or not ends_with_line):
            after += 1
        if is_name(items[after]):
            return self.column(after), after
        if has_star or items[k] == GLUE:
            raise self.unexpected(k if has_star else after, "a variable")
        return None, k
