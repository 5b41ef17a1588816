"""Users' names as text that LaTeX sets with its standard packages alone."""

from __future__ import annotations

import unicodedata

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308", "`'^~\""))
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def typewriter(text: str) -> str:
    """The typewriter font has every ASCII character at its own code, so none needs a command."""
    return rf"\texttt{{{''.join(map(_character, text))}}}"


def _character(c: str) -> str:
    if c == " ":
        return r"\ "
    if c.isascii():
        return c if c.isalnum() or c in ".,:;()[]/+=" else rf"\symbol{{{ord(c)}}}{{}}"
    if c in _GREEK:
        word = unicodedata.name(c).split()[-1].replace("LAMDA", "LAMBDA")
        return rf"$\{word.title() if c.isupper() else word.lower()}$"
    letter, *accents = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(c):04X})"
