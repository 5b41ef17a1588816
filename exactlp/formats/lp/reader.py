"""Read the CPLEX LP format, as solvers write it and as people type it.

docs/model-files.md lists the reading of each case on which solvers differ.
"""

from __future__ import annotations

import re
from collections import Counter

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.limits import ReadLimits
from exactlp.formats.lp import names
from exactlp.formats.lp.expressions import Expressions, Sum
from exactlp.formats.lp.sections import KEYWORDS, LISTS, Section, candidates, sections
from exactlp.formats.lp.tokens import (
    END,
    EQUAL,
    NEWLINE,
    RELATIONS,
    SIGNS,
    Text,
    Tokens,
    is_label,
    is_name,
    is_number,
)
from exactlp.formats.numbers import INFINITIES, LOWER, UPPER, Numbers
from exactlp.formats.source import Source
from exactlp.formats.tables import SENSES, dense, matrix
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped, suggestion

_TITLE = r"\\\*? ?(?:Problem name:|Problem:|Model) +(.*?)(?: \*\\)?$"
_GLPK_CONSTANT = r"\n\\\* constant term = (\S+) \*\\\n"
_RELATION = "<=, >= or ="


def read(source: Source, literal: bool, limits: ReadLimits) -> Problem:
    text = Text(source)
    _refuse_lp_solve(text)
    reader = _Reader(text, Numbers(limits, literal))
    try:
        problem = reader.read()
    except FormatError as error:
        if error.cause.endswith(" here") and error.line == text.body.rstrip().count("\n"):
            cause = "the file ends inside a statement, without End; it is probably cut short"
            raise source.error(error.line, cause) from None
        raise
    reader.doubts.issue()
    return problem


def _refuse_lp_solve(text: Text) -> None:
    """lp_solve's files look like these, but some lines mean something else in them."""
    body = text.body
    if ";" not in body or not (statement := re.search(r"(?m);[ \t]*(?:$|//|/\*)", body)):
        return
    if body.lstrip().startswith("/") or all(found.kind != "rows" for found in candidates(body)):
        cause = "lp_solve's LP dialect is not supported; 'lp_solve -wfmps' converts it to MPS"
        raise text.error(statement.start(), cause)


class _Reader:
    def __init__(self, text: Text, numbers: Numbers) -> None:
        self.text, self.numbers, self.doubts = text, numbers, Doubts(text.source)
        self.sense, self.objective_name = Sense.MINIMIZE, ""
        self.objective = Sum({}, ZERO, None, 0, 0)
        self.columns: dict[str, int] = {}
        self.rows: list[dict[int, mpq]] = []
        self.row_limits: dict[int, dict[int, mpq | None]] = {LOWER: {}, UPPER: {}}
        self.labels: list[str | None] = []
        self.used_labels: set[str] = set()
        self.bounds: dict[int, dict[int, mpq | None]] = {LOWER: {}, UPPER: {}}
        self.integers: set[int] = set()
        # Column -> where to point if it earns a warning once the whole file is known.
        self.binaries: dict[int, tuple[Expressions, int]] = {}
        self.negative_uppers: dict[int, tuple[Expressions, int]] = {}
        self.first_on_right: dict[int, tuple[Expressions, int]] = {}
        self.first_in_bounds: dict[int, tuple[Expressions, int]] = {}
        self.cursors: list[Expressions] = []

    def read(self) -> Problem:
        text = self.text
        for section, end in sections(text, self.columns, self.doubts):
            if section.kind == "end":
                self._read_trailer(section)
                break
            cursor = Expressions(
                Tokens(text, section.start, end), self.columns, self.numbers, self.doubts
            )
            self.cursors.append(cursor)
            self._read_section(section, cursor)
        else:
            last_line = text.line_at(len(text.body.rstrip()))
            if not self.columns and not self.rows:
                raise text.source.error(last_line, "the file holds no model; it may be cut short")
            self.doubts.add("end", last_line, "the file has no End; check that it is not cut short")
        self._settle_bounds()
        self._question_names()
        return self._problem()

    def _read_section(self, section: Section, cursor: Expressions) -> None:
        kind = section.kind
        if len(self.cursors) == 2 and kind not in ("objective", "rows"):
            raise self.text.error(section.place, "expected Minimize or Maximize")
        if kind == "objective":
            self.sense = SENSES[section.word.lower()]
            self._read_objective(cursor)
        elif kind == "rows":
            if section.word.lower().startswith("lazy") and cursor.items[0] in ("1", "2", "3"):
                cursor.k += cursor.items[1].startswith(NEWLINE)  # Gurobi's level of laziness
            self._read_rows(cursor)
        elif kind == "bounds":
            while self._next_statement(cursor):
                self._read_bound(cursor)
        elif kind in LISTS:
            self._read_list(cursor, kind == "binaries")
        elif cursor.peek() != END:
            if kind == "preamble":
                word = cursor.peek().strip()
                cause = f"expected Minimize or Maximize, found '{clipped(word)}'"
                raise cursor.tokens.error(cursor.k, cause + suggestion(word, SENSES))
            raise self.text.error(section.place, f"{kind} are not supported")

    def _read_trailer(self, section: Section) -> None:
        if len(self.cursors) == 1:
            raise self.text.error(section.place, "expected Minimize or Maximize")
        if rest := self.text.body[section.start :].lstrip(" \t\n;"):
            line = self.text.line_at(len(self.text.body) - len(rest))
            self.doubts.add("trailer", line, "the text after End is ignored")

    def _read_objective(self, cursor: Expressions) -> None:
        items = cursor.items
        if [word.lower() for word in items[:2]] == ["multi", "-"] and "objective" in items[
            2
        ].lower():
            raise cursor.tokens.error(0, "multi-objectives are not supported")
        self.objective_name = cursor.label() or ""
        if is_name(cursor.peek()) and items[cursor.k + 1] == "=":  # "max z = 3 x + 2 y"
            self.objective_name = items[cursor.k]
            cursor.k += 2
        self.objective = cursor.sum()
        cursor.limit(self.objective, 0)  # an infinite constant is refused
        if self._next_statement(cursor):
            token = cursor.peek()
            if is_label(token) or token in RELATIONS:
                raise cursor.tokens.error(cursor.k, "expected Subject To before the first row")
            raise self._after_sum(cursor, "Subject To")

    def _next_statement(self, cursor: Expressions) -> bool:
        while (token := cursor.peek()) == ";":
            cursor.k += 1
        return token != END

    def _after_sum(self, cursor: Expressions, expected: str) -> FormatError:
        """Explain what follows a sum. A misspelt keyword has just been taken for a term."""
        error = cursor.after_sum(expected)
        if error.text is not None and error.cause.startswith("missing operator"):
            lines = self.text.source.line
            for number in (error.line or 1, max((error.line or 1) - 1, 1)):
                words = lines(number).strip()
                if (
                    len(words) > 4
                    and words.replace(" ", "").isalpha()
                    and words.lower() not in KEYWORDS
                ):
                    if hint := suggestion(words, KEYWORDS):
                        cause = f"{error.cause}, or a misspelt keyword{hint}"
                        return FormatError(error.path, error.line, cause, error.text, error.column)
        return error

    def _read_rows(self, cursor: Expressions) -> None:
        may_continue = False
        while self._next_statement(cursor):
            start, label = cursor.k, cursor.label()
            if may_continue and label is None and cursor.peek() in SIGNS:
                cursor.doubt(
                    "continued",
                    start,
                    "this line starts a new row: a right side ends with its line",
                )
            if label is not None:
                if label in self.used_labels:
                    cursor.doubt(
                        "label",
                        start,
                        f"the row name '{clipped(label)}' is used again; this row gets a _ added",
                    )
                self.used_labels.add(label)
            self.labels.append(label)
            may_continue = self._read_row(cursor, label is not None) and label is not None

    def _read_row(self, cursor: Expressions, may_be_empty: bool) -> bool:
        """Read one row. Return whether it ended in variables, so that more terms might follow."""
        left = cursor.sum()
        if left.start == left.end and not may_be_empty:
            raise cursor.unexpected(cursor.k, "a row")
        known = len(self.columns)
        relation, right = self._read_relation(cursor)
        if left.terms:
            for j in range(known, len(self.columns)):
                self.first_on_right[j] = (cursor, right.start)
        if cursor.peek() in RELATIONS:
            place = cursor.k
            second, last = self._read_relation(cursor)
            if left.terms or last.terms or left.start == left.end:
                raise cursor.tokens.error(
                    place, "a row with two relations needs a number at each end"
                )
            if second != relation or relation == EQUAL:
                raise cursor.tokens.error(place, "a row's two relations must point the same way")
            self._add_row(cursor, right, [(-relation, left), (relation, last)])
            return False
        if not right.terms:
            self._add_row(cursor, left, [(relation, right)])
        elif not left.terms:
            self._add_row(cursor, right, [(-relation, left)])
        else:
            for j, value in right.terms.items():
                left.terms[j] = left.terms.get(j, ZERO) - value
            self._add_row(cursor, left, [(relation, right)])
        return bool(right.terms)

    def _read_relation(self, cursor: Expressions) -> tuple[int, Sum]:
        """Take a relation and the sum after it, which runs to the end of its line."""
        if cursor.peek() not in RELATIONS:
            raise self._after_sum(cursor, _RELATION)
        relation = RELATIONS[cursor.peek()]
        cursor.k += 1
        side = cursor.sum(ends_with_line=True)
        if side.start == side.end:
            raise cursor.unexpected(cursor.k, "a number")
        token = cursor.items[cursor.k]
        if token[0] not in "\n;" and token not in RELATIONS and not is_label(token):
            raise cursor.after_sum("the end of the row")
        return relation, side

    def _add_row(self, cursor: Expressions, body: Sum, limits: list[tuple[int, Sum]]) -> None:
        """Add a row. A relation's code is the side that it limits: `LESS` is `UPPER`."""
        cursor.limit(body, 0)
        for side, limit in limits:
            value = cursor.limit(limit, side)
            if value is not None and body.constant:
                value -= body.constant
            for end in (side,) if side else (LOWER, UPPER):
                self.row_limits[end][len(self.rows)] = value
        self.rows.append(body.terms)

    def _read_bound(self, cursor: Expressions) -> None:
        cursor.label()
        limits = []
        if (before := self._bound_value(cursor)) is not None:
            if cursor.peek() not in RELATIONS:
                raise cursor.unexpected(cursor.k, f"{_RELATION} (a bound takes no coefficient)")
            limits.append((-RELATIONS[cursor.peek()], before))
            cursor.k += 1
        if not is_name(cursor.peek()):
            raise cursor.unexpected(cursor.k, "a variable")
        place, known = cursor.k, len(self.columns)
        j = cursor.column(place)
        if j == known:
            self.first_in_bounds[j] = (cursor, place)
        cursor.k += 1
        following = cursor.items[cursor.k]
        if cursor.peek() in RELATIONS:
            relation = RELATIONS[cursor.peek()]
            if limits and (relation == EQUAL or limits[0][0] != -relation):
                raise cursor.tokens.error(
                    cursor.k, "a bound's two relations must point the same way"
                )
            cursor.k += 1
            if (after := self._bound_value(cursor)) is None:
                raise cursor.unexpected(cursor.k, "a number")
            limits.append((relation, after))
        elif not limits and cursor.peek().lower() == "free":
            cursor.k += 1
            limits = [(LOWER, Sum({}, ZERO, "-inf", 0, 0)), (UPPER, Sum({}, ZERO, "inf", 0, 0))]
        elif not limits or following in SIGNS:
            raise cursor.unexpected(place + 1, "<=, >=, = or free (a bound has one variable)")
        for side, limit in limits:
            self._set_bound(cursor, place, side, cursor.limit(limit, side))

    def _bound_value(self, cursor: Expressions) -> Sum | None:
        start, is_negative = cursor.k, False
        while (token := cursor.peek()) in SIGNS:
            is_negative ^= SIGNS[token]
            cursor.k += 1
        if is_number(token) or token.lower() in INFINITIES:
            cursor.k += 1
            return Sum({}, ZERO, "-" * is_negative + token, cursor.k - 1, cursor.k)
        cursor.k = start
        return None

    def _set_bound(self, cursor: Expressions, place: int, side: int, value: mpq | None) -> None:
        name = cursor.items[place]
        j = self.columns[name]
        for end in (side,) if side else (LOWER, UPPER):
            if self.bounds[end].get(j) is not None:
                cursor.doubt(
                    "bound", place, f"a bound of '{clipped(name)}' is set twice; the last counts"
                )
            self.bounds[end][j] = value
        if side == UPPER and value is not None and value < 0:
            self.negative_uppers[j] = (cursor, place)

    def _read_list(self, cursor: Expressions, is_binary: bool) -> None:
        for k, token in enumerate(cursor.items):
            if token in (NEWLINE, END, ",", ";"):
                continue
            if not is_name(token):
                raise cursor.unexpected(k, "a variable")
            parts = [part for part in token.split(",") if part]  # people type "x, y" and "x,y"
            if token in self.columns or not all(part in self.columns for part in parts):
                parts = [token]
                if token not in self.columns:
                    self._doubt_unused(cursor, k)
                    cursor.column(k)
            for j in map(self.columns.__getitem__, parts):
                self.integers.add(j)
                if is_binary:
                    self.binaries[j] = (cursor, k)

    def _doubt_unused(self, cursor: Expressions, k: int) -> None:
        name = cursor.items[k]
        hint = "" if "unused" in self.doubts else suggestion(name, [*self.columns, *KEYWORDS])
        cursor.doubt("unused", k, f"'{clipped(name)}' is in no row and not in the objective{hint}")

    def _settle_bounds(self) -> None:
        lower, upper = self.bounds[LOWER], self.bounds[UPPER]
        for j, (cursor, k) in self.negative_uppers.items():
            if j not in lower and (upper[j] or 0) < 0:
                message = (
                    "has a negative upper bound and keeps its lower bound 0, so the bounds cross"
                )
                cursor.doubt("negative", k, f"'{clipped(cursor.items[k])}' {message}")
        for j, (cursor, k) in self.binaries.items():
            low, high = lower.get(j, ZERO), upper.get(j, ONE)
            lower[j] = ZERO if low is None else max(low, ZERO)
            upper[j] = ONE if high is None else min(high, ONE)
            if (lower[j], upper[j]) != (low, high):
                message = f"the bounds of the binary '{clipped(cursor.items[k])}' are cut to [0, 1]"
                cursor.doubt("binary", k, message)

    def _question_names(self) -> None:
        """Catch what scanned as a variable but was hardly meant as one."""
        for name in self.columns:
            if verdict := names.arithmetic(name, self.columns):
                is_certain, shape = verdict
                if is_certain or "arithmetic" not in self.doubts:
                    cursor = next(cursor for cursor in self.cursors if name in cursor.items)
                    k = cursor.items.index(name)
                if is_certain:
                    raise cursor.tokens.error(k, f"'{clipped(name)}' looks like {shape}")
                cursor.doubt(
                    "arithmetic", k, f"'{clipped(name)}' is read as one name, not as {shape}"
                )
        if self.first_on_right:
            uses = Counter(token for cursor in self.cursors for token in cursor.items)
            for name, j in self.columns.items():
                if j in self.first_on_right and uses[name] == 1:
                    cursor, k = self.first_on_right[j]
                    message = f"'{clipped(name)}' is read as a variable, though only this right side has it"
                    cursor.doubt("right", k, message)
        if self.first_in_bounds:
            used = {
                name.lower(): name
                for name, j in self.columns.items()
                if j not in self.first_in_bounds
            }
            for cursor, k in self.first_in_bounds.values():
                if other := used.get(cursor.items[k].lower()):
                    message = f"'{clipped(cursor.items[k])}' is in no row and not in the objective"
                    cursor.doubt("case", k, f"{message}; did you mean '{clipped(other)}'?")

    def _problem(self) -> Problem:
        m, n = len(self.rows), len(self.columns)
        head = self.text.source.text[:1000]
        title = re.search(_TITLE, head, re.MULTILINE) if "\\" in head else None
        return Problem(
            sense=self.sense,
            costs=dense(self.objective.terms, n, ZERO),
            constant=self.objective.constant + self._glpk_constant(),
            rows=matrix(self.rows, is_ordered=False),
            row_lower=dense(self.row_limits[LOWER], m, None),
            row_upper=dense(self.row_limits[UPPER], m, None),
            column_lower=dense(self.bounds[LOWER], n, ZERO),
            column_upper=dense(self.bounds[UPPER], n, None),
            integer=tuple(map(self.integers.__contains__, range(n))),
            row_names=unique_names(self.labels, "r"),
            column_names=tuple(self.columns),
            name=title[1].strip() if title else "",
            objective_name=self.objective_name,
        )

    def _glpk_constant(self) -> mpq:
        """GLPK writes the objective's constant only in a comment."""
        source = self.text.source
        match = (
            re.search(_GLPK_CONSTANT, source.text)
            if source.text.startswith("\\* Problem:")
            else None
        )
        if match is None or self.objective.constant:
            return ZERO
        line = source.text.count("\n", 0, match.end())
        try:
            constant = self.numbers[match[1]]
        except InputError as error:
            raise source.error(line, str(error), match.start(1) - match.start() - 1) from None
        message = f"the objective's constant {clipped(match[1])} is taken from GLPK's comment"
        self.doubts.add("constant", line, f"{message}; other solvers leave it out")
        return constant
