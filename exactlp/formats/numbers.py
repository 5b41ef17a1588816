"""Numbers as files spell them, and the spellings that mean "no limit"."""

from __future__ import annotations

import re

from gmpy2 import mpq, mpz

from exactlp.errors import InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.pacing import checkpoint
from exactlp.rational import parse_rational
from exactlp.text import clipped

LOWER, UPPER = -1, 1
INFINITIES = frozenset({"inf", "infinity", "∞"})

# The usual spellings, which gmpy2 reads exactly and several times faster than `parse_rational`.
_is_usual = re.compile(r"-?+(?:[0-9]++\.?+|\.[0-9])[0-9]*+(?:\Z|[eE][-+]?[0-9][0-9]?)").fullmatch
_HEXADECIMAL = re.compile(
    r"(?ai)([-+]?)0x(?=\.?[0-9a-f])([0-9a-f]*+)(?:\.([0-9a-f]*+))?(?:p([-+]?[0-9]++))?"
)
_SHORT = 40
_CACHE_SIZE = 2**16
_EXPONENT_MARKS = frozenset("eEdDpP")
_SOMETIMES_INFINITE, _USUALLY_INFINITE, _ALWAYS_INFINITE = (mpz(10) ** k for k in (20, 30, 300))


class Numbers(dict[str, mpq]):
    """`numbers[token]` is the token's exact value, or raises `InputError`.

    Files repeat few spellings many times, so the usual cost is one dictionary look-up. Loops over
    a matrix call `get` and then `learn`, which is quicker than a subclass's subscript.
    """

    __slots__ = ("_expanded", "_limits", "_literal", "_short")

    def __init__(self, limits: ReadLimits = DEFAULT_LIMITS, literal: bool = False) -> None:
        self._limits, self._literal = limits, literal
        self._short = min(_SHORT, limits.digits) if limits.exponent >= 99 else 0
        self._expanded = 0

    def learn(self, token: str) -> mpq:
        if len(token) <= self._short and _is_usual(token):
            value = mpq(token.replace("-.", "-0."))
        else:
            value = self._parse(token)
        if len(self) >= _CACHE_SIZE:
            self.clear()
        self[token] = value
        return value

    __missing__ = learn

    def _parse(self, token: str) -> mpq:
        limits = self._limits
        if len(token) > limits.digits:
            raise InputError(limits.refusal("digits"))
        try:
            if hexadecimal := _HEXADECIMAL.fullmatch(token):
                value = _from_hexadecimal(hexadecimal, limits)
            else:
                value = parse_rational(token, limits.digits, limits.exponent)
        except InputError as error:
            if "past the limit" in str(error):
                raise InputError(f"'{clipped(token)}' is {limits.refusal('exponent')}") from None
            if token.lstrip("+-").lower() in INFINITIES:
                raise InputError(f"'{clipped(token)}' stands where a finite number must") from None
            raise
        # An exponent is a kind of compression: 1e99999 has 100,000 digits.
        digits = (value.numerator.bit_length() + value.denominator.bit_length()) // 3
        if digits > len(token) + 400:
            checkpoint()
            self._expanded += digits
            if self._expanded > limits.size:
                raise InputError(f"written out, the numbers are {limits.refusal('size')}")
        return value

    def limit(self, token: str, side: int) -> mpq | None:
        """Read a `LOWER` or `UPPER` limit, or one that is both (0). `None` is no limit.

        Size alone never means "no limit": the number must loosen, have an exponent, and be a
        power of ten from 1e20 up or lie above 1e300.
        """
        if token[-1] in "fFyY∞":
            negative = token.startswith("-")
            word = token[1:] if negative else token.removeprefix("+")
            if word.lower() in INFINITIES and side == (LOWER if negative else UPPER):
                return None
        value = self[token]
        if _EXPONENT_MARKS.isdisjoint(token) or self._literal:
            return value
        size = value * side
        if size < _SOMETIMES_INFINITE:
            return value
        if "x" in token.lower():  # a double, which can only be near a power of ten
            if "p" not in token.lower():
                return value
            size = size if size > _ALWAYS_INFINITE else parse_rational(repr(float(size)))
        return None if size > _ALWAYS_INFINITE or str(size).rstrip("0") == "1" else value

    def doubt(self, token: str) -> str | None:
        """Return the warning, if one is due, for a token that `limit` read as no limit."""
        if token in self and abs(self[token]) < _USUALLY_INFINITE:
            return (
                f"{clipped(token)} is read as no limit; "
                "for the number itself, write it in digits or use --literal"
            )
        return None


def _from_hexadecimal(match: re.Match[str], limits: ReadLimits) -> mpq:
    """Read C's 0x1.8p+1, which is 1.5 times 2 to the power 1."""
    sign, whole, part, exponent = match.groups("")
    power = mpz(exponent.lstrip("+") or "0", 10)
    if abs(power) > 3 * limits.exponent:  # a decimal digit holds a little over three bits
        raise InputError("its exponent is past the limit")
    value = mpz(whole + part, 16) * mpq(2) ** int(power - 4 * len(part))
    return -value if sign == "-" else value
