"""JSON with one meaning: no repeated key, no NaN, bounded nesting, and errors that give a line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import accumulate, repeat
from typing import Any

from exactlp.errors import FormatError
from exactlp.formats.limits import ReadLimits
from exactlp.formats.source import Source
from exactlp.pacing import paced
from exactlp.text import clipped

# The keys and list positions that lead from the top of a document to a value.
Route = tuple[str | int, ...]

_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?'
_TOKEN = re.compile(_STRING + r'|[\[\]{},:]|[^\s\[\]{},:"]++', re.DOTALL)
_NOT_BRACKETS = re.compile(rf'(?:{_STRING}|[^"\[\]{{}}]++)++', re.DOTALL)
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_LONGEST_BARE_NUMBER = 600  # Python converts at least 640 digits, whatever its settings


class _Refused(Exception):
    """Raised where the position is not known. A second, slow pass finds it."""


def parse_json(source: Source, limits: ReadLimits, bare: type[str] | None = None) -> Any:
    """With `bare=str`, numbers stay as they are spelled. Checkpoints come between objects."""
    text, ticks = source.text, paced(repeat(None))

    def entries(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        next(ticks)
        if len(found := dict(pairs)) < len(pairs):
            raise _Refused
        return found

    try:
        if text.count("[") + text.count("{") > limits.nesting and _depth(text) > limits.nesting:
            raise _Refused
        return json.loads(
            text,
            object_pairs_hook=entries,
            parse_constant=_refuse,
            parse_float=bare,
            parse_int=bare,
        )
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise source.error(error.lineno, "the JSON is cut short") from None
        cause = error.msg.removesuffix(" at")
        raise _error(source, error.pos, f"bad JSON: {cause[0].lower()}{cause[1:]}") from None
    except (_Refused, ValueError, RecursionError):
        raise _first_fault(source, limits, bare) from None


def error_at(source: Source, route: Route, cause: str) -> FormatError:
    """Return an error that points at the value at the end of `route`, or as near as it gets."""
    position = 0
    for here, token in _values(source.text):
        if tuple(here) == route[: len(here)]:
            position = token.start()
            if len(here) == len(route):
                break
    return _error(source, position, cause)


def _refuse(_: str) -> None:
    raise _Refused


def _depth(text: str) -> int:
    return max(accumulate(map(_STEPS.__getitem__, _NOT_BRACKETS.sub("", text))), default=0)


def _first_fault(source: Source, limits: ReadLimits, bare: type[str] | None) -> FormatError:
    keys: list[set[str | int]] = []  # for each open container, the keys that it has so far
    for route, token in _values(source.text):
        word, cause = token[0], None
        del keys[len(route) :]
        if route and isinstance(route[-1], str):
            if route[-1] in keys[-1]:
                cause = f"the key '{clipped(route[-1])}' is repeated"
            keys[-1].add(route[-1])
        keys.append(set())
        if word in "[{" and len(route) >= limits.nesting:
            cause = limits.refusal("nesting")
        elif word in ("NaN", "Infinity", "-Infinity"):
            cause = f"{word} is not a JSON value"
        elif not bare and len(word) > _LONGEST_BARE_NUMBER and not word.startswith('"'):
            cause = "a long number must be written as a string"
        if cause:
            return _error(source, token.start(), cause)
    return source.error(1, "the JSON is nested too deeply")


def _values(text: str) -> Iterator[tuple[list[str | int], re.Match[str]]]:
    """Yield the route to each value, in one list that changes, with the value's first token."""
    route: list[str | int] = []
    expects_key = False
    for token in paced(_TOKEN.finditer(text)):
        word = token[0]
        if word in "]}":
            del route[-1:]
            expects_key = False
        elif word == "," and route:
            expects_key = isinstance(route[-1], str)
            if isinstance(route[-1], int):
                route[-1] += 1
        elif expects_key:
            route[-1], expects_key = _key(word), False
        elif word not in ",:":
            yield route, token
            if word in "[{":
                expects_key = word == "{"
                route.append("" if expects_key else 0)


def _key(word: str) -> str:
    try:
        return str(json.loads(word)) if word.startswith('"') else word
    except ValueError:
        return word


def _error(source: Source, position: int, cause: str) -> FormatError:
    start = source.text.rfind("\n", 0, position) + 1
    return source.error(source.text.count("\n", 0, start) + 1, cause, position - start)
