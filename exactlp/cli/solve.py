"""`exactlp solve MODEL`."""

from __future__ import annotations

import argparse
import sys
from fractions import Fraction
from typing import Any

from exactlp.certificate import INTERRUPTED, Certificate, Status, Unknown
from exactlp.cli.method_flags import add_method_flags, solve_keywords
from exactlp.cli.read_flags import add_read_flags, read_model
from exactlp.cli.terminal import PROVEN, UNDECIDED, alarm, note, progress_display
from exactlp.errors import InputError, NotAvailable
from exactlp.problem import Problem
from exactlp.rational import format_rational
from exactlp.report.summary import summarise, summarise_unread
from exactlp.result import Result
from exactlp.run import LimitReached, Run
from exactlp.solver import solve

# Flag -> the status that it applies to.
_ANALYSES = {"sensitivity": Status.OPTIMAL, "conflict": Status.INFEASIBLE}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="an MPS, LP or .ine file, or - for input")
    add_method_flags(parser)
    parser.add_argument(
        "--sensitivity", action="store_true", help="add shadow prices and exact ranges"
    )
    parser.add_argument(
        "--conflict", action="store_true", help="name an irreducible infeasible set of rows"
    )
    parser.add_argument(
        "--certificate", metavar="FILE", help="save the proof as .json, .vipr or .lean"
    )
    parser.add_argument("--json", action="store_true", help="print the certificate and statistics")
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    clock = Run(time_limit=arguments.time_limit)
    keywords = solve_keywords(arguments)
    try:
        with alarm(arguments.time_limit):
            problem = read_model(arguments)
    except (LimitReached, KeyboardInterrupt) as stop:
        _print_unread(arguments, getattr(stop, "reason", INTERRUPTED), clock.seconds)
        return UNDECIDED
    _refuse_early(arguments, problem)
    if arguments.certificate is not None:
        from exactlp.files.certificates import options_for_format

        keywords = options_for_format(arguments.certificate, problem, keywords) | keywords
    with progress_display() as progress:
        keywords.update(time_limit=clock.limit_left, progress=progress)
        result = solve(problem, **keywords)
    reports = {}
    try:
        if arguments.certificate is not None:
            from exactlp.files.certificates import write_certificate

            write_certificate(result, arguments.certificate, time_limit=clock.limit_left)
        for name, status in _ANALYSES.items():
            if getattr(arguments, name) and result.status is status:
                reports[name] = _analyse(name, result, clock.limit_left)
            elif getattr(arguments, name):
                note(f"--{name} applies to an {status} model, and this one is {result.status}")
    finally:  # whatever becomes of the extras, the answer is not lost
        _print_result(arguments, result, {k: v for k, v in reports.items() if v is not None})
    unfinished = any(r is None or not getattr(r, "irreducible", True) for r in reports.values())
    return UNDECIDED if unfinished or result.status is Status.UNKNOWN else PROVEN


def _refuse_early(arguments: argparse.Namespace, problem: Problem) -> None:
    for name in _ANALYSES:
        if getattr(arguments, name) and not problem.is_linear and not arguments.relax:
            raise InputError(f"--{name} applies to linear programs; add --relax for the relaxation")
    if arguments.certificate is not None:
        from exactlp.files.certificates import ensure_certificate_path

        ensure_certificate_path(arguments.certificate, problem, relax=arguments.relax)


def _analyse(name: str, result: Result, time_limit: float | None) -> Any:
    from exactlp.analysis.conflict import conflict
    from exactlp.analysis.sensitivity import sensitivity

    analysis = sensitivity if name == "sensitivity" else conflict
    try:
        with progress_display() as progress:
            return analysis(result, time_limit=time_limit, progress=progress)
    except NotAvailable as error:
        note(str(error))
        return None


def _print_result(arguments: argparse.Namespace, result: Result, reports: dict[str, Any]) -> None:
    if arguments.json:
        figures = {key: _json_figure(value) for key, value in result.statistics.items()}
        extras = {name: report.to_dict() for name, report in reports.items()}
        _print_json(result.certificate, method=result.method, statistics=figures, **extras)
        return
    print(summarise(result, listings="conflict" not in reports))
    for report in reports.values():
        print(f"\n{report}")


def _print_unread(arguments: argparse.Namespace, reason: str, seconds: float) -> None:
    if arguments.json:
        figures = {"iterations": 0, "seconds": seconds}
        _print_json(
            Certificate(Unknown(reason), (), ()), method=arguments.method, statistics=figures
        )
    else:
        print(summarise_unread(reason))


def _print_json(certificate: Certificate, **more: Any) -> None:
    from exactlp.formats.certificate_json import certificate_to_dict, write_json

    write_json(certificate_to_dict(certificate, omit_proof=True) | more, sys.stdout)


def _json_figure(value: Any) -> Any:
    """Exact numbers are strings, as in the certificate. So is a count too long for a double."""
    is_exact = isinstance(value, Fraction) or (isinstance(value, int) and abs(value) > 2**53)
    return format_rational(value) if is_exact else value
