"""Split an LP file at its keywords.

A keyword is a whole word that opens a line. People also call variables and rows `end`, `gen` or
`bounds`, and taking such a name for a keyword would drop part of the model without a sound. So a
word is a name wherever the text around it could not belong to the section that it would open.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from exactlp.formats.doubts import Doubts
from exactlp.formats.lp.tokens import RELATIONS, SIGNS, TIMES, Text
from exactlp.formats.tables import SENSES

# These make good names too, so they count only on a line of their own.
_LAZY = ("lazyconstraints", "lazycons", "lazy-constraints", "lazy_constraints")
_CUTS = ("usercuts", "user-cuts", "user_cuts")
_JOINED = (*_LAZY, *_CUTS)
_SPELLINGS = {
    "objective": tuple(SENSES),
    "rows": (
        *("subject to", "subjectto", "such that", "suchthat", "st", "s.t.", "st.", "s.t"),
        *("constraints", "lazy constraints", "lazy constraint", *_LAZY),
    ),
    "cuts": ("user cuts", "user cut", *_CUTS),
    "bounds": ("bounds", "bound"),
    "integers": (
        *("general", "generals", "gen", "integer", "integers", "int"),
        *("integer variables", "general integers", "general integer", "general variables"),
    ),
    "binaries": ("binary", "binaries", "bin", "binary variables"),
    "semis": ("semi", "semis", "semi-continuous", "semicontinuous", "semi continuous"),
    "semi-integers": ("semi-integer", "semi-integers", "semi integer", "semi integers"),
    "sets": ("sos", "sos1", "sos2"),
    "indicators": ("general constraints", "general constraint", "gencons"),
    "piecewise-linear objectives (PWLObj)": ("pwlobj", "pwl"),
    "end": ("end",),
}
KEYWORDS = {word: kind for kind, words in _SPELLINGS.items() for word in words}
LISTS = ("integers", "binaries", "semis", "semi-integers")
ROWS = ("rows", "cuts", "indicators")

# A line's first two words, if the first begins as some keyword does.
_OPENING = re.compile(
    r"\n([^\S\n]*)((?ai:m[ia]|s[uteo.]|const|la|b[oi]|ge|in|pw|us|en)[^\s:;<>=+*\\≤≥]*)"
    r"(?:[^\S\n]+([a-zA-Z]+)(?![^\s:]))?"
)
_NEARBY = 4096
# What follows a set's name and its colon, or a member's.
_IN_SET = re.compile(r"\s*+(?:[Ss][12]\s*+:\s*+:|[-+]?\s*+[0-9.][^\s<>=]*+(?![ \t]*[<>=]))")


class Section(NamedTuple):
    kind: str
    word: str  # the keyword, as written
    indent: int
    place: int  # where the keyword starts in the text
    start: int  # where the section's content starts


def sections(text: Text, columns: Container[str], doubts: Doubts) -> Iterator[tuple[Section, int]]:
    """Yield each section with its end. `columns` must hold the names read so far."""
    current = Section("preamble", "", 0, 0, 0)
    for found in candidates(text.body):
        if _is_keyword(found, current, text, columns, doubts):
            yield current, found.place
            current = found
            if found.kind == "end":
                break
    yield current, len(text.body)


def candidates(body: str) -> Iterator[Section]:
    """Yield every word that opens a line and is spelt as a keyword."""
    for match in _OPENING.finditer(body):
        indent, word, second = match.groups("")
        start = match.end(2)
        if f"{word} {second}".lower() in KEYWORDS:
            word, start = f"{word} {second}", match.end(3)
        elif word.lower() not in KEYWORDS:
            word = word.partition("-")[0]  # "max-x", "st-x + y <= 1"
            start = match.start(2) + len(word)
            if KEYWORDS.get(word.lower()) not in ("objective", "rows"):
                continue
        rest = _rest_of_line(body, start)
        if rest.lstrip().startswith(":"):
            start += rest.index(":") + 1
        yield Section(KEYWORDS[word.lower()], word, len(indent), match.start(2), start)


def keywords_within_lines(body: str) -> dict[int, str]:
    """Find the keywords that follow other text on a line, each by the blank before it."""
    found = {}
    spellings = "|".join([re.escape(word) for word in sorted(KEYWORDS, key=len, reverse=True)])
    spellings = spellings.replace(re.escape(" "), r"(?u:[^\S\n])++")
    for match in re.finditer(rf"(?<=\s)(?ai:{spellings})(?![^\s;])", body):
        blank = match.start() - 1
        before = body[max(blank - 80, 0) : blank + 1].rpartition("\n")[2].rstrip()
        after = _rest_of_line(body, match.end()).lstrip()[:1]
        has_coefficient = re.search(r"(?:^|[^<>=≤≥\s+-])[\s+-]++[0-9.]+$", before) is not None
        is_term = before[-1:] in (*SIGNS, *RELATIONS, *TIMES) or after in (*RELATIONS, ":")
        if before and not is_term and not (has_coefficient and after in SIGNS):
            found[blank] = match[0]
    return found


def _is_keyword(
    found: Section, current: Section, text: Text, columns: Container[str], doubts: Doubts
) -> bool:
    body, kind = text.body, found.kind
    if current.kind == "preamble":
        return True
    if kind == "objective":
        return False
    rest = _rest_of_line(body, found.start).strip().rstrip(";")
    has_colon = body[found.start - 1] == ":"
    if found.word.lower() in _JOINED:
        following = body[found.start : found.start + _NEARBY].lstrip()[:1]
        return not (rest or has_colon or found.word in columns or following in (*RELATIONS, *SIGNS))
    if has_colon and current.kind in ROWS and _is_row_name(found, rest, body):
        return False
    if has_colon and current.kind == "sets" and _IN_SET.match(body, found.start):
        return False
    if " " in found.word or (has_colon and kind != "end"):
        return True
    if kind == "end" and not body[found.start : found.start + _NEARBY].strip(" \t\n;"):
        return True
    if body[max(found.place - _NEARBY, 0) : found.place].rstrip()[-1:] in SIGNS:
        return False
    if current.kind in LISTS and found.word in columns:
        return not _is_listed(found, current, text, doubts)
    if not rest:
        return True
    if rest[0] in RELATIONS or (current.kind == "bounds" and rest[:4].lower() == "free"):
        return False
    if kind == "rows":
        return current.kind == "objective"
    if kind == "bounds" and rest[0] in SIGNS:  # "bounds -5 <= x", but "bound - x <= 5"
        return re.match(r".\s*(?:[0-9.][^\s<>=]*|inf\w*)\s*[<>=≤≥]\W*[^\W\d]", rest) is not None
    return kind != "end" and rest[0] not in SIGNS


def _is_row_name(found: Section, rest: str, body: str) -> bool:
    if found.kind == "end":
        return bool(body[found.start : found.start + _NEARBY].strip())
    return " " not in found.word and any(c in RELATIONS or c in SIGNS for c in rest)


def _is_listed(found: Section, current: Section, text: Text, doubts: Doubts) -> bool:
    """Say whether a column that is spelt as a keyword stands in a list as that column."""
    if found.kind in ("rows", "cuts", "end", current.kind) or found.indent > current.indent:
        return True
    if found.word[0].isupper() != current.word[0].isupper():
        return True
    message = f"'{found.word}' is read as a keyword, not as the column; indent it for the column"
    doubts.add("keyword", lambda: text.line_at(found.place), message)
    return False


def _rest_of_line(body: str, start: int) -> str:
    return body[start : start + _NEARBY].partition("\n")[0]
