"""Shadow prices, reduced costs, and how far each cost and right side may move, one at a time.

A basis stays optimal while its reduced costs keep their signs and its basic variables keep within
their bounds. A cost moves the reduced costs along one tableau row, and a right side moves the
basic variables along one tableau column, so each range is one exact ratio test in each direction.
The tableau is worked out once, by rows, and each row takes part in the tests along the columns.
Ranges are closed, and `None` stands for an end that is infinite.
"""

from __future__ import annotations

import contextlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from gmpy2 import mpq, mpz

from exactlp.adapters import any_problem
from exactlp.analysis.lifted import LiftedVertex
from exactlp.analysis.record import Record
from exactlp.analysis.sensitivity_text import sensitivity_text
from exactlp.analysis.solved import is_about_integers, require_status, solved
from exactlp.analysis.tableau_rows import tableau_rows
from exactlp.basis import Basis, Place
from exactlp.certificate import Optimal, Status, Unknown
from exactlp.checker import accepts
from exactlp.errors import InputError, InternalError, NotAvailable
from exactlp.events import Progress
from exactlp.linalg.system import SingularSystem
from exactlp.matrix import products
from exactlp.methods.simplex import repair
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.tableau import Scaled
from exactlp.methods.simplex.vertex import AT_LOWER, BASIC, FREE, MAY_FALL, MAY_RISE, Vertex
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO, to_fraction
from exactlp.result import Result
from exactlp.run import STOPS, LimitReached, Run, reason_for
from exactlp.text import clipped, counted, suggestion

if TYPE_CHECKING:
    from exactlp.modeling import Model

__all__ = ["ColumnRange", "RowRange", "Sensitivity", "sensitivity"]

Interval = tuple[Fraction | None, Fraction | None]
_Changes = tuple[mpq | None, mpq | None]  # the greatest fall and the greatest rise, both >= 0
_Entry = TypeVar("_Entry")


@dataclass(frozen=True, repr=False)
class ColumnRange(Record):
    basic: bool
    value: Fraction
    reduced_cost: Fraction
    cost: Fraction
    cost_range: Interval


@dataclass(frozen=True, repr=False)
class RowRange(Record):
    """`side` says which limit is ranged: the binding or nearer one, or both in an equation."""

    basic: bool
    activity: Fraction
    shadow_price: Fraction
    side: Literal["lower", "upper", "both"] | None
    right_side: Fraction | None
    right_side_range: Interval


class _ByName(dict[str, _Entry]):
    """A model's variables and rows serve as keys too."""

    def __missing__(self, key: Any) -> _Entry:
        name = getattr(key, "name", key)
        if name not in self:
            raise KeyError(f"there is no entry named {clipped(repr(name))}")
        return self[name]


class _Least:
    """The least of the quotients offered. Only that one is ever reduced.

    A positive quotient lies strictly between 2^(size - 1) and 2^(size + 1), where its size is the
    difference of its parts' lengths. So one whose size reaches `cutoff` need not be offered.
    """

    def __init__(self) -> None:
        self.cutoff = math.inf
        self._best: tuple[mpz, mpz] | None = None

    def offer(self, top: mpz, bottom: mpz) -> None:
        if self._best is None or top * self._best[1] < self._best[0] * bottom:
            self._best, self.cutoff = (top, bottom), _length(top) - _length(bottom) + 2

    def times(self, unit: mpq) -> mpq | None:
        return None if self._best is None else mpq(*self._best) * unit


def _length(number: mpz) -> float:
    return number.bit_length() if number else -math.inf


# By a nonbasic row's variable: how far it can fall and rise before a basic one leaves its bounds.
_Room = defaultdict[int, tuple[_Least, _Least]]


@dataclass(frozen=True, repr=False)
class Sensitivity:
    """The ranges of one optimal basis."""

    objective: Fraction
    columns: Mapping[str, ColumnRange]
    rows: Mapping[str, RowRange]
    degenerate: bool  # a basic variable is on a bound, so a price may hold in one direction only
    dual_degenerate: bool  # a nonbasic variable has no price, so there may be other optima
    basis: Basis

    def to_dict(self) -> dict[str, Any]:
        return {
            "degenerate": self.degenerate,
            "dual_degenerate": self.dual_degenerate,
            "columns": {name: column.to_dict() for name, column in self.columns.items()},
            "rows": {name: row.to_dict() for name, row in self.rows.items()},
        }

    def __str__(self) -> str:
        return sensitivity_text(self)

    def __repr__(self) -> str:
        size = f"{counted(len(self.rows), 'row')}, {counted(len(self.columns), 'column')}"
        return f"<Sensitivity: {size}{', degenerate' * self.degenerate}>"


def sensitivity(
    model: Model | Problem | Result,
    *,
    method: str = "auto",
    relax: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    columns: Iterable[Any] | None = None,
    rows: Iterable[Any] | None = None,
) -> Sensitivity:
    """Return exact prices, and the ranges of costs and right sides that keep the basis optimal.

    A model is solved first, by `method`. An integer model needs `relax=True`. Raises
    `NotAvailable` if there is no proven optimum, or if the time runs out.

    With `columns` or `rows` (names, or a model's variables and rows) only those are ranged. Each
    then costs one solve with the basis, whereas ranging all of them needs the whole tableau.
    """
    if isinstance(model, Result):
        has_integers = is_about_integers(model)
    else:
        has_integers = not (model := any_problem(model)).is_linear
    if has_integers and not relax:
        raise InputError(
            "an integer program has no shadow prices or ranges, "
            "nor has a model with logical constraints; "
            "analyse its LP relaxation with --relax (relax=True)"
        )
    chosen = selection(model.problem if isinstance(model, Result) else model, columns, rows)
    result, run = solved(model, method, relax, time_limit, progress)
    require_status(result, Status.OPTIMAL, "sensitivity analysis")
    try:
        with run.watching():
            return _analyse(result, chosen, run)
    except STOPS as stop:
        raise NotAvailable(f"no sensitivity analysis: {reason_for(stop)}") from None


def selection(
    problem: Problem, columns: Iterable[Any] | None, rows: Iterable[Any] | None
) -> list[int] | None:
    """Return the named variables, numbered columns first, or `None` if none is named."""
    if columns is None and rows is None:
        return None
    found = set()
    for kind, members, index, first in (
        ("column", columns, problem.column_index, 0),
        ("row", rows, problem.row_index, problem.column_count),
    ):
        is_one = isinstance(members, str) or not isinstance(members, Iterable)
        for member in () if members is None else [members] if is_one else members:
            name = getattr(member, "name", member)
            if not isinstance(name, str) or name not in index:
                hint = suggestion(name, index) if isinstance(name, str) else ""
                raise InputError(f"there is no {kind} named {clipped(repr(name))}{hint}")
            found.add(first + index[name])
    return sorted(found)


def _analyse(result: Result, chosen: list[int] | None, run: Run) -> Sensitivity:
    problem = result.problem.relaxation()
    run.stage = "solving the basis to be ranged"
    vertex = _optimal_vertex(
        problem, result.certificate.outcome.basis or _basis_at_point(result), run
    )
    prices = Prices(vertex, vertex.costs)
    d, _ = prices.all()
    n, names = problem.column_count, problem.column_names + problem.row_names
    room: _Room = defaultdict(lambda: (_Least(), _Least()))
    basic_ranges = {}
    if chosen is None:
        for count, (j, line) in enumerate(tableau_rows(vertex, run.checkpoint)):
            run.stage = f"ranging: {count:,} of {problem.row_count:,} tableau rows"
            _narrow(room, vertex, j, line)
            if j < n:
                basic_ranges[j] = _column_range(vertex, prices, j, line)
    columns, rows = _ByName[ColumnRange](), _ByName[RowRange]()
    wanted = range(vertex.size) if chosen is None else chosen
    for count, j in enumerate(wanted):
        run.stage = f"ranging: {count:,} of {len(wanted):,} columns and rows"
        run.checkpoint()
        is_basic = vertex.states[j] == BASIC
        if j in basic_ranges:
            columns[names[j]] = basic_ranges[j]
        elif j < n:
            line = vertex.tableau.combine({j: ONE}) if is_basic else ({j: -1}, 1)
            columns[names[j]] = _column_range(vertex, prices, j, line)
        else:
            if chosen is not None and not is_basic:
                for i, entry in paced(vertex.tableau.column(j).items()):
                    _narrow(room, vertex, i, ({j: entry.numerator}, entry.denominator))
            fall, rise = room[j]
            rows[names[j]] = _row_range(vertex, prices, j, (fall.times(ONE), rise.times(ONE)))
    return Sensitivity(
        to_fraction(vertex.objective()),
        columns,
        rows,
        any(vertex.values[i] in (vertex.lower[i], vertex.upper[i]) for i in vertex.basic),
        any(state & FREE and j not in d for j, state in enumerate(vertex.states)),
        vertex.basis(),
    )


def _optimal_vertex(problem: Problem, basis: Basis, run: Run) -> Vertex:
    """Return the basis's vertex if the checker finds it optimal, or pivot to one that is."""
    with contextlib.suppress(SingularSystem):
        vertex = LiftedVertex(problem, run, basis)
        if accepts(problem, vertex.as_optimum()):
            return vertex
    outcome = repair(problem, run, basis)
    if isinstance(outcome, Unknown):
        raise LimitReached(outcome.reason)
    vertex = LiftedVertex(problem, run, outcome.basis)
    if not accepts(problem, vertex.as_optimum()):
        raise InternalError("the checker refused the basis to be ranged; this is a bug in exactlp")
    return vertex


def _basis_at_point(result: Result) -> Basis:
    """Guess a basis for a method that has none. If the point is a vertex, pivots will keep it."""
    problem, outcome = result.problem, result.certificate.outcome
    assert isinstance(outcome, Optimal)
    x, activities = outcome.primal, products(problem.rows, outcome.primal)

    def places(*lines: Iterable[mpq | None]) -> tuple[Place, ...]:
        return tuple(
            Place.LOWER if value == low else Place.UPPER if value == high else Place.BASIC
            for value, low, high in zip(*lines)
        )

    return Basis.of(
        problem,
        places(x, problem.column_lower, problem.column_upper),
        places(activities, problem.row_lower, problem.row_upper),
    )


def _column_range(vertex: Vertex, prices: Prices, j: int, line: Scaled) -> ColumnRange:
    """A unit more of the minimised cost of j takes `line` off the reduced costs."""
    (entries, scale), (d, denominator) = line, prices.all()
    falls, rises = _Least(), _Least()
    for k, entry in entries.items():
        if state := vertex.states[k]:
            price = d.get(k, 0)
            size = _length(price) - entry.bit_length()
            if size < rises.cutoff and state & (MAY_RISE if entry > 0 else MAY_FALL):
                rises.offer(abs(price), abs(entry))
            if size < falls.cutoff and state & (MAY_FALL if entry > 0 else MAY_RISE):
                falls.offer(abs(price), abs(entry))
    unit, sign = mpq(scale, denominator), vertex.problem.sense.sign
    fall, rise = (least.times(unit) for least in (falls, rises)[::sign])
    cost = vertex.problem.costs[j]
    return ColumnRange(
        vertex.states[j] == BASIC,
        to_fraction(vertex.values[j]),
        to_fraction(sign * prices.value(j)),
        to_fraction(cost),
        _interval(cost, (fall, rise)),
    )


def _row_range(vertex: Vertex, prices: Prices, j: int, room: _Changes) -> RowRange:
    activity, low, high = vertex.values[j], vertex.lower[j], vertex.upper[j]
    is_basic = vertex.states[j] == BASIC
    known = (
        is_basic,
        to_fraction(activity),
        to_fraction(vertex.problem.sense.sign * prices.value(j)),
    )
    if low is None and high is None:
        return RowRange(*known, None, None, (None, None))
    if low == high:
        changes = (ZERO, ZERO) if is_basic else room
        return RowRange(*known, "both", to_fraction(low), _interval(low, changes))
    width = None if low is None or high is None else high - low
    if is_basic:
        is_lower = high is None or (low is not None and activity - low <= high - activity)
        changes = (None, activity - low) if is_lower else (high - activity, None)
    else:
        is_lower = vertex.states[j] == AT_LOWER
        fall, rise = room
        changes = (fall, _smaller(rise, width)) if is_lower else (_smaller(fall, width), rise)
    side = low if is_lower else high
    return RowRange(
        *known, "lower" if is_lower else "upper", to_fraction(side), _interval(side, changes)
    )


def _narrow(room: _Room, vertex: Vertex, i: int, line: Scaled) -> None:
    """Let the bounds of basic variable i, whose tableau row is `line`, limit the rows' moves."""
    (entries, scale), n = line, vertex.problem.column_count
    for bound, is_lower in ((vertex.lower[i], True), (vertex.upper[i], False)):
        if bound is not None:
            gap = abs(vertex.values[i] - bound) * scale
            top, bottom = gap.numerator, gap.denominator
            size = _length(top) - _length(bottom)
            for k, entry in entries.items():
                if k >= n:
                    least = room[k][(entry > 0) == is_lower]
                    if size - entry.bit_length() < least.cutoff:  # at most the quotient's size
                        least.offer(top, bottom * abs(entry))


def _smaller(first: mpq | None, second: mpq | None) -> mpq | None:
    return min([value for value in (first, second) if value is not None], default=None)


def _interval(centre: mpq, changes: _Changes) -> Interval:
    fall, rise = changes
    return (
        None if fall is None else to_fraction(centre - fall),
        None if rise is None else to_fraction(centre + rise),
    )
