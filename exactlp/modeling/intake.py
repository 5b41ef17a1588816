"""Exact intake of one model's numbers, with errors that name the argument.

Numbers mean what `to_rational` says. But a matrix of measured floats would draw a warning for each
entry, so only the first few long floats get one.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.rational import (
    ZERO,
    Floats,
    check_floats,
    looks_rounded,
    parse_rational,
    to_limit,
    to_rational,
)

Side = Literal["lower", "upper"]

_WHOLE_FLOATS = 2.0**53


class Intake:
    def __init__(self, floats: Floats, warnings: int = 1) -> None:
        check_floats(floats)
        self.floats, self._warnings_left = floats, warnings

    def number(self, value: Any) -> mpq:
        if type(value) is int:
            return mpq(value) if value else ZERO
        if not isinstance(value, float) or not math.isfinite(value):
            return to_rational(value, self.floats)
        if self.floats == "binary" or (value.is_integer() and abs(value) <= _WHOLE_FLOATS):
            return mpq(*value.as_integer_ratio())
        if self.floats == "simplest":
            return to_rational(value, self.floats)
        text = float.__repr__(value)
        if not self._warnings_left:
            return parse_rational(text)
        self._warnings_left -= looks_rounded(text)
        return to_rational(value)

    def numbers(self, argument: str, values: Collection[Any]) -> tuple[mpq, ...]:
        try:
            kinds = set(map(type, values))
            if kinds != {int} and kinds != {float}:  # equal numbers of two types may differ here
                return tuple(map(self.number, values))
            exact = mpq if kinds == {int} else self.number
            # Entries repeat, and a look-up costs a fraction of making an mpq.
            known = {value: exact(value) for value in dict.fromkeys(values)}
            return tuple(map(known.__getitem__, values))
        except InputError as error:
            raise InputError(f"{argument}: {error}") from None

    def limit(self, side: Side, value: Any, argument: str | None = None) -> mpq | None:
        """Read a bound: `None`, or an infinity on the loose side, means that there is none."""
        if value is None:
            return None
        if type(value) is int or (isinstance(value, float) and math.isfinite(value)):
            return self.number(value)
        if hasattr(value, "evaluate"):
            raise InputError(f"{argument or side} must be a number, not the expression {value}")
        try:
            return to_limit(value, side, self.floats)
        except InputError as error:
            raise InputError(f"{argument or side}: {error}") from None

    def limits(self, argument: str, side: Side, values: Iterable[Any]) -> tuple[mpq | None, ...]:
        return tuple([self.limit(side, value, argument) for value in values])


def in_order(values: Any) -> Iterator[Any] | None:
    """Return a list's entries or a matrix's rows; `None` for a scalar, text, a set or a mapping."""
    if type(values) not in (list, tuple):
        if hasattr(values, "toarray"):  # SciPy's sparse matrices
            values = values.toarray()
        elif hasattr(values, "to_numpy"):  # a data frame yields its column labels
            values = values.to_numpy()
        elif hasattr(values, "getA"):  # a numpy.matrix yields matrices
            values = values.getA()
        elif getattr(values, "is_Matrix", False) and hasattr(values, "tolist"):  # SymPy's
            values = values.tolist()
        is_scalar = not hasattr(values, "__iter__") or getattr(values, "ndim", 1) == 0
        if is_scalar or isinstance(values, str | bytes | Mapping | Set):
            return None
    return iter(values)  # type: ignore[no-any-return]
