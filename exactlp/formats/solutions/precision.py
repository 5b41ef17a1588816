"""How far a printed number may lie from the one that the solver meant.

The allowance belongs to the writer, never to the token: a `0` from a writer of 13 decimal places
means 0 to 13 places.
"""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from exactlp.rational import ZERO

# The spacing of doubles, relative to their size, at its widest.
DOUBLE_SPACING = mpq(1, 2**52)


class Precision(NamedTuple):
    """A writer's rounding. Each limit is `None` where the writer has none."""

    digits: int | None = None  # significant digits
    places: int | None = None  # decimal places
    zero_places: int | None = None  # what is under 10^-zero_places is printed as 0
    omitted_places: int | None = None  # what is under 10^-omitted_places is left out
    doubles: bool = True  # the solver held the number as a double

    def error(self, value: mpq) -> mpq:
        """Return the greatest distance from `value` of a number that is printed as `value`."""
        size = abs(value)
        error = ZERO if self.places is None else mpq(1, 2 * 10**self.places)
        if not size:
            return error if self.zero_places is None else mpq(1, 10**self.zero_places)
        if self.digits is not None:
            error = max(error, mpq(10) ** (magnitude(size) + 1 - self.digits) / 2)
        return error + size * DOUBLE_SPACING if self.doubles else error

    @property
    def omitted_error(self) -> mpq:
        """The greatest size of a number that is left out."""
        return ZERO if self.omitted_places is None else mpq(1, 10**self.omitted_places)

    def __str__(self) -> str:
        if self.places is not None:
            return f"{self.places} decimal places"
        if self.digits is not None:
            return f"{self.digits} significant digits"
        return "double precision" if self.doubles else "taken as written"


AS_WRITTEN = Precision(doubles=False)
DOUBLES = Precision(17)


def magnitude(size: mpq) -> int:
    """Return the floor of the decimal logarithm of a positive number."""
    power = int(size.numerator.num_digits() - size.denominator.num_digits()) + 1
    while size < mpq(10) ** power:
        power -= 1
    return power
