"""The SOS and INDICATORS sections of an MPS file, and the sets that markers enclose."""

from __future__ import annotations

from collections.abc import Mapping

from gmpy2 import mpq

from exactlp.formats.logic import SET_TYPES, Line, ListedSet, LogicalParts, Trigger
from exactlp.formats.mps.records import Records
from exactlp.text import clipped, suggestion


class LogicSections:
    def __init__(
        self, records: Records, kinds: Mapping[str, str], columns: Mapping[str, int]
    ) -> None:
        self.parts = LogicalParts()
        self.marked: ListedSet | None = None  # the set that a marker has opened
        self._records, self._kinds, self._columns = records, kinds, columns
        self._by_name: dict[str, ListedSet] = {}

    def read_indicators(self) -> None:
        records = self._records
        for fields in records:
            if len(fields) != 4 or fields[0].upper() != "IF":
                raise records.error("expected IF, a row, a binary column, and 0 or 1")
            row = fields[1]
            if row not in self._kinds:
                hint = suggestion(row, self._kinds)
                raise records.error(f"unknown row '{clipped(row)}'{hint}", fields, 1)
            if self._kinds[row] == "N":
                raise records.error("an indicator's row is of type L, G or E, not N", fields, 1)
            column, value = self._column(fields, 2), records.limit(fields, 3, 0)
            if value is None or value not in (0, 1):
                raise records.error("an indicator's value is 0 or 1", fields, 3)
            self.parts.triggers.append(Trigger(row, column, int(value), self._line()))

    def read_sets(self) -> None:
        """A header is `S1 [SOS] [name] [priority]`, and a member `[set] column [weight]`."""
        records, current = self._records, None
        header_indent = member_indent = 0
        for fields in records:
            if ":" in records.text:  # column:weight
                fields = [part for word in fields for part in self._parts(word)] or fields
            indent = len(records.text) - len(records.text.lstrip())
            is_header = fields[0].upper() in SET_TYPES
            if is_header and current is not None and self._could_be_member(fields):
                # A column or a set is called S1 or S2, so only the layout can tell.
                is_header = indent <= header_indent
                if is_header and member_indent <= header_indent:
                    cause = f"'{fields[0]}' may open a set or be a member; indent members further"
                    raise records.error(cause)
            if is_header:
                words = fields[2:] if len(fields) > 2 and fields[1].upper() == "SOS" else fields[1:]
                if not all(map(records.is_number, words[1:])):
                    raise records.error("expected a set's type, its name, and perhaps a priority")
                current, header_indent = self._open(fields[0], *words[:1]), indent
            elif current is None or (fields[0] == "S3" and not self._could_be_member(fields)):
                raise records.error(f"a set's type is S1 or S2, not '{clipped(fields[0])}'")
            else:
                self._read_members(current, fields)
                member_indent = indent

    def read_marker(self, fields: list[str], opens: bool) -> None:
        """Take `[S1] name 'MARKER' 'SOSORG'`, or the 'SOSEND' that closes it."""
        if opens == (self.marked is not None):
            expected = "'SOSEND' before another set" if opens else "'SOSORG' before 'SOSEND'"
            raise self._records.error(f"expected {expected}")
        words = fields[:-2]
        if not opens:
            self.marked = None
        elif words and words[0].upper() in SET_TYPES:
            self.marked = self._open(*words[:2])
        elif len(words) < 2:
            self.marked = self._open("S1", *words)
        else:
            raise self._records.error(f"a set's type is S1 or S2, not '{clipped(words[0])}'")

    def _open(self, kind: str, name: str | None = None) -> ListedSet:
        listed = ListedSet(name, SET_TYPES[kind.upper()], self._line())
        self.parts.sets.append(listed)
        if name is not None:
            self._by_name[name] = listed
        return listed

    def _parts(self, word: str) -> list[str]:
        is_name = word in self._columns or word in self._by_name
        column, _, weight = word.rpartition(":")
        return [column, weight] if not is_name and column in self._columns and weight else [word]

    def _could_be_member(self, fields: list[str]) -> bool:
        if fields[0] in self._columns and all(map(self._records.is_number, fields[1:2])):
            return len(fields) <= 2
        return len(fields) > 2 and fields[0] in self._by_name and fields[1] in self._columns

    def _read_members(self, listed: ListedSet, fields: list[str]) -> None:
        records, first = self._records, 0
        is_pair = fields[0] in self._columns and records.is_number(fields[-1])
        if len(fields) > 1 and (len(fields) % 2 or (len(fields) == 2 and not is_pair)):
            if fields[0] in self._by_name:
                listed, first = self._by_name[fields[0]], 1
            elif len(fields) > 2:
                first = 1
                if listed.name is not None and fields[0].upper() != "SOS":
                    raise records.error(f"unknown set '{clipped(fields[0])}'")
        for k in range(first, len(fields), 2):
            if (j := self._column(fields, k)) in listed.weights:
                raise records.error(f"'{clipped(fields[k])}' is in this set already", fields, k)
            weight: mpq | None = records.limit(fields, k + 1, 0) if k + 1 < len(fields) else None
            listed.weights[j] = weight

    def _column(self, fields: list[str], k: int) -> int:
        if fields[k] not in self._columns:
            hint = suggestion(fields[k], self._columns)
            raise self._records.error(f"unknown column '{clipped(fields[k])}'{hint}", fields, k)
        return self._columns[fields[k]]

    def _line(self) -> Line:
        number = self._records.number
        return lambda: number
