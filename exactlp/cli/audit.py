"""`exactlp audit MODEL SOLUTION...`"""

from __future__ import annotations

import argparse
import sys
from typing import Any

from exactlp.auditing import Verdict, audit
from exactlp.auditing.entry import checked_tolerance
from exactlp.certificate import Status
from exactlp.cli.method_flags import add_time_limit
from exactlp.cli.read_flags import add_read_flags, read_limits, read_model
from exactlp.cli.saving import save
from exactlp.cli.terminal import (
    PROVEN,
    READING,
    REFUTED,
    UNDECIDED,
    note,
    progress_display,
)
from exactlp.errors import InputError
from exactlp.run import LimitReached, Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="the model that the solver was given")
    parser.add_argument(
        "solutions",
        nargs="+",
        metavar="SOLUTION",
        help="the files of one run (values, duals, basis) from HiGHS, Gurobi, CPLEX, SCIP, "
        "SoPlex, CBC or GLPK, or a list of names and values",
    )
    parser.add_argument(
        "--tolerance",
        metavar="T",
        help="for violations and for the value, relative above 1 (default: 1e-6)",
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
    if [arguments.model, *arguments.solutions].count("-") > 1:
        raise InputError("only one file can come from standard input")
    try:
        with clock.finishing(READING):
            problem = read_model(arguments)
    except LimitReached as limit:
        reason = f"{limit.reason} while reading"
        note(reason)
        if arguments.json:
            _print_json({"verdict": Verdict.UNDECIDED, "reason": reason, "status": Status.UNKNOWN})
        return UNDECIDED
    if arguments.certificate is not None:
        from exactlp.files import certificates

        certificates.ensure_certificate_path(arguments.certificate, problem)
    with progress_display() as progress:
        report = audit(
            problem,
            *arguments.solutions,
            tolerance=tolerance,
            time_limit=clock.limit_left,
            limits=read_limits(arguments),
            progress=progress,
        )
    if arguments.certificate is not None:
        save(report, arguments.certificate, clock)
    if arguments.json:
        _print_json(report.to_dict())
    else:
        print(report)
    if report.verdict is Verdict.UNDECIDED:
        return UNDECIDED
    return PROVEN if report.holds else REFUTED


def _print_json(findings: dict[str, Any]) -> None:
    from exactlp.formats.certificate_json import write_json

    write_json(findings, sys.stdout)
