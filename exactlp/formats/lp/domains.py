"""The sections of an LP file that give the columns' bounds and integrality."""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.formats.lp.expressions import Expressions, Place
from exactlp.formats.lp.sections import KEYWORDS
from exactlp.formats.lp.tokens import END, EQUAL, NEWLINE, RELATIONS, SIGNS, is_name, is_number
from exactlp.formats.numbers import INFINITIES, LOWER, UPPER
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped, suggestion

_FOREIGN_SECTIONS = (
    *("free", "sec", "sin", "scenario", "continuous", "real", "reals", "unrestricted"),
    *("bool", "boolean", "booleans", "bins", "ints", "gens", "gin", "partial"),
)
_HINTED_COLUMNS = 5000  # solvers list unused columns too, and a hint compares every name


class Domains:
    def __init__(self) -> None:
        self.lower: dict[int, mpq | None] = {}
        self.upper: dict[int, mpq | None] = {}
        self.integers: set[int] = set()
        self.semicontinuous: set[int] = set()
        # Columns that may earn a warning once the whole file is known.
        self._binaries: dict[int, Place] = {}
        self._negative_uppers: dict[int, Place] = {}
        self._first_in_bounds: dict[int, Place] = {}

    def read_bounds(self, cursor: Expressions) -> None:
        while cursor.has_statement():
            cursor.label()
            self._read_bound(cursor)

    def read_list(self, cursor: Expressions, kind: str) -> None:
        find_column = cursor.columns.get
        is_binary, is_integer, is_semi = kind == "binaries", kind != "semis", "semi" in kind
        for k, token in enumerate(cursor.items):
            if token not in (NEWLINE, END, ",", ";"):
                known = find_column(token)
                for j in _unknown_listed(cursor, k) if known is None else (known,):
                    if is_integer:
                        self.integers.add(j)
                    if is_semi:
                        self.semicontinuous.add(j)
                    if is_binary:
                        self._binaries[j] = (cursor, k)

    def settle(self, columns: dict[str, int]) -> None:
        """Apply what depends on all the sections, in whatever order they came."""
        lower, upper = self.lower, self.upper
        for j, (cursor, k) in self._negative_uppers.items():
            if j not in lower and (upper[j] or 0) < 0:
                message = "has a negative upper bound but keeps its lower bound 0, so they cross"
                cursor.doubt("negative", k, f"'{clipped(cursor.items[k])}' {message}")
        for j, (cursor, k) in self._binaries.items():
            low, high = lower.get(j, ZERO), upper.get(j, ONE)
            lower[j] = ZERO if low is None or low < ZERO else low
            upper[j] = ONE if high is None or high > ONE else high
            if lower[j] is not low or upper[j] is not high:
                message = f"the bounds of the binary '{clipped(cursor.items[k])}' are cut to [0, 1]"
                cursor.doubt("binary", k, message)
        if self._first_in_bounds:
            used = {n.lower(): n for n, j in columns.items() if j not in self._first_in_bounds}
            for cursor, k in self._first_in_bounds.values():
                if other := used.get(cursor.items[k].lower()):
                    _doubt_unused(cursor, k, f"; did you mean '{clipped(other)}'?")

    def _read_bound(self, cursor: Expressions) -> None:
        before, value_end, side = _signed_number(cursor), cursor.k, EQUAL
        if before:
            if (token := cursor.peek()) not in RELATIONS:
                raise cursor.unexpected(cursor.k, "<=, >= or = (a bound takes no coefficient)")
            side = -RELATIONS[token]
            cursor.k += 1
        # "0 <= x, y <= 3" may be two bounds or four, so only "x, y <= 3" is a list.
        columns = (not before and cursor.listed()) or [self._column(cursor)]
        place = cursor.k - 1
        if before:
            self._set(cursor, columns, place, side, cursor.limit_of(before, value_end - 1, side))
        token = cursor.peek()
        if (relation := RELATIONS.get(token)) is not None:
            if before and (relation == EQUAL or relation != -side):
                cause = "a bound's two relations must point the same way"
                raise cursor.tokens.error(cursor.k, cause)
            cursor.k += 1
            if not (after := _signed_number(cursor)):
                raise cursor.unexpected(cursor.k, "a number")
            value = cursor.limit_of(after, cursor.k - 1, relation)
            self._set(cursor, columns, place, relation, value)
        elif not before and token.lower() == "free":
            cursor.k += 1
            for j in columns:
                self._free(cursor, j, place)
        elif not before or cursor.items[place + 1] in SIGNS:
            raise cursor.unexpected(place + 1, "<=, >=, = or free (a bound has one variable)")

    def _free(self, cursor: Expressions, j: int, k: int) -> None:
        """CBC writes (-inf, u] as `x <= u` and then `x Free`, and people mean the same by it."""
        keeps_upper = j not in self.lower and self.upper.get(j) is not None
        if keeps_upper:
            message = "is free below and keeps its upper bound, as in CBC; most solvers drop it"
            cursor.doubt("free", k, f"'{clipped(cursor.items[k])}' {message}")
        self._set(cursor, [j], k, LOWER if keeps_upper else EQUAL, None)

    def _column(self, cursor: Expressions) -> int:
        token = cursor.peek()
        if (j := cursor.columns.get(token)) is None:
            if not is_name(token):
                raise cursor.unexpected(cursor.k, "a variable")
            j = cursor.column(cursor.k)
            self._first_in_bounds[j] = (cursor, cursor.k)
        cursor.k += 1
        return j

    def _set(
        self, cursor: Expressions, columns: list[int], k: int, side: int, value: mpq | None
    ) -> None:
        is_repeated = False
        for j in columns:
            if side != UPPER:
                is_repeated |= self.lower.get(j) is not None
                self.lower[j] = value
            if side != LOWER:
                is_repeated |= self.upper.get(j) is not None
                self.upper[j] = value
                if j not in self.lower and value is not None and value < ZERO:
                    self._negative_uppers[j] = (cursor, k)
        if is_repeated:
            message = f"a bound of '{clipped(cursor.items[k])}' is set twice; the last counts"
            cursor.doubt("bound", k, message)


def _signed_number(cursor: Expressions) -> str:
    """Take a number or an infinity and return it with its sign, or return "" and stay put."""
    start, is_negative = cursor.k, False
    while (token := cursor.peek()) in SIGNS:
        is_negative ^= SIGNS[token]
        cursor.k += 1
    if is_number(token) or token.lower() in INFINITIES:
        cursor.k += 1
        return "-" + token if is_negative else token
    cursor.k = start
    return ""


def _unknown_listed(cursor: Expressions, k: int) -> list[int]:
    """Return the columns for a listed token that names none yet."""
    token, columns = cursor.items[k], cursor.columns
    if not is_name(token):
        raise cursor.unexpected(k, "a variable")
    parts = [part for part in token.split(",") if part]  # people type "x, y" and "x,y"
    if all(part in columns for part in parts):
        return [columns[part] for part in parts]
    # Taken for a column, a header would make all the names under it integer.
    if token.lower() in _FOREIGN_SECTIONS:
        raise cursor.tokens.error(k, f"a '{token}' section is not supported")
    if token.lower() in KEYWORDS and NEWLINE not in cursor.items[k - 1 : k]:
        raise cursor.misplaced_keyword(k)
    if meant := _misspelt_header(cursor, k):
        raise cursor.tokens.error(k, f"unknown section '{token}'; did you mean '{meant}'?")
    is_worth_a_hint = "unused" not in cursor.doubts and len(columns) <= _HINTED_COLUMNS
    _doubt_unused(cursor, k, suggestion(token, columns) if is_worth_a_hint else "")
    return [cursor.column(k)]


def _misspelt_header(cursor: Expressions, k: int) -> str | None:
    """Return the keyword that token `k` nearly spells, if it stands alone on its line."""
    word, items = cursor.items[k].lower(), cursor.items
    if not (word.isalpha() and 4 < len(word) < 20 and items[k - 1] == NEWLINE == items[k + 1]):
        return None
    import difflib

    return next(iter(difflib.get_close_matches(word, KEYWORDS, n=1, cutoff=0.8)), None)


def _doubt_unused(cursor: Expressions, k: int, hint: str) -> None:
    message = f"'{clipped(cursor.items[k])}' is in no row and not in the objective{hint}"
    cursor.doubt("unused", k, message)
