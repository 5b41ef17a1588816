"""A rational vector kept over one denominator, since gcds dominate work on reduced fractions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from gmpy2 import lcm, mpq, mpz

from exactlp.pacing import LONG_BITS, paced

_ZERO, _ONE = mpq(0), mpz(1)
SHORT_SUM = 32  # up to this many terms, the order of adding them hardly matters


def exact_sum(terms: Iterable[mpq | mpz | int]) -> mpq:
    """Add up fractions in time that is nearly linear in their total length.

    Unrelated denominators multiply, so a running total grows with each term and adding one by one
    is quadratic. Adding in pairs keeps all but the last few operands short.
    """
    level = terms if isinstance(terms, list) else list(paced(terms))
    width = 8
    while len(level) > width:
        level = [sum(level[k : k + width], _ZERO) for k in paced(range(0, len(level), width))]
        width = 2
    return sum(level, _ZERO)


@dataclass(frozen=True, eq=False, repr=False)
class Vector:
    """Entry j is `numerators[j] / denominator`, and the denominator is positive.

    The numerators are integers, unless unrelated denominators would make a common one swell:
    then they are the fractions themselves, over 1. Code that reads them must allow both.
    """

    numerators: tuple[mpz | mpq, ...]
    denominator: mpz = _ONE

    def __post_init__(self) -> None:
        if not self.denominator > 0:
            raise ValueError("a vector's denominator must be positive")

    @classmethod
    def of(cls, values: Iterable[mpq | mpz | int]) -> Vector:
        """Make a vector from exact numbers."""
        entries = tuple(values)
        denominators = {value.denominator for value in entries}
        limit = 4 * max(denominators, default=1).bit_length() + 2000
        common = _ONE
        for denominator in sorted(denominators, reverse=True):
            if common % denominator:
                common = lcm(common, denominator)
                if common.bit_length() > limit:
                    return cls(tuple(map(mpq, entries)))
        factor = {denominator: common // denominator for denominator in denominators}
        return cls(tuple([v.numerator * factor[v.denominator] for v in entries]), common)

    @classmethod
    def zeros(cls, size: int) -> Vector:
        return cls((mpz(0),) * size)

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: int) -> mpq:
        return mpq(self.numerators[index]) / self.denominator

    def __iter__(self) -> Iterator[mpq]:
        is_long = self.denominator.bit_length() > LONG_BITS
        numerators = paced(self.numerators) if is_long else self.numerators
        return (mpq(numerator) / self.denominator for numerator in numerators)

    def __neg__(self) -> Vector:
        return Vector(tuple([-numerator for numerator in self.numerators]), self.denominator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vector) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<Vector of {len(self)} entries>"

    def dot(self, coefficients: Sequence[mpq]) -> mpq:
        """Return the inner product with a dense sequence."""
        terms = (c * v for c, v in zip(coefficients, self.numerators, strict=True) if c and v)
        return exact_sum(terms) / self.denominator
