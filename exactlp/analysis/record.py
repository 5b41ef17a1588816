"""One line of a report, which can be shown and stored however long its numbers are."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from exactlp.rational import format_rational, format_short


class Record:
    def to_dict(self) -> dict[str, Any]:
        return {key: _written(value) for key, value in vars(self).items()}

    def __repr__(self) -> str:
        shown = (f"{key}={_shown(value)}" for key, value in vars(self).items())
        return f"{type(self).__name__}({', '.join(shown)})"


def _written(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_written, value))
    return format_rational(value) if isinstance(value, Fraction) else value


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))})"
    return format_short(value) if isinstance(value, Fraction) else repr(value)
