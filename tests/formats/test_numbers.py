from fractions import Fraction
from itertools import product

import pytest

from exactlp.errors import InputError
from exactlp.formats.numbers import LOWER, UPPER, Numbers


def test_every_decimal_spelling_is_exact():
    wholes, parts = ("", "0", "7", "010", "9" * 45), ("", ".", ".0", ".1", ".080", "." + "3" * 30)
    exponents = ("", "e0", "E5", "e+08", "e-9", "D-12", "d+3", "e308", "E-400")
    for sign, whole, part, exponent in product(("", "+", "-"), wholes, parts, exponents):
        if whole or part[1:]:
            token = sign + whole + part + exponent
            assert Numbers()[token] == Fraction(token.lower().replace("d", "e")), token


@pytest.mark.parametrize(
    "token", ["", ".", "-", "1e", "0x", "0x1p", "1_0", "1/2/3", "1.5/2", "١", "--1"]
)
def test_what_is_no_number_is_refused(token):
    with pytest.raises(InputError, match="not a number"):
        Numbers()[token]


@pytest.mark.parametrize(
    "token", ["1e20", "1E+30", "10E20", "1.0d30", "1.8e308", "Inf", "+INFINITY"]
)
def test_spellings_of_no_limit_count_only_on_the_loose_side(token):
    assert Numbers().limit(token, UPPER) is None
    assert Numbers().limit("-" + token.lstrip("+"), LOWER) is None
    if token[0] == "1":
        assert Numbers().limit(token, LOWER) == Numbers(literal=True).limit(token, UPPER) > 0


@pytest.mark.parametrize("token", ["1e19", "2e30", "1.5e299", str(10**30), str(10**400)])
def test_size_alone_is_never_infinity(token):
    assert Numbers().limit(token, UPPER) == Fraction(token)
