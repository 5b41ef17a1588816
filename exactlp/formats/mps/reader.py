"""Read MPS.

A file does not say whether it is free or fixed. It is read as free, and if that fails, again by
columns. Sections only record what they see; their meaning is settled at the end, so their order
does not matter.

docs/reference/model-files.md lists the common cases on which solvers differ. These are the others;
"(!)" marks a warning.

- In fixed format names may hold spaces. The name of a set of right sides, ranges or bounds may be
  left out. Of several sets the first counts (!); HiGHS and Gurobi apply all bound sets.
- A comment is a line that starts with `*`, or the rest of a line from a `$` or a `*` that starts no
  known name. `2 * 3` is an error, since `* 3` may not be meant as one. An entry that opens with an
  indented `*`, or with `#` or `$` at the margin, is a name (!).
- `* CLUSTER name` in COLUMNS starts a group of columns for pricing.
- `0x1.8p+1` is 3. OBJSENSE takes MIN, MAX or the full word.
- LAZYCONS and DELAYEDROWS are ordinary rows. So are USERCUTS and MODELCUTS (!), which other solvers
  may leave out.
- Of several N rows the first is the objective, or the one that OBJNAME names, which HiGHS and
  Gurobi ignore. The rest are dropped.
- The range R on a row with right side b gives b - |R| to b in an L row, b to b + |R| in a G row,
  and b to b + R in an E row.
- LO, UP, FX, FR, MI and PL set only the sides that they name. BV, LI and UI also make the column
  integer.
- A column that appears again later is one column (!); some solvers make a second.
- The same entry or row twice is an error, and so is an unknown row or column. Some solvers skip it,
  or add the two.
- Text after ENDATA is ignored, (!) if it is a section. A logical or an unsupported section there is
  an error.
- SI, or SC on a marked integer, is semi-integer. SC with no value or an infinite one has no upper
  end. SC with 0 has the upper end 0 (!), though lp_solve means none.
- A set may be `S2 SOS name priority`, whose priority is ignored, with members as `name column
  weight` or `column:weight`, also in a section SETS. The markers 'SOSORG' and 'SOSEND' make a set
  of the columns between them.
- A set without a name is `set1`, `set2` and so on. Members with no or equal weights keep the file's
  order, (!) for equal weights in type 2.
- An indicator on a column that is not binary is refused, and so is a member listed twice.
"""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.logic import USER_CUTS
from exactlp.formats.mps.bounds import BoundsSection
from exactlp.formats.mps.logic import LogicSections
from exactlp.formats.mps.records import (
    CUT_SECTIONS,
    LOGIC_SECTIONS,
    ROW_SECTIONS,
    SET_SECTIONS,
    SETTINGS,
    TABLES,
    UNSUPPORTED,
    Records,
)
from exactlp.formats.numbers import LOWER, UPPER, Numbers
from exactlp.formats.source import Source
from exactlp.formats.tables import SENSES, dense
from exactlp.matrix import sparse
from exactlp.problem import Problem, Sense
from exactlp.rational import ZERO
from exactlp.text import clipped, suggestion

_ROW_SIDES = {"N": 0, "E": 0, "L": UPPER, "G": LOWER}
_GLPK_HEADERS = (["Format:", "Fixed", "MPS"], ["Format:", "Free", "MPS"])
_CUT_SHORT = "the file ends without ENDATA; it is probably cut short"


def read(source: Source, literal: bool, limits: ReadLimits) -> Problem:
    errors = []
    for fixed in (False, True):
        reader = _MpsReader(source, fixed, Numbers(limits, literal))
        try:
            problem = reader.read()
        except FormatError as error:
            errors.append(error.with_traceback(None))
        else:
            reader.records.doubts.issue()
            return problem
    # The reading that came further is the one that the author meant.
    furthest = max(errors, key=lambda error: error.line or 0)
    text = source.text.rstrip()
    if furthest.line == text.count("\n") + 1 and "ENDATA" not in text.upper():
        raise source.error(furthest.line, _CUT_SHORT)
    raise furthest


class _MpsReader:
    def __init__(self, source: Source, fixed: bool, numbers: Numbers) -> None:
        self.source, self.numbers = source, numbers
        self.settings: dict[str, tuple[str, int]] = {}  # the value and its line
        self.kinds: dict[str, str] = {}
        self.rows: dict[str, dict[int, mpq]] = {}
        self.columns: dict[str, int] = {}
        self.sides: dict[str, mpq | None] = {}
        self.constant_lines: dict[str, int] = {}  # where each N row has its RHS
        self.ranges: dict[str, tuple[bool, mpq | None, int]] = {}  # negative?, width, line
        self.cluster_starts: list[tuple[str, int]] = []
        self.is_marked, self.is_ordered = False, True
        self.records = Records(source, fixed, numbers, self.rows, self.columns, self._read_comment)
        self.bounds = BoundsSection(self.records, self.columns)
        self.logic = LogicSections(self.records, self.kinds, self.columns)

    def read(self) -> Problem:
        records, seen = self.records, set()
        for fields in records:
            raise records.error(f"expected NAME or ROWS, found '{clipped(fields[0])}'")
        while records.header is not None:
            records.section = records.header[0].upper()
            if records.section == "ENDATA":
                if missing := [name for name in ("ROWS", "COLUMNS") if name not in seen]:
                    raise records.error(f"the file has no {missing[0]} section")
                self.logic.parts.semicontinuous.update(self.bounds.semicontinuous)
                problem = self.logic.parts.applied(self._problem(), self.source, records.doubts)
                self._read_trailer()
                return problem
            seen.add(records.section)
            self._read_section(records.section, records.header[1:])
        raise self.source.error(max(records.number, 1), _CUT_SHORT)

    def _read_section(self, section: str, words: list[str]) -> None:
        if section in SETTINGS:
            self._read_setting("OBJSENSE" if section == "OBJSENS" else section, words)
        elif section in ROW_SECTIONS:
            line, count = self.records.number, len(self.rows)
            self._read_rows()
            if section in CUT_SECTIONS and len(self.rows) > count:
                self.records.doubts.add("cuts", line, USER_CUTS)
        elif section == "COLUMNS":
            self._read_columns()
            if self.logic.marked is not None:
                raise self.source.error(self.logic.marked.line(), "this set has no 'SOSEND'", 0)
        elif section in SET_SECTIONS:
            self.logic.read_sets()
        elif section == "INDICATORS":
            self.logic.read_indicators()
        elif section == "BOUNDS":
            self.bounds.read()
        elif section in UNSUPPORTED:
            line = self.records.number
            if any(True for _ in self.records):  # solvers write empty ones
                self.records.number = line
                raise self.records.unsupported(f"{UNSUPPORTED[section]} (section {section})")
        else:
            self._read_sides(section)

    def _read_trailer(self) -> None:
        for section in self.records.trailing_headers():
            if section in UNSUPPORTED:
                raise self.records.unsupported(f"{UNSUPPORTED[section]} (section {section})")
            if section in LOGIC_SECTIONS:
                raise self.records.error(f"the {section} section stands after ENDATA; move it up")
            if section in (*TABLES[:-1], *SETTINGS[1:]):
                self.records.doubt("trailer", f"the {section} section after ENDATA is ignored")

    def _read_comment(self, text: str) -> None:
        word, _, rest = text.replace("\t", " ").partition(" ")
        if word == "CLUSTER" and self.records.section == "COLUMNS":
            self.cluster_starts.append((rest.strip(), len(self.columns)))
        elif not self.rows and text.replace(" ", "").upper().startswith("SENSE:MAX"):
            self.settings["*SENSE"] = ("max", self.records.number)
        elif not self.rows and text.split() in _GLPK_HEADERS:
            self.settings["*GLPK"] = ("", self.records.number)

    def _read_setting(self, section: str, words: list[str]) -> None:
        records = self.records
        line = records.number
        for fields in records:
            # Taken for the model's name, a misspelt OBJSENSE would leave it minimising.
            names_sense = fields[-1].lower().rpartition("=")[2].rpartition(":")[2] in SENSES
            if words or (section == "NAME" and names_sense):
                hint = "; the sense is given as OBJSENSE MAX" * names_sense
                raise records.error(f"expected a section name, found '{clipped(fields[0])}'{hint}")
            words, line = fields, records.number
        value = " ".join(words)
        if section == "OBJSENSE" and value.lower() not in SENSES:
            raise self._error_on(line, value, f"OBJSENSE is MIN or MAX, not '{clipped(value)}'")
        if self.settings.setdefault(section, (value, line))[0] != value:
            raise self._error_on(line, value, f"{section} is given twice")

    def _read_rows(self) -> None:
        records, rows, kinds = self.records, self.rows, self.kinds
        for fields in records:
            kind = fields[0].upper()
            if kind not in _ROW_SIDES:
                raise records.error(f"a row's type is N, L, G or E, not '{clipped(fields[0])}'")
            if len(fields) != 2:
                if kind == "N" and len(fields) == 6:
                    raise self.records.unsupported("multi-objectives")
                raise records.error("expected a row's type and its name", fields, 2)
            name = fields[1]
            if name in rows:
                raise records.error(f"duplicate row '{clipped(name)}'", fields, 1)
            rows[name], kinds[name] = {}, kind

    def _read_columns(self) -> None:
        rows, columns, known, learn = self.rows, self.columns, self.numbers.get, self.numbers.learn
        name, j = None, -1
        for fields in self.records:
            try:
                row = rows[fields[1]]
                if (value := known(fields[2])) is None:
                    value = learn(fields[2])
            except (LookupError, InputError):
                self._read_marker(fields)
                name = None
                continue
            if fields[0] != name:
                name = fields[0]
                if name in columns or not name or self.is_marked or self.logic.marked:
                    j = self._start_column(name, j)
                else:
                    j = columns[name] = len(columns)
            k = 1
            while j not in row:
                row[j] = value
                k += 2
                if k == len(fields):
                    break
                try:
                    row = rows[fields[k]]
                    if (value := known(fields[k + 1])) is None:
                        value = learn(fields[k + 1])
                except (LookupError, InputError):
                    raise self._bad_pair(fields, k) from None
            else:
                raise self._duplicate(fields, k)

    def _start_column(self, name: str, previous: int) -> int:
        records = self.records
        if not name:
            if previous < 0:
                raise records.error("the column's name is missing")
            return previous
        count = len(self.columns)
        j = self.columns.setdefault(name, count)
        if j < count:
            self.is_ordered = False
            records.doubt(
                "resumed", f"column '{clipped(name)}' appears again; its parts are merged"
            )
        if self.is_marked:
            self.bounds.integers.setdefault(j, records.number)
        if self.logic.marked is not None:
            self.logic.marked.weights[j] = None
        return j

    def _read_marker(self, fields: list[str]) -> None:
        """Take a COLUMNS line whose first pair is no entry: it is a marker, or an error."""
        words = [field.strip("'\"").upper() for field in fields[-2:]]
        if words[0] != "MARKER" or words[-1][:3] not in ("INT", "SOS"):
            raise self._bad_pair(fields, 1) from None
        if words[1] in ("SOSORG", "SOSEND"):
            self.logic.read_marker(list(filter(None, fields)), words[1] == "SOSORG")
        elif words[1] in ("INTORG", "INTEND"):
            self.is_marked = words[1] == "INTORG"
        else:
            kind = words[1][:3]
            cause = f"a marker is '{kind}ORG' or '{kind}END', not {clipped(fields[-1])}"
            raise self.records.error(cause, fields, len(fields) - 1) from None

    def _read_sides(self, section: str) -> None:
        kinds = self.kinds
        for fields in self.records:
            first = len(fields) % 2
            if len(fields) == 1:
                raise self.records.error("expected a row and a value", fields, 1)
            counts = not first or self.records.is_first_set(fields[0])
            for k in range(first, len(fields), 2):
                name = fields[k]
                if name not in kinds:
                    raise self._bad_side(fields, k)
                if counts and name in (self.sides if section == "RHS" else self.ranges):
                    self.records.doubt(
                        section, f"row '{clipped(name)}' has two {section} values; the last counts"
                    )
                if section == "RHS":
                    value = self.records.limit(fields, k + 1, _ROW_SIDES[kinds[name]])
                    if counts:
                        self.sides[name] = value
                        if kinds[name] == "N":
                            self.constant_lines[name] = self.records.number
                else:
                    is_negative = fields[k + 1].startswith("-")
                    value = self.records.limit(fields, k + 1, LOWER if is_negative else UPPER)
                    if counts:
                        self.ranges[name] = (is_negative, value, self.records.number)

    def _problem(self) -> Problem:
        objective, n = self._objective_name(), len(self.columns)
        names = tuple([name for name, kind in self.kinds.items() if kind != "N"])
        limits = [self._row_limits(name) for name in names]
        self.bounds.settle()
        if self.sides.get(objective) and "*GLPK" in self.settings:
            message = (
                "the objective's constant is minus its RHS; GLPK, which wrote this, takes plus"
            )
            self.records.doubts.add("constant", self.constant_lines[objective], message)
        return Problem(
            sense=self._sense(),
            costs=dense(self.rows.get(objective, {}), n, ZERO),
            constant=-(self.sides.get(objective) or ZERO),
            rows=tuple([sparse(self.rows.pop(name), self.is_ordered) for name in names]),
            row_lower=tuple([pair[0] for pair in limits]),
            row_upper=tuple([pair[1] for pair in limits]),
            column_lower=dense(self.bounds.lower, n, ZERO),
            column_upper=dense(self.bounds.upper, n, None),
            integer=tuple(map(self.bounds.integers.__contains__, range(n))),
            row_names=names,
            column_names=tuple(self.columns),
            name=self.settings.get("NAME", ("", 0))[0],
            objective_name=objective,
            clusters=self._clusters(),
        )

    def _objective_name(self) -> str:
        free_rows = [name for name, kind in self.kinds.items() if kind == "N"]
        if "OBJNAME" not in self.settings:
            return free_rows[0] if free_rows else ""
        name, line = self.settings["OBJNAME"]
        if name not in free_rows:
            cause = f"OBJNAME '{clipped(name)}' is not an N row{suggestion(name, free_rows)}"
            raise self._error_on(line, name, cause)
        return name

    def _sense(self) -> Sense:
        if "OBJSENSE" in self.settings:
            return SENSES[self.settings["OBJSENSE"][0].lower()]
        if "*SENSE" not in self.settings:
            return Sense.MINIMIZE
        message = "maximising, as the comment *SENSE:Maximize says; other solvers would minimise"
        self.records.doubts.add("sense", self.settings["*SENSE"][1], message)
        return Sense.MAXIMIZE

    def _row_limits(self, name: str) -> tuple[mpq | None, mpq | None]:
        kind, side = self.kinds[name], self.sides.get(name, ZERO)
        if name not in self.ranges:
            return (None if kind == "L" else side), (None if kind == "G" else side)
        is_negative, width, line = self.ranges[name]
        reaches_down = kind == "L" or (kind == "E" and is_negative)
        far = None
        if width is not None:
            if side is None:
                raise self._error_on(
                    line, name, f"row '{clipped(name)}' has a range but no finite RHS"
                )
            far = side - abs(width) if reaches_down else side + abs(width)
        return (far, side) if reaches_down else (side, far)

    def _clusters(self) -> tuple[tuple[str, tuple[int, ...]], ...]:
        members: dict[str, list[int]] = {}
        ends = [start for _, start in self.cluster_starts[1:]] + [len(self.columns)]
        for (name, start), end in zip(self.cluster_starts, ends):
            if name and start < end:
                members.setdefault(name, []).extend(range(start, end))
        return tuple((name, tuple(columns)) for name, columns in members.items())

    def _error_on(self, line: int, word: str, cause: str) -> FormatError:
        return self.source.error(line, cause, max(self.source.line(line).rfind(word), 0))

    def _duplicate(self, fields: list[str], k: int) -> FormatError:
        cause = f"duplicate entry for column '{clipped(fields[0])}' in row '{clipped(fields[k])}'"
        return self.records.error(cause, fields, k)

    def _bad_side(self, fields: list[str], k: int) -> FormatError:
        if k == 0 and len(fields) > 1 and fields[1] in self.rows:  # a set's name after all
            return self.records.error("a row has no value", fields, len(fields))
        return self._bad_pair(fields, k)

    def _bad_pair(self, fields: list[str], k: int) -> FormatError:
        """Say what is wrong with the row name at `k` or with the value after it."""
        if k >= len(fields):
            return self.records.error("expected a row and a value", fields, k)
        name = fields[k]
        if name not in self.rows:
            hint = suggestion(name, self.rows)
            return self.records.error(f"unknown row '{clipped(name)}'{hint}", fields, k)
        cause = f"row '{clipped(name)}' has no value"
        try:
            for token in fields[k + 1 : k + 2]:
                self.numbers[token]
        except InputError as error:
            cause = str(error)
        return self.records.error(cause, fields, k + 1)
