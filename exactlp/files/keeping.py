"""Never replace a certificate of a model by one that proves less."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable

from gmpy2 import mpq

from exactlp.certificate import Certificate, Status, Unknown
from exactlp.checker import Proven, check_certificate
from exactlp.errors import FormatError, IncompleteCertificate, InvalidCertificate
from exactlp.formats.certificate_json import FORMAT
from exactlp.formats.certificate_stream import read_certificate_json
from exactlp.formats.source import format_suffix, open_stream
from exactlp.pacing import LimitReached
from exactlp.problem import Problem

# Checks the VIPR proof at a path against the model, or for a bound alone.
ViprCheck = Callable[[str, mpq | None], Proven]
_HAIR = mpq(1, 10**100)  # a bound that is better by less is not worth a second file


def safe_name(
    name: str, new: Certificate, problem: Problem | None, check_vipr: ViprCheck | None = None
) -> str:
    """Return `name`, or if that holds what `new` does not prove, a name like p.weaker.json.

    Without the model, or without the time to check it, the old file is taken at its word.
    """
    if new.status is not Status.UNKNOWN and not new.relaxed and not new.has_partial_list:
        return name
    if not _proves_more(name, new, problem, check_vipr):
        return name
    stem, ending = split_name(name)
    is_vipr = format_suffix(name) == ".vipr"
    others = (f"{stem}.weaker{f'-{k}' * (k > 1)}{ending}" for k in itertools.count(1))
    return next(
        other
        for other in others
        if not os.path.lexists(other)
        or (
            (is_vipr or holds_certificate(other))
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


def _proves_more(
    name: str, new: Certificate, problem: Problem | None, check_vipr: ViprCheck | None
) -> bool:
    try:
        if holds_certificate(name):
            with open_stream(name) as stream:
                old = read_certificate_json(stream)
            if not _claims_more(old, new, problem):
                return False
            if problem is not None:
                check_certificate(problem, old)
            return True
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


def _claims_more(old: Certificate, new: Certificate, problem: Problem | None) -> bool:
    was, now = old.outcome, new.outcome
    if new.has_partial_list:
        return old.solutions is not None and old.solutions.proof is not None
    if not isinstance(was, Unknown):
        return isinstance(now, Unknown) or not old.relaxed
    if not isinstance(now, Unknown) or old.relaxed != new.relaxed:
        has_content = was.objective is not None or was.bound is not None
        return has_content and old.relaxed != new.relaxed
    for before, after, better in ((was.objective, now.objective, -1), (was.bound, now.bound, 1)):
        if before is None or before == after:
            continue
        if after is None or problem is None or better * problem.sense.sign * (before - after) > 0:
            return True
    return False
