"""SciPy's array arguments as exact vectors and sparse rows. Every error names its argument."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain, compress
from typing import Any

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.matrix import Sparse, sparse
from exactlp.modeling.intake import Intake
from exactlp.problem import Limits
from exactlp.rational import ZERO
from exactlp.text import counted

Block = tuple[tuple[Sparse, ...], Limits, Limits]  # rows, and their lower and upper sides

NON_NEGATIVE = (0, None)

_PLAIN = {int, float}
_SCALARS = {*_PLAIN, type(None), str, mpq}
_MOST_DIMENSIONS = 32


def nested(argument: str, value: Any, depth: int = 0) -> Any:
    """Return an array of any library as lists in lists, and a scalar as it is."""
    if type(value) in _SCALARS:
        return value
    if type(value) not in (list, tuple):
        if isinstance(value, Mapping | Set | bytes) or hasattr(value, "tocoo"):
            raise InputError(f"{argument} must be a dense array, not a {type(value).__name__}")
        if hasattr(value, "to_numpy"):
            value = value.to_numpy()
        if hasattr(value, "tolist") and not _loses_digits(value):
            listed = value.tolist()
            is_plain = getattr(getattr(value, "dtype", None), "kind", "O") != "O"
            return listed if is_plain else nested(argument, listed, depth + 1)
        if hasattr(value, "A"):  # the rows of a numpy.matrix are matrices again
            value = value.A
        if not hasattr(value, "__len__") or getattr(value, "ndim", 1) == 0:
            return value
    if depth > _MOST_DIMENSIONS:
        raise InputError(f"{argument} has too many dimensions")
    if _SCALARS.issuperset(map(type, value)):
        return list(value)
    return [nested(argument, entry, depth + 1) for entry in value]


def _loses_digits(array: Any) -> bool:
    """A float32 0.1 has another shortest decimal once `tolist` has widened it."""
    dtype = getattr(array, "dtype", None)
    return dtype is not None and dtype.kind == "f" and dtype.itemsize != 8


def vector(argument: str, value: Any) -> list[Any]:
    """Return the entries of an array with at most one dimension longer than 1."""
    entries = nested(argument, value)
    if type(entries) is not list:
        return [entries]
    while list in set(map(type, entries)):
        is_column = all(type(entry) is list and len(entry) == 1 for entry in entries)
        if len(entries) > 1 and not is_column:
            raise InputError(f"{argument} must be a one-dimensional array")
        entries = list(chain.from_iterable(entries))
    return entries


def broadcast(argument: str, value: Any, size: int) -> list[Any]:
    """Return `size` entries, from as many or from one."""
    entries = vector(argument, value)
    if len(entries) not in (1, size):
        raise InputError(f"{argument} must have one entry or {size:,}, not {len(entries):,}")
    return entries if len(entries) == size else entries * size


def matrix(argument: str, value: Any, width: int, intake: Intake) -> tuple[Sparse, ...]:
    """Return the rows of a dense or sparse matrix that must have `width` columns."""
    if value is None:
        return ()
    if hasattr(value, "tocoo"):
        return _sparse_rows(argument, value.tocoo(), width, intake)
    rows = nested(argument, value)
    if type(rows) is not list or not {list}.issuperset(map(type, rows)):
        raise InputError(f"{argument} must be a two-dimensional array")
    if not {width}.issuperset(map(len, rows)):
        i = next(i for i, row in enumerate(rows) if len(row) != width)
        raise _wrong_width(f"{argument}[{i}]", len(rows[i]), width)
    kinds = set(map(type, chain.from_iterable(rows)))
    if list in kinds:
        raise InputError(f"{argument} must be a two-dimensional array")
    if not kinds <= _PLAIN:  # `None` and "" must not pass for zeros, nor "0" for a non-zero
        rows = [intake.numbers(argument, row) for row in rows]
    values = intake.numbers(argument, list(filter(None, chain.from_iterable(rows))))
    return _split(rows, values, width)


def _split(rows: Sequence[Any], values: tuple[mpq, ...], width: int) -> tuple[Sparse, ...]:
    """Share the matrix's non-zero values out among its rows."""
    every, result, end = tuple(range(width)), [], 0
    for row in rows:
        places = every if all(row) else tuple(compress(every, row))
        start, end = end, end + len(places)
        result.append((places, values[start:end]))
    return tuple(result)


def _sparse_rows(argument: str, coo: Any, width: int, intake: Intake) -> tuple[Sparse, ...]:
    if len(coo.shape) != 2:
        raise InputError(f"{argument} must be a two-dimensional array")
    if coo.shape[1] != width:
        raise _wrong_width(argument, coo.shape[1], width)
    rows: list[dict[int, mpq]] = [{} for _ in range(coo.shape[0])]
    values = intake.numbers(argument, nested(argument, coo.data))
    for i, j, value in zip(coo.row.tolist(), coo.col.tolist(), values):
        rows[i][j] = rows[i].get(j, ZERO) + value  # repeated entries add up, as in SciPy
    return tuple(map(sparse, rows))


def _wrong_width(argument: str, found: int, width: int) -> InputError:
    return InputError(
        f"{argument} has {counted(found, 'column')}, but c has {counted(width, 'entry', 'entries')}"
    )


def right_sides(kind: str, value: Any, count: int, intake: Intake) -> Limits:
    """Read `b_ub` or `b_eq`."""
    entries = [] if value is None else vector(f"b_{kind}", value)
    if len(entries) != count:
        raise InputError(
            f"b_{kind} has {counted(len(entries), 'entry', 'entries')}, "
            f"but A_{kind} has {counted(count, 'row')}"
        )
    return intake.numbers(f"b_{kind}", entries)


def paired_bounds(bounds: Any, width: int, intake: Intake) -> tuple[Limits, Limits]:
    """Read `linprog`'s bounds: one (lower, upper) pair, or one for each column."""
    if hasattr(bounds, "lb"):
        return separate_bounds(bounds, width, intake)
    pairs = None if bounds is NON_NEGATIVE else nested("bounds", bounds)
    if pairs is None or (type(pairs) is list and pairs in ([], [[]])):
        return (ZERO,) * width, (None,) * width
    if type(pairs) is list and len(pairs) == 2 and all(_is_single(entry) for entry in pairs):
        pairs = [vector("bounds", pairs)]
    if type(pairs) is not list or len(pairs) not in (1, width) or not all(map(_is_pair, pairs)):
        raise InputError(f"bounds must be one (lower, upper) pair, or {counted(width, 'pair')}")
    lower, upper = zip(*pairs)
    copies = width // len(pairs)
    return (
        intake.limits("bounds", "lower", lower) * copies,
        intake.limits("bounds", "upper", upper) * copies,
    )


def _is_single(entry: Any) -> bool:
    return type(entry) is not list or len(entry) == 1


def _is_pair(entry: Any) -> bool:
    return type(entry) is list and len(entry) == 2


def separate_bounds(bounds: Any, width: int, intake: Intake) -> tuple[Limits, Limits]:
    """Read `milp`'s bounds: a `Bounds`, or its arguments (lb, ub)."""
    if hasattr(bounds, "lb"):
        bounds = (bounds.lb, bounds.ub)
    sides = [0, None] if bounds is None else nested("bounds", bounds)
    if type(sides) is not list or not 1 <= len(sides) <= 3:
        raise InputError("bounds must be a Bounds or a pair (lb, ub) of numbers or arrays")
    return _sides("bounds", sides, width, intake)


def constraint_blocks(constraints: Any, width: int, intake: Intake) -> list[Block]:
    """Read `milp`'s constraints: a `LinearConstraint`, its arguments, or several of either."""
    if constraints is None:
        return []
    if hasattr(constraints, "lb"):
        return [_block("constraints", constraints, width, intake)]
    if not isinstance(constraints, Iterable) or isinstance(constraints, str | Mapping):
        raise InputError("constraints must be a LinearConstraint, a tuple (A, lb, ub) or a list")
    constraints, first_error = list(constraints), None
    if len(constraints) == 3 and not any(hasattr(entry, "lb") for entry in constraints):
        try:  # three entries are first read as (A, lb, ub), as in SciPy
            return [_block("constraints", constraints, width, intake)]
        except InputError as error:
            first_error = None if _are_triples(constraints) else error
    if first_error is not None:
        raise first_error
    return [_block(f"constraints[{k}]", c, width, intake) for k, c in enumerate(constraints)]


def _are_triples(constraints: Sequence[Any]) -> bool:
    return all(
        isinstance(entry, tuple | list) and entry and hasattr(entry[0], "__len__")
        for entry in constraints
    )


def _block(argument: str, constraint: Any, width: int, intake: Intake) -> Block:
    if hasattr(constraint, "lb") and hasattr(constraint, "A"):
        constraint = (constraint.A, constraint.lb, constraint.ub)
    if not isinstance(constraint, tuple | list) or not 1 <= len(constraint) <= 4:
        raise InputError(f"{argument} must be a LinearConstraint or a tuple (A, lb, ub)")
    table, *sides = constraint
    if not hasattr(table, "tocoo"):
        table = nested(f"{argument}.A", table)
        if type(table) is not list or (table and type(table[0]) is not list):
            table = [vector(f"{argument}.A", table)]
    rows = matrix(f"{argument}.A", table, width, intake)
    return rows, *_sides(argument, sides, len(rows), intake)


def _sides(argument: str, sides: list[Any], size: int, intake: Intake) -> tuple[Limits, Limits]:
    lower, upper = [*sides, None, None][:2]  # a third is `keep_feasible`, which SciPy ignores too
    return (
        intake.limits(f"{argument}.lb", "lower", broadcast(f"{argument}.lb", lower, size)),
        intake.limits(f"{argument}.ub", "upper", broadcast(f"{argument}.ub", upper, size)),
    )
