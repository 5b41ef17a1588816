"""`exactlp solve MODEL`."""

from __future__ import annotations

import argparse
import sys
from fractions import Fraction
from functools import partial
from typing import Any

from exactlp.certificate import OUT_OF_MEMORY, Certificate, Status, Unknown
from exactlp.cli.claim_flags import add_claim_flags, exit_code, list_all
from exactlp.cli.method_flags import add_method_flags, solve_keywords
from exactlp.cli.read_flags import add_read_flags, read_model
from exactlp.cli.repair_flags import add_repair_flags, check_repair_flags, repair_weights
from exactlp.cli.saving import in_time, save
from exactlp.cli.terminal import PRINTING, READING, UNDECIDED, note, progress_display
from exactlp.errors import InputError, NotAvailable
from exactlp.problem import Problem
from exactlp.rational import format_rational
from exactlp.report.summary import summarise, summarise_unread
from exactlp.result import Result
from exactlp.run import STOPS, LimitReached, Run, reason_for
from exactlp.solver import solve

# Flag -> the status that it applies to.
_ANALYSES = {
    "sensitivity": Status.OPTIMAL,
    "derivation": Status.OPTIMAL,
    "conflict": Status.INFEASIBLE,
    "repair": Status.INFEASIBLE,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="an MPS, LP or .ine file, or - for input")
    add_method_flags(parser)
    add_claim_flags(parser)
    parser.add_argument(
        "--derivation", action="store_true", help="add an LP's optimum as a sum of its rows"
    )
    parser.add_argument(
        "--sensitivity", action="store_true", help="add shadow prices and exact ranges"
    )
    for kind in ("column", "row"):
        parser.add_argument(
            f"--range-{kind}",
            action="append",
            metavar="NAME",
            help=f"like --sensitivity, but only for this {kind}; may be repeated",
        )
    parser.add_argument(
        "--conflict", action="store_true", help="name an irreducible infeasible set of rows"
    )
    add_repair_flags(parser)
    parser.add_argument(
        "--certificate", metavar="FILE", help="save the proof as .json, .vipr or .lean"
    )
    parser.add_argument("--json", action="store_true", help="print the certificate and statistics")
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="share an integer search among N processes"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="share it on this Dask cluster")
    parser.add_argument(
        "--checkpoint", metavar="DIR", help="save its progress here, and go on from there"
    )
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    clock = Run(time_limit=arguments.time_limit)
    keywords = solve_keywords(arguments)
    arguments.sensitivity |= bool(arguments.range_column or arguments.range_row)
    keywords |= {flag: getattr(arguments, flag) for flag in ("jobs", "scheduler", "checkpoint")}
    try:
        with clock.finishing(READING):
            problem = read_model(arguments)
    except STOPS as stop:
        _react_to_stop(reason_for(stop), clock)
        _print_unread(arguments, reason_for(stop), clock)
        return UNDECIDED
    _refuse_early(arguments, problem)
    if arguments.certificate is not None:
        from exactlp.files.certificates import options_for_format

        keywords = options_for_format(arguments.certificate, problem, keywords) | keywords
    with progress_display() as progress:
        keywords.update(time_limit=clock.limit_left, progress=progress, bound=arguments.bound)
        result = (
            list_all(arguments, problem, keywords) if arguments.all else solve(problem, **keywords)
        )
    _react_to_stop(getattr(result.certificate.outcome, "reason", None), clock)
    reports: dict[str, Any] = {}
    is_complete = True
    try:
        if arguments.certificate is not None:
            save(result, arguments.certificate, clock)
        for name, status in _ANALYSES.items():
            if getattr(arguments, name) and result.status is status:
                is_complete &= _analyse(name, result, clock, reports, arguments)
            elif getattr(arguments, name):
                note(f"--{name} applies to an {status} model, and this one is {result.status}")
    finally:  # whatever becomes of the extras, the answer is not lost
        _print_result(arguments, result, reports, clock)
    return exit_code(arguments, result) if is_complete else UNDECIDED


def _react_to_stop(reason: str | None, clock: Run) -> None:
    clock.note_stop(reason)
    if reason == OUT_OF_MEMORY:
        note(f"error: {reason}")


def _refuse_early(arguments: argparse.Namespace, problem: Problem) -> None:
    for name in ("sensitivity", "derivation"):
        if getattr(arguments, name) and not problem.is_linear and not arguments.relax:
            raise InputError(f"--{name} applies to linear programs; add --relax for the relaxation")
    if arguments.sensitivity:
        from exactlp.analysis.sensitivity import selection

        selection(problem, arguments.range_column, arguments.range_row)
    check_repair_flags(arguments, problem)
    if arguments.solution_limit is not None and not arguments.all:
        raise InputError("--solution-limit needs --all")
    if arguments.certificate is not None:
        from exactlp.files.certificates import ensure_certificate_path

        ensure_certificate_path(
            arguments.certificate, problem, relax=arguments.relax, listed=arguments.all
        )


def _analyse(
    name: str, result: Result, clock: Run, reports: dict[str, Any], arguments: argparse.Namespace
) -> bool:
    """Add an analysis to `reports`, ready to print, and say whether it was finished."""
    from exactlp.analysis.conflict import conflict
    from exactlp.analysis.derivation import derivation
    from exactlp.analysis.repair import repair
    from exactlp.analysis.sensitivity import sensitivity
    from exactlp.cli.interrupts import noting_interrupts

    analyses: dict[str, Any] = {
        "sensitivity": partial(
            sensitivity, columns=arguments.range_column, rows=arguments.range_row
        ),
        "conflict": conflict,
        "derivation": derivation,
    }
    analysis = analyses.get(name) or partial(repair, weights=repair_weights(arguments))
    graces = 0.5 if arguments.json else 1  # JSON is then printed whole
    try:
        with noting_interrupts(clock), clock.finishing(graces):
            with progress_display() as progress:
                report = analysis(result, time_limit=clock.limit_left, progress=progress)
            reports[name] = report.to_dict() if arguments.json else str(report)
    except NotAvailable as error:
        note(str(error))
        return False
    except STOPS as stop:
        note(f"--{name} is left out: {reason_for(stop)}")
        return False
    return bool(getattr(report, "irreducible", True) and getattr(report, "least", True))


def _print_result(
    arguments: argparse.Namespace, result: Result, reports: dict[str, Any], clock: Run
) -> None:
    if arguments.json:
        figures = {key: _json_figure(value) for key, value in result.statistics.items()}
        more = {"method": result.method, "statistics": figures, **reports}
        _print_json(result.certificate, clock, **more)
        return
    try:
        with clock.finishing(PRINTING):
            summary = summarise(
                result,
                bound=arguments.bound,
                listings=reports.keys().isdisjoint(("conflict", "repair")),
            )
    except LimitReached as limit:
        note(f"the values are left out: {limit.reason}")
        summary = summarise(result, bound=arguments.bound, listings=False)
    print(summary, *reports.values(), sep="\n\n")


def _print_unread(arguments: argparse.Namespace, reason: str, clock: Run) -> None:
    if arguments.json:
        figures = {"iterations": 0, "seconds": clock.seconds}
        _print_json(
            Certificate(Unknown(reason), (), ()), clock, method=arguments.method, statistics=figures
        )
    else:
        print(summarise_unread(reason))


def _print_json(certificate: Certificate, clock: Run, **more: Any) -> None:
    from exactlp.formats.certificate_json import certificate_fields, certificate_to_dict, write_json

    # What a limit may cut short is put into text first, so that no half is printed.
    fields = certificate_to_dict if isinstance(certificate.outcome, Unknown) else certificate_fields
    data = in_time(certificate, clock, partial(fields, omit_proof=True))
    write_json(data | more, sys.stdout)


def _json_figure(value: Any) -> Any:
    """Exact numbers are strings, as in the certificate. So is a count too long for a double."""
    is_exact = isinstance(value, Fraction) or (isinstance(value, int) and abs(value) > 2**53)
    return format_rational(value) if is_exact else value
