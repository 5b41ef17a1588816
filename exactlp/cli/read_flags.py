"""The flags that govern reading, shared by the commands."""

from __future__ import annotations

import argparse
import os
from typing import Any

from exactlp.errors import InputError
from exactlp.formats.limits import UNITS, ReadLimits
from exactlp.formats.models import FORMATS, read_problem
from exactlp.problem import Problem
from exactlp.rational import parse_rational
from exactlp.text import clipped

GALLERY = "gallery:"


def add_read_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--model-format", choices=FORMATS, help="the model's format (default: by its content)"
    )
    group.add_argument(
        "--literal",
        action="store_true",
        help="read a limit such as 1e30 as that number, not as infinity",
    )
    group.add_argument(
        "--read-limit",
        action="append",
        default=[],
        type=_limit,
        metavar="KEY=N",
        help=f"change a limit on input files: {', '.join(UNITS)}",
    )


def read_limits(arguments: argparse.Namespace) -> ReadLimits:
    return ReadLimits(**dict(arguments.read_limit))


def read_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `read_problem` that the flags stand for."""
    return {
        "format": arguments.model_format,
        "literal": arguments.literal,
        "limits": read_limits(arguments),
    }


def read_model(arguments: argparse.Namespace, path: str | None = None) -> Problem:
    """Read `path`, or else `arguments.model`, as the flags say."""
    path = arguments.model if path is None else path
    if path.startswith(GALLERY) and not os.path.exists(path):
        from exactlp import gallery

        return gallery.load(path.removeprefix(GALLERY)).to_problem()
    return read_problem(path, **read_keywords(arguments))


def _limit(text: str) -> tuple[str, int]:
    key, _, value = text.partition("=")
    if key.strip() not in UNITS:
        raise argparse.ArgumentTypeError(
            f"'{clipped(key)}' is not a limit; the limits are {', '.join(UNITS)}"
        )
    try:
        number = parse_rational(value.strip(), max_digits=30, max_exponent=30)
    except InputError:
        number = None
    if number is None or number < 1 or number.denominator != 1:
        raise argparse.ArgumentTypeError(
            f"expected {key}=N with a positive integer such as 4e9, not '{clipped(text)}'"
        )
    return key.strip(), int(number)
