"""An audit for the terminal: the verdict first, then the evidence."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exactlp.certificate import Status, Unknown
from exactlp.rational import format_decimal, to_rational
from exactlp.report.columns import aligned
from exactlp.report.summary import exact_and_decimal
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.auditing.findings import Audit, BasisFindings, RoundingFindings, Violation

_WIDTH = 100
_LABEL = 11
_UNEXCUSED_SHOWN = 8
_DIFFERENCES_SHOWN = 8
_EXCUSES = {
    "tolerance": "within tolerance",
    "precision": "within printed digits",
    None: "TOO LARGE",
}


def audit_text(audit: Audit) -> str:
    """Long numbers and lists are shortened; `to_dict` has them whole."""
    blocks = [
        _labelled([("Verdict", f"{audit.verdict}: {audit.reason}"), *_cause(audit)]),
        _labelled(list(_evidence(audit))) if audit.writers else [],  # else it was cut short
        list(_table(audit)),
        _labelled(list(_remarks(audit))),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _labelled(facts: Sequence[tuple[str, str]]) -> list[str]:
    return [
        textwrap.fill(
            text,
            _WIDTH,
            initial_indent=label.ljust(_LABEL),
            subsequent_indent=" " * _LABEL,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for label, text in facts
    ]


def _short(value: Fraction) -> str:
    return format_decimal(value, 3)


def _long(value: Fraction) -> str:
    return format_decimal(value, 17)


def _exact(value: Fraction) -> str:
    return exact_and_decimal(to_rational(value), 25)


def _cause(audit: Audit) -> Iterator[tuple[str, str]]:
    if audit.cause is not None:
        yield "Likely why", audit.cause


def _evidence(audit: Audit) -> Iterator[tuple[str, str]]:
    problem = audit.problem
    name = f"{clipped(problem.name, 24)}: " if problem.name else ""
    yield "Model", f"{name}{problem.sense}, {problem.describe_size()}"
    yield "Claim", _claim(audit)
    yield from _truth(audit)
    if audit.error is not None:
        yield "Error", _error(audit.error, audit.correct_digits)
    if audit.point_objective is not None:
        yield "Point", _point(audit, audit.point_objective)
    if audit.rounding is not None:
        yield "Rounded", _rounding(audit.rounding)
    if audit.duals is not None:
        signs = _count(audit.duals.violation_count, audit.duals.violations, "wrong sign")
        yield "Duals", f"{signs}; duality gap {_short(audit.duals.gap)}"
    if audit.basis is not None:
        yield "Basis", _basis(audit.basis)


def _claim(audit: Audit) -> str:
    status = audit.claimed_status.replace("-", " ")
    if status == "unstated":
        status = "a basis" if audit.precision is None else "a point with no status"
        status += ", taken as optimal"
    elif status == "stopped" and audit.claimed_status_text:
        status = f"not optimal ({clipped(audit.claimed_status_text)})"
    if audit.stated_objective is not None:
        status += f", objective {_long(audit.stated_objective)}"
    digits = f"; {audit.precision}" if audit.precision else ""
    return f"{status} ({clipped(' + '.join(audit.writers))}{digits})"


def _truth(audit: Audit) -> Iterator[tuple[str, str]]:
    outcome = audit.certificate.outcome
    if isinstance(outcome, Unknown):
        yield "Truth", f"unknown: {outcome.reason}"
    else:
        yield "Truth", f"{audit.status}, proven"
    if audit.optimum is not None:
        yield "Optimum", _exact(audit.optimum)
    if audit.incumbent is not None:
        yield "Best point", f"{_exact(audit.incumbent)}, proven feasible"
    if audit.bound is not None:
        yield "Bound", f"{_exact(audit.bound)}, proven"


def _error(error: Fraction, digits: int | None) -> str:
    if digits is None:
        return "0: the value is exactly right"
    right = (
        f"{counted(digits, 'digit')} {'is' if digits == 1 else 'are'}" if digits else "no digit is"
    )
    return f"{_short(error)}: {right} right"


def _point(audit: Audit, value: Fraction) -> str:
    text = f"objective {format_decimal(value, 15)}"
    if audit.stated_objective not in (None, value):
        assert audit.stated_objective is not None
        text += f" ({_short(abs(value - audit.stated_objective))} off the stated)"
    return f"{text}; {_count(audit.violation_count, audit.violations, 'violation')}"


def _count(count: int, listed: Sequence[Violation], noun: str) -> str:
    if not count:
        return "exactly feasible"
    unexcused = sum(violation.excused_by is None for violation in listed)
    return f"{counted(count, noun)}, {f'{unexcused:,}' if unexcused else 'none'} too large"


def _rounding(rounding: RoundingFindings) -> str:
    how = "with the integer columns fixed"
    if rounding.moved:
        how += f" ({rounding.moved:,} rounded)"
    if rounding.objective is not None:
        return f"{how}, the best value is {_exact(rounding.objective)}"
    if rounding.status is Status.UNKNOWN:
        return f"{how}, the rest was not solved in time"
    return f"{how}, the rest is {rounding.status}"


def _basis(basis: BasisFindings) -> str:
    if basis.optimal:
        return "exactly optimal"
    if basis.pivots is None:
        return "not optimal"
    return f"not optimal: {counted(basis.pivots, 'exact pivot')} from an optimal one"


def _table(audit: Audit) -> Iterator[str]:
    """The worst of each kind, and more of those that nothing excuses."""
    violations = audit.violations + (audit.duals.violations if audit.duals else ())
    unexcused = [violation for violation in violations if violation.excused_by is None]
    shown = unexcused[:_UNEXCUSED_SHOWN]
    for violation in violations:
        if all(other.kind != violation.kind for other in shown):
            shown.append(violation)
    if not shown:
        return
    rows = [("Worst", "Value", "Limit", "Absolute", "Relative", "")]
    rows += [
        (
            f"  {v.kind} {clipped(v.name, 24)}",
            format_decimal(v.value, 12),
            format_decimal(v.limit, 12),
            _short(v.absolute),
            _short(v.relative),
            _EXCUSES[v.excused_by],
        )
        for v in shown
    ]
    yield from (line.removeprefix("  ") for line in aligned(rows, "<<<<<<"))
    if hidden := len(unexcused) - sum(violation.excused_by is None for violation in shown):
        yield f"  ... and {hidden:,} more that are too large: --json has them all"


def _remarks(audit: Audit) -> Iterator[tuple[str, str]]:
    for k, difference in enumerate(audit.differences[:_DIFFERENCES_SHOWN]):
        yield "" if k else "Differs", difference
    if len(audit.differences) > _DIFFERENCES_SHOWN:
        yield "", f"... and {len(audit.differences) - _DIFFERENCES_SHOWN:,} more"
    for note in audit.notes:
        yield "Note", note
