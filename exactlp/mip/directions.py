"""Integer directions in which the relaxation is thin, for models where columns are not enough.

Give each row and bound the weight 1/(how far it varies over the relaxation). In the norm that
this defines the relaxation is roughly a ball, so the coordinates of an LLL-reduced basis, taken
from the longest vector to the shortest, have few integer values each (Lenstra, 1983; Aardal,
Hurkens and Lenstra, 2000; Krishnamoorthy and Pataki, 2009). Equations do not vary at all, so their
coordinates come first and show any gcd obstacle at once. What varies without limit is weighted far
less, by its rate along a ray inside the recession cone, and its coordinates are branched on last.

Directions are only advice: any integer direction gives a valid branch.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.certificate import Infeasible, Unbounded
from exactlp.linalg.lattice import reduced_coordinates, unsolvable_direction
from exactlp.mip.relaxation import ExactMethod, ExactRelaxation
from exactlp.mip.system import Bound, Row, System, Terms
from exactlp.mip.tree import Tree
from exactlp.proof import CUTOFF, Number
from exactlp.rational import ZERO
from exactlp.run import Run

_WIDE = 1000  # a column with more values than this is not worth enumerating
_FEW_COLUMNS = 15
_MOST_COLUMNS = 70
_MOST_REAL_COLUMNS = 60
_MOST_ROWS = 200
_MOST_HERMITE_ENTRIES = 40_000
_LARGE_COEFFICIENT = 30
_GAP_BITS = 4000  # shared among the columns
_MOST_EFFORT = 2 * 10**10  # about a second of FLINT, which no limit or Ctrl-C can interrupt


class Directions(NamedTuple):
    terms: list[Terms]  # the thinnest first
    bounded: int  # how many of them take finitely many values
    steps: Sequence[Terms] = ()  # each moves one of them by 1, and no other
    is_narrow: bool = False  # no column has many values, given the rows and the cutoff


def wide_columns(system: System) -> list[int]:
    widths = ((j, system.width(j)) for j, whole in enumerate(system.integer) if whole)
    return [j for j, width in widths if width is None or width > _WIDE]


def general_columns(system: System) -> list[int]:
    """Return the integer columns that have more than two values."""
    return [j for j, whole in enumerate(system.integer) if whole and system.width(j) not in (0, 1)]


def equation_obstacle(system: System) -> Directions | None:
    """Return a direction that shows the integer columns' equations to have no integer solution."""
    rows = [row for row in _model_rows(system) if row.is_equation and system.is_whole(row)]
    columns = sorted({j for row in rows for j in row.columns})
    if not 0 < len(rows) * len(columns) <= _MOST_HERMITE_ENTRIES:
        return None
    matrix = [[a * int(row.side(1).denominator) for a in _dense(row, columns)] for row in rows]
    direction = unsolvable_direction(matrix, [int(row.side(1).numerator) for row in rows])
    return None if direction is None else Directions([_sparse(columns, direction)], 1)


def lattice_columns(tree: Tree) -> list[int]:
    """Choose the columns whose lattice is worth reducing, if any. The tree must be at its root."""
    system = tree.system
    free = [j for j, whole in enumerate(system.integer) if whole and not system.is_fixed(j)]
    wide, general = wide_columns(system), general_columns(system)
    if len(free) + system.integer.count(False) > _FEW_COLUMNS >= len(general) > 0:
        return general  # ordinary branching deals with the binary ones
    if len(free) <= _MOST_COLUMNS:
        return free if general or any(map(_is_hard_equation, _model_rows(system))) else []
    if len(wide) <= _MOST_COLUMNS:
        return wide
    # Too many: take the rows around the columns that the search keeps coming back to.
    chosen: dict[int, None] = {}
    is_wide = set(wide).__contains__
    for j, _ in _branch_counts(tree).most_common(_MOST_COLUMNS // 4):
        for row in _model_rows(system) if is_wide(j) else ():
            if j in row.columns:
                chosen |= dict.fromkeys(filter(is_wide, row.columns))
    return sorted(list(chosen)[:_MOST_COLUMNS])


def thin_directions(
    system: System, columns: Sequence[int], method: ExactMethod, run: Run, *, cropped: bool = False
) -> Directions | None:
    """Return reduced coordinates for these integer columns.

    `cropped` says that the cutoff leaves only a corner, so that a row's sides overstate its range.
    """
    rows, real = _neighbourhood(system, columns)
    found = _reduce(system, rows, columns, real, method, run, cropped)
    whole = [row for row in rows if set(real).isdisjoint(row.columns)]
    if found is None and real and whole:  # the continuous part is too large
        return _reduce(system, whole, columns, [], method, run, cropped)
    return found


def _reduce(
    system: System,
    rows: list[Row],
    columns: Sequence[int],
    real: Sequence[int],
    method: ExactMethod,
    run: Run,
    cropped: bool,
) -> Directions | None:
    if len(rows) > _MOST_ROWS or len(real) > _MOST_REAL_COLUMNS:
        return None
    rows = rows + [Row((j,), (1,), system.lower[j], system.upper[j]) for j in (*columns, *real)]
    rows = [row for row in rows if row.lower is not None or row.upper is not None]
    measured = _measure(system, rows, method, run, cropped)
    if measured is None or not rows:
        return None
    sizes = sorted(max(map(int.bit_length, row.coefficients), default=0) for row in rows)
    spare = min(400, _GAP_BITS // (len(columns) + len(real)))
    gap = 24 + min(2 * sum(sizes[-len(columns) :]), spare + 2 * sizes[-1])
    weights, threshold = _weights(*measured, gap)
    bits = max(weights).bit_length() + sizes[-1]
    if (len(columns) + 2 * len(real)) ** 3 * bits * bits > _MOST_EFFORT:
        return None
    matrix = [
        [weight * a for a in _dense(row, (*columns, *real))] for row, weight in zip(rows, weights)
    ]
    vectors = list(zip(*matrix))
    coordinates = reduced_coordinates(vectors[: len(columns)], vectors[len(columns) :])[::-1]
    widths = {row.columns: width for row, width in zip(rows, measured[0])}
    return Directions(
        [_sparse(columns, coordinate.function) for coordinate in coordinates],
        sum(coordinate.bits > threshold for coordinate in coordinates),
        [_sparse(columns, coordinate.step) for coordinate in coordinates],
        all((width := widths.get((j,))) is not None and width <= _WIDE for j in columns),
    )


def relaxed_optimum(system: System, method: ExactMethod, run: Run) -> Bound:
    return ExactRelaxation(system, range(system.problem.row_count), method, run).solve().value


def _model_rows(system: System) -> list[Row]:
    return [system.rows[i] for i in range(system.problem.row_count)]


def _is_hard_equation(row: Row) -> bool:
    """An equation, or nearly one, with large coefficients."""
    largest = max(map(abs, row.coefficients), default=0)
    if row.lower is None or row.upper is None or len(set(row.coefficients)) < 3:
        return False
    return largest >= _LARGE_COEFFICIENT and bool(10 * (row.upper - row.lower) < largest)


def _branch_counts(tree: Tree) -> Counter[int]:
    counts: Counter[int] = Counter()
    waiting = [tree.root]
    while waiting:
        children = waiting.pop().children
        counts.update(child.changes[0].column for child in children)
        waiting += children
    return counts


def _neighbourhood(system: System, columns: Sequence[int]) -> tuple[list[Row], list[int]]:
    """Return the rows that reach the columns through continuous ones, and those continuous ones.

    Other integer columns count as constants, since ordinary branching will fix them. So do the
    continuous ones that only the cutoff reaches.
    """
    waiting = [row for row in _model_rows(system) if row[2:] != (None, None)]
    reached, rows = set(columns), []
    while touching := [row for row in waiting if not reached.isdisjoint(row.columns)]:
        waiting = [row for row in waiting if reached.isdisjoint(row.columns)]
        rows += touching
        reached.update(j for row in touching for j in row.columns if not system.integer[j])
    cutoff = system.rows[CUTOFF]
    if cutoff.upper is not None and not reached.isdisjoint(cutoff.columns):
        rows.append(cutoff)
    return rows, sorted(reached.difference(columns))


def _measure(
    system: System, rows: Sequence[Row], method: ExactMethod, run: Run, cropped: bool
) -> tuple[list[Number | None], list[mpq]] | None:
    """Return how far each row varies (`None`: without limit), and its rate along an inner ray."""
    numbers = [
        i for i in range(CUTOFF, system.problem.row_count) if system.rows[i][2:] != (None, None)
    ]
    relaxation = ExactRelaxation(system, numbers, method, run)
    widths: list[Number | None] = []
    ray = [ZERO] * len(system.lower)
    for row in rows:
        run.checkpoint()
        ends = {1: row.lower, -1: None if row.upper is None else -row.upper}  # least sign·activity
        for sign in (1, -1):
            if ends[sign] is not None and (row.is_equation or not cropped):
                continue
            outcome = relaxation.minimize(
                (row.columns, tuple([sign * a for a in row.coefficients]))
            )
            if isinstance(outcome, Infeasible):
                return None
            if isinstance(outcome, Unbounded):
                length = max(map(abs, outcome.ray))
                ray = [total + step / length for total, step in zip(ray, outcome.ray)]
            else:
                ends[sign] = outcome.objective
        low, high = ends.values()
        widths.append(None if low is None or high is None else -high - low)
    return widths, [abs(row.activity(ray)) for row in rows]


def _weights(
    widths: Sequence[Number | None], rates: Sequence[mpq], gap: int
) -> tuple[list[int], int]:
    """Return whole weights in three tiers, 2^gap apart, and a bit length between the lower two."""
    fastest = max([1, *rates])
    weights = [int(fastest * 2**gap / rate) if rate else 0 for rate in map(mpq, rates)]
    lowest = max([1, *weights]) << gap
    top = lowest * 2**gap * mpq(max([1, *filter(None, widths)]))
    for i, width in enumerate(widths):
        if width:
            weights[i] = int(top / width)
    heaviest = max([int(top), *weights]) << gap
    weights = [heaviest if width == 0 else weight for width, weight in zip(widths, weights)]
    return weights, lowest.bit_length()


def _dense(row: Row, columns: Sequence[int]) -> list[int]:
    entries = dict(zip(row.columns, row.coefficients))
    return [entries.get(j, 0) for j in columns]


def _sparse(columns: Sequence[int], entries: Sequence[int]) -> Terms:
    return tuple([j for j, a in zip(columns, entries) if a]), tuple(filter(None, entries))
