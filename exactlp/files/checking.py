"""Check and read certificates. A format's module is loaded only when it is needed."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from gmpy2 import mpq

from exactlp.adapters import any_problem
from exactlp.certificate import Certificate
from exactlp.checker import Proven, check_certificate
from exactlp.errors import FormatError, InputError
from exactlp.formats.certificate_json import certificate_from_dict
from exactlp.formats.certificate_stream import read_certificate_json
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.source import Path, Stream, format_suffix, open_stream
from exactlp.options import exact_option, whole_number
from exactlp.problem import Problem
from exactlp.proof import Proof

if TYPE_CHECKING:
    from exactlp.modeling import Model


class Certified(Protocol):
    """A problem with its certificate, such as a `Result`."""

    @property
    def problem(self) -> Problem: ...

    @property
    def certificate(self) -> Certificate: ...


Evidence = Certificate | Certified | Mapping[str, Any] | Path


class Examined(NamedTuple):
    proven: Proven
    problem: Problem  # with any row that the certificate cites as a half, or as a whole
    certificate: Certificate | None  # a VIPR proof is not held in memory


def check(
    model: Model | Problem | Path,
    certificate: Evidence | None = None,
    *,
    bound: Any = None,
    limits: ReadLimits = DEFAULT_LIMITS,
    jobs: int = 1,
) -> Proven:
    """Return what a certificate proves about a model.

    `check(path)` alone checks a VIPR proof about the problem that it carries.

    Args:
        model: the model that the claim is about.
        certificate: a `Certificate`, a `Result`, JSON data, or the path of a JSON or VIPR file.
        bound: require only that no point beats this value, whatever the certificate's status.
        limits: what a file may ask of the reader.
        jobs: processes that share the check of a long JSON proof.

    Raises:
        InvalidCertificate: it does not prove its claim for this model.
        IncompleteCertificate: nothing in it is false, but it settles no status, or not `bound`.
        InputError: it cannot be read.
    """
    wanted = exact_option("bound", bound)
    if certificate is not None:
        return examine(any_problem(model), certificate, wanted, limits, jobs).proven
    if not isinstance(model, str | os.PathLike):
        raise InputError("check needs a model and a certificate, or a VIPR file's path alone")
    with open_stream(model, limits) as stream:
        if _is_vipr(stream):
            return _check_vipr(None, stream, wanted, limits)
        read_certificate_json(stream, limits)
    raise FormatError(stream.name, None, "a JSON certificate needs its model; name that first")


def examine(
    problem: Problem,
    source: Evidence,
    bound: mpq | None = None,
    limits: ReadLimits = DEFAULT_LIMITS,
    jobs: int = 1,
) -> Examined:
    """Check a certificate, and return it in the model's names."""
    if jobs != 1:
        from exactlp.parallel_check import checking_crew

        with checking_crew(whole_number("jobs", jobs, least=1)):
            return examine(problem, source, bound, limits)
    if isinstance(source, str | os.PathLike):
        with open_stream(source, limits) as stream:
            if _is_vipr(stream):
                return Examined(_check_vipr(problem, stream, bound, limits), problem, None)
            certificate = read_certificate_json(stream, limits)
    elif isinstance(source, Mapping):
        certificate = certificate_from_dict(source, limits)
    else:
        certificate = certificate_of(source)
    if problem.has_logic or _has_other_names(problem, certificate):
        from exactlp.files.names import matched

        problem, certificate = matched(problem, certificate)
    return Examined(check_certificate(problem, certificate, bound), problem, certificate)


def _has_other_names(problem: Problem, certificate: Certificate) -> bool:
    proofs = [getattr(part, "proof", None) for part in (certificate.outcome, certificate.solutions)]
    holders: list[Certificate | Proof] = [proof for proof in proofs if isinstance(proof, Proof)]
    return any(
        names != own and not set(own).issuperset(names)
        for holder in (certificate, *holders)
        for names, own in (
            (holder.column_names, problem.column_names),
            (holder.row_names, problem.row_names),
        )
    )


def read_certificate(path: Path, *, limits: ReadLimits = DEFAULT_LIMITS) -> Certificate:
    """Read a JSON certificate. Nothing in it is proven until `check` accepts it."""
    with open_stream(path, limits) as stream:
        if _is_vipr(stream):
            cause = "a VIPR proof is not held in memory; pass its path to check"
            raise FormatError(stream.name, None, cause)
        return read_certificate_json(stream, limits)


def certificate_of(holder: Certificate | Certified) -> Certificate:
    certificate = getattr(holder, "certificate", holder)
    if not isinstance(certificate, Certificate):
        raise InputError(f"expected a certificate or a result, not a {type(holder).__name__}")
    return certificate


def _is_vipr(stream: Stream) -> bool:
    """Tell the formats apart by content. The suffix only decides whose error a stranger gets."""
    if stream.head.startswith(("{", "[")):
        return False
    if stream.head.startswith(("%", "VER")):
        return True
    if format_suffix(stream.name) in (".json", ".vipr"):
        return format_suffix(stream.name) == ".vipr"
    cause = "this is neither a JSON certificate nor a VIPR proof"
    if format_suffix(stream.name) == ".lean":
        cause += "; Lean checks its own files: run `lean` on it"
    raise FormatError(stream.name, 1, cause)


def _check_vipr(
    problem: Problem | None,
    stream: Stream,
    bound: mpq | None,
    limits: ReadLimits,
    *,
    hints: bool = True,
) -> Proven:
    from exactlp.checker.vipr import StaleHint, check_vipr
    from exactlp.checker.vipr_model import check_vipr_about
    from exactlp.formats.vipr.reader import parse_vipr

    statement, steps = parse_vipr(stream.name, stream.lines(), limits)
    try:
        if problem is None:
            return check_vipr(statement, steps, hints=hints, bound=bound)
        if not set(problem.column_names).issuperset(statement.variables):
            from exactlp.files.names import matched_statement

            statement = matched_statement(problem, statement)
        return check_vipr_about(problem, statement, steps, hints=hints, bound=bound)
    except StaleHint:
        if not os.path.isfile(stream.name):  # a pipe cannot be read again
            raise
    with open_stream(stream.name, limits) as again:
        return _check_vipr(problem, again, bound, limits, hints=False)
