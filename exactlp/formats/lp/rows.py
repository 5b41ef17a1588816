"""The rows of an LP file. A relation's code is the side that it limits: `<=` is `UPPER`."""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.formats.limits import ReadLimits
from exactlp.formats.lp.expressions import Expressions, ParsedSum, Place
from exactlp.formats.lp.tokens import (
    ARROWS,
    END,
    EQUAL,
    GLUE,
    NEWLINE,
    RELATIONS,
    SIGNS,
    is_label,
    is_name,
    is_number,
)
from exactlp.formats.numbers import LOWER, UPPER
from exactlp.matrix import Sparse, sparse
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped


class RowsSection:
    def __init__(self, limits: ReadLimits) -> None:
        self.entries: list[Sparse] = []
        self.lower: dict[int, mpq | None] = {}
        self.upper: dict[int, mpq | None] = {}
        self.labels: list[str | None] = []
        self.triggers: dict[int, tuple[int, int, Place]] = {}  # by row: a column and its value
        self.first_on_right: dict[int, Place] = {}  # columns that a right side introduced
        self.lone_words: list[Place] = []
        self._numbered = 0  # rows that opened with 1., 2. and so on
        self._may_be_bounds = False
        self._label_uses: dict[str, int] = {}
        self._limits, self._underscores = limits, 0

    def read(self, cursor: Expressions, only_indicators: bool = False) -> None:
        may_continue = False
        text = cursor.tokens.text
        while cursor.has_statement():
            start, label = cursor.k, cursor.label()
            if label is None and cursor.items[cursor.k] == ":":  # a name that is empty
                cursor.k += 1
            if text.has_arrows:
                self._read_trigger(cursor)
            if only_indicators and len(self.entries) not in self.triggers:
                cause = "General Constraints other than indicators are not supported"
                raise cursor.tokens.error(start, cause)
            if label is None:
                if len(self.entries) not in self.triggers and (listed := cursor.listed()):
                    self._read_list(cursor, listed)
                    may_continue = False
                    continue
                if may_continue and cursor.peek() in SIGNS:
                    message = "this line starts a new row, since a right side ends with its line"
                    cursor.doubt("continued", start, message)
                self._question_opening(cursor)
            elif label in self._label_uses:
                self._repeat_label(cursor, start, label)
            else:
                self._label_uses[label] = 1
            self.labels.append(label)
            may_continue = self._read_row(cursor) and label is not None
            self._may_be_bounds |= label is not None and label.lower() in ("bounds", "bound")
            if self._may_be_bounds:
                self._question_bound(cursor, start)

    def _read_trigger(self, cursor: Expressions) -> None:
        """Take `z = 1 ->`, if it is next."""
        start = cursor.k
        places: list[int] = []
        while len(places) < 4 and cursor.peek() != END:
            places.append(cursor.k)
            cursor.k += 1
        words = [cursor.items[k] for k in places]
        if len(words) == 4 and words[3] in ARROWS and RELATIONS.get(words[1]) == EQUAL:
            value = cursor.limit_of(words[2], places[2], 0) if is_number(words[2]) else None
            if not is_name(words[0]) or value is None or value not in (0, 1):
                raise cursor.unexpected(places[3], "a row")
            trigger = cursor.column(places[0]), int(value), (cursor, places[0])
            self.triggers[len(self.entries)] = trigger
        else:
            cursor.k = start

    def _question_opening(self, cursor: Expressions) -> None:
        """A row with no name may open with a heading, or with its number in a list."""
        if cursor.peek() in RELATIONS:
            message = "this is read as a row with no terms, not as part of the row before it"
            if self.entries:
                cursor.doubt("empty", cursor.k, message)
        elif cursor.opens_with_lone_word():
            self.lone_words.append((cursor, cursor.k))
        elif cursor.peek() == f"{self._numbered + 1}.":
            self._numbered += 1
            if self._numbered > 1:
                number = self._numbered
                message = f"'{number}.' is read as part of the row; write '{number}:' for its name"
                cursor.doubt("numbered", cursor.k, message)

    def _question_bound(self, cursor: Expressions, k: int) -> None:
        """After `Bounds: x <= 4`, a row's name, only a negative lower limit changes meaning."""
        if len(self.entries[-1][0]) == 1 and (self.lower.get(len(self.entries) - 1) or 0) < 0:
            message = "this is read as a row, which leaves the lower bound at 0"
            cursor.doubt("row", k, f"{message}; for bounds, give Bounds a line of its own")

    def _repeat_label(self, cursor: Expressions, k: int, label: str) -> None:
        message = f"the row name '{clipped(label)}' is used again"
        cursor.doubt("label", k, f"{message}; this row gets a _ added")
        # Each use gets one more _, so the names' size is quadratic in the number of uses.
        self._underscores += self._label_uses[label]
        self._label_uses[label] += 1
        if self._underscores > self._limits.size:
            cause = f"{message} so often that the new names are {self._limits.refusal('size')}"
            raise cursor.tokens.error(k, cause)

    def _read_list(self, cursor: Expressions, columns: list[int]) -> None:
        """`x, y >= 0` gives each of the columns a row."""
        relation, right = _read_relation(cursor)
        if right.terms:
            raise cursor.tokens.error(right.start, "a list of variables is compared with a number")
        for j in columns:
            self._set_limit(cursor, ParsedSum({}, ZERO, None, 0, 0), relation, right)
            self.labels.append(None)
            self.entries.append(((j,), (ONE,)))

    def _read_row(self, cursor: Expressions) -> bool:
        """Read one row. Return whether it ended in variables, so that more terms might follow."""
        left = cursor.sum()
        if left.start == left.end and cursor.peek() not in RELATIONS:
            raise cursor.unexpected(cursor.k, "a row")
        known = len(cursor.columns)
        is_whole = bool(left.terms) or left.start == left.end  # so that no second relation fits
        relation, right = _read_relation(cursor, is_whole and cursor.tokens.text.flows)
        is_over = is_whole and not right.terms and cursor.items[cursor.k] == NEWLINE
        if not is_over and cursor.peek() in RELATIONS:
            place = cursor.k
            second, last = _read_relation(cursor)
            if left.terms or last.terms or left.start == left.end:
                cause = "a row with two relations needs a number at each end"
                raise cursor.tokens.error(place, cause)
            if second != relation or relation == EQUAL:
                raise cursor.tokens.error(place, "a row's two relations must point the same way")
            self._set_limit(cursor, right, -relation, left)
            body, limit = right, last
        elif not right.terms:
            body, limit = left, right
        elif not left.terms:
            body, limit, relation = right, left, -relation
        else:
            body, limit = left, right
            for j, value in right.terms.items():
                left.terms[j] = left.terms.get(j, ZERO) - value
                if j >= known:
                    self.first_on_right[j] = (cursor, right.start)
        self._set_limit(cursor, body, relation, limit)
        self.entries.append(sparse(body.terms))
        return bool(right.terms) and (body is left or limit is left)

    def _set_limit(self, cursor: Expressions, body: ParsedSum, side: int, limit: ParsedSum) -> None:
        if body.lone is not None:
            cursor.limit(body, 0)  # refuses infinity
        value = cursor.limit(limit, side)
        if body.constant and value is not None:
            value -= body.constant
        if side != UPPER:
            self.lower[len(self.entries)] = value
        if side != LOWER:
            self.upper[len(self.entries)] = value


def _read_relation(cursor: Expressions, may_share_line: bool = False) -> tuple[int, ParsedSum]:
    """Take a relation and the sum after it, which runs to the end of its line."""
    relation = RELATIONS.get(cursor.peek())
    if relation is None:
        raise cursor.after_sum("<=, >= or =")
    cursor.k += 1
    if may_share_line and (number := _number_before_a_row(cursor)):
        return relation, number
    side = cursor.sum(ends_with_line=True)
    if side.start == side.end:
        raise cursor.unexpected(cursor.k, "a number")
    token = cursor.items[cursor.k]
    if token[0] not in "\n;" and token not in RELATIONS and not is_label(token):
        raise cursor.after_sum("the end of the row")
    return relation, side


def _number_before_a_row(cursor: Expressions) -> ParsedSum | None:
    """Take the 4 of `x <= 4 y <= 3`, where another row with no name follows on the line."""
    items, start = cursor.items, cursor.k
    k = end = start + (items[start] in SIGNS)
    while end < len(items) and not (items[end] in RELATIONS or is_label(items[end])):
        end += 1 if items[end][:1] not in (NEWLINE, ";") else len(items)
    if not (k + 1 < end < len(items) and items[end] in RELATIONS and is_number(items[k])):
        return None
    if items[k + 1] == GLUE:
        return None
    if not is_number(items[k + 1]):
        message = f"the row ends with {clipped(items[k])}; name the next row to make that certain"
        cursor.doubt("shared", k, message)
    cursor.k = k + 1
    signed = "-" * SIGNS.get(items[start], False) + items[k]
    return ParsedSum({}, ZERO, signed, start, k + 1)
