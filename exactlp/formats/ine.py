"""Read the H-representation of cdd and lrs (`.ine`).

A row `b a1 ... an` means b + a·x >= 0, and the variables are free. An objective follows `end`,
with its constant first. Line ends matter only to tell keywords from free text.

An option that looks like a misspelt keyword, or is unknown and has numbers, gets a warning. Rows
may span or share lines. One that does both warns, since the header's counts may be wrong.
"""

from __future__ import annotations

import re
from bisect import bisect_right

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.limits import ReadLimits
from exactlp.formats.numbers import Numbers
from exactlp.formats.source import Source, word_column
from exactlp.formats.tables import SENSES
from exactlp.matrix import sparse
from exactlp.problem import Problem, Sense, plain_lp
from exactlp.rational import ZERO
from exactlp.text import clipped, counted, suggestion

_LINEARITY = ("linearity", "equality", "partial_enum")
_KEYWORD_STEMS = ("maxim", "minim", "maxm", "minm", "linea", "linia", "nonn", "non-n")
# The options of cdd and lrs that take numbers and leave the problem as it is.
_NUMBERED_OPTIONS = (
    *("bound", "cache", "debug", "digits", "eliminate", "estimates", "extract", "maxcobases"),
    *("maxdepth", "maxincidence", "maxoutput", "mindepth", "printcobasis", "project", "random"),
    *("preprojection", "redund", "redund_list", "restart", "seed", "startingcobasis", "threads"),
    *("subtreesize", "testlin", "zero_tolerance"),
)
_TYPES = ("integer", "rational", "real")
_GENERATORS = "a V-representation (points and rays) is not supported, only inequalities"
_EMPTY_WIDTH = 100_000  # with no rows, nothing in the file vouches for the number of columns


def read(source: Source, literal: bool, limits: ReadLimits) -> Problem:
    reader = _IneReader(source, limits)
    problem = reader.read()
    reader.doubts.issue()
    return problem


class _IneReader:
    def __init__(self, source: Source, limits: ReadLimits) -> None:
        self.source, self.limits = source, limits
        self.numbers, self.doubts = Numbers(limits), Doubts(source)
        self.words: list[str] = []
        self.starts: list[int] = []  # the first word of each line that has any
        self.line_numbers: list[int] = []
        for number, line in enumerate(source.lines(), 1):
            words = line.split()
            if words and (words[0][0] not in "*#%" or _is_header(words)):
                self.starts.append(len(self.words))
                self.line_numbers.append(number)
                self.words += words
        self.k = 0
        self.equations: dict[int, int] = {}  # row, from 1 -> the word that names it
        self.is_nonnegative = False
        self.objective: tuple[Sense, list[mpq]] | None = None

    def read(self) -> Problem:
        self._read_preamble()
        width, rows = self._read_matrix()
        self._read_options(width)
        for row, k in self.equations.items():
            if not 1 <= row <= len(rows):
                raise self._error(k, f"linearity names row {row}, of {counted(len(rows), 'row')}")
        sense, objective = self.objective or (Sense.MINIMIZE, [ZERO] * width)
        n, lower = width - 1, tuple([-row[0] for row in rows])
        upper = tuple([b if i in self.equations else None for i, b in enumerate(lower, 1)])
        matrix = [sparse(dict(enumerate(row[1:]))) for row in rows]
        bounds = (ZERO if self.is_nonnegative else None,) * n, (None,) * n
        problem = plain_lp(objective[1:], matrix, (lower, upper), bounds)
        return problem.replace(sense=sense, constant=objective[0])

    def _read_preamble(self) -> None:
        generators = None  # where free text mentions them
        while (word := self._take("'begin'").lower()) != "begin":
            following = self._peek()
            if word == "v-representation" or (word == "hull" and self._opens_line()):
                raise self._error(self.k - 1, _GENERATORS)
            if word in SENSES and _is_numeric(following):
                raise self._error(self.k - 1, "the objective must follow 'end'")
            if word in _LINEARITY and (following.isdigit() or (self.k > 1 and word != "equality")):
                self._read_linearity()
            elif word == "nonnegative" and (self._opens_line() or following.lower() == "begin"):
                self.is_nonnegative = True
            elif word != "h-representation":
                start = self.k - 1
                self._skip_line(word)
                if re.search(r"(?i)\bv\W*rep|^ext_file", " ".join(self.words[start : self.k])):
                    generators = start
        if generators is not None and "h-representation" not in map(
            str.lower, self.words[: self.k]
        ):
            raise self._error(generators, _GENERATORS)

    def _read_matrix(self) -> tuple[int, list[list[mpq]]]:
        header = self.k
        if self._peek().startswith("*"):  # lrs prints stars for a count that it does not know yet
            declared = None
            self.k += 1
        else:
            declared = self._count("the number of rows")
        width = self._count("the number of columns")
        if self._take("the number type").lower() not in _TYPES:
            raise self._error(self.k - 1, "the number type is integer, rational or real")
        if width < 1 or width > max(len(self.words), _EMPTY_WIDTH):
            raise self._error(header + 1, f"the file cannot hold rows of {width:,} numbers")
        rows = []
        while self._peek().lower() != "end":
            start, opens_line = self.k, self._opens_line()
            rows.append(self._row(width, "a row"))
            if not opens_line and len(rows) > 1 and self._line(start) != self._line(self.k - 1):
                message = f"a row of {width:,} numbers starts inside this line and ends on another"
                self.doubts.add("layout", self._line(start), f"{message}; check the header")
        if declared not in (None, len(rows)):
            cause = (
                f"the header declares {counted(declared or 0, 'row')}, but there are {len(rows):,}"
            )
            raise self._error(header, cause)
        self.k += 1
        return width, rows

    def _read_options(self, width: int) -> None:
        while self._peek():
            word = self._take("an option").lower().removesuffix(":")
            if word in _LINEARITY:
                self._read_linearity()
            elif word in SENSES:
                if self.objective is not None:
                    raise self._error(self.k - 1, "a second objective")
                self.objective = SENSES[word], self._row(width, "the objective, constant first,")
            elif word == "nonnegative":
                self.is_nonnegative = True
                message = "'nonnegative' is obeyed, though lrs takes it only before 'begin'"
                self.doubts.add(word, self._line(self.k - 1), message)
            elif word in ("hull", "v-representation"):  # old files say "hull"
                raise self._error(self.k - 1, _GENERATORS)
            elif word == "begin":
                raise self._error(self.k - 1, "a second matrix")
            elif _is_numeric(word):
                raise self._error(self.k - 1, f"'{clipped(word)}' is one number too many")
            elif word != "lponly":
                self._skip_line(word, _is_numeric(self._peek()) and word not in _NUMBERED_OPTIONS)

    def _read_linearity(self) -> None:
        for _ in range(self._count("the number of equations")):
            row = self._count("the number of a row")
            self.equations[row] = self.k - 1
        if self._peek().isdigit():
            raise self._error(self.k, "linearity lists more rows than its first number says")

    def _row(self, width: int, what: str) -> list[mpq]:
        row = []
        for word in self.words[self.k : self.k + width]:
            try:
                row.append(self.numbers[word])
            except InputError as error:
                if not (word.isalpha() and len(word) > 2) or word.lower() in ("nan", "inf"):
                    raise self._error(self.k + len(row), str(error)) from None
                break
        self.k += len(row)
        if len(row) < width:
            cause = f"{what} needs {counted(width, 'number')}, but has {len(row):,}"
            if self._peek() or what != "a row":
                raise self._error(min(self.k, len(self.words) - 1), cause)
            self._take("'end'")
        return row

    def _count(self, what: str) -> int:
        word = self._take(what)
        if not (word.isascii() and word.isdigit()):
            raise self._error(self.k - 1, f"expected {what}, found '{clipped(word)}'")
        if len(word) > 100 or int(word) > self.limits.count:
            raise self._error(self.k - 1, f"{what} is {self.limits.refusal('count')}")
        return int(word)

    def _peek(self) -> str:
        return self.words[self.k] if self.k < len(self.words) else ""

    def _take(self, what: str) -> str:
        if not (word := self._peek()):
            line = self.line_numbers[-1] if self.words else 1
            raise self.source.error(line, f"the file ends before {what}; it is probably cut short")
        self.k += 1
        return word

    def _opens_line(self) -> bool:
        return self.starts[bisect_right(self.starts, self.k) - 1] == self.k

    def _skip_line(self, word: str, is_doubtful: bool = False) -> None:
        """Pass over free text or another option, but not in silence over a misspelt keyword.

        cdd reads words, not lines, so a keyword with a number after it ends the skip.
        """
        is_doubtful |= self.k > 1 and word.startswith(_KEYWORD_STEMS)
        if is_doubtful and "misspelt" not in self.doubts:
            hint = suggestion(word, ("maximize", "minimize", "linearity", "nonnegative"))
            self.doubts.add(
                "misspelt", self._line(self.k - 1), f"'{clipped(word)}' is ignored{hint}"
            )
        following = bisect_right(self.starts, self.k - 1)
        end = self.starts[following] if following < len(self.starts) else len(self.words)
        while self.k < end:
            if self._peek().lower() in ("linearity", "maximize", "minimize"):
                after = self.words[self.k + 1 : self.k + 3]
                if len(after) == 2 and all(map(_is_numeric, after)):
                    break
            self.k += 1

    def _line(self, k: int) -> int:
        return self.line_numbers[bisect_right(self.starts, k) - 1]

    def _error(self, k: int, cause: str) -> FormatError:
        line, first = self._line(k), self.starts[bisect_right(self.starts, k) - 1]
        return self.source.error(
            line, cause, word_column(self.source.line(line), self.words[first : k + 1])
        )


def _is_numeric(word: str) -> bool:
    return word.lstrip("+-.")[:1].isdigit()


def _is_header(words: list[str]) -> bool:
    return len(words) == 3 and not words[0].strip("*") and words[1].isdigit() and words[2] in _TYPES
