"""The SOS section of an LP file: `name: S1:: x:1 y:2`, with any blanks and line ends.

Colons mean something else here than in rows, so the section has a scanner of its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from exactlp.errors import FormatError, InputError
from exactlp.formats.logic import SET_TYPES, ListedSet
from exactlp.formats.lp import names
from exactlp.formats.lp.tokens import Text, is_name
from exactlp.formats.numbers import Numbers
from exactlp.text import clipped, suggestion

_WORD = r"(?:\[[^\[\]\n]{0,255}+\]|[^\s:])++"
_TYPE = r"([Ss][0-9])\s*+:\s*+:"
_ENTRY = re.compile(
    rf"[\s,;]*+(?:(?P<header>(?:({_WORD})?\s*+:\s*+)??{_TYPE})"
    rf"|(?P<member>{_WORD})(?:\s*+:\s*+(?P<weight>(?:[-+]\s*+)?[^\s:,;]*+))?"
    r"|(?P<stray>:)|\Z)"
)


def read_sets(
    text: Text, span: tuple[int, int], columns: dict[str, int], numbers: Numbers
) -> Iterator[ListedSet]:
    """Yield each set at its header, and go on to fill in its members."""
    listed = None
    for entry in _ENTRY.finditer(text.body, *span):
        if entry["header"]:
            place, name, kind = entry.start("header"), entry[2], entry[3].upper()
            if kind not in SET_TYPES:
                raise text.error(entry.start(3), f"a set's type is S1 or S2, not '{entry[3]}'")
            listed = ListedSet(name, SET_TYPES[kind], partial(text.line_at, place))
            yield listed
        elif word := entry["member"] or entry["stray"]:
            place = entry.start("member" if entry["member"] else "stray")
            if listed is None or entry["stray"]:
                raise _unexpected(text, place, word)
            if entry["weight"] is None and word not in columns:
                word = word.rstrip(",;")
                if word not in columns:  # taken for a member, a misspelt keyword would go unseen
                    raise _unexpected(text, place, word)
            weight = _weight(text, entry, numbers)
            if (j := _column(text, place, word, columns)) in listed.weights:
                raise text.error(place, f"'{clipped(word)}' is in this set already")
            listed.weights[j] = weight


def _unexpected(text: Text, place: int, word: str) -> FormatError:
    cause = f"expected a set such as 'name: S1:: x:1 y:2', found '{clipped(word)}'"
    return text.error(place, cause)


def _weight(text: Text, entry: re.Match[str], numbers: Numbers) -> mpq | None:
    if entry["weight"] is None:
        return None
    try:
        return numbers["".join(entry["weight"].split())]
    except InputError as error:
        cause = f"the weight of '{clipped(entry['member'])}' is missing, or {error}"
        raise text.error(entry.start("member"), cause) from None


def _column(text: Text, place: int, name: str, columns: dict[str, int]) -> int:
    if name not in columns:
        if not is_name(name) or names.fault(name) or re.search(r"[-+*^<>=]", name):
            raise text.error(place, f"expected a variable, found '{clipped(name)}'")
        hint = "" if "unused" in text.doubts else suggestion(name, columns)
        message = f"'{clipped(name)}' is in no row and not in the objective{hint}"
        text.doubts.add("unused", partial(text.line_at, place), message)
    return columns.setdefault(name, len(columns))
