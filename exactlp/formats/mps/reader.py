"""Read MPS. docs/model-files.md lists the reading of each case on which solvers differ.

A file does not say whether it is free or fixed. It is read as free, and if that fails, again by
columns. Sections only record what they see; their meaning is settled at the end, so their order
does not matter.
"""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.doubts import Doubts
from exactlp.formats.limits import ReadLimits
from exactlp.formats.mps.records import SETTINGS, TABLES, UNSUPPORTED, Records
from exactlp.formats.numbers import LOWER, UPPER, Numbers
from exactlp.formats.source import Source
from exactlp.formats.tables import SENSES, dense, matrix
from exactlp.problem import Problem, Sense
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped, suggestion

_ROW_SIDES = {"N": 0, "E": 0, "L": UPPER, "G": LOWER}
_VALUED_BOUNDS = {"LO": LOWER, "LI": LOWER, "UP": UPPER, "UI": UPPER, "FX": 0}
_PLAIN_BOUNDS: dict[str, dict[int, mpq | None]] = {
    "FR": {LOWER: None, UPPER: None},
    "MI": {LOWER: None},
    "PL": {UPPER: None},
    "BV": {LOWER: ZERO, UPPER: ONE},
}
_CUT_SHORT = "the file ends without ENDATA; it is probably cut short"


def read(source: Source, literal: bool, limits: ReadLimits) -> Problem:
    errors = []
    for fixed in (False, True):
        reader = _Reader(source, fixed, Numbers(limits, literal))
        try:
            problem = reader.read()
        except FormatError as error:
            errors.append(error.with_traceback(None))
        else:
            reader.doubts.issue()
            return problem
    # The reading that came further is the one that the author meant.
    furthest = max(errors, key=lambda error: error.line or 0)
    text = source.text.rstrip()
    if furthest.line == text.count("\n") + 1 and "ENDATA" not in text.upper():
        raise source.error(furthest.line, _CUT_SHORT)
    raise furthest


class _Reader:
    def __init__(self, source: Source, fixed: bool, numbers: Numbers) -> None:
        self.source, self.numbers, self.doubts = source, numbers, Doubts(source)
        self.settings: dict[str, tuple[str, int]] = {}  # the value and its line
        self.kinds: dict[str, str] = {}
        self.rows: dict[str, dict[int, mpq]] = {}
        self.columns: dict[str, int] = {}
        self.sides: dict[str, mpq | None] = {}
        self.ranges: dict[str, tuple[bool, mpq | None, int]] = {}  # negative?, width, line
        self.bounds: dict[int, dict[int, mpq | None]] = {LOWER: {}, UPPER: {}}
        self.integers: dict[int, int] = {}  # column -> the line that made it integer
        self.negative_uppers: dict[int, int] = {}
        self.cluster_starts: list[tuple[str, int]] = []
        self.first_sets: dict[str, str] = {}
        self.is_marked, self.is_ordered = False, True
        self.records = Records(source, fixed, self.rows, self.columns, self._read_comment)

    def read(self) -> Problem:
        records, seen = self.records, set()
        for fields in records:
            raise records.error(f"expected NAME or ROWS, found '{clipped(fields[0])}'")
        while records.header is not None:
            records.section = records.header[0].upper()
            if records.section == "ENDATA":
                if missing := [name for name in ("ROWS", "COLUMNS") if name not in seen]:
                    raise records.error(f"the file has no {missing[0]} section")
                problem = self._problem()
                self._read_trailer()
                return problem
            seen.add(records.section)
            self._read_section(records.section, records.header[1:])
        raise self.source.error(max(records.number, 1), _CUT_SHORT)

    def _read_section(self, section: str, words: list[str]) -> None:
        if section in SETTINGS:
            self._read_setting("OBJSENSE" if section == "OBJSENS" else section, words)
        elif section == "ROWS":
            self._read_rows()
        elif section == "COLUMNS":
            self._read_columns()
        elif section == "BOUNDS":
            self._read_bounds()
        elif section in UNSUPPORTED:
            refusal = self._unsupported(f"{UNSUPPORTED[section]} (section {section})")
            if any(True for _ in self.records):
                raise refusal
        else:
            self._read_sides(section)

    def _read_trailer(self) -> None:
        for section in self.records.trailing_headers():
            if section in UNSUPPORTED:
                raise self._unsupported(f"{UNSUPPORTED[section]} (section {section})")
            if section in (*TABLES[:-1], "OBJSENSE"):
                self._doubt("trailer", f"the {section} section after ENDATA is ignored")

    def _read_comment(self, text: str) -> None:
        word, _, rest = text.replace("\t", " ").partition(" ")
        if word == "CLUSTER" and self.records.section == "COLUMNS":
            self.cluster_starts.append((rest.strip(), len(self.columns)))
        elif not self.rows and text.replace(" ", "").upper().startswith("SENSE:MAX"):
            self.settings["*SENSE"] = ("max", self.records.number)

    def _read_setting(self, section: str, words: list[str]) -> None:
        records = self.records
        line = records.number
        for fields in records:
            if words:
                raise records.error(f"expected a section name, found '{clipped(fields[0])}'")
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
                    raise self._unsupported("multi-objectives")
                raise records.error("expected a row's type and its name", fields, 2)
            name = fields[1]
            if name in rows:
                raise records.error(f"duplicate row '{clipped(name)}'", fields, 1)
            rows[name], kinds[name] = {}, kind

    def _read_columns(self) -> None:
        rows, numbers = self.rows, self.numbers
        name, j = None, -1
        for fields in self.records:
            count = len(fields)
            try:
                row, value = rows[fields[1]], numbers[fields[2]]
            except (LookupError, InputError):
                self._read_marker(fields)
                name = None
                continue
            if fields[0] != name:
                name = fields[0]
                j = self._start_column(name, j)
            if j in row:
                raise self._duplicate(fields, 1)
            row[j] = value
            k = 3
            while k < count:
                try:
                    row, value = rows[fields[k]], numbers[fields[k + 1]]
                except (LookupError, InputError):
                    raise self._bad_pair(fields, k) from None
                if j in row:
                    raise self._duplicate(fields, k)
                row[j] = value
                k += 2

    def _start_column(self, name: str, previous: int) -> int:
        if not name:
            if previous < 0:
                raise self.records.error("the column's name is missing")
            return previous
        count = len(self.columns)
        j = self.columns.setdefault(name, count)
        if j < count:
            self.is_ordered = False
            self._doubt("resumed", f"column '{clipped(name)}' appears again; its parts are merged")
        elif name[0] == "*":
            self._doubt("star", f"'{clipped(name)}' is read as a column; a comment starts the line")
        if self.is_marked:
            self.integers.setdefault(j, self.records.number)
        return j

    def _read_marker(self, fields: list[str]) -> None:
        """Take a COLUMNS line whose first pair is no entry: it is a marker, or an error."""
        words = [field.strip("'\"").upper() for field in fields[-2:]]
        if words[0] != "MARKER" or words[-1][:3] not in ("INT", "SOS"):
            raise self._bad_pair(fields, 1) from None
        if words[1].startswith("SOS"):
            raise self._unsupported(f"SOS constraints (marker {clipped(words[1])})") from None
        if words[1] not in ("INTORG", "INTEND"):
            cause = f"a marker is 'INTORG' or 'INTEND', not {clipped(fields[-1])}"
            raise self.records.error(cause, fields, len(fields) - 1) from None
        self.is_marked = words[1] == "INTORG"

    def _read_sides(self, section: str) -> None:
        kinds = self.kinds
        for fields in self.records:
            first = len(fields) % 2
            if len(fields) == 1:
                raise self.records.error("expected a row and a value", fields, 1)
            counts = not first or self._is_first_set(fields[0])
            for k in range(first, len(fields), 2):
                name = fields[k]
                if name not in kinds:
                    raise self._bad_side(fields, k)
                if counts and name in (self.sides if section == "RHS" else self.ranges):
                    self._doubt(
                        section, f"row '{clipped(name)}' has two {section} values; the last counts"
                    )
                if section == "RHS":
                    value = self._limit(fields, k + 1, _ROW_SIDES[kinds[name]])
                    if counts:
                        self.sides[name] = value
                else:
                    is_negative = fields[k + 1].startswith("-")
                    value = self._limit(fields, k + 1, LOWER if is_negative else UPPER)
                    if counts:
                        self.ranges[name] = (is_negative, value, self.records.number)

    def _read_bounds(self) -> None:
        for fields in self.records:
            kind = fields[0].upper()
            k = self._bound_column(kind, fields)
            j = self.columns[fields[k]]
            if kind in _PLAIN_BOUNDS:
                values = _PLAIN_BOUNDS[kind]
            else:
                side = _VALUED_BOUNDS[kind]
                value = self._limit(fields, k + 1, side)
                values = {side: value} if side else {LOWER: value, UPPER: value}
            if k == 2 and not self._is_first_set(fields[1]):
                continue
            if kind in ("BV", "LI", "UI"):
                self.integers[j] = self.records.number
            for side, value in values.items():
                if j in self.bounds[side]:
                    self._doubt(
                        "bound", f"a bound of '{clipped(fields[k])}' is set twice; the last counts"
                    )
                self.bounds[side][j] = value
                if side == UPPER and value is not None and value < 0:
                    self.negative_uppers[j] = self.records.number

    def _bound_column(self, kind: str, fields: list[str]) -> int:
        """Return which field is the column: the set's name before it may be left out."""
        count, columns, error = len(fields), self.columns, self.records.error
        if kind in _VALUED_BOUNDS:
            if count < 3 or (count == 3 and fields[1] not in columns and fields[2] in columns):
                raise error(f"the {kind} bound has no value", fields, count)
            k = count - 2
        elif kind in _PLAIN_BOUNDS:
            k = 1 if count < 3 or (count == 3 and self._omits_set(fields)) else 2
            if count > k + 1 and not self._is_number(fields[k + 1]):
                raise error(f"'{clipped(fields[k + 1])}' is not a number", fields, k + 1)
        elif kind in ("SC", "SI"):
            raise self._unsupported(f"semi-continuous columns (bound type {kind})")
        else:
            known = ", ".join([*_VALUED_BOUNDS, *_PLAIN_BOUNDS])
            raise error(f"unknown bound type '{clipped(fields[0])}'; the types are {known}")
        if not 1 < count < 5:
            raise error("expected a bound's type, set, column and value", fields, min(count, 4))
        if fields[k] not in columns:
            hint = suggestion(fields[k], columns)
            raise error(f"unknown column '{clipped(fields[k])}'{hint}", fields, k)
        return k

    def _omits_set(self, fields: list[str]) -> bool:
        """Tell `BV x 1` from `BV set x`."""
        _, first, second = fields
        if first not in self.columns or not self._is_number(second):
            return False
        if second in self.columns and self.first_sets.get("BOUNDS") != first:
            if self.bounds[LOWER] or self.bounds[UPPER]:
                return "BOUNDS" not in self.first_sets
            self._doubt("set", f"'{clipped(first)}' is read as a set's name, not as the column")
        return second not in self.columns

    def _is_number(self, token: str) -> bool:
        try:
            self.numbers.limit(token, LOWER if token.startswith("-") else UPPER)
        except InputError:
            return False
        return True

    def _is_first_set(self, name: str) -> bool:
        section = self.records.section
        first = self.first_sets.setdefault(section, name)
        if name != first:
            message = f"only the first {section} set, '{clipped(first)}', counts"
            self._doubt(f"{section} set", f"{message}; this line of '{clipped(name)}' is ignored")
        return name == first

    def _limit(self, fields: list[str], k: int, side: int) -> mpq | None:
        try:
            value = self.numbers.limit(fields[k], side)
        except InputError as error:
            raise self.records.error(str(error), fields, k) from None
        if value is None and (doubt := self.numbers.doubt(fields[k])):
            self._doubt("infinite", doubt)
        return value

    def _problem(self) -> Problem:
        objective, n = self._objective_name(), len(self.columns)
        names = tuple([name for name, kind in self.kinds.items() if kind != "N"])
        limits = [self._row_limits(name) for name in names]
        self._settle_default_bounds()
        return Problem(
            sense=self._sense(),
            costs=dense(self.rows.get(objective, {}), n, ZERO),
            constant=-(self.sides.get(objective) or ZERO),
            rows=matrix(map(self.rows.__getitem__, names), self.is_ordered),
            row_lower=tuple([pair[0] for pair in limits]),
            row_upper=tuple([pair[1] for pair in limits]),
            column_lower=dense(self.bounds[LOWER], n, ZERO),
            column_upper=dense(self.bounds[UPPER], n, None),
            integer=tuple(map(self.integers.__contains__, range(n))),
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
        self.doubts.add("sense", self.settings["*SENSE"][1], message)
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

    def _settle_default_bounds(self) -> None:
        lower, upper, names = self.bounds[LOWER], self.bounds[UPPER], list(self.columns)
        for j, line in self.negative_uppers.items():
            if j not in lower and (upper[j] or 0) < 0:
                lower[j] = None
                message = "has a negative upper bound, so its lower bound becomes -infinity, not 0"
                self.doubts.add("negative", line, f"column '{clipped(names[j])}' {message}")
        for j, line in self.integers.items():
            if j not in lower and j not in upper:
                upper[j] = ONE
                message = "has no bound record, so it is read as binary; a PL bound lifts that"
                self.doubts.add("binary", line, f"integer column '{clipped(names[j])}' {message}")

    def _clusters(self) -> tuple[tuple[str, tuple[int, ...]], ...]:
        members: dict[str, list[int]] = {}
        ends = [start for _, start in self.cluster_starts[1:]] + [len(self.columns)]
        for (name, start), end in zip(self.cluster_starts, ends):
            if name and start < end:
                members.setdefault(name, []).extend(range(start, end))
        return tuple((name, tuple(columns)) for name, columns in members.items())

    def _doubt(self, kind: str, message: str) -> None:
        self.doubts.add(kind, self.records.number, message)

    def _unsupported(self, feature: str) -> FormatError:
        return self.records.error(f"{feature} are not supported")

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
