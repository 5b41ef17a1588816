"""The JSON certificate, versions 1 and 2, as docs/reference/certificates.md specifies it.

Reading needs no model and judges nothing: a document of the wrong shape is a `FormatError`, and
whether one of the right shape proves anything is left to the checker.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TextIO

from gmpy2 import mpq

from exactlp.certificate import (
    Certificate,
    Infeasible,
    Optimal,
    Outcome,
    SolutionList,
    Status,
    Unbounded,
    Unknown,
)
from exactlp.errors import InputError
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.proof_json import proof_from_json, proof_to_json
from exactlp.formats.source import Source
from exactlp.formats.strict_json import Route, error_at, parse_json
from exactlp.formats.vector_text import Ratio, RatioReader, nonzero_texts, vector_over
from exactlp.pacing import paced
from exactlp.proof import OMITTED, Proof
from exactlp.rational import format_rational
from exactlp.text import clipped
from exactlp.vector import Vector

FORMAT = "exactlp-certificate"
VERSION = 2

_NUMBERS = ("objective", "bound")
_BY_COLUMN = ("primal", "ray")
_BY_ROW = ("dual", "farkas")
# Status -> its outcome, the fields that it must have, and those that it may have.
_SHAPES: dict[str, tuple[Callable[..., Outcome], tuple[str, ...], tuple[str, ...]]] = {
    Status.OPTIMAL: (Optimal, ("objective", "primal"), ("dual", "proof")),
    Status.INFEASIBLE: (Infeasible, (), ("farkas", "proof")),
    Status.UNBOUNDED: (Unbounded, ("primal", "ray"), ()),
    Status.UNKNOWN: (Unknown, (), ("reason", "objective", "primal", "bound", "dual", "proof")),
}


def certificate_to_dict(certificate: Certificate, *, omit_proof: bool = False) -> dict[str, Any]:
    """Return the certificate as plain JSON data. With `omit_proof`, a proof is only mentioned."""
    fields = certificate_fields(certificate, omit_proof=omit_proof).items()
    return {key: dict(value) if isinstance(value, Iterator) else value for key, value in fields}


def certificate_fields(certificate: Certificate, *, omit_proof: bool = False) -> dict[str, Any]:
    """The same for `write_json`, with a vector as an iterator of pairs: its text may be huge."""
    outcome = certificate.outcome
    proof = None if omit_proof else getattr(outcome, "proof", None)
    version = proof.version if isinstance(proof, Proof) else 1  # the earliest that suffices
    if certificate.solutions is not None:
        version = 2  # a reader of version 1 would pass over the list
    data: dict[str, Any] = {"format": FORMAT, "version": version, "status": outcome.status.value}
    if certificate.relaxed:
        data["relaxed"] = True
    _, required, optional = _SHAPES[outcome.status]
    for field in required + optional:
        value = getattr(outcome, field)
        if value is None:
            continue
        if field in _NUMBERS:
            value = format_rational(value)
        elif field in _BY_COLUMN + _BY_ROW:
            names = certificate.column_names if field in _BY_COLUMN else certificate.row_names
            value = _named(names, value)
        elif field == "proof":
            value = proof_to_json(OMITTED if omit_proof else value)
        data[field] = value
    if (solutions := certificate.solutions) is not None:
        names = certificate.column_names
        data["solutions"] = [dict(_named(names, x)) for x in paced(solutions.points)]
        if solutions.proof is not None:
            data["completeness"] = proof_to_json(OMITTED if omit_proof else solutions.proof)
    return data


def _named(names: Sequence[str], vector: Vector) -> Iterator[tuple[str, str]]:
    return ((names[k], text) for k, text in nonzero_texts(vector))


def write_json(data: Mapping[str, Any], file: TextIO) -> None:
    """Write one entry or step a line, piece by piece, so that the text is never held whole."""
    file.writelines(paced(json_pieces(data)))


def json_pieces(data: Mapping[str, Any]) -> Iterator[str]:
    """Yield what `json.dumps` gives with an indent of 1, and the end of the line."""
    encoder = json.JSONEncoder(indent=1)
    for k, (key, value) in enumerate(data.items()):
        yield f"{',' if k else '{'}\n {encoder.encode(key)}: "
        if isinstance(value, Iterator):
            before = "{"
            for name, number in value:
                yield f'{before}\n  {encoder.encode(name)}: "{number}"'
                before = ","
            yield "\n }" if before == "," else "{}"
        else:
            yield from (piece.replace("\n", "\n ") for piece in encoder.iterencode(value))
    yield "\n}\n" if data else "{}\n"


def parse_certificate(
    source: Source,
    limits: ReadLimits = DEFAULT_LIMITS,
    complete: Callable[[Any], Any] = lambda data: data,
) -> Certificate:
    """Read the text of a certificate file. `complete` puts back what was taken out of it."""
    try:
        return _CertificateReader(limits).certificate(complete(parse_json(source, limits)))
    except _Misshapen as fault:
        raise error_at(source, fault.route, fault.cause) from None


def certificate_from_dict(data: Any, limits: ReadLimits = DEFAULT_LIMITS) -> Certificate:
    """Read a certificate that is already JSON data."""
    try:
        return _CertificateReader(limits).certificate(data)
    except _Misshapen as fault:
        raise InputError(fault.cause) from None


class _Misshapen(Exception):
    def __init__(self, route: Route, cause: str) -> None:
        self.route, self.cause = route, cause


class _CertificateReader:
    def __init__(self, limits: ReadLimits) -> None:
        self._limits, self._ratios = limits, RatioReader(limits)

    def certificate(self, data: Any) -> Certificate:
        _check_heading(data)
        make, required, optional = _SHAPES[data["status"]]
        for field in required:
            if field not in data:
                raise _Misshapen((), f"status '{data['status']}' needs the field '{field}'")
        fields: dict[str, Any] = dict.fromkeys(optional)
        for field in required + optional:
            if field in required or data.get(field) is not None:
                fields[field] = self._field(field, data[field])
        proof = fields.get("proof")
        if isinstance(proof, Proof) and proof.version > data["version"]:
            raise _Misshapen(("version",), f"its proof has steps of version {proof.version}")
        if "reason" in fields:
            fields["reason"] = fields["reason"] or "no reason is given"
        points = self._solutions(data)
        column_names = _gather(fields, _BY_COLUMN, points or ())
        row_names, solutions = _gather(fields, _BY_ROW, ()), None
        if points is not None:
            proof = data.get("completeness")
            solutions = SolutionList(
                tuple([vector_over(column_names, point) for point in paced(points)]),
                None if proof is None else self._field("completeness", proof),
            )
        relaxed = data.get("relaxed", False)
        return Certificate(make(**fields), column_names, row_names, relaxed, solutions)

    def _solutions(self, data: Any) -> list[dict[str, Ratio]] | None:
        if data["version"] < 2 or data.get("solutions") is None:  # version 1 ignores the key
            return None
        points = data["solutions"]
        if not isinstance(points, list) or not all(isinstance(x, Mapping) for x in points):
            raise _Misshapen(("solutions",), "'solutions' must be a list of objects")
        return [self._field("solutions", point) for point in points]

    def _field(self, field: str, value: Any) -> Any:
        if field in _NUMBERS:
            return mpq(self._ratio(value, field))
        if field in ("proof", "completeness"):
            try:
                return proof_from_json(value, self._limits)
            except InputError as error:
                raise _Misshapen((field,), str(error)) from None
        if field == "reason":
            if not isinstance(value, str):
                raise _Misshapen((field,), "'reason' must be a string")
            return value
        if not isinstance(value, Mapping) or not all(isinstance(name, str) for name in value):
            raise _Misshapen((field,), f"'{field}' must be an object that maps names to numbers")
        return {name: self._ratio(text, field, name) for name, text in paced(value.items())}

    def _ratio(self, text: Any, *route: str) -> Ratio:
        try:
            if not isinstance(text, str):
                raise InputError('a number must be a string, such as "3" or "1/2"')
            return self._ratios(text)
        except InputError as error:
            place = " of ".join(f"'{clipped(key)}'" for key in reversed(route))
            raise _Misshapen(route, f"{place}: {error}") from None


def _check_heading(data: Any) -> None:
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise _Misshapen(("format",), f'not a certificate: it lacks "format": "{FORMAT}"')
    version = data.get("version")
    if type(version) is not int or version < 1:
        raise _Misshapen(("version",), "'version' must be a positive integer")
    if version > VERSION:
        raise _Misshapen(
            ("version",),
            f"certificate version {clipped(format_rational(version))} needs a newer exactlp; "
            f"this one reads up to version {VERSION}",
        )
    if not isinstance(data.get("status"), str) or data["status"] not in _SHAPES:
        raise _Misshapen(("status",), f"'status' must be one of {', '.join(_SHAPES)}")
    if not isinstance(data.get("relaxed", False), bool):
        raise _Misshapen(("relaxed",), "'relaxed' must be true or false")


def _gather(
    fields: dict[str, Any], vectors: tuple[str, ...], more: Sequence[Mapping[str, Ratio]]
) -> tuple[str, ...]:
    """Turn these fields' entries into vectors over the names that they use, and return those."""
    present = [field for field in vectors if fields.get(field) is not None]
    tables = [*[fields[field] for field in present], *more]
    names = tuple(dict.fromkeys(name for table in tables for name in table))
    for field in present:
        fields[field] = vector_over(names, fields[field])
    return names
