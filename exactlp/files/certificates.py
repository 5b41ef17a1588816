"""Write certificate files. A format's module is loaded only when it is needed."""

from __future__ import annotations

import contextlib
import os
import pathlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactlp.adapters import any_problem
from exactlp.certificate import BOUND_BEATEN, BOUND_HOLDS, Certificate, Status, Unknown
from exactlp.checker.claims import Proven, by_position
from exactlp.errors import InputError, NotAvailable, warn
from exactlp.files.checking import (
    Certified,
    Evidence,
    Examined,
    certificate_of,
    check,
    examine,
    read_certificate,
)
from exactlp.formats.certificate_stream import write_certificate_json
from exactlp.formats.output import atomic_write, ensure_writable
from exactlp.formats.source import Path, format_suffix, path_text
from exactlp.options import exact_option
from exactlp.problem import Problem
from exactlp.rational import to_rational
from exactlp.text import clipped

__all__ = ["Certified", "check", "ensure_certificate_path", "read_certificate", "write_certificate"]

_TITLES = {".json": "JSON", ".vipr": "VIPR", ".lean": "Lean"}


def write_certificate(
    result: Evidence,
    path: Path,
    *,
    model: Any = None,
    bound: Any = None,
    time_limit: float | None = None,
) -> pathlib.Path:
    """Write a result's certificate as .json, .vipr or .lean, and return the path written.

    Where the format cannot express the status, or a proof is too large for Lean, JSON is written
    beside `path`, with a warning. VIPR has no rule for symmetry, so an answer that rests on it is
    proven again without it. If that takes more than `time_limit` seconds, or is interrupted, JSON
    is written in the same way. A file that proves more about this model is never replaced: the new
    one goes beside it.

    With `model`, `result` may be a saved certificate, or anything else that `check` takes. It is
    checked first, for `bound` if that is given.
    """
    name, wanted = path_text(path), exact_option("bound", bound)
    _suffix(name)
    if model is not None:
        return write_examined(examine(any_problem(model), result, wanted), name, time_limit)
    if isinstance(result, str | os.PathLike | Mapping):
        raise InputError("a saved certificate is checked before it is written: pass model= too")
    certificate, problem = certificate_of(result), getattr(result, "problem", None)
    if problem is None and wanted is not None:
        raise InputError("a bound is checked before it is written: pass model= too")
    if problem is not None:
        names = problem.column_names, problem.row_names
        is_read = (certificate.column_names, certificate.row_names) != names
        if wanted is not None or (is_read and certificate.status is not Status.UNKNOWN):
            return write_examined(examine(problem, certificate, wanted), name, time_limit)
    return _write(problem, certificate, name, time_limit)


def write_examined(examined: Examined, name: str, time_limit: float | None) -> pathlib.Path:
    """Write what has been checked. A VIPR proof is not held, so its claim is proven again."""
    proven, problem, certificate = examined
    if certificate is None:
        from exactlp.solver import solve

        bound = None if proven.status is not Status.UNKNOWN else to_rational(proven.bound)
        result = solve(problem, relax=proven.relaxed, bound=bound, time_limit=time_limit)
        if not _is_settled(result.certificate):
            raise NotAvailable(f"the VIPR proof's claim could not be proven again: {result.reason}")
        certificate = result.certificate
    elif isinstance(certificate.outcome, Unknown):
        certificate = replace(certificate, outcome=replace(certificate.outcome, reason=BOUND_HOLDS))
    return _write(problem, by_position(problem, certificate), name, time_limit)


def _write(
    problem: Problem | None, certificate: Certificate, name: str, time_limit: float | None
) -> pathlib.Path:
    suffix = _suffix(name)
    if suffix == ".json":
        return _write_json(problem, certificate, name)
    title, is_listed = _TITLES[suffix], certificate.solutions is not None
    if not _is_settled(certificate) or (title, certificate.status) == ("VIPR", Status.UNBOUNDED):
        cause = f"{title} cannot express the status '{certificate.status}'"
        return _write_json_instead(problem, certificate, name, cause)
    if problem is None:
        raise InputError(f"a {title} proof includes the model: pass the result itself")
    _require_expressible(suffix, problem, certificate.relaxed, is_listed)
    if suffix == ".vipr":
        return _write_vipr(problem, certificate, _safe_name(problem, certificate, name), time_limit)
    from exactlp.formats.lean import BeyondLean, lean_text

    try:
        text = lean_text(problem, certificate)
    except BeyondLean as error:
        return _write_json_instead(problem, certificate, name, str(error))
    name = _safe_name(problem, certificate, name)
    with atomic_write(name) as file:
        file.write(text)
    return pathlib.Path(name)


def _is_settled(certificate: Certificate) -> bool:
    """Whether it has a status, or answers the question of `solve(bound=)`."""
    outcome = certificate.outcome
    if not isinstance(outcome, Unknown):
        return True
    evidence = {BOUND_HOLDS: outcome.bound, BOUND_BEATEN: outcome.primal}
    return evidence.get(outcome.reason) is not None


def _write_json(problem: Problem | None, certificate: Certificate, name: str) -> pathlib.Path:
    name = _safe_name(problem, certificate, name)
    with atomic_write(name) as file:
        write_certificate_json(certificate, file)
    return pathlib.Path(name)


def _safe_name(problem: Problem | None, certificate: Certificate, name: str) -> str:
    from exactlp.files.keeping import safe_name

    def check_old(old: str, bound: mpq | None) -> Proven:
        return check(old, bound=bound) if problem is None else check(problem, old, bound=bound)

    safe = safe_name(name, certificate, problem, check_old)
    if safe != name:
        warn(f"{name} proves more than this run, so it is kept; the new certificate is {safe}")
    return safe


def ensure_certificate_path(
    path: Path, problem: Problem | None, *, relax: bool = False, listed: bool = False
) -> None:
    """Raise before a solve the `InputError` that `write_certificate` would raise after it."""
    suffix = _suffix(path_text(path))
    if problem is not None:
        _require_expressible(suffix, problem, relax, listed)
        if suffix == ".lean" and not (relax or problem.is_linear):
            from exactlp.formats.lean.cost import Budget

            Budget(problem).require_small_model()
    ensure_writable(path)


def options_for_format(path: Path, problem: Problem, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that spare `write_certificate` a second solve after this one."""
    is_guided = keywords["method"] == "auto" and keywords["pricing"] is None
    is_integer = problem.has_integers and not keywords["relax"]
    is_vipr = _suffix(path_text(path)) == ".vipr"
    return {"symmetry": False} if is_guided and is_integer and is_vipr else {}


def _write_vipr(
    problem: Problem, certificate: Certificate, name: str, time_limit: float | None
) -> pathlib.Path:
    from exactlp.formats.vipr.clauses import BeyondVipr
    from exactlp.formats.vipr.writer import write_vipr

    for proven in _proofs(problem, certificate, time_limit):
        with contextlib.suppress(BeyondVipr):
            with atomic_write(name) as file:
                write_vipr(problem, proven, file)
            return pathlib.Path(name)
    cause = "VIPR cannot express this proof, and the search for one that it can was cut short"
    return _write_json_instead(problem, certificate, name, cause)


def _proofs(
    problem: Problem, certificate: Certificate, time_limit: float | None
) -> Iterator[Certificate]:
    """Yield proofs of the same answer with ever fewer rules. The last one is of version 1."""
    yield certificate

    from exactlp.solver import new_run, solve

    clock, start = new_run(time_limit=time_limit), getattr(certificate.outcome, "primal", None)
    bound: mpq | None = getattr(certificate.outcome, "bound", None)
    # VIPR allows a cutoff on a continuous objective only at a known point, such as the optimum.
    for clauses, wanted in dict.fromkeys([(True, bound), (False, bound), (False, None)]):
        options: dict[str, Any] = {"start": start, "symmetry": False, "clauses": clauses}
        result = solve(problem, bound=wanted, time_limit=clock.limit_left, **options)
        if not _is_settled(result.certificate):
            return
        yield result.certificate


def _write_json_instead(
    problem: Problem | None, certificate: Certificate, name: str, cause: str
) -> pathlib.Path:
    written = _write_json(problem, certificate, _json_beside(name))
    warn(f"{cause}; wrote {written} instead")
    return written


def _suffix(name: str) -> str:
    suffix = format_suffix(name)
    if suffix not in _TITLES or (suffix == ".lean" and not name.lower().endswith(suffix)):
        raise InputError(
            f"cannot write {clipped(name, 300)}: "
            "a certificate's name must end in .json, .json.gz, .vipr, .vipr.gz or .lean"
        )
    return suffix


def _require_expressible(suffix: str, problem: Problem, relaxed: bool, listed: bool) -> None:
    if suffix == ".vipr" and listed:
        raise InputError("VIPR cannot express a list of solutions; use .json or .lean")
    if suffix == ".vipr" and not relaxed:
        problem.refuse_logic("a .vipr certificate", "use .json or .lean")


def _json_beside(name: str) -> str:
    """Return a.json for a.vipr, or a.vipr.json if a.json is some other file of the user's."""
    from exactlp.files.keeping import holds_certificate, split_name

    stem, ending = split_name(name)
    own_suffix = format_suffix(name)
    compression = ending[len(own_suffix) :]
    plain = f"{stem}.json{compression}"
    if not os.path.lexists(plain) or holds_certificate(plain):
        return plain
    return f"{stem}{own_suffix}.json{compression}"
