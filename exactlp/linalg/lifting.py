"""Solve a square system by repeated rounded solves with an exact integer residual (Wan, 2006).

With M and r whole, a step takes digits d ≈ 2^s·M⁻¹r and sets r ← 2^s·r - M·d. The residual stays
about as large as M's entries, so every step costs the same and gains s binary places. Once there
are twice as many places as the denominator has bits, rational reconstruction gives the solution.
The result is a proposal, like the basis that it came from: the checker verifies it.

The rounded solves are made here by a sparse LU of high precision, and in `doubles` by a `FloatLU`.
"""

from __future__ import annotations

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import mul
from typing import Any, Protocol

import gmpy2
from gmpy2 import get_exp, mpfr, mpq, mpz, mul_2exp

from exactlp.linalg.reconstruction import MARGIN_BITS, find_denominator, reconstruct
from exactlp.linalg.rounded_lu import RoundedLU
from exactlp.matrix import Sparse, clear_denominators
from exactlp.vector import Vector

_GUARD_BITS = 400
_SPARE_BITS = 32
_PRIME = gmpy2.next_prime(3**39)
_LONG_LINE_BITS = 50_000  # the product with such a line is worth a look at the clock

# Solves with a matrix and with its transpose, from one NumPy array of doubles to another.
FloatSolves = tuple[Callable[[Any], Any], Callable[[Any], Any]]
# Takes the rows' starts, their indices, their entries (at most 1 in size) and a checkpoint.
# Returns `None` if the matrix looks singular.
FloatLU = Callable[[list[int], list[int], list[float], Callable[[], None]], FloatSolves | None]


class WholeLines:
    """The lines of a matrix, each multiplied by the `scales` entry that makes it whole."""

    def __init__(self, lines: Sequence[Sparse], checkpoint: Callable[[], None]) -> None:
        self._checkpoint = checkpoint
        self.indices = [indices for indices, _ in lines]
        self.entries: list[list[mpz]] = []
        self.scales: list[mpz] = []
        for _, values in lines:
            checkpoint()
            whole, scale = clear_denominators(values)
            self.entries.append(whole)
            self.scales.append(scale)
        self.widths = [sum(map(abs, whole)).bit_length() for whole in self.entries]
        self.determinant_bits = sum(self.widths)  # a bound, by Hadamard's inequality

    def whole_side(self, side: Sequence[mpq]) -> tuple[list[mpz], mpz]:
        """Return the right side of these lines in whole numbers, and the factor that took."""
        return clear_denominators(list(map(mul, side, self.scales)))

    def seem_solved(self, x: Vector, side: list[mpz]) -> bool:
        """Test the equations modulo a prime, which costs far less than in full."""
        value = [numerator % _PRIME for numerator in x.numerators].__getitem__
        unit = x.denominator % _PRIME
        return not any(
            (sum(map(mul, whole, map(value, indices))) - wanted * unit) % _PRIME
            for indices, whole, wanted in zip(self.indices, self.entries, side)
        )

    def next_residual(self, residual: list[mpz], digits: Sequence[mpz], gain: int) -> list[mpz]:
        digit, result = digits.__getitem__, []
        for value, indices, whole, width in zip(residual, self.indices, self.entries, self.widths):
            if width * len(whole) > _LONG_LINE_BITS:
                self._checkpoint()
            result.append((value << gain) - sum(map(mul, whole, map(digit, indices))))
        return result


class Expansion(Protocol):
    """The binary digits of a solution, as far as they are known."""

    places: int

    def extend(self) -> bool:
        """Gain more places. Return False if the rounded solves are too coarse for that."""

    def probe(self) -> mpz:
        """A random combination of the unknowns, over 2^places. It has most of their denominator."""

    def leading(self, wanted: int) -> tuple[int, Iterable[mpz]]:
        """Return a number of places near `wanted`, and each unknown to that many places."""


class Lifting(ABC):
    """A rounded factorisation of a matrix, from which exact solutions are lifted."""

    def __init__(self, lines: tuple[WholeLines, WholeLines], checkpoint: Callable[[], None]):
        """`lines` holds the matrix by rows and by columns."""
        self._lines, self._checkpoint = lines, checkpoint
        self._hint = mpz(1)

    @abstractmethod
    def _expand(self, side: list[mpz], transposed: bool) -> Expansion | None: ...

    def solve(self, right_side: Sequence[mpq], *, transposed: bool = False) -> Vector | None:
        """Return the solution, or `None` if the factors are too coarse for this matrix."""
        lines = self._lines[transposed]
        side, multiple = lines.whole_side(right_side)
        digits = self._expand(side, transposed)
        # Both solutions' denominators divide the determinant, so the first is a hint for the
        # second: only what it lacks has to be reconstructed, which saves half of the steps.
        known = self._hint.bit_length()
        wanted, enough = known + _GUARD_BITS, known + 2 * lines.determinant_bits + 4 * _GUARD_BITS
        while digits is not None and digits.places < enough:
            while digits.places < wanted:
                self._checkpoint()
                if not digits.extend():
                    return None
            solution = self._reconstruct(digits)
            # A solution can agree with a simpler vector in every place that is known so far.
            if solution is not None and lines.seem_solved(solution, side):
                self._hint = solution.denominator
                return Vector(solution.numerators, solution.denominator * multiple)
            wanted = digits.places + max(_GUARD_BITS, (digits.places - known) // 8)
        return None

    def _reconstruct(self, digits: Expansion) -> Vector | None:
        spent = self._hint.bit_length() + MARGIN_BITS
        scaled = (digits.probe() * self._hint) >> spent
        factor = find_denominator(scaled, digits.places - spent, self._checkpoint)
        if factor is None:
            return None
        denominator = self._hint * factor
        for wanted in (denominator.bit_length() + _GUARD_BITS, digits.places):
            places, entries = digits.leading(wanted)
            if (
                solution := reconstruct(entries, places, denominator, self._checkpoint)
            ) is not None:
                return solution
        return None


class PreciseLifting(Lifting):
    """Lifts from a sparse LU with `bits` of precision."""

    def __init__(
        self,
        lines: tuple[WholeLines, WholeLines],
        checkpoint: Callable[[], None],
        bits: int,
    ) -> None:
        super().__init__(lines, checkpoint)
        self._bits, rows = bits, lines[0]
        with gmpy2.context(precision=bits):
            # The transpose is factored, since the LU takes columns and the rows are at hand.
            self._units = [mpfr(2) ** -width for width in rows.widths]
            scaled = {
                i: (indices, tuple([unit * a for a in whole]))
                for i, (indices, whole, unit) in enumerate(
                    zip(rows.indices, rows.entries, self._units)
                )
            }
            self._lu = RoundedLU(scaled, len(scaled), checkpoint=checkpoint)

    def _expand(self, side: list[mpz], transposed: bool) -> Expansion | None:
        if self._lu.dependent:
            return None
        solve = self._solve_columns if transposed else self._solve_rows
        return _PreciseExpansion(self._lines[transposed], side, solve, self._bits)

    def _solve_rows(self, side: list[mpz]) -> dict[int, mpfr]:
        units = self._units
        return self._lu.solve_transposed({i: units[i] * r for i, r in enumerate(side) if r})

    def _solve_columns(self, side: list[mpz]) -> dict[int, mpfr]:
        scales, factors = self._lines[1].scales, self._row_factors
        y = self._lu.solve({j: mpfr(r) / scales[j] for j, r in enumerate(side) if r})
        return {i: value * factors[i] for i, value in y.items()}

    @cached_property
    def _row_factors(self) -> list[mpfr]:
        return list(map(mul, self._units, self._lines[0].scales))


class _PreciseExpansion:
    def __init__(
        self,
        lines: WholeLines,
        side: list[mpz],
        solve: Callable[[list[mpz]], dict[int, mpfr]],
        bits: int,
    ) -> None:
        self.places = 0  # that are right
        self._lines, self._residual, self._solve, self._bits = lines, side, solve, bits
        self._unknowns, self._point = [mpz(0)] * len(side), 0  # they stand over 2^point
        self._error_bits: float = math.inf
        self._weights = random_weights(len(side))

    def extend(self) -> bool:
        bits, digits = self._bits, [mpz(0)] * len(self._unknowns)
        with gmpy2.context(precision=bits):
            guess = self._solve(self._residual)
            size = max(map(get_exp, guess.values()), default=-bits)
            gain = max(0, bits - max(size, 0))
            for j, value in guess.items():
                digits[j] = mpz(mul_2exp(value, gain))
        # A correction's size is the error so far, and so shows how many bits a solve gets right.
        error_bits = size - self._point
        accuracy = bits if not guess else min(self._error_bits - error_bits, bits)
        if accuracy < bits // 8:
            return False
        trusted = bits // 2 if self._error_bits == math.inf else int(accuracy) - _SPARE_BITS
        self._residual = self._lines.next_residual(self._residual, digits, gain)
        self._unknowns = [(known << gain) + digit for known, digit in zip(self._unknowns, digits)]
        self._error_bits, self._point = error_bits, self._point + gain
        self.places = min(trusted - error_bits, self._point)
        return True

    def probe(self) -> mpz:
        return sum(map(mul, self._weights, self._unknowns)) >> (self._point - self.places)

    def leading(self, wanted: int) -> tuple[int, Iterable[mpz]]:
        places = min(wanted, self.places)
        return places, (known >> (self._point - places) for known in self._unknowns)


def random_weights(size: int) -> list[int]:
    return random.Random(0).choices(range(1, 1 << 10), k=size)
