"""Numbers in and out. Inside the package every number is a gmpy2 `mpq` or `mpz`.

Python refuses to convert an `int` of over 4,300 digits to or from text. GMP has no such limit,
so all conversions here go through it.
"""

from __future__ import annotations

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from gmpy2 import mpq, mpz, t_div

from exactlp.errors import InputError, warn
from exactlp.text import clipped

Floats = Literal["decimal", "binary", "simplest"]

ZERO = mpq(0)
ONE = mpq(1)
MAX_DIGITS = 1_000_000
MAX_EXPONENT = 100_000
# How far a few roundings move a double, in units of its last place.
_SIMPLEST_ULPS = 4

_NUMBER = re.compile(
    r"([+-]?)(?:([0-9]+)/([0-9]+)|(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?)"
)


def parse_rational(
    text: str, max_digits: int = MAX_DIGITS, max_exponent: int = MAX_EXPONENT
) -> mpq:
    """Read an integer, a decimal (with an E or D exponent) or p/q, exactly."""
    if len(text) > max_digits:
        raise InputError(f"a number is longer than the limit of {max_digits:,} digits")
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"'{clipped(text)}' is not a number")
    sign, top, bottom, whole, decimals, exponent = match.groups("")
    if top:
        if not bottom.strip("0"):
            raise InputError(f"'{clipped(text)}' divides by zero")
        value = mpq(mpz(top, 10), mpz(bottom, 10))
    else:
        power = mpz(exponent.lstrip("+"), 10) if exponent else 0
        if abs(power) > max_exponent:
            raise InputError(
                f"the exponent of '{clipped(text)}' is past the limit of {max_exponent:,}"
            )
        power -= len(decimals)
        digits = mpz(whole + decimals, 10)
        value = mpq(digits * mpz(10) ** power) if power >= 0 else mpq(digits, mpz(10) ** -power)
    return -value if sign == "-" else value


def to_rational(value: Any, floats: Floats = "decimal") -> mpq:
    """Take a user's number exactly.

    A float means its shortest decimal (0.1 is 1/10), or with `floats="binary"` its exact value.
    With `floats="simplest"` it is the simplest fraction within four units in its last place.
    """
    if type(value) is mpq:
        return value
    if isinstance(value, int | mpz):
        return mpq(value)
    if isinstance(value, float):
        return _from_float(float(value), floats)
    if isinstance(value, numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, str):
        return parse_rational(value.strip())
    if isinstance(value, Decimal):
        return parse_rational(str(value))
    if type(value).__module__ == "numpy" and getattr(value, "shape", None) == ():
        if value.dtype.kind == "f":
            return _from_float(value[()], floats)
        if value.dtype.kind in "biuO":
            return to_rational(value.item(), floats)
    raise InputError(f"{clipped(repr(value))} is not a rational number")


def check_floats(floats: Any) -> None:
    if floats not in ("decimal", "binary", "simplest"):
        raise InputError(
            f"floats must be 'decimal' or 'binary' or 'simplest', not {clipped(repr(floats))}"
        )


def _from_float(value: Any, floats: Floats) -> mpq:
    check_floats(floats)
    if not -math.inf < value < math.inf:
        raise InputError(f"{value} is not a finite number")
    if floats == "binary":
        return mpq(*value.as_integer_ratio())
    if floats == "simplest":
        return _simplest_near(value)
    text = str(value)
    exact = parse_rational(text)
    is_held_whole = abs(exact) <= 2**53 and exact.denominator == 1
    if not is_held_whole and looks_rounded(text):
        warn(
            f"the float {text} is read as exactly that decimal; "
            "pass a Fraction or a string such as '1/3', or set floats='simplest', if it stands "
            "for another number"
        )
    return exact


def looks_rounded(text: str) -> bool:
    """Whether a float's shortest decimal is so long that it may stand for another number."""
    return len(text.partition("e")[0].replace(".", "").strip("-0")) >= 15


def _simplest_near(value: Any) -> mpq:
    if value == int(value):  # among long integers, the nearest one is as simple as any
        return parse_rational(str(value))
    size = abs(mpq(*value.as_integer_ratio()))
    if isinstance(value, float):
        unit = mpq(math.ulp(value))
    else:
        from numpy import spacing

        unit = mpq(*spacing(abs(value)).as_integer_ratio())
    reach = min(_SIMPLEST_ULPS * unit, size / 2)  # a tiny number must not become 0
    nearest = mpq(round(size))
    if abs(nearest - size) > reach:
        nearest = _simplest_between(size - reach, size + reach)
    return nearest if value > 0 else -nearest


def _simplest_between(low: mpq, high: mpq) -> mpq:
    """Return the fraction of least denominator in [low, high], where 0 < low <= high.

    It shares the terms on which the ends' continued fractions agree, and then takes the least.
    """
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while (term := math.ceil(low)) > high:
        term -= 1
        p, q, previous_p, previous_q = term * p + previous_p, term * q + previous_q, p, q
        low, high = 1 / (high - term), 1 / (low - term)
    return mpq(term * p + previous_p, term * q + previous_q)


def to_limit(value: Any, side: Literal["lower", "upper"], floats: Floats = "decimal") -> mpq | None:
    """Take a user's bound: `None`, or an infinity on the loose side, means that there is none."""
    if value is None:
        return None
    if type(value) not in (int, mpq):
        loose = -math.inf if side == "lower" else math.inf
        if isinstance(value, str):
            if value.strip().lower().lstrip("+").replace("infinity", "inf") == str(loose):
                return None
        elif (value == loose) is True or (hasattr(value, "dtype") and str(value) == str(loose)):
            return None
    return to_rational(value, floats)


def to_fraction(value: mpq) -> Fraction:
    """Return a `Fraction` over plain `int`."""
    return Fraction(_LowestTerms(int(value.numerator), int(value.denominator)))  # type: ignore[call-overload, no-any-return]


@numbers.Rational.register
class _LowestTerms:
    """`Fraction` copies a `Rational` as it is, which saves Python's quadratic gcd."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def format_rational(value: Any) -> str:
    """Write a number in full as "p" or "p/q", however long it is."""
    return str(to_rational(value))


def format_short(value: Any, width: int = 40) -> str:
    """Write a number for people: as "p/q", with the middle of a part over `width` digits cut."""
    keep = max(2, min(10, width // 3))
    exact = to_rational(value)
    parts = [exact.numerator, exact.denominator][: 1 + (exact.denominator != 1)]
    return "/".join(_shortened(part, width, keep) for part in parts)


def _shortened(number: mpz, width: int, keep: int) -> str:
    """The digits that are not shown are never worked out: that would take ten times as long."""
    hidden = max(0, number.num_digits() - width - keep - 2)
    if not hidden and len(text := str(number)) <= width:
        return text
    head = str(t_div(number, mpz(10) ** hidden))
    tail = str(abs(number) % 10**keep).zfill(keep)
    return f"{head[:keep]}...{tail} ({len(head.lstrip('-')) + hidden:,} digits)"


def format_decimal(value: Any, digits: int = 10) -> str:
    """Round to `digits` significant digits, at any magnitude and without a float."""
    exact = to_rational(value)
    if not exact:
        return "0"
    # Whole numbers throughout, since each operation on a long fraction would take a gcd.
    top, bottom = abs(exact.numerator), exact.denominator
    power = top.num_digits() - bottom.num_digits() + 1  # num_digits may be one over: start high
    shift = digits - 1 - power
    top, bottom = top * mpz(10) ** max(shift, 0), bottom * mpz(10) ** max(-shift, 0)
    while top < bottom * 10 ** (digits - 1):
        top, power = top * 10, power - 1
    whole_part, rest = divmod(top, bottom)
    text = str(whole_part + ((2 * rest, whole_part % 2) > (bottom, 0)))  # a tie goes to even
    power += len(text) - digits
    text = text.rstrip("0")
    sign = "-" if exact < 0 else ""
    if not -5 <= power < digits:
        return f"{sign}{text[0]}{'.' if text[1:] else ''}{text[1:]}e{power:+03d}"
    if power < 0:
        return f"{sign}0.{'0' * (-power - 1)}{text}"
    whole, rest = text[: power + 1].ljust(power + 1, "0"), text[power + 1 :]
    return f"{sign}{whole}.{rest}" if rest else sign + whole


def bit_length(value: mpq) -> int:
    """Return the length in bits of the longer of the numerator and the denominator."""
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))
