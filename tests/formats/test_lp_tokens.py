"""The LP reader's ways to save time never change what it reads."""

import re
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from exactlp.errors import FormatError
from exactlp.formats.lp import tokens
from exactlp.formats.source import Source
from tests.formats.model_texts import caught, parse, shown

PLAIN = re.compile(rf"[^\S\n]*({tokens._ANY_TOKEN})")
FRAGMENTS = [*"xeE_10.. \t\n\n+-<>=:;,/[]()*é\u00a0", "x1 ", " 2.5 ", "1e", " :"]
LINES = [
    *("c: x + y <= 4", "d[1,a]: 2 x >= y", "e(1) : x - z", "f:", "c: 1 <= x", "g: x <= 10k"),
    *("+ y", "- 2", "<= 3", "x +", "x <=", "x,", "3 *", "x, y >= 0", "where", "-x <= 1", "", ";"),
    *("z[a:b] <= 1", "h: x/2 <= 1", "i: abs(x) <= 1e20", "bounds: x >= -1", "1. x <= 1", "2. y"),
    *("Lazy Constraints", "Bounds", "x <= 5"),
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join))
def test_shortcuts_find_the_same_tokens(text):
    assert tokens._TOKEN.findall(text) == PLAIN.findall(text)


def outcome(text):
    try:
        problem, warnings = caught(parse, text)
    except FormatError as error:
        return str(error)
    return shown(problem), warnings


@settings(max_examples=300)
@given(st.lists(st.sampled_from(LINES[:2] * 8 + LINES), max_size=6))
def test_a_section_reads_the_same_in_pieces(lines):
    text = "|".join(["max x + y", "st", *lines, "end"])
    whole = outcome(text)
    with mock.patch.object(tokens, "_PIECE", 1):
        assert outcome(text) == whole


def test_pieces_start_at_named_lines():
    text = tokens.Text(Source("m", "a: x +\n y[1:2] <= 1\n b[1]: x <= 1\nc : y <= 1"))
    with mock.patch.object(tokens, "_PIECE", 1):
        pieces = [text.body[start:end] for start, end in text.pieces(0, len(text.body))]
    assert pieces == ["\na: x +\n y[1:2] <= 1", "\n b[1]: x <= 1", "\nc : y <= 1"]
