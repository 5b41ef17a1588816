"""Vectors to and from "p/q" texts, fast when thousands of long entries share a denominator.

A gcd is the dearest operation on such entries. So reading takes none, a denominator is converted
only once, and writing shares one gcd among a batch (a third less gcd time on Netlib's pilot87).
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import gcd, mpq, mpz

from exactlp.errors import InputError
from exactlp.formats.limits import ReadLimits
from exactlp.pacing import paced
from exactlp.text import clipped
from exactlp.vector import Vector

_LONG_BITS = 3000
_BATCH = 24
_FRACTION = re.compile(r"([+-]?+[0-9]++)(?:/([0-9]++))?")


def nonzero_texts(vector: Vector) -> dict[int, str]:
    """Return each non-zero entry in lowest terms, by position."""
    positions = [k for k, numerator in enumerate(vector.numerators) if numerator]
    whole = Vector.of([vector.numerators[k] for k in positions])
    numerators, denominator = whole.numerators, whole.denominator * vector.denominator
    if denominator.bit_length() < _LONG_BITS or mpq in map(type, numerators):
        return {k: str(vector[k]) for k in paced(positions)}
    endings: dict[mpz, str] = {denominator: ""}
    texts = {}
    for k, numerator, divisor in paced(zip(positions, numerators, _gcds(numerators, denominator))):
        if divisor not in endings:
            endings[divisor] = f"/{denominator // divisor}"
        texts[k] = str(numerator // divisor) + endings[divisor]
    return texts


def _gcds(numerators: Sequence[mpz], denominator: mpz) -> Iterator[mpz]:
    """A numerator's gcd with the denominator divides that of any product that it is part of."""
    for start in range(0, len(numerators), _BATCH):
        batch = numerators[start : start + _BATCH]
        product = mpz(1)
        for numerator in paced(batch):
            product = product * numerator % denominator
        shared = gcd(product, denominator)
        yield from (gcd(numerator, shared) for numerator in batch)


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
