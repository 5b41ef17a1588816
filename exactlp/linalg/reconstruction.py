"""Rational reconstruction: the short denominator of a number known to many binary places."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gmpy2 import mpz

from exactlp.vector import Vector

# A chance fit is about 2^-(2·MARGIN_BITS) likely, and the checker would still refuse it.
MARGIN_BITS = 48
_EUCLID_BITS = 240


def find_denominator(
    scaled: mpz, places: int, checkpoint: Callable[[], None] = lambda: None
) -> mpz | None:
    """Return the q that makes q·scaled/2^places all but an integer, if a short one does."""
    half = places // 2
    _, _, (_, _, _, q) = _reduce(
        mpz(1) << places, scaled & ((mpz(1) << places) - 1), half, checkpoint
    )
    return abs(q) if 0 < q.bit_length() < half - MARGIN_BITS else None


def reconstruct(
    entries: Iterable[mpz], places: int, denominator: mpz, checkpoint: Callable[[], None]
) -> Vector | None:
    """Turn approximations over 2^places into exact entries over one running denominator.

    `denominator` is a first guess. It grows by whatever short factor an entry still lacks.
    """
    half = mpz(1) << (places - 1)
    found: list[tuple[mpz, mpz]] = []
    for entry in entries:
        checkpoint()
        product = entry * denominator
        numerator = (product + half) >> places
        error = product - (numerator << places)
        known = places - denominator.bit_length()
        if error.bit_length() > denominator.bit_length() + min(MARGIN_BITS, known // 2):
            factor = find_denominator(error >> denominator.bit_length(), max(known, 0), checkpoint)
            if factor is None:
                return None
            denominator *= factor
            numerator = (product * factor + half) >> places
        found.append((numerator, denominator))
    missing = {own: denominator // own for own in {own for _, own in found}}
    return Vector(tuple([numerator * missing[own] for numerator, own in found]), denominator)


def _reduce(
    a: mpz, b: mpz, stop: int, checkpoint: Callable[[], None]
) -> tuple[mpz, mpz, tuple[mpz, mpz, mpz, mpz]]:
    """Run Euclid on a >= b >= 0 until b has at most `stop` bits.

    Return the new pair, and the unimodular matrix that makes it from the old one. Quotients are
    taken from the leading bits, recursively, so the time is not quadratic in the length.
    """
    p, q, r, s = mpz(1), mpz(0), mpz(0), mpz(1)
    while b.bit_length() > stop:
        length = a.bit_length()
        gain = min(length - stop - 8, length // 4)
        if length <= _EUCLID_BITS or gain < length - b.bit_length() + 16:
            quotient, remainder = divmod(a, b)
            a, b, p, q, r, s = b, remainder, r, s, p - quotient * r, q - quotient * s
            continue
        checkpoint()
        cut = length - 2 * gain - 16
        _, _, (e, f, g, h) = _reduce(a >> cut, b >> cut, gain + 16, checkpoint)
        a, b = e * a + f * b, g * a + h * b
        p, q, r, s = e * p + f * r, e * q + f * s, g * p + h * r, g * q + h * s
        # The last quotient may have been off by one.
        if a < 0:
            a, p, q = -a, -p, -q
        if b < 0:
            b, r, s = -b, -r, -s
        if a < b:
            a, b, p, q, r, s = b, a, r, s, p, q
    return a, b, (p, q, r, s)
