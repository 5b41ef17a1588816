"""The flags that ask for another claim than the optimum: `--bound` and `--all`."""

from __future__ import annotations

import argparse
import re
from typing import Any

from gmpy2 import mpq

from exactlp.certificate import Status
from exactlp.cli.terminal import PROVEN, REFUTED, UNDECIDED, note
from exactlp.errors import InputError
from exactlp.problem import Problem
from exactlp.rational import to_rational
from exactlp.result import Result


def add_bound_flag(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--bound", type=_number, metavar="V", help=help)
    # Before Python 3.14, argparse takes -5/2 and -1e3 for flags.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def add_claim_flags(parser: argparse.ArgumentParser) -> None:
    add_bound_flag(parser, "stop once it is settled whether any point beats V")
    parser.add_argument(
        "--all", action="store_true", help="list every optimal assignment of the integer columns"
    )
    parser.add_argument(
        "--solution-limit", type=int, metavar="N", help="with --all, give up past N (default 10000)"
    )


def list_all(arguments: argparse.Namespace, problem: Problem, keywords: dict[str, Any]) -> Result:
    from exactlp.analysis.solutions import DEFAULT_LIMIT, IncompleteList, solutions

    limit = DEFAULT_LIMIT if arguments.solution_limit is None else arguments.solution_limit
    try:
        return solutions(problem, limit=limit, **keywords).result
    except IncompleteList as error:
        note(str(error))
        return error.found.result


def exit_code(arguments: argparse.Namespace, result: Result) -> int:
    if arguments.bound is not None:
        return {False: PROVEN, True: REFUTED, None: UNDECIDED}[result.beats(arguments.bound)]
    is_cut_short = result.certificate.has_partial_list
    return UNDECIDED if is_cut_short or result.status is Status.UNKNOWN else PROVEN


def _number(text: str) -> mpq:
    try:
        return to_rational(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
