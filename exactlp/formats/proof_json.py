"""The `proof` field of a JSON certificate (docs/reference/integer-proofs.md).

Each step is one string, so the nesting is fixed and a long proof parses at the speed of `split`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq, mpz

from exactlp.errors import InputError, MalformedStep
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.pacing import paced
from exactlp.proof import (
    OMITTED,
    Branch,
    Clause,
    Close,
    Define,
    Enforce,
    Forget,
    Image,
    LazySteps,
    Lemma,
    Listed,
    Number,
    Omitted,
    Orbit,
    Proof,
    SemiBranch,
    SetBranch,
    Step,
    Symmetry,
    Tighten,
)
from exactlp.rational import format_rational
from exactlp.text import clipped

_INTEGER = "-?[0-9]++"
_RATIONAL = rf"{_INTEGER}(?:/[1-9][0-9]*+)?+"
_TERMS = rf"((?: [0-9]{{1,18}}+:{_INTEGER})*+)"
_WEIGHTS = rf"((?: -?[0-9]{{1,18}}+:{_INTEGER})*+)"
_BOUNDS = rf"((?: [0-9]{{1,18}}+:{_RATIONAL})*+)"
_PLACE = "[0-9]{1,18}+"
_PLACES = rf"((?: {_PLACE})*+)"
_CITED = rf"((?: -?{_PLACE})*+)"
# A step's first word -> the pattern of the rest, and that pattern for people.
_FORMS = {
    "branch": (rf"{_TERMS} >= ({_INTEGER})", "COLUMN:INTEGER ... >= INTEGER"),
    "lemma": (rf"{_TERMS} >= ({_RATIONAL})", "COLUMN:INTEGER ... >= NUMBER"),
    "tighten": (rf"{_WEIGHTS} =>{_BOUNDS}", "CONSTRAINT:INTEGER ... => COLUMN:NUMBER ..."),
    "close": (rf"{_WEIGHTS}(?: goal ({_INTEGER}))?", "CONSTRAINT:INTEGER ... [goal INTEGER]"),
    "clause": (rf"((?: ~?{_PLACE})*+) by{_CITED}", "LITERAL ... by CONSTRAINT ..."),
    "define": (
        rf"{_TERMS} >= ({_INTEGER}) within ({_INTEGER}) ({_INTEGER})",
        "COLUMN:INTEGER ... >= INTEGER within INTEGER INTEGER",
    ),
    "forget": (_PLACES, "CONSTRAINT ..."),
    "symmetry": (rf"((?: {_PLACE}:~?{_PLACE})*+)", "COLUMN:LITERAL ..."),
    "orbit": (_PLACES, "MAP ..."),
    "image": (rf" ({_PLACE}) of{_PLACES}", "MAP of CONSTRAINT ..."),
    "enforce": (" ((?s:.*))", "INDICATOR"),
    "set": (f"{_PLACES} of ((?s:.*))", "COLUMN ... of SET"),
    "semi": (f" (~?{_PLACE})", "LITERAL"),
    "listed": ("()", ""),
}
_GRAMMAR = {word: (re.compile(word + rest), form) for word, (rest, form) in _FORMS.items()}
_NUMBER = re.compile(_RATIONAL)
_KEYS = ("columns", "rows", "steps")
# Python converts at least this many digits, whatever its limit is set to.
_SHORT = 640


class Numerals(dict[str, int]):
    """One object for each literal and hint. Clauses repeat them millions of times."""

    def __missing__(self, word: str) -> int:
        (self[word],) = _parse_literals(word)
        return self[word]


def proof_to_json(proof: Proof | Omitted) -> Any:
    """Return the value of a certificate's `proof` key."""
    if not isinstance(proof, Proof):
        return OMITTED
    return {
        "columns": list(proof.column_names),
        "rows": list(proof.row_names),
        "steps": list(map(format_step, paced(proof.steps))),
    }


def proof_from_json(value: Any, limits: ReadLimits = DEFAULT_LIMITS) -> Proof | Omitted:
    """Read the value of a certificate's `proof` key, or raise `InputError` with the cause."""
    if value == OMITTED:
        return OMITTED
    if not isinstance(value, dict) or value.keys() != set(_KEYS):
        raise InputError(
            "'proof' must be \"omitted\", or an object with the keys 'columns', 'rows' and 'steps'"
        )
    steps = value["steps"]
    for key in _KEYS[:2] if isinstance(steps, LazySteps) else _KEYS:
        if not isinstance(value[key], list) or not set(map(type, value[key])) <= {str}:
            raise InputError(f"the proof's '{key}' must be a list of strings")
    if not isinstance(steps, LazySteps):
        texts, shared = enumerate(paced(steps), 1), Numerals()
        steps = tuple([parse_step(k, text, limits, shared) for k, text in texts])
    return Proof(steps, tuple(value["columns"]), tuple(value["rows"]))


def format_step(step: Step) -> str:
    """Write a step as it stands in a certificate."""
    match step:
        case Clause(literals, hints):
            return " ".join(["clause", *map(_format_literal, literals), "by", *map(str, hints)])
        case Close(constraints, weights, goal_weight):
            goal = f" goal {format_rational(goal_weight)}" if goal_weight else ""
            return f"close{_format_pairs(constraints, weights)}{goal}"
        case Tighten(constraints, weights, columns, values):
            return (
                f"tighten{_format_pairs(constraints, weights)} =>{_format_pairs(columns, values)}"
            )
        case Forget(places) | Orbit(places):
            return " ".join([type(step).__name__.lower(), *map(str, places)])
        case Symmetry(columns, images):
            pairs = [f"{j}:{_format_literal(image)}" for j, image in zip(columns, images)]
            return " ".join(["symmetry", *pairs])
        case Image(number, constraints):
            return " ".join(["image", str(number), "of", *map(str, constraints)])
        case Listed():
            return "listed"
        case Enforce(name):
            return f"enforce {name}"
        case SetBranch(name, columns):
            return " ".join(["set", *map(str, columns), "of", name])
        case SemiBranch(literal):
            return f"semi {_format_literal(literal)}"
    terms = _format_pairs(step.columns, step.coefficients)
    text = f"{type(step).__name__.lower()}{terms} >= {format_rational(step.value)}"
    if isinstance(step, Define):
        text += f" within {format_rational(step.least)} {format_rational(step.most)}"
    return text


def _format_literal(literal: int) -> str:
    return str(literal) if literal >= 0 else f"~{~literal}"


def _format_pairs(places: Sequence[int], values: Sequence[Number]) -> str:
    try:
        return "".join([f" {place}:{value!s}" for place, value in zip(places, values)])
    except ValueError:  # an int with more digits than Python will write
        return "".join([f" {p}:{format_rational(value)}" for p, value in zip(places, values)])


def parse_step(number: int, text: str, limits: ReadLimits, shared: Numerals) -> Step:
    word = text.partition(" ")[0]
    if word not in _GRAMMAR:
        raise MalformedStep(
            f"step {number} of the proof starts with '{clipped(word)}', "
            f"which is none of {', '.join(_GRAMMAR)}"
        )
    pattern, form = _GRAMMAR[word]
    match = pattern.fullmatch(text)
    if match is None:
        raise MalformedStep(
            f"step {number} of the proof, '{clipped(text)}', is not of the form '{word} {form}'"
        )
    if (
        len(text) > limits.digits
        and max(map(len, _NUMBER.findall(text)), default=0) > limits.digits
    ):
        raise MalformedStep(f"step {number} of the proof is {limits.refusal('digits')}")
    if word == "clause":
        literals, hints = [tuple(map(shared.__getitem__, part.split())) for part in match.groups()]
        return Clause(literals, hints)
    return _step(word, *match.groups(""))


def _step(word: str, first: str, *rest: str) -> Step:
    if word in ("forget", "orbit"):
        return (Forget if word == "forget" else Orbit)(tuple(map(int, first.split())))
    if word == "symmetry":
        literals = _parse_literals(first.replace(":", " "))
        return Symmetry(literals[::2], literals[1::2])
    if word == "image":
        return Image(int(first), tuple(map(int, rest[0].split())))
    if word == "listed":
        return Listed()
    if word == "enforce":
        return Enforce(first)
    if word == "set":
        return SetBranch(rest[0], tuple(map(int, first.split())))
    if word == "semi":
        return SemiBranch(*_parse_literals(first))
    pairs = _parse_pairs(first)
    if word == "close":
        return Close(*pairs, _parse_number(rest[0] or "0"))
    if word == "tighten":
        return Tighten(*pairs, *_parse_pairs(rest[0]))
    if word == "define":
        return Define(*pairs, *map(_parse_number, rest))
    return (Branch if word == "branch" else Lemma)(*pairs, _parse_number(rest[0]))


def _parse_literals(text: str) -> tuple[int, ...]:
    return tuple([~int(word[1:]) if word[0] == "~" else int(word) for word in text.split()])


def _parse_pairs(text: str) -> tuple[tuple[int, ...], tuple[Number, ...]]:
    words = text.replace(":", " ").split()
    is_plain = "/" not in text and max(map(len, words), default=0) <= _SHORT
    numbers = tuple(map(int if is_plain else _parse_number, words))
    return numbers[::2], numbers[1::2]


def _parse_number(text: str) -> Number:
    top, _, bottom = text.partition("/")
    return mpq(mpz(top, 10), mpz(bottom, 10)) if bottom else int(mpz(top, 10))
