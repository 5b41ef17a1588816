"""Exact numbers as the model writers spell them."""

from __future__ import annotations

from gmpy2 import mpq, mpz, remove

from exactlp.rational import MAX_EXPONENT

# Not every reader takes "inf" on a right side, and SoPlex's infinity starts at 1e100.
NO_LIMIT = "1e101"


class Spellings:
    """Calling it gives a number's exact text: a decimal if it has a finite one, or else p/q."""

    def __init__(self) -> None:
        self.has_fraction = False
        self._known: dict[int, tuple[mpq, str]] = {}

    def __call__(self, value: mpq) -> str:
        # By identity: hashing an mpq costs more than printing it, and readers share equal ones.
        known = self._known.get(id(value))
        if known is None:
            text = finite_decimal(value)
            self.has_fraction |= text is None
            if len(self._known) >= 2**16:
                self._known.clear()
            known = self._known[id(value)] = value, text or str(value)
        return known[1]


def finite_decimal(value: mpq) -> str | None:
    """Return the decimal, if there is one.

    Large numbers stay in digits, since with an exponent they could mean "no limit".
    """
    if value.denominator == 1:
        return str(value)
    twos = value.denominator.bit_scan1()
    rest, fives = remove(value.denominator >> twos, 5)
    if rest != 1:
        return None
    places = max(twos, fives)
    digits = str(abs(value.numerator) * mpz(10) ** places // value.denominator)
    sign, zeros = "-" * (value < 0), places - len(digits)
    if 5 < zeros < MAX_EXPONENT:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e-{zeros + 1}"
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"
