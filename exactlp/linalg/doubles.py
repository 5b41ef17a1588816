"""Lifting from a sparse LU in doubles, which is fastest where the factors fill in."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from operator import add
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from exactlp.linalg.lifting import (
    Expansion,
    FloatLU,
    FloatSolves,
    Lifting,
    WholeLines,
    random_weights,
)
from exactlp.vector import Vector

FloatSolve = Callable[[NDArray[np.float64]], NDArray[np.float64]]

_DIGIT_BITS = 50
_WORD = 32
_WRAP_WIDTH = 56  # up to this many bits in a row's sum, the residual fits in int64
_FLOAT_WIDTH = 88  # up to this many, floats can tell how often it wrapped around
_PATIENCE = 8


class DoubleLifting(Lifting):
    def __init__(
        self,
        lines: tuple[WholeLines, WholeLines],
        checkpoint: Callable[[], None],
        float_lu: FloatLU,
    ):
        super().__init__(lines, checkpoint)
        self._solvers = _factorise(lines[0], checkpoint, float_lu)

    def _expand(self, side: list[mpz], transposed: bool) -> Expansion | None:
        if self._solvers is None:
            return None
        return _Digits(_Residual(self._lines[transposed], side, self._solvers[transposed]))

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        try:
            with np.errstate(all="ignore"):
                return super().solve(right_side, transposed=transposed)
        except OverflowError:
            return None


class _Residual:
    """The exact residual of the digits taken so far, in machine words where it fits.

    The right side may be long, so its bits are brought down as in long division.
    """

    def __init__(self, lines: WholeLines, side: list[mpz], solve: FloatSolve) -> None:
        self._lines, self.size = lines, len(side)
        self.waiting = max(map(abs, side)).bit_length()
        length = 4 * (self.waiting // _WORD + 3)
        packed = b"".join([value.to_bytes(length, "little", signed=True) for value in side])
        self._side = np.frombuffer(packed, "<u4").reshape(len(side), -1).T  # by word
        self._long = [value >> self.waiting for value in side]
        self._low = np.array(list(map(int, self._long)), np.int64)
        self._floats = self._low.astype(np.float64)
        unscale = np.array([1 / float(scale) for scale in lines.scales])
        self._solve: FloatSolve = lambda residual: solve(residual * unscale)
        self._width = max(lines.widths)
        self._digit_bits = _DIGIT_BITS
        if _WRAP_WIDTH < self._width <= _FLOAT_WIDTH:
            self._digit_bits = min(_DIGIT_BITS, 110 - self._width)
        entries = list(map(int, chain.from_iterable(lines.entries)))
        self._starts = np.array([0, *accumulate(map(len, lines.indices))][:-1])
        self._indices = np.fromiter(chain.from_iterable(lines.indices), np.intp)
        self._entries = _wrapped(entries)
        self._float_entries = np.array(entries, dtype=np.float64)

    def _next_bits(self, gain: int) -> NDArray[np.int64]:
        """Return the side's next bits, which are 0 once it is used up."""
        taken = min(gain, self.waiting)
        word, offset = divmod(self.waiting - taken, _WORD)
        low, middle, high = self._side[word : word + 3].astype(np.int64)
        bits = (low >> offset) | (middle << _WORD - offset) | (high << _WORD << _WORD - offset)
        fed: NDArray[np.int64] = (bits & ((1 << taken) - 1)) << (gain - taken)
        return fed

    def step(self) -> tuple[NDArray[np.int64], int] | None:
        """Return the next digits, and the number of binary places that they gain."""
        fraction = self._next_bits(_DIGIT_BITS) / 2.0**_DIGIT_BITS if self.waiting else 0.0
        guess = self._solve(self._floats + fraction)
        size = _exponent(guess)
        if size > self._digit_bits:
            return None
        gain = self._digit_bits - max(size, 0)
        digits = _rounded(guess, gain)
        fed = self._next_bits(gain) if self.waiting else np.zeros(len(digits), np.int64)
        self.waiting = max(0, self.waiting - gain)
        if self._width > _FLOAT_WIDTH:
            rest = self._lines.next_residual(self._long, digits.tolist(), gain)
            self._long = list(map(add, rest, fed.tolist()))
            self._floats = np.array(list(map(float, self._long)))
            return digits, gain
        spread = digits[self._indices]
        # Products wrap around, but the true residual is short, so its low 64 bits are right.
        self._low = (
            (self._low << gain) + fed - np.add.reduceat(self._entries * spread, self._starts)
        )
        low = self._low.astype(np.float64)
        if self._width > _WRAP_WIDTH:
            product = np.add.reduceat(self._float_entries * spread, self._starts)
            low += np.rint((self._floats * 2.0**gain + fed - product - low) / 2.0**64) * 2.0**64
        self._floats = low
        return digits, gain


class _Digits:
    """Each unknown over 2^shift, in words of 32 places whose carries are put off."""

    def __init__(self, residual: _Residual) -> None:
        self._residual, self._stalls = residual, 0
        self._shift, self._taken, size = residual.waiting, 0, residual.size
        self.places = -self._shift
        # Word w is worth 2^(32 - 32w).
        self._words = [np.zeros(size, np.int64) for _ in range(2)]
        self._weights = np.array(random_weights(size), np.int64)
        self._probe = mpz(0)

    def extend(self) -> bool:
        step = self._residual.step()
        self._stalls = self._stalls + 1 if step is None or step[1] < 3 else 0
        if step is None or self._stalls > _PATIENCE:
            return False
        self._add(*step)
        return True

    def _add(self, digits: NDArray[np.int64], gain: int) -> None:
        self.places += gain
        self._taken += gain
        word = -(-self._taken // _WORD)
        while len(self._words) < word + 2:
            self._words.append(np.zeros(len(digits), np.int64))
        cut = _WORD - (word * _WORD - self._taken)
        high, low = digits >> cut, digits & ((1 << cut) - 1)
        self._words[word] += high
        self._words[word + 1] += low << (_WORD - cut)
        weighted = int((digits >> 25) @ self._weights) << 25
        weighted += int((digits & ((1 << 25) - 1)) @ self._weights)
        self._probe = (self._probe << gain) + weighted

    def probe(self) -> mpz:
        return self._probe

    def leading(self, wanted: int) -> tuple[int, Iterator[mpz]]:
        count = (min(wanted, self.places) + self._shift) // _WORD
        table = np.empty((count + 2, len(self._weights)), np.uint32)
        carry = np.zeros(len(self._weights), np.int64)
        for w in range(min(count + 3, len(self._words) - 1), -1, -1):
            carry += self._words[w]
            if w < count + 2:
                table[w] = carry & 0xFFFFFFFF
            carry >>= _WORD
        lines = np.ascontiguousarray(table.T, dtype=">u4")
        entries = (mpz.from_bytes(line.tobytes(), signed=True) for line in lines)
        return count * _WORD - self._shift, entries


def _factorise(
    rows: WholeLines, checkpoint: Callable[[], None], float_lu: FloatLU
) -> FloatSolves | None:
    """Return float solves with the matrix and with its transpose, unless it looks singular."""
    size, lengths = len(rows.indices), list(map(len, rows.indices))
    i = np.repeat(np.arange(size), lengths)
    j = np.fromiter(chain.from_iterable(rows.indices), np.intp)
    try:
        values = np.array(list(map(float, chain.from_iterable(rows.entries))))
        values /= np.repeat(list(map(float, rows.scales)), lengths)
    except OverflowError:
        return None
    with np.errstate(all="ignore"):
        by_row = _equilibrate(values, i, size)
        by_column = _equilibrate(values, j, size)
    if not np.isfinite(values).all():
        return None
    solves = float_lu([0, *accumulate(lengths)], j.tolist(), values.tolist(), checkpoint)
    if solves is None:
        return None
    plain, transposed = solves
    return (
        lambda side: plain(side * by_row) * by_column,
        lambda side: transposed(side * by_column) * by_row,
    )


def _equilibrate(values: NDArray[np.float64], line: NDArray[Any], size: int) -> NDArray[np.float64]:
    """Scale each line's largest entry to about 1, in place, and return the factors."""
    largest = np.zeros(size)
    np.maximum.at(largest, line, np.abs(values))
    factors: NDArray[np.float64] = np.ldexp(1.0, -np.frexp(largest)[1])
    values *= factors[line]
    return factors


def _exponent(values: NDArray[np.float64]) -> int:
    """The least e with every |value| below 2^e; huge if one is not finite."""
    largest = float(np.abs(values).max())
    return math.frexp(largest)[1] if math.isfinite(largest) else 1 << 20


def _rounded(values: NDArray[np.float64], shift: int) -> NDArray[np.int64]:
    digits: NDArray[np.int64] = np.rint(np.ldexp(values, shift)).astype(np.int64)
    return digits


def _wrapped(values: list[int]) -> NDArray[np.int64]:
    """The values modulo 2^64."""
    return np.array([value & 0xFFFFFFFFFFFFFFFF for value in values], np.uint64).view(np.int64)
