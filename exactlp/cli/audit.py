"""`exactlp audit MODEL SOLUTION...`"""

from __future__ import annotations

import argparse
import io
import sys
from dataclasses import replace
from typing import Any

from exactlp.auditing import Verdict, audit
from exactlp.auditing.entry import checked_allowance, checked_tolerance
from exactlp.auditing.inputs import CLAIMS
from exactlp.certificate import Status
from exactlp.cli.method_flags import add_time_limit
from exactlp.cli.read_flags import add_read_flags, read_limits, read_model
from exactlp.cli.saving import save
from exactlp.cli.terminal import (
    PRINTING,
    PROVEN,
    READING,
    REFUTED,
    UNDECIDED,
    note,
    progress_display,
)
from exactlp.errors import InputError
from exactlp.formats.models import write_problem
from exactlp.run import LimitReached, Run

_GRAVEST = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="the model that the solver was given")
    solutions = parser.add_argument(
        "solutions",
        nargs="+",
        metavar="SOLUTION",
        help="the files of one run (values, duals, basis) from HiGHS, Gurobi, CPLEX, SCIP, "
        "SoPlex, CBC, GLPK or python-mip, or a table of names and values",
    )
    solutions.required = False  # with nargs="*", a flag after MODEL would end the list
    parser.add_argument("--status", choices=CLAIMS, help="a claim that comes without a file")
    parser.add_argument(
        "--tolerance",
        metavar="T",
        help="for violations and for the value, relative above 1 (default: 1e-6)",
    )
    parser.add_argument("--gap", metavar="G", help="the relative gap that the solver was allowed")
    parser.add_argument(
        "--data-tolerance",
        metavar="D",
        help="let each side and bound of the model move by D, relative above 1",
    )
    add_time_limit(parser)
    parser.add_argument(
        "--certificate",
        metavar="FILE",
        help="save the proof of the true answer as .json, .vipr or .lean",
    )
    parser.add_argument("--json", action="store_true", help="print all findings as JSON")
    add_read_flags(parser)
    parser.epilog = "Exit codes: 0 the answer holds, 1 it is wrong, 2 bad input, 3 undecided."


def run(arguments: argparse.Namespace) -> int:
    clock = Run(time_limit=arguments.time_limit)
    tolerance = checked_tolerance(arguments.tolerance)
    gap = checked_allowance("gap", arguments.gap)
    slack = checked_allowance("data tolerance", arguments.data_tolerance)
    solutions = arguments.solutions or []
    if not solutions and arguments.status is None:
        raise InputError("give the solver's files (SOLUTION), or its claim with --status")
    if [arguments.model, *solutions].count("-") > 1:
        raise InputError("only one file can come from standard input")
    try:
        with clock.finishing(READING):
            problem = read_model(arguments)
    except LimitReached as limit:
        return _undecided(arguments, f"{limit.reason} while reading")
    if arguments.certificate is not None:
        from exactlp.files import certificates

        certificates.ensure_certificate_path(arguments.certificate, problem)
    with progress_display() as progress:
        report = audit(
            problem,
            *solutions,
            status=arguments.status,
            tolerance=tolerance,
            gap=gap,
            data_tolerance=slack,
            time_limit=clock.limit_left,
            limits=read_limits(arguments),
            progress=progress,
        )
    if arguments.certificate is not None:
        save(report, arguments.certificate, clock)
        if report.has_moved_limits and arguments.certificate != "-":
            nearby = f"{arguments.certificate}.mps"
            write_problem(report.problem, nearby)
            note(f"the proof is of a nearby model, which is saved as {nearby}")
    if arguments.json:
        try:
            with clock.finishing(PRINTING):
                _print_json(report.to_dict())
        except LimitReached as limit:
            note(f"only the gravest violations are listed: {limit.reason}")
            _print_json(replace(report, violations=report.violations[:_GRAVEST]).to_dict())
    else:
        print(report)
    if report.verdict is Verdict.UNDECIDED:
        return UNDECIDED
    return PROVEN if report.holds else REFUTED


def _undecided(arguments: argparse.Namespace, reason: str) -> int:
    note(reason)
    if arguments.json:
        _print_json({"verdict": Verdict.UNDECIDED, "reason": reason, "status": Status.UNKNOWN})
    return UNDECIDED


def _print_json(findings: dict[str, Any]) -> None:
    from exactlp.formats.certificate_json import write_json

    write_json(findings, text := io.StringIO())  # so that a limit leaves no half
    sys.stdout.write(text.getvalue())
