"""The BOUNDS section of an MPS file, and the bounds of columns that it leaves out."""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.formats.mps.records import Records
from exactlp.formats.numbers import LOWER, UPPER
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped, suggestion

# Type -> the side that it sets; 0 is both.
_VALUED = {"UP": UPPER, "LO": LOWER, "FX": 0, "UI": UPPER, "LI": LOWER, "SC": UPPER, "SI": UPPER}
_PLAIN = {"FR": 0, "MI": LOWER, "PL": UPPER, "BV": 0}


class BoundsSection:
    def __init__(self, records: Records, columns: dict[str, int]) -> None:
        self.lower: dict[int, mpq | None] = {}
        self.upper: dict[int, mpq | None] = {}
        self.integers: dict[int, int] = {}  # column -> the line that made it integer
        self.semicontinuous: dict[int, int] = {}  # likewise
        self._records, self._columns = records, columns
        self._negative_uppers: dict[int, int] = {}

    def read(self) -> None:
        records, columns, lower, upper = self._records, self._columns, self.lower, self.upper
        for fields in records:
            kind = fields[0].upper()
            if kind in ("SC", "SI") and self._has_no_value(fields):
                fields = [*fields, "inf"]
            side = _VALUED.get(kind)
            is_usual = side is not None and len(fields) == 4 and fields[2] in columns
            k = 2 if is_usual else self._column_field(kind, fields)
            if side is None:
                side = _PLAIN[kind]
                low, high = (ZERO, ONE) if kind == "BV" else (None, None)
            else:
                low = high = records.limit(fields, k + 1, side)
            if k == 2 and not records.is_first_set(fields[1]):
                continue
            j = columns[fields[k]]
            if kind in ("BV", "LI", "UI", "SI"):
                self.integers[j] = records.number
            if kind in ("SC", "SI"):
                self.semicontinuous[j] = records.number
            if (side != UPPER and j in lower) or (side != LOWER and j in upper):
                message = f"a bound of '{clipped(fields[k])}' is set twice; the last counts"
                records.doubt("bound", message)
            if side != UPPER:
                lower[j] = low
            if side != LOWER:
                upper[j] = high
                if high is not None and high < ZERO:
                    self._negative_uppers[j] = records.number

    def settle(self) -> None:
        """Apply the defaults that depend on what the whole section leaves unsaid."""
        lower, upper, names = self.lower, self.upper, list(self._columns)
        doubts = self._records.doubts
        for j, line in self._negative_uppers.items():
            if j not in lower and (upper[j] or 0) < 0:
                lower[j] = None
                message = "has a negative upper bound, so its lower bound becomes -infinity, not 0"
                doubts.add("negative", line, f"column '{clipped(names[j])}' {message}")
        for j, line in self.semicontinuous.items():
            if upper[j] == 0 and (low := lower.get(j, ZERO)) is not None and low >= 0:
                message = "has the SC bound 0, so it is 0; lp_solve means no bound by that"
                doubts.add("semi", line, f"column '{clipped(names[j])}' {message}")
        for j, line in self.integers.items():
            if j not in lower and j not in upper:
                upper[j] = ONE
                message = "has no bound record, so it is read as binary; a PL bound lifts that"
                doubts.add("binary", line, f"integer column '{clipped(names[j])}' {message}")

    def _column_field(self, kind: str, fields: list[str]) -> int:
        """Return which field is the column: the set's name before it may be left out."""
        count, columns, records = len(fields), self._columns, self._records
        if kind in _VALUED:
            if count < 3 or (count == 3 and fields[1] not in columns and fields[2] in columns):
                raise records.error(f"the {kind} bound has no value", fields, count)
            k = count - 2
        elif kind in _PLAIN:
            k = 1 if count < 3 or (count == 3 and self._omits_set(fields)) else 2
            if count > k + 1 and not records.is_number(fields[k + 1]):
                raise records.error(f"'{clipped(fields[k + 1])}' is not a number", fields, k + 1)
        else:
            known = ", ".join([*_VALUED, *_PLAIN])
            raise records.error(f"unknown bound type '{clipped(fields[0])}'; the types are {known}")
        if not 1 < count < 5:
            cause = "expected a bound's type, set, column and value"
            raise records.error(cause, fields, min(count, 4))
        if fields[k] not in columns:
            hint = suggestion(fields[k], columns)
            raise records.error(f"unknown column '{clipped(fields[k])}'{hint}", fields, k)
        return k

    def _has_no_value(self, fields: list[str]) -> bool:
        """Tell `SC set x`, which has no upper bound, from `SC x 5`."""
        if len(fields) == 3 and fields[2] in self._columns:
            return not self._omits_set(fields)
        return len(fields) == 2

    def _omits_set(self, fields: list[str]) -> bool:
        """Tell `BV x 1` from `BV set x`."""
        _, first, second = fields
        records, first_set = self._records, self._records.first_sets.get("BOUNDS")
        if first not in self._columns:
            return False
        if second in self._columns and first_set != first:
            if (self.lower or self.upper) and records.is_number(second):
                return first_set is None
            records.doubt("set", f"'{clipped(first)}' is read as a set's name, not as the column")
        return second not in self._columns and records.is_number(second)
