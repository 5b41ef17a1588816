"""Names that are really arithmetic.

LP names may hold `( ) , /` and any non-ASCII character, so `2(x + y)`, `x/2`, `x²` and `x,y` all
scan as variables. Read that way they would give another model and no error.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterator, Sequence

from exactlp.formats.lp.tokens import RELATIONS, SIGNS, is_label
from exactlp.formats.numbers import INFINITIES

RESERVED = frozenset({*INFINITIES, "nan"})

GROUPING = {
    "(": "parentheses cannot group terms; multiply them out",
    "{": "braces cannot group terms; multiply them out",
    "[": "brackets cannot group terms (quadratic terms are not supported)",
}

_OPENERS = {")": "(", "}": "{", "]": "["}
_FUNCTIONS = frozenset({"abs", "sqrt", "log", "exp", "min", "max"})
_OPERATOR = re.compile(r"/[0-9.]+$|[,/–—×·²³]")


def fault(name: str) -> str | None:
    """Return why `name` cannot be a variable, if that is so."""
    if len(name) < 9 and name.lower() in RESERVED:
        return f"'{name}' is not a finite number, and cannot name a variable"
    if name.isascii() and name.isidentifier():
        return None
    if name == "%":
        return "a number takes no percent sign; write 50% as 0.5"
    if name[0] == "(" and "," not in name and (name[-1] == ")" or not name[1:2].isalpha()):
        return GROUPING["("]
    if name[0] in ")}" and unpaired(name):
        return GROUPING[_OPENERS[name[0]]]
    if not name.isascii():
        import unicodedata

        for position, character in enumerate(name):
            category = unicodedata.category(character)
            is_operator = category == "Sm" and character not in "|~×"
            if is_operator or (position == 0 and category[0] == "N"):
                return f"'{character}' is not part of the LP format"
    return None


def unpaired(name: str) -> str:
    """Return a kind of bracket that the name has more of than of its partner, or ""."""
    for closer, opener in _OPENERS.items():
        if excess := name.count(opener) - name.count(closer):
            return opener if excess > 0 else closer
    return ""


def grouped(tokens: Sequence[str]) -> tuple[int, str] | None:
    """Find a name whose open bracket a later term of its sum closes, as in `f(x + y)`."""
    opened: dict[str, int] = {}
    for k, token in enumerate(tokens):
        if token in RELATIONS or is_label(token):
            opened.clear()
        elif (bracket := unpaired(token)) in GROUPING:
            opened.setdefault(bracket, k)
        elif bracket:
            start = opened.pop(_OPENERS[bracket], k)
            if any(between in SIGNS for between in tokens[start:k]):
                return start, GROUPING[_OPENERS[bracket]]
    return None


def arithmetic(columns: Collection[str]) -> Iterator[tuple[str, bool, str]]:
    """Yield each name that looks like an expression, whether that is certain, and how it looks."""
    for name in columns:
        if not (name.isidentifier() and name.isascii()) and (verdict := _shape(name, columns)):
            yield name, *verdict


def misleading_patterns(columns: Collection[str]) -> Iterator[tuple[str, bool, str]]:
    """Yield patterns of text that scans as part of a row, but was meant as something else."""
    yield r"!=", True, "!= is not a linear constraint"
    cause = "this line is read as part of the model; a comment starts with \\"
    yield r"\n[#%!]", False, cause
    cause = "a number such as 0x1p+2 is read as hexadecimal, not as 0 times x1p"
    yield r"0x(?<![\w.]0x)[0-9a-f]++p[-+]?[0-9]", False, cause
    if "D" in columns or "d" in columns:
        cause = "D is read as a variable: in the LP format an exponent is written with E"
        yield r"(?<![\w.])[0-9]*\.[0-9]*[dD][-+][0-9]", False, cause


def _shape(name: str, columns: Container[str]) -> tuple[bool, str] | None:
    if name[0] in "$€£" and name[1:2].isdigit():
        return False, "an amount"
    if bracket := unpaired(name):
        bare = name.strip(bracket)
        return bare != name and bare in columns, f"a term with a stray '{bracket}'"
    if name[0] == "|":
        return False, "an absolute value"
    if name.partition("(")[0].lower() in _FUNCTIONS and name[-1] == ")":
        return False, "a function"
    match = _OPERATOR.search(name)
    if match is None:
        return None
    stem, operator = name[: match.start()], match[0][0]
    if operator == ",":
        if not all(part in columns for part in name.split(",") if part):
            return None
        return True, "a list; give each variable its own term or bound"
    if operator == "/":
        if len(match[0]) == 1:
            return (False, "a quotient") if stem in columns else None
        return stem in columns, "a quotient; write the coefficient first, as in 1/2 x"
    if operator in "–—":
        return stem in columns, "a difference; write the minus sign as -"
    return stem in columns, "a product (quadratic terms are not supported)"
