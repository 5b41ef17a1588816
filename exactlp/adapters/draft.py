"""A problem under construction, in which columns and rows go by another library's keys."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.adapters.provenance import Key, Terms
from exactlp.errors import InputError
from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.matrix import Sparse, sparse
from exactlp.modeling.intake import Intake
from exactlp.modeling.logic import ordered_set
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped


class Draft:
    """Numbers come as the library holds them. An empty name gets a default."""

    def __init__(self, title: str, intake: Intake, infinity: float) -> None:
        self.title, self.intake, self._infinity = title, intake, infinity
        self.name = ""
        self.columns: dict[Key, int] = {}
        self.rows: dict[Key, int] = {}
        self.used: set[int] = set()  # the columns that have a coefficient somewhere
        self._columns: list[tuple[str, mpq | None, mpq | None, bool]] = []
        self._rows: list[tuple[str, Sparse, mpq | None, mpq | None]] = []
        self._indicators: list[Indicator] = []
        self._sets: list[SpecialOrderedSet] = []
        self._semicontinuous: list[int] = []
        self._objective: tuple[Sense, Sparse, mpq] = (Sense.MINIMIZE, ((), ()), ZERO)

    def add_column(
        self,
        key: Key,
        name: str,
        lower: Any,
        upper: Any,
        *,
        integer: bool = False,
        binary: bool = False,
        semicontinuous: bool = False,
    ) -> None:
        if key in self.columns:
            raise InputError(f"two {self.title} variables are named '{clipped(name)}'")
        low, high = self._limits(f"a bound of {name or 'a variable'}", lower, upper)
        if binary:
            low = ZERO if low is None else max(low, ZERO)
            high = ONE if high is None else min(high, ONE)
        if semicontinuous:
            self._semicontinuous.append(len(self._columns))
        self.columns[key] = len(self._columns)
        self._columns.append((name, low, high, bool(integer or binary)))

    def add_row(
        self, key: Key, name: str, terms: Terms, lower: Any, upper: Any, constant: Any = 0
    ) -> None:
        """Add `lower <= terms + constant <= upper`."""
        if key in self.rows:
            raise InputError(f"two {self.title} constraints are named '{clipped(name)}'")
        self.rows[key] = len(self._rows)
        self._rows.append((name, *self._row(name or "a constraint", terms, lower, upper, constant)))

    def set_objective(self, terms: Terms, constant: Any, *, maximize: bool) -> None:
        self._objective = (
            Sense.MAXIMIZE if maximize else Sense.MINIMIZE,
            self._line("the objective", terms),
            self.intake.numbers("the objective", [constant])[0],
        )

    def add_indicator(
        self, name: str, switch: Key, value: int, terms: Terms, lower: Any, upper: Any
    ) -> None:
        """Demand `lower <= terms <= upper` wherever the binary column `switch` is `value`."""
        owner = name or "an indicator"
        j, row = self._position(owner, switch), self._row(owner, terms, lower, upper, 0)
        self.used.add(j)
        self._indicators.append(Indicator(name, j, int(value), *row))

    def add_sos(self, name: str, type: int, members: Iterable[tuple[Key, Any]]) -> None:
        """Add a special ordered set. Each member has a weight, and the weights give the order."""
        owner, pairs = name or "a special ordered set", list(members)
        columns = [self._position(owner, key) for key, _ in pairs]
        weights = self.intake.numbers(clipped(owner), [weight for _, weight in pairs])
        if type == 1 and len(set(weights)) < len(weights):  # its order does not matter
            weights = tuple(map(mpq, range(1, len(weights) + 1)))
        try:
            self._sets.append(ordered_set(name, type, columns, weights))
        except InputError as error:
            raise InputError(f"{clipped(owner)}: {error}") from None
        self.used.update(columns)

    def refusal(self, what: str, name: str = "") -> InputError:
        named = f" ({clipped(name)})" if name else ""
        return InputError(f"the {self.title} model has {what}{named}, which exactlp does not solve")

    def freeze(self) -> Problem:
        sense, objective, constant = self._objective
        costs, rows, columns = dict(zip(*objective)), self._rows, self._columns
        return Problem(
            sense=sense,
            costs=tuple([costs.get(j, ZERO) for j in range(len(columns))]),
            constant=constant,
            rows=tuple([row[1] for row in rows]),
            row_lower=tuple([row[2] for row in rows]),
            row_upper=tuple([row[3] for row in rows]),
            column_lower=tuple([column[1] for column in columns]),
            column_upper=tuple([column[2] for column in columns]),
            integer=tuple([column[3] for column in columns]),
            row_names=unique_names([row[0] or None for row in rows], "r"),
            column_names=unique_names([column[0] or None for column in columns], "x"),
            name=self.name,
            indicators=_named(self._indicators, "indicator"),
            sets=_named(self._sets, "sos"),
        ).with_semicontinuous(self._semicontinuous)

    def _row(
        self, name: str, terms: Terms, lower: Any, upper: Any, constant: Any
    ) -> tuple[Sparse, mpq | None, mpq | None]:
        low, high = self._limits(f"a side of {name}", lower, upper)
        shift = self.intake.numbers(clipped(name), [constant])[0]
        return (
            self._line(name, terms),
            None if low is None else low - shift,
            None if high is None else high - shift,
        )

    def _line(self, owner: str, terms: Terms) -> Sparse:
        pairs = list(terms)
        numbers = self.intake.numbers(clipped(owner), [number for _, number in pairs])
        entries: dict[int, mpq] = {}
        for (key, _), number in zip(pairs, numbers):
            j = self._position(owner, key)
            entries[j] = entries[j] + number if j in entries else number
        line = sparse(entries)
        self.used.update(line[0])
        return line

    def _position(self, owner: str, key: Key) -> int:
        if key not in self.columns:
            raise InputError(f"{clipped(owner)} has a variable that is not in the model")
        return self.columns[key]

    def _limits(self, owner: str, lower: Any, upper: Any) -> tuple[mpq | None, mpq | None]:
        return self._limit(owner, "lower", lower), self._limit(owner, "upper", upper)

    def _limit(self, owner: str, side: Literal["lower", "upper"], value: Any) -> mpq | None:
        if isinstance(value, float) and (value if side == "upper" else -value) >= self._infinity:
            return None
        return self.intake.limit(side, value, clipped(owner))


def _named(entries: list[Any], prefix: str) -> tuple[Any, ...]:
    names = unique_names([entry.name or None for entry in entries], prefix)
    return tuple([entry._replace(name=name) for entry, name in zip(entries, names)])
