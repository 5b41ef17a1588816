"""Exact intake of another library's numbers, in bulk, with errors that name the argument."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.rational import Floats, parse_rational, to_limit, to_rational

_WHOLE_FLOATS = 2.0**53


class Intake:
    """Reads the numbers of one model as `to_rational` does, but warns of long floats only once."""

    def __init__(self, floats: Floats) -> None:
        to_rational(0.5, floats)  # refuses an unknown mode
        self._floats = floats
        self._has_warned = False

    def number(self, value: Any) -> mpq:
        kind = type(value)
        if kind is int:
            return mpq(value)
        if not isinstance(value, float) or not math.isfinite(value):
            return to_rational(value, self._floats)
        if self._floats == "binary" or (value.is_integer() and abs(value) <= _WHOLE_FLOATS):
            return mpq(*value.as_integer_ratio())
        text = float.__repr__(value)
        if self._has_warned:
            return parse_rational(text)
        self._has_warned = len(text.partition("e")[0].replace(".", "").strip("-0")) >= 15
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

    def limits(
        self, argument: str, side: Literal["lower", "upper"], values: Iterable[Any]
    ) -> tuple[mpq | None, ...]:
        """Read bounds: `None`, or an infinity on the loose side, means that there is none."""
        try:
            return tuple(
                [
                    self.number(v)
                    if type(v) is int or (isinstance(v, float) and math.isfinite(v))
                    else to_limit(v, side, self._floats)
                    for v in values
                ]
            )
        except InputError as error:
            raise InputError(f"{argument}: {error}") from None
