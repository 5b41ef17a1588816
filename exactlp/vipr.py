"""The parts of a VIPR proof, as frozen data.

Variables and constraints are counted from 0, and derived constraints are numbered on from the
problem's own. The format is that of Cheung, Gleixner and Steffy, "Verifying integer programming
results" (2017), versions 1.0 and 1.1.

A whole number may be a plain `int` rather than an `mpq`, so convert it before dividing.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.matrix import Sparse
from exactlp.problem import Sense

# A constraint's sense. A multiplier times the sense is the sense of their product.
AT_LEAST, EQUAL, AT_MOST = 1, 0, -1
LETTERS = {AT_LEAST: "G", EQUAL: "E", AT_MOST: "L"}

RELAXED_COMMENT = "% This proof is about the LP relaxation of the model."

_SYNTAX = re.compile(r"\A(?=(?:VER|VAR|INT|OBJ|CON|RTP|SOL|DER)\Z).|\A[%#]|[~{} ]")


class ViprConstraint(NamedTuple):
    name: str
    sense: int
    side: mpq
    terms: Sparse


class Rule(StrEnum):
    ASSUME = "asm"
    COMBINE = "lin"
    ROUND = "rnd"
    UNSPLIT = "uns"
    CUT_OFF = "sol"
    WEAK = "lin weak"  # this and the next are left for another program to finish
    INCOMPLETE = "lin incomplete"


class ViprStep(NamedTuple):
    """A derived constraint and its reason. `uns` cites result, branch, result, branch."""

    constraint: ViprConstraint
    rule: Rule
    cited: tuple[int, ...] = ()
    multipliers: tuple[mpq, ...] = ()
    last_use: int = -1  # a hint: no step with a higher number cites this one


@dataclass(frozen=True, kw_only=True, repr=False)
class Statement:
    """All that precedes the steps: a problem, a claim about it, and its known points.

    The claim is `infeasible`, or else that the optimum lies between `lower` and `upper`.
    """

    variables: tuple[str, ...]
    integers: frozenset[int]
    sense: Sense
    objective: Sparse
    constraints: tuple[ViprConstraint, ...]
    infeasible: bool = False
    lower: mpq | None = None
    upper: mpq | None = None
    points: tuple[tuple[str, Sparse], ...] = ()
    relaxed: bool = False  # a comment says that the problem is a model's LP relaxation

    @property
    def bound(self) -> mpq | None:
        """The side of the claim that the steps must prove."""
        return self.lower if self.sense is Sense.MINIMIZE else self.upper

    @property
    def reached(self) -> mpq | None:
        """The side of the claim that a point must reach."""
        return self.upper if self.sense is Sense.MINIMIZE else self.lower


def token(name: str) -> str:
    """Spell a name as one word that is not syntax. Different names get different words."""

    def escape(character: str) -> str:
        return f"~{ord(character):x}~"

    word = _SYNTAX.sub(lambda match: escape(match[0]), name)
    if not word.isprintable():
        word = "".join(c if c.isprintable() else escape(c) for c in word)
    return word or "~"
