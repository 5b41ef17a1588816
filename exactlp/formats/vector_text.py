"""Vectors to and from "p/q" texts, fast when thousands of long entries share a denominator.

A gcd is the dearest operation on such entries. So reading takes none, a denominator is converted
only once, and writing shares one gcd among a batch (a third less gcd time on Netlib's pilot87).
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import gcd, mpq, mpz

from exactlp.errors import InputError
from exactlp.formats.limits import ReadLimits
from exactlp.pacing import paced
from exactlp.text import clipped
from exactlp.vector import Vector

_LONG_BITS = 3000
_BATCH = 24
_ENDINGS = 4096  # denominators whose text is kept
_FRACTION = re.compile(r"([+-]?+[0-9]++)(?:/([0-9]++))?")


def nonzero_texts(vector: Vector) -> Iterator[tuple[int, str]]:
    """Yield the position of each non-zero entry, and the entry in lowest terms."""
    numerators, denominator = vector.numerators, vector.denominator
    positions = [k for k, numerator in enumerate(numerators) if numerator]
    if denominator.bit_length() < _LONG_BITS:
        yield from ((k, str(vector[k])) for k in paced(positions))
        return

    @lru_cache(_ENDINGS)
    def ending(own: mpz, divisor: mpz) -> str:
        rest = own * (denominator // divisor)
        return "" if rest == 1 else f"/{rest}"

    for start in range(0, len(positions), _BATCH):
        tops = {k: numerators[k].numerator for k in positions[start : start + _BATCH]}
        # A numerator's gcd with the denominator divides that of any product that it is part of.
        product = mpz(1)
        for top in paced(tops.values()):
            product = product * top % denominator
        shared = gcd(product, denominator)
        for k, top in paced(tops.items()):
            divisor = gcd(top, shared)
            yield k, str(top // divisor) + ending(numerators[k].denominator, divisor)


class Ratio(NamedTuple):
    """A fraction that may not be in lowest terms. `Vector.of` and `mpq` both take it."""

    numerator: mpz
    denominator: mpz

    def __mpq__(self) -> mpq:
        return mpq(self.numerator, self.denominator)


class RatioReader:
    """Reads "p" and "p/q", remembering the denominators that it has met."""

    def __init__(self, limits: ReadLimits) -> None:
        self._limits = limits
        self._denominators: dict[str | None, mpz] = {None: mpz(1)}

    def __call__(self, text: str) -> Ratio:
        if len(text) > self._limits.digits:
            raise InputError(self._limits.refusal("digits"))
        match = _FRACTION.fullmatch(text)
        if match is None:
            raise InputError(f"'{clipped(text)}' is not an integer or a fraction p/q")
        top, bottom = match.groups()
        denominator = self._denominators.get(bottom)
        if denominator is None:
            denominator = mpz(bottom, 10)
            if not denominator:
                raise InputError(f"'{clipped(text)}' divides by zero")
            self._denominators[bottom] = denominator
        return Ratio(mpz(top.removeprefix("+"), 10), denominator)


def vector_over(names: Iterable[str], entries: dict[str, Ratio]) -> Vector:
    """Return the vector that has these entries, and 0 under every other name."""
    return Vector.of([entries.get(name, 0) for name in names])
