"""Sums of terms, and the columns that they name, in order of first appearance."""

from __future__ import annotations

import re
from dataclasses import dataclass

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.lp import names
from exactlp.formats.lp.tokens import (
    ARROWS,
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
from exactlp.pacing import checkpoint
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped

_STRETCH = 20_000  # tokens between two checkpoints
KEYWORD_ADVICE = "put a keyword at the start of a line"

_MINUS_ONE = -ONE
_SKIPPED = {**SIGNS, NEWLINE: False}


@dataclass(slots=True)
class ParsedSum:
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
        self._next_checkpoint = _STRETCH

    def peek(self) -> str:
        """Move past line ends, and return the next token."""
        while self.items[self.k] == NEWLINE:
            self.k += 1
        return self.items[self.k]

    def has_statement(self) -> bool:
        """Move past line ends and semicolons, and say whether anything is left."""
        if self.k > self._next_checkpoint:
            self._next_checkpoint = self.k + _STRETCH
            checkpoint()
        while self.items[self.k] in (NEWLINE, ";"):
            self.k += 1
        return self.items[self.k] != END

    def label(self) -> str | None:
        """Take `name:`, if it is next."""
        if (token := self.peek())[-1:] != ":" or token == ":":
            return None
        self.k += 1
        return token[:-1].strip()

    def sum(self, ends_with_line: bool = False) -> ParsedSum:
        """Take terms for as long as signs join them. The sum may be empty.

        Nearly all of a file passes through this loop, so its usual cases make no call.
        """
        items, columns = self.items, self.columns
        known, learn = self.numbers.get, self.numbers.learn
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
            if has_number := (token[0] in DIGITS or (token[0] == "." and is_number(token))):
                lone = "-" + token if is_negative else token
                try:
                    if (value := known(lone)) is None:
                        value = learn(lone)
                except InputError as error:
                    raise self.tokens.error(k, str(error)) from None
                k += 1
                token = items[k]
            else:
                value = _MINUS_ONE if is_negative else ONE
            if (j := columns.get(token)) is None:
                if token.isidentifier() and token.lower() not in names.RESERVED:
                    j = columns[token] = len(columns)
                    if j % _STRETCH == _STRETCH - 1:  # one sum may name a million columns
                        checkpoint()
                elif has_number:
                    if not (ends_with_line and token[:1] == NEWLINE):
                        j, k = self._column_after_number(k)
                    if j is None:
                        if is_signed and terms:
                            self._question_constant(k - 1)
                        constant = constant + value if constants else value
                        constants += 1
                        continue
                elif token.lower() in INFINITIES and not terms and not constants:
                    self.k = k + 1
                    return ParsedSum({}, ZERO, "-" + token if is_negative else token, start, k + 1)
                elif is_name(token):
                    j = self.column(k)
                elif is_signed:
                    raise self.unexpected(k, "a term")
                else:
                    break
            terms[j] = terms[j] + value if j in terms else value
            k += 1
        self.k = end
        return ParsedSum(
            terms, constant, lone if constants == 1 and not terms else None, start, end
        )

    def column(self, k: int) -> int:
        """Return the index of the column that token `k` names, adding it if it is new."""
        name = self.items[k]
        if name not in self.columns and (cause := names.fault(name)):
            raise self.tokens.error(k, cause)
        return self.columns.setdefault(name, len(self.columns))

    def opens_with_lone_word(self) -> bool:
        """Say whether a new name stands alone on a line before a sign: it may be a heading."""
        token = self.peek()
        is_word = token not in self.columns and token.isalpha()
        return is_word and self.items[self.k + 1] == NEWLINE and self.items[self.k + 2] in SIGNS

    def listed(self) -> list[int]:
        """Take a list of known columns, `x, y, z`, and return them. Return [] if none is next."""
        items, columns, k = self.items, self.columns, self.k
        text = items[k]
        while k + 2 < len(items) and (text[-1:] == "," or items[k + 1] == ","):
            k += 1
            text += items[k]
        parts = text.split(",")
        if len(parts) < 2 or text in columns or not all(part in columns for part in parts):
            return []
        self.k = k + 1
        return [columns[part] for part in parts]

    def limit(self, side: ParsedSum, direction: int) -> mpq | None:
        """Return a sum's constant as a lower or upper limit, or `None` if it means no limit."""
        if side.lone is None:
            return side.constant
        return self.limit_of(side.lone, side.end - 1, direction)

    def limit_of(self, signed: str, k: int, direction: int) -> mpq | None:
        try:
            value = self.numbers.limit(signed, direction)
        except InputError as error:
            raise self.tokens.error(k, str(error)) from None
        if value is None and (doubt := self.numbers.doubt(signed)):
            self.doubt("infinite", k, doubt)
        return value

    def doubt(self, kind: str, k: int, message: str) -> None:
        self.doubts.add(kind, lambda: self.tokens.line(k), message)

    def unexpected(self, k: int, expected: str) -> FormatError:
        """Explain token `k`, which stands where `expected` should."""
        token, after = self.items[k], self.items[min(k + 1, len(self.items) - 1)]
        if token in ARROWS:
            cause = "an indicator is written as 'name: z = 1 -> x + y <= 3', with 0 or 1"
        elif token == "<->":
            cause = "<-> is not supported, since it needs a strict inequality; an indicator has ->"
        elif token == "^" and is_number(self.items[k - 1]):
            cause = "a number takes no ^; write 10^3 as 1e3"
        elif token in ("[", "^") or (token in TIMES and (after in TIMES or is_name(after))):
            cause = "quadratic terms are not supported"
        elif token in (*TIMES, "/") and is_number(after):
            cause = "a coefficient is one number, written before its variable, as in 3/2 x"
        elif token == "," and is_number(after):
            cause = "a number takes a decimal point, and no comma"
        elif re.search(r"(?i)\bS[12] *::", "".join(self.items[max(k - 1, 0) : k + 2])):
            cause = "a special ordered set belongs in a section of its own, headed SOS"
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
            cause = names.GROUPING["("]
        elif token.lower() in ("subject", "such", "st", "s.t.", "bounds", "end"):
            cause += f"; {KEYWORD_ADVICE}"
        return self.tokens.error(self.k, cause)

    def misplaced_keyword(self, k: int) -> FormatError:
        cause = f"'{self.items[k]}' may be a keyword or a variable; {KEYWORD_ADVICE}"
        return self.tokens.error(k, cause)

    def _missing(self, k: int, expected: str) -> FormatError:
        self.items[k] = NEWLINE  # so that the marker stands after the last token, not on the next
        return self.tokens.error(k, f"expected {expected} here")

    def _question_constant(self, k: int) -> None:
        """In `3d1 + 2e1`, the second term is the number 20."""
        number = self.items[k]
        factor, mark, exponent = number.lower().partition("e")
        if mark and exponent.isdigit():
            reading = f"a number, not as {clipped(factor)} times {clipped(number[len(factor) :])}"
            self.doubt("constant term", k, f"'{clipped(number)}' is read as {reading}")

    def _column_after_number(self, k: int) -> tuple[int | None, int]:
        """Return the column that a number multiplies, and its token. A constant has none."""
        items, after = self.items, k
        if items[k] == GLUE:
            after += 1
            if "e" in items[k - 1].lower():
                number, name = clipped(items[k - 1]), clipped(items[after])
                self.doubt("exponent", k, f"'{number}{name}' is read as {number} times {name}")
        has_star = items[after] in TIMES
        after += has_star
        while items[after] == NEWLINE:
            after += 1
        if is_name(items[after]):
            return self.column(after), after
        if has_star or items[k] == GLUE:
            raise self.unexpected(k if has_star else after, "a variable")
        return None, k


Place = tuple[Expressions, int]  # a token of a section
