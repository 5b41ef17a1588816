"""The sparse LU in floating point of any precision, which is that of gmpy2's current context.

The matrix must be scaled, since any entry below `noise()` is taken for a rounded 0.
"""

from __future__ import annotations

from gmpy2 import get_context, mpfr

from exactlp.linalg.lu import SparseLU

# A pivot may be this much smaller than its column's largest entry. Doubles could not afford that.
_THRESHOLD = 2.0**-16


def noise() -> mpfr:
    """The size below which a number counts as 0. The other bits are left for errors to grow in."""
    return mpfr(2) ** (-get_context().precision * 5 // 8)


class RoundedLU(SparseLU):
    """Entries are `mpfr`. `work` counts multiplications."""

    @staticmethod
    def _bits(value: mpfr) -> mpfr:
        return -abs(value)  # all are equally long, so among equally sparse pivots the largest wins

    @staticmethod
    def _words(value: mpfr) -> int:
        return 1

    def _stable_row(self, i: int, label: int, free: set[int]) -> int | None:
        rows, least = self._rows, noise()
        if len(rows[i]) == 1 and abs(rows[i][label]) > least:
            return i  # nothing is added to other rows, so nothing can grow
        sizes = {k: abs(rows[k][label]) for k in free}
        least = max(least, max(sizes.values()) * _THRESHOLD)
        if sizes[i] > least:
            return i
        return min([k for k in free if sizes[k] > least], key=lambda k: len(rows[k]), default=None)
