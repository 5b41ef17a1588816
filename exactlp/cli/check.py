"""`exactlp check MODEL CERTIFICATE` and `exactlp check PROOF.vipr`."""

from __future__ import annotations

import argparse

from exactlp.cli.read_flags import add_read_flags, read_limits, read_model
from exactlp.cli.terminal import PROVEN, REFUTED, UNDECIDED
from exactlp.errors import IncompleteCertificate, InputError, InvalidCertificate
from exactlp.files.certificates import check
from exactlp.rational import format_decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] MODEL CERTIFICATE\n       %(prog)s [options] PROOF.vipr"
    parser.add_argument("first", metavar="MODEL", help="the model that the claim is about")
    # With nargs="?", argparse would not allow a flag between the two paths.
    parser.add_argument(
        "second", metavar="CERTIFICATE", help="a JSON certificate or a VIPR proof"
    ).required = False
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    limits = read_limits(arguments)
    if arguments.first == arguments.second == "-":
        raise InputError("only one of the two files can come from standard input")
    try:
        if arguments.second is None:
            proven = check(arguments.first, limits=limits)
        else:
            proven = check(read_model(arguments, arguments.first), arguments.second, limits=limits)
    except IncompleteCertificate as error:
        print(f"incomplete: {error}")
        return UNDECIDED
    except InvalidCertificate as error:
        print(f"invalid: {error}")
        return REFUTED
    is_whole = proven.objective is None or proven.objective.denominator == 1
    decimal = "" if is_whole else f"  ~ {format_decimal(proven.objective)}"
    print(f"valid: {proven}{decimal}")
    return PROVEN
