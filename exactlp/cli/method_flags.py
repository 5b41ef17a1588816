"""The flags that choose and limit a method, shared by the commands that solve."""

from __future__ import annotations

import argparse
from typing import Any

from exactlp.errors import InputError
from exactlp.options import option_names
from exactlp.solver import METHODS, solve
from exactlp.text import clipped


def add_time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=_seconds, metavar="S", help="give up, undecided, after S seconds"
    )


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        default="auto",
        choices=METHODS,
        metavar="M",
        help=f"{', '.join(METHODS)}; only auto, the default, takes floating-point guesses",
    )
    parser.add_argument("--pricing", metavar="P", help="a simplex pricing rule, such as dantzig")
    parser.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="an option of the method; an unknown key lists the known ones",
    )
    parser.add_argument(
        "--relax", action="store_true", help="drop integrality and logical constraints"
    )
    add_time_limit(parser)
    parser.add_argument("--node-limit", type=int, metavar="N", help="give up after N nodes")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seed of random choices")


def solve_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `solve` that the method flags stand for."""
    flags = ("method", "pricing", "relax", "time_limit", "node_limit", "seed")
    keywords = {flag: getattr(arguments, flag) for flag in flags}
    reserved = {"model", "method", *option_names(solve)}
    for option in arguments.option:
        key, equals, value = option.partition("=")
        key = key.strip().replace("-", "_")
        if not equals:
            raise InputError(f"--option takes KEY=VALUE, not '{clipped(option)}'")
        if key in reserved:
            hint = f"; use --{key.replace('_', '-')}" if key in flags else ""
            raise InputError(f"'{key}' cannot be set with --option{hint}")
        keywords[key] = value.strip()
    return keywords


def _seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected 0 or more seconds, not '{clipped(text)}'")
