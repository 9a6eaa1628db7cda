from contextlib import suppress
from math import exp, isfinite, log

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohortlab import DataError
from cohortlab.common.arithmetic import typed_number

TYPED = {
    "25%": 0.25,
    "2,5 %": 0.025,
    "1,000": 1000,
    "1,234,567.5": 1234567.5,
    "1.234,5": 1234.5,
    "1\u202f000": 1000,
    "1'000": 1000,
    "0,25": 0.25,
    "0,250": 0.25,
    "2,5": 2.5,
    "1.000": 1,
    ",5": 0.5,
    "007": 7,
    "4E+05": 4e5,
    "１２": 12,
    " =19/0.25 ": 76,
    "19/25%": 76,
    "EXP(-0,2)": exp(-0.2),
    "e^−0.2": exp(-0.2),
    "-LN(1-20%)": -log(0.8),
    "log(2)": log(2),
    "LOG(100)": 2,
    "=log(100)": 2,
    "2^3": 8,
    "2**3 × (1 + 2)": 24,
    "SQRT(9)": 3,
    "3²": 9,
}


@pytest.mark.parametrize("text", TYPED)
def test_what_spreadsheet_users_type(text):
    assert typed_number(text) == pytest.approx(TYPED[text])


@pytest.mark.parametrize(
    "text",
    ["76 moose", "1,2,3", "1 2", "2(3)", "5%3", "7//2", "0x10", "1j", "nan", "inf", "True", "1 # 2"]
    + ["__import__('os')", "exp", "exp(1, 2)", "(1).real", "1_000", "\0", "=", "(" * 199],
)
def test_anything_else_is_refused(text):
    with pytest.raises(DataError, match="not a number or a sum"):
        typed_number(text)


@pytest.mark.parametrize("text", ["1/0", "9^9^9^9", "LN(0)", "(-8)^0.5", "1e999", "1e308*10"])
def test_a_sum_with_no_value(text):
    with pytest.raises(DataError, match="has no value"):
        typed_number(text)


def test_limits():
    with pytest.raises(DataError, match="over 200 characters"):
        typed_number("1+" * 200 + "1")
    with pytest.raises(DataError, match="Nothing was typed"):
        typed_number(" ")


@given(st.text("0123456789.,%+-*/^()= eExpLN", max_size=20))
def test_any_text_gives_a_number_or_a_plain_error(text):
    with suppress(DataError):
        assert isfinite(typed_number(text))
