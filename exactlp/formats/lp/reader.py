"""Read the CPLEX LP format, as solvers write it and as people type it.

docs/reference/model-files.md lists the common cases. These are the others; "(!)" marks a warning.

- Keywords: `min`, `minimize`, `minimise`, `minimum`, and the same for `max`; `subject to`, `such
  that`, `st`, `s.t.`, `constraints`; `lazy constraints` and `user cuts` (!), also in the singular
  or as one word; `bounds`, `bound`; `general`, `generals`, `gen`, `integer`, `integers`, `int`;
  `binary`, `binaries`, `bin`; `sos`, `semi-continuous`, `semis`, `semi`, `semi-integer`, `general
  constraints`; `end`, (!) if it is missing.
- A keyword may take a colon, and counts as a whole word that opens a line, unless the text shows it
  to be a name (`bounds: x + y <= 4`).
- A file that cannot be read so gets two more tries. In the first, keywords count within a line too,
  so `max 2 p st p <= 7 end` is a model, provided that no variable is spelt as one of them. There `x
  <= 4 y <= 3` is two rows (!). In the second, a `;` that touches a variable's name is part of it.
- `//` and a `#` between blanks also start a comment, and `/* */` encloses one. GLPK's comment
  `constant term = 7` is the objective's constant (!).
- `=<`, `+ -1 y` and a Unicode minus are read as one would expect. `2{x + y}` is an error.
- `e` is an exponent only before digits: `x + 2e1` is x + 20 (!). `1.5D+01 x` is 1.5 D + x (!),
  since only MPS has that exponent.
- `0x1.8p+1 y` is 3 y, (!) if it has no point. Hexadecimal needs its `p`, since `0x1` is 0 times
  `x1`.
- `x[a,1]`, `x(1)`, `~r_1`, `.ETHSD` and `é` are names, (!) if one looks like `abs(x)` or `$3`. None
  starts with a digit. An unclosed bracket, as in `shift(early`, is part of a name (!), unless a
  later term of the sum closes it.
- `link;1;: x <= 4` is a row named `link;1;`, and `: x <= 4` has no name. A row name that is used
  twice gets a `_` the second time (!).
- `>= -2` alone is a row with no terms, (!) unless it is the first row.
- A right side runs to the end of its line, or to the next `name:` or `;`, (!) if the next line may
  have been meant to continue it.
- `max z = 3x + 2y` names the objective `z`, which cannot also be a variable.
- Numbers such as `1.` before a row, a heading such as `where`, and `#x` or `%x` at the margin are
  part of the row (!).
- `x <= 4` and then `x free`, as CBC writes, is (-infinity, 4] (!). Most solvers drop the 4.
- A binary's wider bounds are cut to 0 and 1 (!). A listed integer that appears nowhere else is a
  new column (!).
- Helper columns that other writers add, such as Gurobi's `Constant`, stay ordinary columns.
- `general constraints` may hold only indicators. `<->` is refused, since its reverse direction
  needs a strict inequality. Sets and indicators are otherwise read as in `mps/reader.py`.
- A column under both `semi-continuous` and `generals` is semi-integer. One that SCIP wrote as a
  comment is not semi-continuous (!); SCIP's MPS leaves that out altogether.
- lp_solve's `.lp` is another language, in which the same lines can mean something else. It is
  recognised by its semicolons and refused.
"""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import chain

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.logic import USER_CUTS, LogicalParts, Trigger
from exactlp.formats.lp import names
from exactlp.formats.lp.domains import Domains
from exactlp.formats.lp.expressions import KEYWORD_ADVICE, Expressions, ParsedSum, Place
from exactlp.formats.lp.rows import RowsSection
from exactlp.formats.lp.sections import (
    KEYWORDS,
    LISTS,
    ROWS,
    Section,
    candidates,
    keywords_within_lines,
    sections,
)
from exactlp.formats.lp.sets import read_sets
from exactlp.formats.lp.tokens import (
    END,
    NEWLINE,
    RELATIONS,
    Text,
    Tokens,
    is_label,
    is_name,
)
from exactlp.formats.numbers import Numbers
from exactlp.formats.source import Source
from exactlp.formats.tables import SENSES, dense
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ZERO
from exactlp.text import clipped, suggestion

_TITLE = r"\\\*? ?(?:Problem name:|Problem:|Model) +(.*?)(?: \*\\)?$"
_GLPK_CONSTANT = r"\n\\\* constant term = (\S+) \*\\\n"
_SCIP_OMISSION = r"\n\\ +\[\w+\] <"


def read(source: Source, literal: bool, limits: ReadLimits) -> Problem:
    text = Text(source)
    _refuse_lp_solve(text)
    numbers = Numbers(limits, literal)
    try:
        problem = _LpReader(text, numbers, limits).read()
    except FormatError as error:
        if (loose := _read_loosely(source, numbers, limits, error)) is not None:
            return loose
        if error.cause.endswith(" here") and error.line == text.body.rstrip().count("\n"):
            cause = "the file ends inside a statement, without End; it is probably cut short"
            raise source.error(error.line, cause) from None
        raise _with_keyword_hint(error, source) from None
    text.doubts.issue()
    return problem


def _read_loosely(
    source: Source, numbers: Numbers, limits: ReadLimits, first: FormatError
) -> Problem | None:
    """Try keywords within lines, and then names that end in `;`, on a file that has failed.

    Either could change the meaning of a file that can be read without it. So each comes second,
    and counts only if the file's own names leave no doubt.
    """
    text = Text(source)
    if keywords := keywords_within_lines(text.body):
        text.break_lines(list(keywords))
        try:
            problem = _LpReader(text, numbers, limits).read()
            if problem.column_index.keys().isdisjoint(keywords.values()):
                text.doubts.issue()
                return problem
        except FormatError as error:
            if KEYWORD_ADVICE in first.cause:
                raise error from None
    if ";" in text.body:
        text = Text(source)
        text.let_names_hold_semicolons()
        with suppress(FormatError):
            problem = _LpReader(text, numbers, limits).read()
            if len({name.rstrip(";") for name in problem.column_names}) == problem.column_count:
                text.doubts.issue()
                return problem
    return None


def _with_keyword_hint(error: FormatError, source: Source) -> FormatError:
    """A misspelt keyword is taken for a term, and the error shows on its line or on the next."""
    if error.line is None or not error.cause.startswith(("missing operator", "expected <=")):
        return error
    for number in (error.line, max(error.line - 1, 1)):
        words = source.line(number).strip().removesuffix(":")
        could_be_keyword = len(words) > 4 and words.replace(" ", "").isalpha()
        if (
            could_be_keyword
            and KEYWORDS.keys().isdisjoint((words.lower(), words.lower().split()[0]))
            and (hint := suggestion(words, KEYWORDS))
        ):
            cause = f"{error.cause}, or '{clipped(words)}' is a misspelt keyword{hint}"
            return FormatError(error.path, error.line, cause, error.text, error.column)
    return error


def _refuse_lp_solve(text: Text) -> None:
    """lp_solve's files look like these, but some lines mean something else in them."""
    body = text.body
    if ";" not in body or not (statement := re.search(r"(?m);[ \t]*$", body)):
        return
    if text.opens_as_c or all(found.kind != "rows" for found in candidates(body)):
        cause = "lp_solve's LP dialect is not supported; 'lp_solve -wfmps' converts it to MPS"
        raise text.error(statement.start(), cause)


class _LpReader:
    def __init__(self, text: Text, numbers: Numbers, limits: ReadLimits) -> None:
        self.text, self.numbers, self.doubts = text, numbers, text.doubts
        self.sense, self.name, self.objective_name = Sense.MINIMIZE, "", ""
        self.objective = ParsedSum({}, ZERO, None, 0, 0)
        self.columns: dict[str, int] = {}
        self.rows, self.domains = RowsSection(limits), Domains()
        self.logic = LogicalParts()
        self.section_count = 0
        self.spans: list[tuple[int, int]] = []  # of the text read so far
        self.defined: Place | None = None  # the z of "max z = ..."

    def read(self) -> Problem:
        text = self.text
        for section, end in sections(text, self.columns, self.doubts):
            if section.kind == "end":
                self._read_trailer(section)
                break
            self.section_count += 1
            whole = section.start, end
            if section.kind == "sets" and self.section_count > 2:
                self.logic.sets += read_sets(text, whole, self.columns, self.numbers)
                continue
            first, *rest = spans = [*text.pieces(*whole)] if section.kind == "rows" else [whole]
            self.spans += spans
            self._read_section(section, self._cursor(first))
            for span in paced(rest):
                self.rows.read(self._cursor(span))
        else:
            last_line = text.line_at(len(text.body.rstrip()))
            if not self.columns and not self.rows.entries:
                raise text.source.error(last_line, "the file holds no model; it may be cut short")
            self.doubts.add("end", last_line, "the file has no End; check that it is not cut short")
        self.domains.settle(self.columns)
        self._question_names()
        return self._with_logic(self._problem())

    def _cursor(self, span: tuple[int, int]) -> Expressions:
        return Expressions(Tokens(self.text, *span), self.columns, self.numbers, self.doubts)

    def _read_section(self, section: Section, cursor: Expressions) -> None:
        kind = section.kind
        if self.section_count == 2 and kind not in ("objective", "rows"):
            raise self.text.error(section.place, "expected Minimize or Maximize")
        if kind == "objective":
            self.sense = SENSES[section.word.lower()]
            self._read_objective(cursor)
        elif kind in ROWS:
            if section.word.lower().startswith("lazy") and cursor.items[0] in ("1", "2", "3"):
                cursor.k += cursor.items[1].startswith(NEWLINE)  # Gurobi's level of laziness
            if kind == "cuts" and cursor.has_statement():
                self.doubts.add("cuts", partial(self.text.line_at, section.place), USER_CUTS)
            self.rows.read(cursor, only_indicators=kind == "indicators")
        elif kind == "bounds":
            self.domains.read_bounds(cursor)
        elif kind in LISTS:
            self.domains.read_list(cursor, kind)
        elif cursor.peek() != END:
            if kind == "preamble":
                if self._read_problem_name(cursor):
                    return
                word = cursor.peek().strip()
                cause = f"expected Minimize or Maximize, found '{clipped(word)}'"
                raise cursor.tokens.error(cursor.k, cause + suggestion(word, SENSES))
            raise self.text.error(section.place, f"{kind} are not supported")

    def _read_problem_name(self, cursor: Expressions) -> bool:
        """QSopt opens a file with the word Problem and a name."""
        words = self.text.body[: cursor.tokens.end].split()
        if words[0].lower() not in ("problem", "prob") or len(words) > 2:
            return False
        self.name = "".join(words[1:])
        return True

    def _read_trailer(self, section: Section) -> None:
        if self.section_count == 1:
            raise self.text.error(section.place, "expected Minimize or Maximize")
        if rest := self.text.body[section.start :].lstrip(" \t\n;"):
            line = self.text.line_at(len(self.text.body) - len(rest))
            self.doubts.add("trailer", line, "the text after End is ignored")

    def _read_objective(self, cursor: Expressions) -> None:
        items = cursor.items
        opening = [word.lower() for word in items[:3]]
        if opening[:2] == ["multi", "-"] and "objective" in opening[2]:
            raise cursor.tokens.error(0, "multi-objectives are not supported")
        self.objective_name = cursor.label() or ""
        if is_name(cursor.peek()) and items[cursor.k + 1] == "=":  # "max z = 3 x + 2 y"
            self.objective_name, self.defined = items[cursor.k], (cursor, cursor.k)
            cursor.k += 2
        elif not self.objective_name and cursor.opens_with_lone_word():
            self.rows.lone_words.append((cursor, cursor.k))
        self.objective = cursor.sum()
        cursor.limit(self.objective, 0)  # an infinite constant is refused
        if cursor.has_statement():
            token = cursor.peek()
            if is_label(token) or token in RELATIONS:
                raise cursor.tokens.error(cursor.k, "expected Subject To before the first row")
            raise cursor.after_sum("Subject To")

    def _question_names(self) -> None:
        """Catch what scanned as a variable but was hardly meant as one."""
        if any(not name.isidentifier() and names.unpaired(name) for name in self.columns):
            for cursor in map(self._cursor, self.spans):
                if group := names.grouped(cursor.items):
                    raise cursor.tokens.error(*group)
        for name, is_certain, shape in names.arithmetic(self.columns):
            if is_certain:
                cause = f"'{clipped(name)}' looks like {shape}"
                raise self.text.error(self._first_use(name), cause)
            message = f"'{clipped(name)}' is read as one name, not as {shape}"
            self.doubts.add("arithmetic", partial(self._first_line, name), message)
        for pattern, is_certain, cause in names.misleading_patterns(self.columns):
            if found := re.search(pattern, self.text.body):
                if is_certain:
                    raise self.text.error(found.start(), cause)
                self.doubts.add(pattern, self.text.line_at(found.end()), cause)
        if self.defined and self.objective_name in self.columns:
            cursor, k = self.defined
            cause = "stands for the objective, so it cannot be a variable too; make this a row"
            raise cursor.tokens.error(k, f"'{clipped(self.objective_name)}' {cause}")
        if self.rows.first_on_right or self.rows.lone_words:
            self._question_single_uses()

    def _question_single_uses(self) -> None:
        """Units ("x <= 10k", "x <= 4 hours") and headings ("where") scan as variables."""
        uses = Counter(chain.from_iterable(self._cursor(span).items for span in self.spans))
        for name, j in self.columns.items():
            if j in self.rows.first_on_right and uses[name] == 1:
                cursor, k = self.rows.first_on_right[j]
                if name.lower() in KEYWORDS:
                    raise cursor.misplaced_keyword(cursor.items.index(name))
                message = "is read as a variable, though it is on this right side alone"
                if name in ("S1", "S2"):
                    message += "; if it is a set as Xpress writes one, move it to an SOS section"
                cursor.doubt("right", k, f"'{clipped(name)}' {message}")
        for cursor, k in self.rows.lone_words:
            if uses[word := cursor.items[k]] == 1:
                message = "is read as a variable, not as a heading"
                cursor.doubt("heading", k, f"'{clipped(word)}' {message}")

    def _first_use(self, name: str) -> int:
        for cursor in map(self._cursor, self.spans):
            if name in cursor.items:
                return cursor.tokens.place(cursor.items.index(name))
        return self.text.body.rfind(name)  # it is in a set alone

    def _first_line(self, name: str) -> int:
        return self.text.line_at(self._first_use(name))

    def _with_logic(self, plain: Problem) -> Problem:
        source, logic = self.text.source, self.logic
        for i, (column, value, (cursor, k)) in self.rows.triggers.items():
            line = partial(cursor.tokens.line, k)
            logic.triggers.append(Trigger(plain.row_names[i], column, value, line))
        logic.semicontinuous = self.domains.semicontinuous
        if source.text.startswith("\\ SCIP") and (found := re.search(_SCIP_OMISSION, source.text)):
            message = "SCIP wrote this constraint as a comment only, so the model lacks it"
            self.doubts.add("omitted", source.text.count("\n", 0, found.end()) + 1, message)
        return logic.applied(plain, source, self.doubts)

    def _problem(self) -> Problem:
        m, n = len(self.rows.entries), len(self.columns)
        head = self.text.source.text[:1000]
        title = re.search(_TITLE, head, re.MULTILINE) if "\\" in head else None
        return Problem(
            sense=self.sense,
            costs=dense(self.objective.terms, n, ZERO),
            constant=self.objective.constant + self._glpk_constant(),
            rows=tuple(self.rows.entries),
            row_lower=dense(self.rows.lower, m, None),
            row_upper=dense(self.rows.upper, m, None),
            column_lower=dense(self.domains.lower, n, ZERO),
            column_upper=dense(self.domains.upper, n, None),
            integer=tuple(map(self.domains.integers.__contains__, range(n))),
            row_names=unique_names(self.rows.labels, "r"),
            column_names=tuple(self.columns),
            name=title[1].strip() if title else self.name,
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
