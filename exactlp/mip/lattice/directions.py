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
from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.relaxation import ExactMethod, ExactRelaxation
from exactlp.mip.rows import Terms, WholeRow
from exactlp.pacing import paced
from exactlp.proof import CUTOFF, Number
from exactlp.rational import ZERO


class Directions(NamedTuple):
    terms: list[Terms]  # the thinnest first
    bounded: int  # how many of them take finitely many values
    steps: Sequence[Terms] = ()  # each moves one of them by 1, and no other
    is_narrow: bool = False  # no column has many values, given the rows and the cutoff


def wide_columns(kernel: Kernel) -> list[int]:
    widths = ((j, kernel.domain.width(j)) for j, whole in enumerate(kernel.domain.integer) if whole)
    return [j for j, width in widths if width is None or width > kernel.parameters.wide_column]


def general_columns(kernel: Kernel) -> list[int]:
    """Return the integer columns that have more than two values."""
    return [
        j
        for j, whole in enumerate(kernel.domain.integer)
        if whole and kernel.domain.width(j) not in (0, 1)
    ]


def equation_obstacle(kernel: Kernel) -> Directions | None:
    """Return a direction that shows the integer columns' equations to have no integer solution."""
    rows = [
        row
        for row in _model_rows(kernel)
        if row.is_equation and kernel.domain.are_integer(row.columns)
    ]
    columns = sorted({j for row in rows for j in row.columns})
    if not 0 < len(rows) * len(columns) <= kernel.parameters.hermite_entries:
        return None
    matrix = [[a * int(row.side(1).denominator) for a in _dense(row, columns)] for row in rows]
    bits = max(max(map(int.bit_length, row)) for row in matrix)
    if (
        min(len(rows), len(columns)) * len(rows) * len(columns) * bits
        > kernel.parameters.hermite_effort
    ):
        return None
    direction = unsolvable_direction(matrix, [int(row.side(1).numerator) for row in rows])
    return None if direction is None else Directions([_sparse(columns, direction)], 1)


def lattice_columns(kernel: Kernel) -> list[int]:
    """Choose the columns whose lattice is worth reducing, if any. The tree must be at its root."""
    free = kernel.domain.free_integers()
    wide, general = wide_columns(kernel), general_columns(kernel)
    if (
        len(free) + kernel.domain.integer.count(False)
        > kernel.parameters.few_lattice_columns
        >= len(general)
        > 0
    ):
        return general  # ordinary branching deals with the binary ones
    if len(free) <= kernel.parameters.lattice_columns:
        return free if general or _has_hard_row(kernel) else []
    if len(wide) <= kernel.parameters.lattice_columns:
        return wide
    # Too many: take the rows around the columns that the search keeps coming back to.
    chosen: dict[int, None] = {}
    is_wide = set(wide).__contains__
    for j, _ in _branch_counts(kernel).most_common(kernel.parameters.lattice_columns // 4):
        for row in _model_rows(kernel) if is_wide(j) else ():
            if j in row.columns:
                chosen |= dict.fromkeys(filter(is_wide, row.columns))
    return sorted(list(chosen)[: kernel.parameters.lattice_columns])


def thin_directions(
    kernel: Kernel, columns: Sequence[int], method: ExactMethod, *, cropped: bool = False
) -> Directions | None:
    """Return reduced coordinates for these integer columns.

    `cropped` says that the cutoff leaves only a corner, so that a row's sides overstate its range.
    """
    rows, real = _neighbourhood(kernel, columns)
    found = _reduce(kernel, rows, columns, real, method, cropped)
    whole = [row for row in rows if set(real).isdisjoint(row.columns)]
    if found is None and real and whole:  # the continuous part is too large
        return _reduce(kernel, whole, columns, [], method, cropped)
    return found


def _reduce(
    kernel: Kernel,
    rows: list[WholeRow],
    columns: Sequence[int],
    real: Sequence[int],
    method: ExactMethod,
    cropped: bool,
) -> Directions | None:
    if (
        len(rows) > kernel.parameters.lattice_rows
        or len(real) > kernel.parameters.lattice_real_columns
    ):
        return None
    rows = rows + [
        WholeRow((j,), (1,), kernel.domain.lower[j], kernel.domain.upper[j])
        for j in (*columns, *real)
    ]
    rows = [row for row in rows if row.lower is not None or row.upper is not None]
    measured = _measure(kernel, rows, method, cropped)
    if measured is None or not rows:
        return None
    sizes = sorted(max(map(int.bit_length, row.coefficients), default=0) for row in rows)
    spare = min(400, kernel.parameters.lattice_gap_bits // (len(columns) + len(real)))
    gap = 24 + min(2 * sum(sizes[-len(columns) :]), spare + 2 * sizes[-1])
    weights, threshold = _weights(*measured, gap)
    bits = max(weights).bit_length() + sizes[-1]
    if (len(columns) + 2 * len(real)) ** 3 * bits * bits > kernel.parameters.lattice_effort:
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
        all(
            (width := widths.get((j,))) is not None and width <= kernel.parameters.wide_column
            for j in columns
        ),
    )


def relaxed_optimum(kernel: Kernel, method: ExactMethod) -> Bound:
    return ExactRelaxation(kernel, range(kernel.problem.row_count), method).solve().value


def _model_rows(kernel: Kernel) -> list[WholeRow]:
    return [kernel.rows[i] for i in range(kernel.problem.row_count)]


def _has_hard_row(kernel: Kernel) -> bool:
    """Whether a row has large and varied coefficients, and may be thin: alone, or by the cutoff."""
    for row in paced(_model_rows(kernel)):
        largest = max(map(abs, row.coefficients), default=0)
        if largest >= kernel.parameters.hard_coefficient and len(set(row.coefficients)) >= 3:
            width = None if row.lower is None or row.upper is None else row.upper - row.lower
            if kernel.rows[CUTOFF].upper is not None or (
                width is not None and 10 * width < largest
            ):
                return True
    return False


def _branch_counts(kernel: Kernel) -> Counter[int]:
    counts: Counter[int] = Counter()
    waiting = [kernel.tree.root]
    while waiting:
        children = waiting.pop().children
        counts.update(child.branch.column for child in children)
        waiting += children
    return counts


def _neighbourhood(kernel: Kernel, columns: Sequence[int]) -> tuple[list[WholeRow], list[int]]:
    """Return the rows that reach the columns through continuous ones, and those continuous ones.

    Other integer columns count as constants, since ordinary branching will fix them. So do the
    continuous ones that only the cutoff reaches.
    """
    waiting = [row for row in _model_rows(kernel) if row[2:] != (None, None)]
    reached, rows = set(columns), []
    while touching := [row for row in waiting if not reached.isdisjoint(row.columns)]:
        kernel.run.checkpoint()
        waiting = [row for row in waiting if reached.isdisjoint(row.columns)]
        rows += touching
        reached.update(j for row in touching for j in row.columns if not kernel.domain.integer[j])
    cutoff = kernel.rows[CUTOFF]
    if cutoff.upper is not None and not reached.isdisjoint(cutoff.columns):
        rows.append(cutoff)
    return rows, sorted(reached.difference(columns))


def _measure(
    kernel: Kernel, rows: Sequence[WholeRow], method: ExactMethod, cropped: bool
) -> tuple[list[Number | None], list[mpq]] | None:
    """Return how far each row varies (`None`: without limit), and its rate along an inner ray."""
    row_ids = [
        i for i in range(CUTOFF, kernel.problem.row_count) if kernel.rows[i][2:] != (None, None)
    ]
    relaxation = ExactRelaxation(kernel, row_ids, method)
    widths: list[Number | None] = []
    ray = [ZERO] * len(kernel.domain.lower)
    for row in rows:
        kernel.run.checkpoint()
        ends = {1: row.lower, -1: None if row.upper is None else -row.upper}  # least sign·activity
        # Fixing by reduced cost leaves bounds that can be far looser than the rows imply.
        width = kernel.domain.width(row.columns[0]) if len(row.columns) == 1 else None
        is_loose = cropped or (width is not None and width > kernel.parameters.wide_column)
        for sign in (1, -1):
            if ends[sign] is not None and (row.is_equation or not is_loose):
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


def _dense(row: WholeRow, columns: Sequence[int]) -> list[int]:
    entries = dict(zip(row.columns, row.coefficients))
    return [entries.get(j, 0) for j in columns]


def _sparse(columns: Sequence[int], entries: Sequence[int]) -> Terms:
    return tuple([j for j, a in zip(columns, entries) if a]), tuple(filter(None, entries))
