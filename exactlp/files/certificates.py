"""Check, read and write certificate files. A format's module is loaded only when it is needed."""

from __future__ import annotations

import contextlib
import os
import pathlib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Protocol

from exactlp.adapters import any_problem
from exactlp.certificate import Certificate, Status
from exactlp.checker import Proven, check_certificate
from exactlp.errors import FormatError, InputError, warn
from exactlp.formats.certificate_json import (
    certificate_from_dict,
    certificate_to_dict,
    parse_certificate,
    write_json,
)
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.output import atomic_write, ensure_writable
from exactlp.formats.source import Path, Stream, format_suffix, open_stream, path_text
from exactlp.problem import Problem
from exactlp.text import clipped

if TYPE_CHECKING:
    from exactlp.modeling import Model

__all__ = ["check", "ensure_certificate_path", "read_certificate", "write_certificate"]

# Suffix -> the format's name, and the statuses that it cannot express.
_FORMATS: dict[str, tuple[str, tuple[Status, ...]]] = {
    ".json": ("JSON", ()),
    ".vipr": ("VIPR", (Status.UNBOUNDED, Status.UNKNOWN)),
    ".lean": ("Lean", (Status.UNKNOWN,)),
}


class Certified(Protocol):
    """A problem with its certificate, such as a `Result`."""

    @property
    def problem(self) -> Problem: ...

    @property
    def certificate(self) -> Certificate: ...


def check(
    model: Model | Problem | Path,
    certificate: Certificate | Certified | Mapping[str, Any] | Path | None = None,
    *,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Proven:
    """Return what a certificate proves about a model.

    `check(path)` alone checks a VIPR proof about the problem that it carries.

    Args:
        model: the model that the claim is about.
        certificate: a `Certificate`, a `Result`, JSON data, or the path of a JSON or VIPR file.
        limits: what a file may ask of the reader.

    Raises:
        InvalidCertificate: it does not prove its claim for this model.
        IncompleteCertificate: nothing in it is false, but it settles no status.
        InputError: it cannot be read.
    """
    if certificate is None:
        if not isinstance(model, str | os.PathLike):
            raise InputError("check needs a model and a certificate, or a VIPR file's path alone")
        return _check_file(None, model, limits)
    problem = any_problem(model)
    if isinstance(certificate, str | os.PathLike):
        return _check_file(problem, certificate, limits)
    if isinstance(certificate, Mapping):
        return check_certificate(problem, certificate_from_dict(certificate, limits))
    return check_certificate(problem, _certificate_of(certificate))


def read_certificate(path: Path, *, limits: ReadLimits = DEFAULT_LIMITS) -> Certificate:
    """Read a JSON certificate. Nothing in it is proven until `check` accepts it."""
    with open_stream(path, limits) as stream:
        if _is_vipr(stream):
            cause = "a VIPR proof is not held in memory; pass its path to check"
            raise FormatError(stream.name, None, cause)
        return parse_certificate(stream.whole(), limits)


def write_certificate(
    result: Certified | Certificate, path: Path, *, time_limit: float | None = None
) -> pathlib.Path:
    """Write a result's certificate as .json, .vipr or .lean, and return the path written.

    Where the format cannot express the status, JSON is written beside `path`, with a warning.
    VIPR has no rule for symmetry, so an answer that rests on it is proven again without it. If
    that takes more than `time_limit` seconds, or is interrupted, JSON is written in the same way.
    A file that proves more about this model is never replaced: the new one goes beside it.
    """
    certificate, name = _certificate_of(result), path_text(path)
    problem = None if isinstance(result, Certificate) else result.problem
    suffix = _suffix(name)
    title, inexpressible = _FORMATS[suffix]
    if certificate.status in inexpressible:
        cause = f"{title} cannot express the status '{certificate.status}'"
        return _write_json_instead(problem, certificate, name, cause)
    if suffix == ".json":
        return _write_json(problem, certificate, name)
    if problem is None:
        raise InputError(f"a {title} proof includes the model: pass the result itself")
    _require_expressible(suffix, problem, certificate.relaxed)
    if suffix == ".vipr":
        return _write_vipr(problem, certificate, _safe_name(problem, certificate, name), time_limit)
    from exactlp.formats.lean import lean_text

    with atomic_write(name) as file:
        file.write(lean_text(problem, certificate))
    return pathlib.Path(name)


def _write_json(problem: Problem | None, certificate: Certificate, name: str) -> pathlib.Path:
    name = _safe_name(problem, certificate, name)
    with atomic_write(name) as file:
        write_json(certificate_to_dict(certificate), file)
    return pathlib.Path(name)


def _safe_name(problem: Problem | None, certificate: Certificate, name: str) -> str:
    from exactlp.files.keeping import safe_name

    safe = safe_name(
        name, certificate, problem, lambda old: _check_file(problem, old, DEFAULT_LIMITS).relaxed
    )
    if safe != name:
        warn(f"{name} proves more than this run, so it is kept; the new certificate is {safe}")
    return safe


def ensure_certificate_path(path: Path, problem: Problem, *, relax: bool = False) -> None:
    """Raise before a solve the `InputError` that `write_certificate` would raise after it."""
    _require_expressible(_suffix(path_text(path)), problem, relax)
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
    from exactlp.formats.vipr_clauses import BeyondVipr
    from exactlp.formats.vipr_writer import write_vipr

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
    for clauses in (True, False):
        result = solve(
            problem, time_limit=clock.limit_left, start=start, symmetry=False, clauses=clauses
        )
        if result.status is Status.UNKNOWN:
            return
        yield result.certificate


def _write_json_instead(
    problem: Problem | None, certificate: Certificate, name: str, cause: str
) -> pathlib.Path:
    written = _write_json(problem, certificate, _json_beside(name))
    warn(f"{cause}; wrote {written} instead")
    return written


def _certificate_of(holder: Certificate | Certified) -> Certificate:
    certificate = getattr(holder, "certificate", holder)
    if not isinstance(certificate, Certificate):
        raise InputError(f"expected a certificate or a result, not a {type(holder).__name__}")
    return certificate


def _suffix(name: str) -> str:
    suffix = format_suffix(name)
    if suffix not in _FORMATS or (suffix == ".lean" and not name.lower().endswith(suffix)):
        raise InputError(
            f"cannot write {clipped(name, 300)}: "
            "a certificate's name must end in .json, .json.gz, .vipr, .vipr.gz or .lean"
        )
    return suffix


def _require_expressible(suffix: str, problem: Problem, relaxed: bool) -> None:
    if suffix != ".json" and not relaxed:
        problem.refuse_logic(f"a {suffix} certificate", "use .json")
    if suffix == ".lean" and problem.has_integers and not relaxed:
        raise InputError(
            "a .lean certificate covers linear programs only, and this model has integer columns; "
            "use .json or .vipr"
        )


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


def _is_vipr(stream: Stream) -> bool:
    """Tell the formats apart by content. The suffix only decides whose error a stranger gets."""
    if stream.head.startswith(("{", "[")):
        return False
    if stream.head.startswith(("%", "VER")):
        return True
    if format_suffix(stream.name) in (".json", ".vipr"):
        return format_suffix(stream.name) == ".vipr"
    raise FormatError(stream.name, 1, "this is neither a JSON certificate nor a VIPR proof")


def _check_file(problem: Problem | None, path: Path, limits: ReadLimits) -> Proven:
    with open_stream(path, limits) as stream:
        if _is_vipr(stream):
            return _check_vipr(problem, stream, limits)
        certificate = parse_certificate(stream.whole(), limits)
    if problem is None:
        raise FormatError(stream.name, None, "a JSON certificate needs its model; name that first")
    return check_certificate(problem, certificate)


def _check_vipr(
    problem: Problem | None, stream: Stream, limits: ReadLimits, *, hints: bool = True
) -> Proven:
    from exactlp.checker.vipr import StaleHint, check_vipr
    from exactlp.checker.vipr_model import check_vipr_about
    from exactlp.formats.vipr_reader import parse_vipr

    statement, steps = parse_vipr(stream.name, stream.lines(), limits)
    try:
        if problem is None:
            return check_vipr(statement, steps, hints=hints)
        return check_vipr_about(problem, statement, steps, hints=hints)
    except StaleHint:
        if not os.path.isfile(stream.name):  # a pipe cannot be read again
            raise
    with open_stream(stream.name, limits) as again:
        return _check_vipr(problem, again, limits, hints=False)
