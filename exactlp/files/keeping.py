"""Never replace a certificate of a model by one that proves less."""

from __future__ import annotations

import itertools
import math
import os
import re
from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.certificate import Certificate, Status, Unknown
from exactlp.checker import Proven, check_certificate
from exactlp.errors import FormatError, IncompleteCertificate, InvalidCertificate
from exactlp.formats.certificate_json import FORMAT
from exactlp.formats.certificate_stream import read_certificate_json
from exactlp.formats.source import format_suffix, open_stream
from exactlp.pacing import LimitReached, paced
from exactlp.problem import Problem

# Checks the VIPR proof at a path against the model, or for a bound alone.
ViprCheck = Callable[[str, mpq | None], Proven]
_HAIR = mpq(1, 10**100)  # a bound that is better by less is not worth a second file
_LEAN_THEOREM = re.compile(r"^theorem answer : (.*) :=$", re.MULTILINE)
_LEAN_VALUE = re.compile(r"model\.(Attains|HasBound) \(?(-?[0-9]+(?:/[1-9][0-9]*)?)")


class _Strength(NamedTuple):
    has_status: bool
    relaxed: bool
    listed: float  # how many solutions; infinite with a proof that none is missing
    objective: mpq | None  # these two count only without a status
    bound: mpq | None

    @classmethod
    def of(cls, certificate: Certificate) -> _Strength:
        outcome, solutions = certificate.outcome, certificate.solutions
        listed = 0 if solutions is None else len(solutions.points)
        is_complete = solutions is not None and solutions.proof is not None
        if isinstance(outcome, Unknown):
            return cls(False, certificate.relaxed, listed, outcome.objective, outcome.bound)
        return cls(True, certificate.relaxed, math.inf if is_complete else listed, None, None)


def safe_name(
    name: str, new: Certificate, problem: Problem | None, check_vipr: ViprCheck | None = None
) -> str:
    """Return `name`, or if that holds what `new` does not prove, a name like p.weaker.json.

    Without the model, or without the time to check it, the old file is taken at its word.
    """
    if new.status is not Status.UNKNOWN and not new.relaxed and not _holds_list(name, problem):
        return name
    if not _proves_more(name, new, problem, check_vipr):
        return name
    stem, ending = split_name(name)
    is_json = format_suffix(name) == ".json"
    others = (f"{stem}.weaker{f'-{k}' * (k > 1)}{ending}" for k in itertools.count(1))
    return next(
        other
        for other in others
        if not os.path.lexists(other)
        or (
            (not is_json or holds_certificate(other))
            and not _proves_more(other, new, problem, check_vipr)
        )
    )


def split_name(name: str) -> tuple[str, str]:
    """Return "a" and ".json.gz" for "a.json.gz"."""
    suffix = format_suffix(name)
    start = name.lower().rindex(suffix, -len(suffix + ".bz2")) - len(name.lower())
    return name[:start], name[start:]


def holds_certificate(name: str) -> bool:
    """Say whether the file begins as a JSON certificate does."""
    if not os.path.isfile(name):
        return False
    try:
        with open_stream(name) as stream:
            return FORMAT in stream.head
    except FormatError:
        return False


def _holds_list(name: str, problem: Problem | None) -> bool:
    """Say, without parsing it, whether the file may list solutions. Only that beats a status."""
    word = {".json": '"solutions"', ".lean": "def solutions"}.get(format_suffix(name))
    if word is None or not os.path.isfile(name) or (problem is not None and problem.is_linear):
        return False
    try:
        with open_stream(name) as stream:
            return any(word in line for line in paced(stream.lines()))
    except FormatError:
        return False
    except (LimitReached, MemoryError):
        return True


def _proves_more(
    name: str, new: Certificate, problem: Problem | None, check_vipr: ViprCheck | None
) -> bool:
    try:
        if holds_certificate(name):
            with open_stream(name) as stream:
                old = read_certificate_json(stream)
            if not _claims_more(_Strength.of(old), _Strength.of(new), problem):
                return False
            if problem is not None:
                check_certificate(problem, old)
            return True
        if problem is not None and format_suffix(name) == ".lean" and os.path.isfile(name):
            stated = _lean_strength(name, problem)
            return stated is not None and _claims_more(stated, _Strength.of(new), problem)
        if check_vipr is not None and format_suffix(name) == ".vipr" and os.path.isfile(name):
            return _vipr_proves_more(name, new, problem, check_vipr)
    except (IncompleteCertificate, LimitReached, MemoryError):
        return True
    except InvalidCertificate:  # it is about another model
        return False
    except FormatError as error:
        return "needs a newer exactlp" in error.cause
    return False


def _vipr_proves_more(
    name: str, new: Certificate, problem: Problem | None, check_vipr: ViprCheck
) -> bool:
    bound = getattr(new.outcome, "bound", None)
    try:
        return not check_vipr(name, None).relaxed
    except IncompleteCertificate:  # it has only a range
        if problem is None or bound is None or new.relaxed:
            raise
    try:
        return not check_vipr(name, bound + problem.sense.sign * _HAIR).relaxed
    except IncompleteCertificate:
        return False


def _lean_strength(name: str, problem: Problem) -> _Strength | None:
    """Return what a Lean file's last theorem says of this model. It is taken at its word."""
    from exactlp.formats.lean.model import model_lines

    with open_stream(name) as stream:
        text = stream.whole().text
    if (theorem := _LEAN_THEOREM.search(text)) is None:
        return None
    values = {kind: mpq(value) for kind, value in _LEAN_VALUE.findall(theorem[1])}
    listed = math.inf if "HasSolutions" in theorem[1] else 0
    for relaxed, model in ((False, problem), (True, problem.relaxation())):
        if "\n".join(model_lines(model)) in text:
            return _Strength(not values, relaxed, listed, *map(values.get, ("Attains", "HasBound")))
    return None


def _claims_more(was: _Strength, now: _Strength, problem: Problem | None) -> bool:
    if now.has_status and not now.relaxed:
        return was.listed > now.listed
    if was.has_status:
        return not now.has_status or not was.relaxed
    if now.has_status or was.relaxed != now.relaxed:
        has_content = was.objective is not None or was.bound is not None
        return has_content and was.relaxed != now.relaxed
    for before, after, better in ((was.objective, now.objective, -1), (was.bound, now.bound, 1)):
        if before is None or before == after:
            continue
        if after is None or problem is None or better * problem.sense.sign * (before - after) > 0:
            return True
    return False
