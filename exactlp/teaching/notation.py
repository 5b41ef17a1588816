"""A basis as a textbook writes it: a tableau, or Chvátal's dictionary.

The simplex method has a variable for each row's activity. Here it becomes the row's slack: the
distance from its upper side or, without one, from its lower side.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal, get_args

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.errors import InputError
from exactlp.events.simplex import Snapshot
from exactlp.problem import Problem
from exactlp.rational import ZERO
from exactlp.teaching.document import Block, TextTable, listed, name, number
from exactlp.text import clipped
from exactlp.vector import exact_sum

Layout = Literal["tableau", "dictionary"]
LAYOUTS: tuple[Layout, ...] = get_args(Layout)
LARGEST_TABLEAU = 60_000  # entries; a larger one is not computed
_MOST_ROWS, _MOST_COLUMNS = 14, 12

# A label, the change per unit of each variable, and the value.
_Footer = tuple[str, list[mpq], mpq]


def checked_layout(style: object) -> Layout:
    for layout in LAYOUTS:
        if style == layout:
            return layout
    raise InputError(f"style must be 'tableau' or 'dictionary', not {clipped(repr(style))}")


def slack_letter(problem: Problem) -> str:
    """The slack of row r is s[r], but s gains primes while a column or a row has such a name."""
    letter, taken = "s", {*problem.column_names, *problem.row_names}
    while any(f"{letter}[{row}]" in taken for row in problem.row_names):
        letter += "'"
    return letter


class Notation:
    """Names, signs and values for one problem, whose last `artificials` columns are artificial.

    With `auxiliary`, the values are those of the dual method's phase 1, whose sides are all 0.
    """

    def __init__(
        self, problem: Problem, layout: Layout, artificials: int = 0, auxiliary: bool = False
    ) -> None:
        self._problem, self._layout, self._auxiliary = problem, layout, auxiliary
        self._letter = slack_letter(problem)
        self._n, self._artificials = problem.column_count, artificials
        self.lower = problem.column_lower + problem.row_lower
        self.upper = problem.column_upper + problem.row_upper
        self.entries = problem.row_count * (problem.row_count + problem.column_count)

    def name(self, j: int) -> str:
        if j < self._n:
            return name(self._problem.column_names[j])
        return name(f"{self._letter}[{clipped(self._problem.row_names[j - self._n], 27)}]")

    def sign(self, j: int) -> int:
        """The change of the variable that we show, per unit of the method's own."""
        return -1 if j >= self._n and self.upper[j] is not None else 1

    def shown(self, j: int, value: mpq) -> mpq:
        """Turn a value of the method's variable into one of ours."""
        if j < self._n or self._auxiliary:
            return self.sign(j) * value
        side = self.upper[j] if self.sign(j) < 0 else self.lower[j]
        return self.sign(j) * (value - (side or ZERO))

    def entry(self, snapshot: Snapshot, p: int, j: int) -> mpq:
        return snapshot.tableau.rows[p][j] * self.sign(j) * self.sign(snapshot.basic[p])

    def stops(
        self, snapshot: Snapshot, entering: int, rising: bool
    ) -> dict[int, tuple[mpq, Place]]:
        """The ratio test in full: the step at which each variable meets a bound, and which one."""
        found = {}
        for j, row in zip(snapshot.basic, snapshot.tableau.rows):
            value, rate = snapshot.values[j], -row[entering] if rising else row[entering]
            sides = [(self.lower[j], Place.LOWER), (self.upper[j], Place.UPPER)]
            (behind, first), (ahead, second) = sides if rate > 0 else sides[::-1]
            if rate and behind is not None and (behind - value) / rate > 0:
                found[j] = (behind - value) / rate, first
            elif rate and ahead is not None and (ahead - value) / rate >= 0:
                found[j] = (ahead - value) / rate, second
        low, high = self.lower[entering], self.upper[entering]
        if low is not None and high is not None:
            found[entering] = high - low, Place.UPPER if rising else Place.LOWER
        return found

    def ratio_test(self, snapshot: Snapshot, entering: int, rising: bool) -> str:
        """Say what stops the variable, nearest first."""
        stops = sorted(self.stops(snapshot, entering, rising).items(), key=lambda stop: stop[1][0])
        parts = (
            f"{'its own bound' if j == entering else self.name(j)} after {number(length)}"
            for j, (length, _) in stops
        )
        verdict = f"is stopped by {listed(parts, len(stops))}" if stops else "is never stopped"
        return f"Ratio test: {self.name(entering)} {verdict}."

    def rates(self, rates: Mapping[int, mpq]) -> str:
        return listed((f"{self.name(j)} by {number(r)}" for j, r in rates.items()), len(rates))

    def blocks(
        self, snapshot: Snapshot, row: int | None, column: int | None, *, infeasibility: bool
    ) -> Iterator[Block]:
        """Write a basis. `row` and `column` mark the pivot, or what an excerpt must hold."""
        if self.entries > LARGEST_TABLEAU:
            return
        tableau, size = snapshot.tableau, len(snapshot.places)
        footers = [(self._objective_label(), tableau.reduced_costs, snapshot.objective)]
        if infeasibility:
            label = "artificials" if self._artificials else "infeasibility"
            footers.insert(0, (label, tableau.phase_reduced_costs, snapshot.infeasibility))
        signed = [(label, [d[j] * self.sign(j) for j in range(size)], v) for label, d, v in footers]
        resting = {
            j: value
            for j, place in enumerate(snapshot.places)
            if place is not Place.BASIC and (value := self.shown(j, snapshot.values[j]))
        }
        wanted = [j for j in range(size) if j == column or self._has_column(snapshot, j)]
        rows, columns = _excerpt(snapshot, wanted, row, column)
        if self._layout == "dictionary":
            lines, offset = self._dictionary(snapshot, rows, columns, signed, resting), (0, 3)
            alignments = "><" + ">" * (len(columns) + 1)
        else:
            lines, offset = self._tableau(snapshot, rows, columns, signed), (1, 1)
            alignments = "<" + ">" * (len(columns) + 1)
        pivot = None
        if row is not None and column is not None:
            pivot = rows.index(row) + offset[0], columns.index(column) + offset[1]
        yield TextTable(lines, alignments, self._layout == "tableau", len(footers), pivot)
        if (len(rows), len(columns)) != (count := len(snapshot.basic), len(wanted)):
            across = f"{len(columns)} of {len(wanted):,} columns"
            yield f"Shown: {len(rows)} of {count:,} rows, {across}."
        if resting:
            values = (f"{self.name(j)} = {number(value)}" for j, value in resting.items())
            yield f"Nonbasic, but not 0: {listed(values, len(resting))}."

    def _objective_label(self) -> str:
        is_free = self._layout == "dictionary" and "z" not in self._problem.column_index
        return name("z") if is_free else "objective"

    def _has_column(self, snapshot: Snapshot, j: int) -> bool:
        """A textbook drops an artificial variable that has left, and gives an equation no slack."""
        if snapshot.places[j] is Place.BASIC:
            return self._layout == "tableau"
        is_fixed = self.lower[j] is not None and self.lower[j] == self.upper[j]
        is_ours = is_fixed and j >= self._n - self._artificials
        return not (is_ours and (self._artificials or self._layout == "dictionary"))

    def _tableau(
        self, snapshot: Snapshot, rows: list[int], columns: list[int], footers: list[_Footer]
    ) -> list[list[str]]:
        lines = [["basis", *map(self.name, columns), "value"]]
        for p in rows:
            basic, entries = snapshot.basic[p], [self.entry(snapshot, p, j) for j in columns]
            value = self.shown(basic, snapshot.values[basic])
            lines.append([self.name(basic), *map(number, entries), number(value)])
        for label, rates, value in footers:
            lines.append([label, *[number(rates[j]) for j in columns], number(value)])
        return lines

    def _dictionary(
        self,
        snapshot: Snapshot,
        rows: list[int],
        columns: list[int],
        footers: list[_Footer],
        resting: Mapping[int, mpq],
    ) -> list[list[str]]:
        """Each line is an identity, so its constant is the value with every nonbasic one at 0."""
        equations = []
        for p in rows:
            basic = snapshot.basic[p]
            rates = [-self.entry(snapshot, p, j) for j in range(len(snapshot.places))]
            equations.append((self.name(basic), rates, self.shown(basic, snapshot.values[basic])))
        lines = []
        for label, rates, value in equations + footers:
            constant = value - exact_sum([rates[j] * at for j, at in resting.items()])
            lines.append(
                [label, "=", number(constant), *[self._term(rates[j], j) for j in columns]]
            )
        return lines

    def _term(self, rate: mpq, j: int) -> str:
        factor = "" if abs(rate) == 1 else f"{number(abs(rate))} "
        return f"{'-' if rate < 0 else '+'} {factor}{self.name(j)}" if rate else ""


def _excerpt(
    snapshot: Snapshot, columns: list[int], row: int | None, column: int | None
) -> tuple[list[int], list[int]]:
    """Of a large tableau, keep the pivot and the non-zeros that cross it."""
    entries, places = snapshot.tableau.rows, snapshot.places
    guide = snapshot.tableau.reduced_costs if row is None else entries[row]
    rows = list(range(len(entries)))
    if len(rows) > _MOST_ROWS:
        rows.sort(key=lambda p: (p != row, column is None or not entries[p][column]))
        rows = sorted(rows[:8])
    if len(columns) > _MOST_COLUMNS:
        columns = [j for j in columns if places[j] is not Place.BASIC]
        columns = sorted(sorted(columns, key=lambda j: (j != column, not guide[j]))[:7])
    return rows, columns
