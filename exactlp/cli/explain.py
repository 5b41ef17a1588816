"""`exactlp explain MODEL`."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from exactlp.certificate import Status
from exactlp.cli.method_flags import add_method_flags, solve_keywords
from exactlp.cli.read_flags import add_read_flags, read_model
from exactlp.cli.terminal import PROVEN, READING, UNDECIDED, note, progress_display
from exactlp.errors import InputError
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.run import LimitReached, Run
from exactlp.teaching.explanation import SUFFIXES, ensure_output, explain
from exactlp.teaching.output.trace import TraceWriter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="an MPS, LP or .ine file, or - for input")
    add_method_flags(parser)
    parser.add_argument(
        "--output", metavar="FILE", help=f"also save a page, figure or notes: {' '.join(SUFFIXES)}"
    )
    parser.add_argument("--steps", type=int, metavar="N", help="abridge a run to N steps")
    parser.add_argument("--json", action="store_true", help="print every event and the certificate")
    parser.add_argument(
        "--bits", action="store_true", help="print the model's bit sizes instead of the run"
    )
    parser.epilog = "A guess has no steps to show, so the method auto means simplex here."
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    clock = Run(time_limit=arguments.time_limit)
    keywords = solve_keywords(arguments)
    if "steps" in keywords:
        raise InputError("'steps' cannot be set with --option; use --steps")
    if arguments.bits and (arguments.output is not None or arguments.steps is not None):
        raise InputError("--bits prints a report, so it goes with neither --output nor --steps")
    if arguments.output is not None:
        ensure_output(arguments.output)
    try:
        with clock.finishing(READING):
            problem = read_model(arguments)
    except LimitReached as limit:
        note(f"{limit.reason} while reading")
        return UNDECIDED
    keywords["time_limit"] = clock.limit_left
    result = (_print_bits if arguments.bits else _print_run)(arguments, problem, keywords)
    return UNDECIDED if result.status is Status.UNKNOWN else PROVEN


def _print_run(arguments: argparse.Namespace, problem: Problem, keywords: dict[str, Any]) -> Result:
    if arguments.json:
        writer = TraceWriter(sys.stdout)
        explanation = explain(problem, steps=arguments.steps, observer=writer, **keywords)
        writer.finish(explanation.result)
    else:
        with progress_display() as progress:
            explanation = explain(problem, steps=arguments.steps, progress=progress, **keywords)
        print(explanation)
    if arguments.output is not None:
        explanation.save(arguments.output)
    return explanation.result


def _print_bits(
    arguments: argparse.Namespace, problem: Problem, keywords: dict[str, Any]
) -> Result:
    from exactlp.bits import report
    from exactlp.formats.certificate_json import write_json
    from exactlp.solver import solve

    clock = Run(time_limit=keywords["time_limit"])
    keywords["relax"] = True  # the report is about vertices
    with progress_display() as progress:
        result = solve(problem, progress=progress, **keywords)
    sizes = report(problem, result, time_limit=clock.limit_left)
    if arguments.json:
        write_json(sizes.to_json(), sys.stdout)
    else:
        print(sizes)
    return result
