"""Solve a square system by repeated float solves with an exact integer residual.

With M and r whole, a step takes digits d ≈ 2^s·M⁻¹r and sets r ← 2^s·r - M·d. The residual stays
about as large as M's entries, so every step costs the same and gains s binary places. Once there
are twice as many places as the denominator has bits, rational reconstruction gives the solution.
The result is a proposal, like the basis that it came from: the checker verifies it.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from operator import mul
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from exactlp.linalg.reconstruction import MARGIN_BITS, find_denominator, reconstruct
from exactlp.problem import Sparse, clear_denominators
from exactlp.vector import Vector

FloatSolve = Callable[[NDArray[np.float64]], NDArray[np.float64]]

_DIGIT_BITS = 50
_WORD = 32
_GUARD_BITS = 512
_WRAP_WIDTH = 56  # up to this many bits in a row's sum, the residual fits in int64
_FLOAT_WIDTH = 88  # up to this many, floats can tell how often it wrapped around
_PATIENCE = 8


class Lifting:
    """A float factorisation of a matrix, from which exact solutions are lifted."""

    def __init__(
        self, rows: Sequence[Sparse], columns: Sequence[Sparse], checkpoint: Callable[[], None]
    ) -> None:
        self._checkpoint = checkpoint
        self._rows, self._columns = rows, columns
        self._solvers = _factorise(rows)
        self._hint = mpz(1)

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        """Return the solution, or `None` if doubles are too coarse for this matrix."""
        if self._solvers is None:
            return None
        try:
            with np.errstate(all="ignore"):
                lines = self._columns if transposed else self._rows
                residual = _Residual(lines, right_side, self._solvers[transposed])
                solution = self._lift(residual)
        except OverflowError:
            return None
        if solution is None:
            return None
        self._hint = solution.denominator
        return Vector(solution.numerators, solution.denominator * residual.multiple)

    def _lift(self, residual: _Residual) -> Vector | None:
        whole = residual.take_whole_part()
        if whole is None:
            return None
        digits = _Digits(len(whole))
        # Both solutions' denominators divide the determinant, so the first is a hint for the
        # second: only what it lacks has to be reconstructed, which saves half of the steps.
        hint = self._hint
        wanted, stalls = hint.bit_length() + _GUARD_BITS, 0
        while digits.places < 2 * residual.determinant_bits + 4 * _GUARD_BITS + hint.bit_length():
            while digits.places < wanted:
                self._checkpoint()
                step = residual.step()
                stalls = stalls + 1 if step is None or step[1] < 3 else 0
                if step is None or stalls > _PATIENCE:
                    return None
                digits.add(*step)
            solution = self._reconstruct(digits, hint)
            if solution is not None:
                scale = solution.denominator
                entries = [n + w * scale for n, w in zip(solution.numerators, whole)]
                return Vector(tuple(entries), scale)
            wanted = digits.places + max(_GUARD_BITS, (digits.places - hint.bit_length()) // 8)
        return None

    def _reconstruct(self, digits: _Digits, hint: mpz) -> Vector | None:
        spent = hint.bit_length() + MARGIN_BITS
        factor = find_denominator((digits.probe() * hint) >> spent, digits.places - spent)
        if factor is None:
            return None
        denominator = hint * factor
        places, entries = digits.leading(denominator.bit_length() + _GUARD_BITS)
        solution = reconstruct(entries, places, denominator, self._checkpoint)
        if solution is None:
            places, entries = digits.leading(digits.places)
            solution = reconstruct(entries, places, denominator, self._checkpoint)
        return solution


class _Residual:
    """The system scaled to integers, and the exact residual of the digits taken so far."""

    def __init__(self, lines: Sequence[Sparse], side: Sequence[mpq], solve: FloatSolve) -> None:
        cleared = [clear_denominators(values) for _, values in lines]
        self._lines = [(line[0], whole) for line, (whole, _) in zip(lines, cleared)]
        self._long, self.multiple = clear_denominators(
            [value * scale for value, (_, scale) in zip(side, cleared)]
        )
        unscale = np.array([1 / float(scale) for _, scale in cleared])
        self._solve: FloatSolve = lambda residual: solve(residual * unscale)
        widths = [sum(map(abs, whole)).bit_length() for _, whole in self._lines]
        self.determinant_bits = sum(widths)
        self._width = max(widths)
        self._digit_bits = _DIGIT_BITS
        if _WRAP_WIDTH < self._width <= _FLOAT_WIDTH:
            self._digit_bits = min(_DIGIT_BITS, 110 - self._width)
        entries = list(map(int, chain.from_iterable(whole for _, whole in self._lines)))
        self._starts = np.array([0, *accumulate(len(whole) for _, whole in self._lines)][:-1])
        self._indices = np.fromiter(chain.from_iterable(line[0] for line in lines), np.intp)
        self._entries = _wrapped(entries)
        self._float_entries = np.array(entries, dtype=np.float64)

    def take_whole_part(self) -> list[mpz] | None:
        """Reduce the residual until the rest of the solution is small; return what was taken."""
        whole, stalls, last = [mpz(0)] * len(self._long), 0, math.inf
        while stalls <= _PATIENCE:
            shift = max(0, max(value.bit_length() for value in self._long) - 500)
            guess = self._solve(np.array([float(value >> shift) for value in self._long]))
            if not np.isfinite(guess).all():
                return None
            size = _exponent(guess) + shift
            if size <= 4 and not shift:
                self._floats = np.array(list(map(float, self._long)))
                self._low = _wrapped(list(map(int, self._long)))
                return whole
            stalls, last = (stalls + 1 if size > last - 3 else 0), min(size, last)
            unit = max(0, size - _DIGIT_BITS)
            digits = [mpz(d) << unit for d in _rounded(guess, shift - unit).tolist()]
            whole = [w + d for w, d in zip(whole, digits)]
            self._subtract_long(digits, 0)
        return None

    def step(self) -> tuple[NDArray[np.int64], int] | None:
        """Return the next digits, and the number of binary places that they gain."""
        guess = self._solve(self._floats)
        size = _exponent(guess)
        if size > self._digit_bits:
            return None
        gain = self._digit_bits - max(size, 0)
        digits = _rounded(guess, gain)
        if self._width > _FLOAT_WIDTH:
            self._subtract_long(digits.tolist(), gain)
            self._floats = np.array(list(map(float, self._long)))
            return digits, gain
        spread = digits[self._indices]
        # Products wrap around, but the true residual is short, so its low 64 bits are right.
        self._low = (self._low << gain) - np.add.reduceat(self._entries * spread, self._starts)
        low = self._low.astype(np.float64)
        if self._width > _WRAP_WIDTH:
            product = np.add.reduceat(self._float_entries * spread, self._starts)
            low += np.rint((self._floats * 2.0**gain - product - low) / 2.0**64) * 2.0**64
        self._floats = low
        return digits, gain

    def _subtract_long(self, digits: Sequence[mpz | int], gain: int) -> None:
        digit = digits.__getitem__
        self._long = [
            (value << gain) - sum(map(mul, whole, map(digit, indices)))
            for value, (indices, whole) in zip(self._long, self._lines)
        ]


class _Digits:
    """The fractional part of each unknown, in words of 32 places whose carries are put off."""

    def __init__(self, size: int) -> None:
        self.places = 0
        self._words = [np.zeros(size, np.int64) for _ in range(2)]  # word w is worth 2^(32 - 32w)
        rng = random.Random(0)
        self._weights = np.array([rng.randrange(1, 1 << 10) for _ in range(size)], np.int64)
        self._probe = mpz(0)

    def add(self, digits: NDArray[np.int64], gain: int) -> None:
        self.places += gain
        word = -(-self.places // _WORD)
        while len(self._words) < word + 2:
            self._words.append(np.zeros(len(digits), np.int64))
        cut = _WORD - (word * _WORD - self.places)
        high, low = digits >> cut, digits & ((1 << cut) - 1)
        self._words[word] += high
        self._words[word + 1] += low << (_WORD - cut)
        weighted = int((digits >> 25) @ self._weights) << 25
        weighted += int((digits & ((1 << 25) - 1)) @ self._weights)
        self._probe = (self._probe << gain) + weighted

    def probe(self) -> mpz:
        """A random combination of the unknowns, over 2^places. It has most of their denominator."""
        return self._probe

    def leading(self, wanted: int) -> tuple[int, Iterator[mpz]]:
        """Return a number of places near `wanted`, and each unknown to that many places."""
        count = min(wanted, self.places) // _WORD
        table = np.empty((count + 2, len(self._weights)), np.uint32)
        carry = np.zeros(len(self._weights), np.int64)
        for w in range(min(count + 3, len(self._words) - 1), -1, -1):
            carry += self._words[w]
            if w < count + 2:
                table[w] = carry & 0xFFFFFFFF
            carry >>= _WORD
        lines = np.ascontiguousarray(table.T, dtype=">u4")
        return count * _WORD, (mpz.from_bytes(line.tobytes(), signed=True) for line in lines)


def _factorise(rows: Sequence[Sparse]) -> tuple[FloatSolve, FloatSolve] | None:
    """Return float solves with the matrix and with its transpose, unless it looks singular."""
    size = len(rows)
    i = np.repeat(np.arange(size), [len(indices) for indices, _ in rows])
    j = np.fromiter(chain.from_iterable(indices for indices, _ in rows), np.intp)
    try:
        values = np.array([float(value) for _, line in rows for value in line])
        with np.errstate(all="ignore"):
            by_row = _equilibrate(values, i, size)
            by_column = _equilibrate(values, j, size)
            plain, transposed = _solvers(values, i, j, size)
    except (OverflowError, RuntimeError, np.linalg.LinAlgError):
        return None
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


def _solvers(
    values: NDArray[np.float64], i: NDArray[Any], j: NDArray[Any], size: int
) -> tuple[FloatSolve, FloatSolve]:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    places = i.astype(np.intc), j.astype(np.intc)  # SciPy 1.11 factors with no wider indices
    lu = splu(csc_array((values, places), shape=(size, size)))
    return lu.solve, lambda side: lu.solve(side, "T")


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
