"""Write what a command has proven, within its time limit if that loses no finished proof."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeVar

from exactlp.certificate import INTERRUPTED, OUT_OF_MEMORY, TIME_LIMIT, Certificate, Unknown
from exactlp.cli.terminal import PRINTING, note
from exactlp.run import LimitReached, Run

if TYPE_CHECKING:
    from exactlp.files.certificates import Certified

_CUT_SHORT = (TIME_LIMIT, INTERRUPTED, OUT_OF_MEMORY)
_Written = TypeVar("_Written")


def save(holder: Certified, path: str, clock: Run) -> None:
    from exactlp.files.certificates import write_certificate

    def write(certificate: Certificate) -> None:
        certified = SimpleNamespace(problem=holder.problem, certificate=certificate)
        write_certificate(certified, path, time_limit=clock.limit_left)

    in_time(holder.certificate, clock, write)


def in_time(
    certificate: Certificate, clock: Run, write: Callable[[Certificate], _Written]
) -> _Written:
    """A finished proof is written whole. A run cut short loses what there is no time for."""
    outcome = certificate.outcome
    if not isinstance(outcome, Unknown) or outcome.reason not in _CUT_SHORT:
        return write(certificate)
    attempts = [(outcome, "the bound" if outcome.bound is not None else "the best point")]
    if outcome.bound is not None and outcome.primal is not None:
        point = Unknown(outcome.reason, outcome.objective, outcome.primal)
        attempts.append((point, "the best point"))
    for shortened, part in attempts:
        try:
            with clock.finishing(PRINTING):
                return write(replace(certificate, outcome=shortened))
        except (LimitReached, MemoryError):
            note(f"{part} is left out of the certificate, for lack of time or memory")
    return write(replace(certificate, outcome=Unknown(outcome.reason)))
