"""`--repair` and its weights."""

from __future__ import annotations

import argparse
from typing import Any

from exactlp.errors import InputError
from exactlp.problem import Problem
from exactlp.text import clipped


def add_repair_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--repair",
        action="store_true",
        help="find the least change of sides and bounds that makes an infeasible model feasible",
    )
    parser.add_argument(
        "--weight",
        action="append",
        default=[],
        metavar="NAME=W",
        help="for --repair: the price of moving a row's or a column's limits by 1 (default: 1); "
        "inf forbids it",
    )


def repair_weights(arguments: argparse.Namespace) -> dict[Any, str]:
    weights = {}
    for text in arguments.weight:
        name, equals, weight = text.rpartition("=")
        if not equals:
            raise InputError(f"--weight takes NAME=W, such as steel=5, not '{clipped(text)}'")
        weights[name] = weight
    return weights


def check_repair_flags(arguments: argparse.Namespace, problem: Problem) -> None:
    """Refuse a bad weight before the solve, not after it."""
    if arguments.weight:
        from exactlp.analysis.repair_weights import limit_weights

        if not arguments.repair:
            raise InputError("--weight belongs to --repair")
        limit_weights(problem, repair_weights(arguments))
