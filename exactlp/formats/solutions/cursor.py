"""A walk through a solution file's non-blank lines, whose errors name the current one."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from itertools import chain, islice, repeat
from operator import contains
from typing import TypeVar

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.numbers import Numbers
from exactlp.formats.solutions.listing import Entries
from exactlp.formats.source import Source
from exactlp.rational import ZERO
from exactlp.text import clipped

T = TypeVar("T")

NOT_FINITE = re.compile(r"[+-]?(?:nan(?:\(\w*\))?|inf|infinity|1\.#\w+)", re.IGNORECASE)
_APPENDIX = re.compile("# Ranging|Cost ranging")
_FIGURE = re.compile(r"[A-Z][\w ]*: +\S+")


class Cursor:
    """Iterating yields stripped lines; `raw` keeps the current one as it stands."""

    def __init__(self, source: Source, limits: ReadLimits) -> None:
        self.source, self.limits = source, limits
        self.line, self.raw = 0, ""
        # A solver that offers no point may print anything, infinities included, in its place.
        self.needs_finite = True
        self.numbers = Numbers(limits)
        self._raw_lines, self._passed = source.lines(), 0
        self._lines = self._walk()

    def _walk(self) -> Iterator[str]:
        while (raw := next(self._raw_lines, None)) is not None:
            self._passed += 1
            if text := raw.strip():
                self.line, self.raw = self._passed, raw
                yield text

    def tidy_table(self, count: int, meanings: Mapping[str, T]) -> Entries[T] | None:
        """Read `count` lines of `name token` in bulk, several times faster than one by one.

        If anything is amiss, return `None` and stay put, so that the slow way can say what.
        """
        block = list(islice(self._raw_lines, count))
        tokens = " ".join(block).split(" ")
        if count and len(tokens) == 2 * count and all(map(contains, block, repeat(" "))):
            with contextlib.suppress(KeyError, InputError):
                items = list(map(meanings.__getitem__, tokens[1::2]))
                lines = range(self._passed + 1, self._passed + count + 1)
                self.line = self._passed = lines[-1]
                return Entries(names=[*tokens[::2]], items=items, lines=[*lines])
        self._raw_lines = chain(block, self._raw_lines)
        return None

    def __iter__(self) -> Iterator[str]:
        return self._lines

    def take(self, what: str) -> str:
        """Return the next line, which must exist."""
        text = next(self._lines, None)
        if text is None:
            raise self.cut_short(what)
        return text

    def match(self, pattern: str, what: str) -> re.Match[str]:
        """Return the match of the whole next line."""
        match = re.fullmatch(pattern, self.take(what))
        if match is None:
            raise self.unexpected(what)
        return match

    @property
    def is_at_end(self) -> bool:
        """Whether the current line is the last one that is not blank."""
        return self.source.text.rstrip().count("\n") < self.line

    def end(self) -> None:
        """Require that nothing follows, since a second answer must not go unjudged."""
        if next(self._lines, None) is not None:
            raise self.unexpected("the end of the file")

    def end_after_appendix(self) -> None:
        """Like `end`, but pass over the further figures and ranging tables that HiGHS may add."""
        for text in self._lines:
            if _APPENDIX.fullmatch(text):
                self.skip_appendix()
            elif not _FIGURE.fullmatch(text):
                raise self.unexpected("the end of the file")

    def skip_appendix(self) -> None:
        """Pass over the rest, unless the file's first line, and so another answer, comes again."""
        first = self.source.text.lstrip().partition("\n")[0].strip()
        if first in self._lines:
            raise self.unexpected("the end of the file")

    def number(self, token: str) -> mpq:
        try:
            return self.numbers[token]
        except InputError as error:
            if not NOT_FINITE.fullmatch(token):
                raise self.error(str(error), token) from None
            if self.needs_finite:
                raise self.error(f"'{clipped(token)}' is not a finite number", token) from None
            return ZERO

    def count(self, token: str) -> int:
        if not (token.isascii() and token.isdigit()):
            raise self.error(f"'{clipped(token)}' is not a count", token)
        if len(token) > 100 or int(token) > self.limits.count:
            raise self.error(self.limits.refusal("count"), token)
        return int(token)

    def choice(self, token: str, meanings: Mapping[str, T], what: str) -> T:
        if token not in meanings:
            raise self.error(f"'{clipped(token)}' is not {what}", token)
        return meanings[token]

    def pair(self, text: str) -> tuple[str, str]:
        """Split a line into a name, which may hold spaces, and its last field."""
        fields = text.rsplit(None, 1)
        if len(fields) != 2:
            raise self.unexpected("a name and a value")
        return fields[0], fields[1]

    def error(self, cause: str, token: str = "") -> FormatError:
        if not self.raw:
            return self.source.error(self.line or None, cause)
        column = self.raw.rfind(token) if token else len(self.raw) - len(self.raw.lstrip())
        return FormatError(self.source.name, self.line, cause, self.raw, max(column, 0))

    def unexpected(self, what: str) -> FormatError:
        is_last = not self.source.text.endswith("\n") and self.source.text.endswith(self.raw)
        return self.error(f"expected {what}" + ("; the file may be cut short" if is_last else ""))

    def cut_short(self, what: str) -> FormatError:
        return self.source.error(self.line, f"the file is cut short: it ends before {what}")
