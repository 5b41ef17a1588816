import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactlp.errors import ExactLPWarning, InputError
from exactlp.rational import (
    format_decimal,
    format_rational,
    format_short,
    parse_rational,
    to_fraction,
    to_limit,
    to_rational,
)


@pytest.mark.parametrize(
    "tenth",
    [
        *(0.1, "0.1", " 1/10 ", "1e-1", ".1D0", Decimal("0.1"), Fraction(1, 10), mpq(1, 10)),
        *(sympy.Rational(1, 10), np.float64(0.1), np.float32(0.1), np.array(0.1)),
    ],
    ids=repr,
)
def test_every_spelling_of_a_tenth_is_exact(tenth):
    assert to_rational(tenth) == mpq(1, 10)


def test_binary_floats_are_taken_whole():
    assert to_rational(0.1, "binary") == Fraction(0.1) != Fraction(1, 10)


def test_a_long_float_is_doubted_but_a_whole_one_is_not():
    with pytest.warns(ExactLPWarning, match="0.3333333333333333"):
        assert to_rational(1 / 3) == mpq(3333333333333333, 10**16)
    assert to_rational(float(2**53)) == 2**53


@pytest.mark.parametrize(
    "value",
    [
        *(float("nan"), float("inf"), Decimal("NaN"), None, 1j, [1], sympy.sqrt(2)),
        *("", ".", "1/0", "1/-2", "1_000", "0x10", "1e", "١", "1e99999999999", "1 2"),
    ],
    ids=repr,
)
def test_what_is_no_rational_is_refused(value):
    with pytest.raises(InputError):
        to_rational(value)


def test_only_the_loose_infinity_is_a_missing_limit():
    assert to_limit(float("inf"), "upper") is None
    assert to_limit("-Infinity", "lower") is None
    assert to_limit(1e30, "upper") == 10**30
    with pytest.raises(InputError):
        to_limit(float("inf"), "lower")


@given(st.fractions())
def test_text_and_fractions_round_trip(value):
    exact = parse_rational(format_rational(value))
    assert to_fraction(exact) == value
    assert type(to_fraction(exact).numerator) is int


@given(st.decimals(allow_nan=False, allow_infinity=False, places=6))
def test_decimals_agree_with_the_standard_library(value):
    assert parse_rational(f"{value:e}") == Fraction(value)


@given(st.fractions().filter(bool), st.integers(-500, 500))
def test_a_decimal_has_ten_right_digits_at_any_size(value, power):
    value *= Fraction(10) ** power
    assert abs(Fraction(format_decimal(value)) / value - 1) <= Fraction(5, 10**10)


def test_long_numbers_leave_the_digit_limit_alone():
    before, long = sys.get_int_max_str_digits(), Fraction(10**5000 + 1, 3)
    assert to_fraction(parse_rational(format_rational(long))) == long
    assert format_short(long) == "1000000000...0000000001 (5,001 digits)/3"
    assert sys.get_int_max_str_digits() == before


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (1 / 3, "1/3"),
        (0.1 + 0.2, "3/10"),
        (-22 / 7, "-22/7"),
        (1234.5678, "1234.5678"),
        (sum([0.1] * 10), "1"),
        (1e-9, "1e-9"),
        (1e30, "1e30"),
        (2.0**53 - 1, str(2**53 - 1)),
        (0.0, "0"),
    ],
)
def test_a_float_may_mean_the_simplest_fraction_near_it(value, meant):
    assert to_rational(value, "simplest") == parse_rational(meant)


def test_the_simplest_fraction_suits_the_floats_own_precision():
    assert to_rational(np.float32(1 / 3), "simplest") == Fraction(1, 3)
    assert to_rational(5e-324, "simplest") > 0
