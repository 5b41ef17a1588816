"""The lines of an MPS file, as section headers and lists of fields.

Headers start in column 1 and data is indented, but typed files break both rules. A line that
could be either is a header only if it could not be data.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Container, Iterator

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.numbers import LOWER, UPPER, Numbers
from exactlp.formats.source import Source, word_column
from exactlp.text import clipped, suggestion

SETTINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
# CPLEX's and Gurobi's names, and then those of Xpress.
LAZY_SECTIONS, CUT_SECTIONS = ("LAZYCONS", "DELAYEDROWS"), ("USERCUTS", "MODELCUTS")
ROW_SECTIONS = ("ROWS", *LAZY_SECTIONS, *CUT_SECTIONS)
SET_SECTIONS = ("SOS", "SETS")
LOGIC_SECTIONS = (*SET_SECTIONS, "INDICATORS")
TABLES = (*ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", *LOGIC_SECTIONS, "ENDATA")
UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    "CSECTION": "quadratic cones",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
}
KEYWORDS = frozenset((*SETTINGS, *TABLES, *UNSUPPORTED))

# The fixed format's fields and the gaps between them. A value may run on into the next gap.
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 38), (39, 47), (49, 72))
_GAPS = (0, 3, 12, 13, 22, 23, 38, 47, 48)
_CARD_WIDTH = 80


class Records:
    """Iterating yields the current section's data lines, and stops at the next header."""

    def __init__(
        self,
        source: Source,
        fixed: bool,
        numbers: Numbers,
        rows: Container[str],
        columns: Container[str],
        on_comment: Callable[[str], None],
    ) -> None:
        self.section = ""
        self.header: list[str] | None = None  # the words of the header that ended the section
        self.number = 0
        self.text = ""  # the current line, in a section of sets
        self.doubts = Doubts(source)
        self.first_sets: dict[str, str] = {}
        self._source, self._fixed, self._numbers = source, fixed, numbers
        self._has_remarks = "$" in source.text or _has_indented_star(source.text)
        self._rows, self._columns, self._on_comment = rows, columns, on_comment
        self._lines = enumerate(source.lines(), 1)

    def __iter__(self) -> Iterator[list[str]]:
        self.header = None
        # An indented line of two fields or more in a table is data, unless it has a remark.
        is_plain = self.section in TABLES and self.section not in SET_SECTIONS and not self._fixed
        most = 1 if is_plain else sys.maxsize
        has_remarks = self._has_remarks
        for self.number, line in self._lines:  # noqa: B020
            fields = line.split()
            if (
                len(fields) > most
                and line[0] <= " "
                and not (has_remarks and ("$" in line or "*" in line))
            ):
                yield fields
            elif not fields:
                continue
            elif self._is_comment(line, fields):
                self._on_comment(line.strip()[1:].strip())
            elif self._is_header(line, words := self._without_remark(line, fields)):
                self.header = fields if words[0].upper() == "NAME" else words
                return
            else:
                self.text = line
                yield self._by_columns(line) if self._fixed and self.section in TABLES else words

    def trailing_headers(self) -> Iterator[str]:
        """Yield the section names that stand after ENDATA."""
        for self.number, line in self._lines:  # noqa: B020
            words = line.upper().split(None, 2)
            if words and words[0] in KEYWORDS and (len(words) <= 2 or not line[0].isspace()):
                yield words[0]

    def error(self, cause: str, fields: list[str] | None = None, index: int = 0) -> FormatError:
        """Return an error on the current line, with the marker under `fields[index]`."""
        line = self._source.line(self.number)
        column = word_column(line, (fields or line.split())[: index + 1])
        if fields and index >= len(fields):  # the field is missing
            column += len(fields[-1])
        return self._source.error(self.number, cause, column)

    def unsupported(self, feature: str) -> FormatError:
        return self.error(f"{feature} are not supported")

    def doubt(self, kind: str, message: str) -> None:
        self.doubts.add(kind, self.number, message)

    def limit(self, fields: list[str], k: int, side: int) -> mpq | None:
        """Return `fields[k]` as a limit on that side, or `None` if it means no limit."""
        try:
            value = self._numbers.limit(fields[k], side)
        except InputError as error:
            raise self.error(str(error), fields, k) from None
        if value is None and (doubt := self._numbers.doubt(fields[k])):
            self.doubt("infinite", doubt)
        return value

    def is_number(self, token: str) -> bool:
        try:
            self._numbers.limit(token, LOWER if token.startswith("-") else UPPER)
        except InputError:
            return False
        return True

    def is_first_set(self, name: str) -> bool:
        """Say whether a line of this RHS, RANGES or BOUNDS set counts."""
        first = self.first_sets.setdefault(self.section, name)
        if name != first:
            message = f"only the first {self.section} set, '{clipped(first)}', counts"
            self.doubt(
                f"{self.section} set", f"{message}; this line of '{clipped(name)}' is ignored"
            )
        return name == first

    def _is_comment(self, line: str, fields: list[str]) -> bool:
        if line[0] == "*" or fields[0] in ("*", "$", "#"):
            return True
        # A column or a set may have a name such as *x or #1; then a row's name follows it.
        if fields[0][0] not in "*$#":
            return False
        is_data = (
            self.section == "OBJNAME"
            or (self._fixed and line[0] == " " and line[14:22].strip() in self._rows)
            or any(field in self._rows for field in fields[:2])
            or (self.section in SET_SECTIONS and fields[0] in self._columns)
            or "'MARKER'" in fields
        )
        if is_data and (fields[0][0] == "*" or not line[0].isspace()):
            message = "is read as a name; a comment has * as its line's first character"
            self.doubt("comment", f"'{clipped(fields[0])}' {message}")
        return not is_data

    def _is_header(self, line: str, words: list[str]) -> bool:
        keyword, at_margin = words[0].upper(), not line[0].isspace()
        in_table = self.section in TABLES
        if keyword not in KEYWORDS:
            if at_margin and in_table and self._cannot_be_data(words):
                hint = suggestion(words[0], TABLES)
                raise self.error(f"unknown section '{clipped(words[0])}'{hint}")
            return False
        if len(words) == 1:
            return at_margin or self.section not in SET_SECTIONS or words[0] not in self._columns
        if keyword in SETTINGS and not in_table:
            return True
        if keyword in UNSUPPORTED:
            return at_margin
        if at_margin and len(words) > 2 and self.section == "COLUMNS":
            message = f"'{words[0]}' is read as a column; a section's name has a line of its own"
            self.doubt("keyword", message)
        return at_margin and len(words) == 2 and words[0] not in self._rows

    def _cannot_be_data(self, words: list[str]) -> bool:
        if self.section in SET_SECTIONS:
            return len(words) == 1 and words[0].isalpha() and words[0] not in self._columns
        if len(words) != 2 or self.section in (*ROW_SECTIONS, "BOUNDS"):
            return len(words) == 1
        return (
            words[0].isalpha()
            and words[0].isupper()
            and not (words[0] == "MARKER" or any(word in self._rows for word in words))
        )

    def _without_remark(self, line: str, fields: list[str]) -> list[str]:
        """Drop the rest of the line from a `$` or a `*` that starts no known name."""
        is_header = fields[0].upper() in TABLES and not line[0].isspace()
        first = 2 if self.section in (*ROW_SECTIONS, "BOUNDS", "OBJNAME") and not is_header else 1
        for index in range(first, len(fields)):
            if fields[index][0] in "$*" and not self._is_known(fields[index]):
                rest = "".join(fields[index : index + 3])
                is_product = rest[0] == "*" and self.is_number(rest[1:] or "?")  # as in 2 * 3
                return fields if is_product else fields[:index]
        return fields

    def _is_known(self, name: str) -> bool:
        if self.section in LOGIC_SECTIONS:
            return name in self._columns or name in self._rows
        return name in (self._columns if self.section == "BOUNDS" else self._rows)

    def _by_columns(self, line: str) -> list[str]:
        if "'MARKER'" in line.upper():
            return line.split()
        if len(line) <= _CARD_WIDTH and line[71:72] == " " and len(line[72:].split()) == 1:
            line = line[:72]  # a card's sequence number
        for start in (14, 39):
            name = line[start : start + 8].strip()
            if name.startswith("$") and name not in self._rows and name not in self._columns:
                line = line[:start]
        for star in re.finditer(r"(?<=\s)\*", line):
            place = star.start()
            field = next(
                (line[a:b].strip() for a, b in (_FIELDS[2], _FIELDS[4]) if a <= place < b), ""
            )
            if place > 12 and not self._is_known(field):
                line = line[:place]
                break
        stray = [gap for gap in _GAPS if line[gap : gap + 1].strip()]
        if stray or line[72:].strip():
            cause = "text outside the fields of the fixed format"
            raise self._source.error(self.number, cause, stray[0] if stray else 72)
        kind, name, *rest = (line[start:end].strip() for start, end in _FIELDS)
        # A blank column name continues the column above, and is passed on as "".
        keeps_name = name or self.section == "COLUMNS"
        return [*filter(None, [kind]), *([name] if keeps_name else []), *filter(None, rest)] or [""]


def _has_indented_star(text: str) -> bool:
    """Blanks are too common to search for."""
    last = text.rfind("*") + 1
    return text.count("*", 1, last) > text.count("\n*", 0, last)
