"""What there is to draw, in plain floats."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gmpy2 import mpq

from exactlp.rational import ONE, ZERO, format_decimal
from exactlp.text import clipped

Spot = tuple[float, float]
PEN_UP = (math.nan, math.nan)  # breaks a line

_FAR = 10**6  # in widths of an axis; nothing is placed further out


@dataclass(frozen=True)
class Axis:
    """A value v is drawn at (v - offset)/unit, so that floats suffice at any size and zoom."""

    label: str
    low: mpq
    high: mpq
    offset: mpq = ZERO
    unit: mpq = ONE

    @classmethod
    def of(cls, label: str, low: mpq, high: mpq) -> Axis:
        offset = ZERO
        if max(abs(low), abs(high)) > 2000 * (high - low):
            grid = mpq(10) ** (_decade(high - low) + 1)
            while (offset := -(-low // grid) * grid) > high:
                grid /= 10
            size = clipped(format_decimal(abs(offset), 100), 21)
            label = f"{label} {'−' if offset > 0 else '+'} {size}"
        decade = _decade(max(abs(low - offset), abs(high - offset)))
        if -3 <= decade <= 5:
            return cls(label, low, high, offset)
        return cls(f"{label}, in units of 1e{decade}", low, high, offset, mpq(10) ** decade)

    @classmethod
    def holding(cls, label: str, values: Sequence[mpq]) -> Axis:
        low, high = min(values, default=ZERO), max(values, default=ZERO)
        margin = (high - low) / 16 or abs(high) / 16 or ONE
        return cls.of(label, low - margin, high + margin)

    def place(self, value: mpq) -> float:
        reach = _FAR * (self.high - self.low)
        value = min(max(value, self.low - reach), self.high + reach)
        return float((value - self.offset) / self.unit)

    @property
    def limits(self) -> Spot:
        return self.place(self.low), self.place(self.high)


@dataclass(frozen=True)
class Mark:
    """`role` chooses the colour and the legend's entry. A label goes by one of its `spots`."""

    kind: Literal["area", "line", "dots", "arrow", "label"]
    role: str
    spots: Sequence[Spot]
    text: str = ""


@dataclass(frozen=True, eq=False)
class Viewport:
    """A window, and what is in it at every step."""

    title: str
    x: Axis
    y: Axis
    backdrop: Sequence[Mark]
    framed: bool = True
    aspect: float = 0.8  # height over width


@dataclass(frozen=True)
class Picture:
    view: Viewport
    marks: Sequence[Mark]


@dataclass(frozen=True)
class Series:
    """Values by step. `None` breaks the line."""

    label: str
    role: str
    values: Sequence[tuple[int, mpq | int | None]]


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    from_zero: bool = False


def log2(value: mpq) -> float:
    """The logarithm of a positive number of any size."""
    return math.log2(int(value.numerator)) - math.log2(int(value.denominator))


def _decade(value: mpq) -> int:
    return math.floor(log2(value) * math.log10(2))
