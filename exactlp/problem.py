"""The one problem form: optimise c·x + c0 with rl <= Ax <= ru and l <= x <= u.

A missing side is `None`. `i` is always a row and `j` a column. A model may also have the logical
constraints of `logic.py`. Code that handles only rows and bounds must ask `is_linear`.
"""

from __future__ import annotations

import copy
import operator
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, Protocol

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet, is_well_formed
from exactlp.matrix import Sparse, transpose
from exactlp.rational import ZERO
from exactlp.text import clipped, counted
from exactlp.vector import Vector

Limits = tuple[mpq | None, ...]


class Sense(StrEnum):
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        return 1 if self is Sense.MINIMIZE else -1


@dataclass(frozen=True, kw_only=True, repr=False)
class Problem:
    """A frozen model, validated once. Every number in it is an `mpq`; limits may cross."""

    sense: Sense
    costs: tuple[mpq, ...]
    constant: mpq = ZERO
    rows: tuple[Sparse, ...]
    row_lower: Limits
    row_upper: Limits
    column_lower: Limits
    column_upper: Limits
    integer: tuple[bool, ...]
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    name: str = ""
    objective_name: str = ""
    # Named groups of columns, a hint for pricing. They do not change the problem's meaning.
    clusters: tuple[tuple[str, tuple[int, ...]], ...] = ()
    # A pickle of release 0.1.0 lacks these, and finds the defaults on the class.
    indicators: tuple[Indicator, ...] = ()
    sets: tuple[SpecialOrderedSet, ...] = ()
    semicontinuous: tuple[SemiContinuous, ...] = ()

    def __post_init__(self) -> None:
        self._validate(_ELEMENTS.keys())

    def _validate(self, changed: Collection[str]) -> None:
        if not isinstance(self.sense, Sense) or type(self.constant) is not mpq:
            raise InputError("a Problem needs a Sense and an mpq constant")
        if "rows" in changed or "costs" in changed:
            changed = _ELEMENTS.keys()
            self._validate_rows("rows", self.rows)
        m, n = len(self.rows), len(self.costs)
        for name, types in _ELEMENTS.items():
            if name not in changed:
                continue
            values, size = getattr(self, name), m if name.startswith("row") else n
            if type(values) is not tuple or len(values) != size:
                raise InputError(f"Problem.{name} must be a tuple of length {size}")
            if not types.issuperset(map(type, values)):
                raise InputError(f"Problem.{name} holds a value of the wrong type")
            if str in types and len(set(values)) != size:
                raise InputError(f"Problem.{name} repeats a name")
        if (self.indicators, self.sets, self.semicontinuous) != ((), (), ()):
            self._validate_logic()

    def _validate_logic(self) -> None:
        for field, kind in _LOGIC.items():
            entries = getattr(self, field)
            if type(entries) is not tuple or not {kind}.issuperset(map(type, entries)):
                raise InputError(f"Problem.{field} must be a tuple of {kind.__name__}")
            if len({entry[0] for entry in entries}) != len(entries):
                raise InputError(f"Problem.{field} repeats a {kind._fields[0]}")
            for k, entry in enumerate(entries):
                if not is_well_formed(entry, self.column_count):
                    raise InputError(f"Problem.{field}[{k}] is no valid {kind.__name__}")
        self._validate_rows("indicators", [indicator.row for indicator in self.indicators])
        for indicator in self.indicators:
            if not self.is_binary(indicator.column):
                raise InputError(
                    f"indicator '{clipped(indicator.name)}' needs a binary column, "
                    f"and '{clipped(self.column_names[indicator.column])}' is none"
                )

    def _validate_rows(self, field: str, rows: Sequence[Sparse]) -> None:
        n = self.column_count
        for i, (indices, values) in enumerate(rows):
            if len(indices) != len(values) or (
                indices
                and not (
                    indices[0] >= 0
                    and indices[-1] < n
                    and all(map(operator.lt, indices, indices[1:]))
                    and all(values)
                )
            ):
                raise InputError(
                    f"Problem.{field}[{i}] needs increasing columns and non-zero values"
                )
        if not {mpq}.issuperset(map(type, chain.from_iterable([row[1] for row in rows]))):
            raise InputError(f"Problem.{field} holds a coefficient that is not an mpq")

    def replace(self, **changes: Any) -> Problem:
        """Return a copy with other fields. What the change leaves alone is not validated again."""
        known = {field.name for field in fields(self)}
        if not changes.keys() <= known:
            raise InputError(f"a Problem has no field {min(changes.keys() - known)!r}")
        other = copy.copy(self)
        if changes.keys() & {"rows", "costs", "row_names", "column_names"}:
            for cached in vars(self).keys() - known:
                del vars(other)[cached]
        vars(other).update(changes)
        other._validate(changes)
        return other

    def relaxation(self) -> Problem:
        """Return the LP of the same rows and bounds: no integrality, no logical constraint."""
        if self.is_linear:
            return self
        return self.without_logic().replace(integer=(False,) * self.column_count)

    def without_logic(self) -> Problem:
        """Return the relaxation that keeps integrality, but no logical constraint."""
        return self.replace(**dict.fromkeys(_LOGIC, ())) if self.has_logic else self

    def refuse_logic(self, subject: str, advice: str = "") -> None:
        """Raise an `InputError` that names them, if there are logical constraints."""
        if self.has_logic:
            raise InputError(
                f"{subject} takes no logical constraints, and this model has "
                f"{self.describe_logic()}{'; ' * bool(advice)}{advice}"
            )

    def stated_bounds(self) -> tuple[Limits, Limits, frozenset[int]]:
        """Return the bounds as a file or a `Model` states them, and the semi-continuous columns.

        There such a column has its range as bounds. If its own bounds exclude 0, it is ordinary.
        """
        if not self.semicontinuous:
            return self.column_lower, self.column_upper, frozenset()
        lower, upper, semi = list(self.column_lower), list(self.column_upper), set()
        for entry in self.semicontinuous:
            j, own = entry.column, (lower[entry.column], upper[entry.column])
            if SemiContinuous(j, *own).spans(ZERO):
                semi.add(j)
            lower[j], upper[j] = entry.lower, entry.upper
            if own != entry.hull:
                lower[j] = max([v for v in (own[0], entry.lower) if v is not None], default=None)
                upper[j] = min([v for v in (own[1], entry.upper) if v is not None], default=None)
        return tuple(lower), tuple(upper), frozenset(semi)

    def with_semicontinuous(self, columns: Iterable[int]) -> Problem:
        """Let these columns, which are ordinary so far, be 0 as well as within their bounds."""
        added = [SemiContinuous(j, self.column_lower[j], self.column_upper[j]) for j in columns]
        if not added:
            return self
        lower, upper = list(self.column_lower), list(self.column_upper)
        for entry in added:
            lower[entry.column], upper[entry.column] = entry.hull
        entries = tuple(sorted([*self.semicontinuous, *added], key=operator.itemgetter(0)))
        return self.replace(
            column_lower=tuple(lower), column_upper=tuple(upper), semicontinuous=entries
        )

    def logical_columns(self) -> set[int]:
        """Return the columns that any logical constraint mentions."""
        return {entry.column for entry in self.semicontinuous}.union(
            *[(indicator.column, *indicator.row[0]) for indicator in self.indicators],
            *[sos.columns for sos in self.sets],
        )

    def is_binary(self, j: int) -> bool:
        lower, upper = self.column_lower[j], self.column_upper[j]
        if lower is None or upper is None:
            return False
        return bool(self.integer[j] and lower >= 0 and upper <= 1)

    @property
    def row_count(self) -> int:
        return len(self.rows)

    @property
    def column_count(self) -> int:
        return len(self.costs)

    @property
    def has_integers(self) -> bool:
        return True in self.integer

    @property
    def has_logic(self) -> bool:
        return bool(self.indicators or self.sets or self.semicontinuous)

    @property
    def is_linear(self) -> bool:
        """Whether this is an LP: no integer column and no logical constraint."""
        return not (self.has_integers or self.has_logic)

    @cached_property
    def nonzero_count(self) -> int:
        return sum([len(indices) for indices, _ in self.rows])

    @cached_property
    def columns(self) -> tuple[Sparse, ...]:
        """The matrix by columns."""
        return transpose(self.rows, self.column_count)

    @cached_property
    def row_index(self) -> Mapping[str, int]:
        return {name: i for i, name in enumerate(self.row_names)}

    @cached_property
    def column_index(self) -> Mapping[str, int]:
        return {name: j for j, name in enumerate(self.column_names)}

    def value(self, point: Vector) -> mpq:
        """Return the objective at a point, constant included."""
        return point.dot(self.costs) + self.constant

    def __repr__(self) -> str:
        name = f" '{clipped(self.name)}'" if self.name else ""
        return f"<Problem{name}: {self.sense}, {self.describe_size()}>"

    def describe_size(self) -> str:
        integers = f" ({sum(self.integer):,} integer)" if self.has_integers else ""
        return (
            f"{counted(self.row_count, 'row')}, {counted(self.column_count, 'column')}{integers}, "
            f"{counted(self.nonzero_count, 'non-zero')}"
            f"{', ' * self.has_logic}{self.describe_logic()}"
        )

    def describe_logic(self) -> str:
        nouns = ("indicator", "special ordered set", "semi-continuous column")
        counts = [len(getattr(self, field)) for field in _LOGIC]
        return ", ".join([counted(count, noun) for count, noun in zip(counts, nouns) if count])


class HoldsProblem(Protocol):
    """A model that can be frozen, such as a `Model`."""

    def to_problem(self) -> Problem: ...


_LIMIT_TYPES: set[type] = {mpq, type(None)}
_ELEMENTS: dict[str, set[type]] = {
    "costs": {mpq},
    "row_lower": _LIMIT_TYPES,
    "row_upper": _LIMIT_TYPES,
    "column_lower": _LIMIT_TYPES,
    "column_upper": _LIMIT_TYPES,
    "integer": {bool},
    "row_names": {str},
    "column_names": {str},
}
_LOGIC: dict[str, Any] = {
    "indicators": Indicator,
    "sets": SpecialOrderedSet,
    "semicontinuous": SemiContinuous,
}


def plain_lp(
    costs: Sequence[mpq],
    rows: Sequence[Sparse],
    sides: tuple[Limits, Limits],
    bounds: tuple[Limits, Limits],
) -> Problem:
    """Return the LP that minimises the costs, with rows r1, r2, ... and columns x1, x2, ..."""
    return Problem(
        sense=Sense.MINIMIZE,
        costs=tuple(costs),
        rows=tuple(rows),
        row_lower=sides[0],
        row_upper=sides[1],
        column_lower=bounds[0],
        column_upper=bounds[1],
        integer=(False,) * len(costs),
        row_names=_default_names("r", len(rows)),
        column_names=_default_names("x", len(costs)),
    )


@lru_cache(maxsize=8)
def _default_names(prefix: str, count: int) -> tuple[str, ...]:
    return tuple([f"{prefix}{k}" for k in range(1, count + 1)])


EMPTY_PROBLEM = plain_lp((), (), ((), ()), ((), ()))


def as_problem(model: Problem | HoldsProblem) -> Problem:
    """Return the frozen form of a `Model`, or a `Problem` as it is."""
    if isinstance(model, Problem):
        return model
    if not hasattr(model, "to_problem"):
        raise InputError(
            f"expected a Model or a Problem, not a {type(model).__name__}; "
            "exactlp.read(path) loads a file"
        )
    return model.to_problem()


def unique_names(names: Sequence[str | None], prefix: str) -> tuple[str, ...]:
    """Fill in `<prefix><position>` for `None`, and append `_` to a name while it is taken.

    The first explicit use of a name keeps it, wherever it stands.
    """
    taken = {name for name in names if name is not None}
    last_variant: dict[str, str] = {}
    kept: set[str] = set()
    result = []
    for position, name in enumerate(names, 1):
        if name is None or name in kept:
            stem = f"{prefix}{position}" if name is None else name
            name = last_variant.get(stem, stem)
            while name in taken:
                name += "_"
            taken.add(name)
            last_variant[stem] = name
        else:
            kept.add(name)
        result.append(name)
    return tuple(result)
