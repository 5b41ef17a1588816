"""`exactlp check MODEL CERTIFICATE` and `exactlp check PROOF.vipr`."""

from __future__ import annotations

import argparse

from exactlp.cli.read_flags import add_read_flags, read_limits, read_model
from exactlp.cli.terminal import PROVEN, REFUTED, UNDECIDED
from exactlp.errors import IncompleteCertificate, InputError, InvalidCertificate
from exactlp.files.certificates import check
from exactlp.rational import format_decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model",
        metavar="MODEL",
        nargs="?",
        help="the model that the claim is about; a VIPR proof can do without",
    )
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="a JSON certificate or a VIPR proof"
    )
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    limits = read_limits(arguments)
    if arguments.model == arguments.certificate == "-":
        raise InputError("only one of the two files can come from standard input")
    try:
        if arguments.model is None:
            proven = check(arguments.certificate, limits=limits)
        else:
            proven = check(read_model(arguments), arguments.certificate, limits=limits)
    except IncompleteCertificate as error:
        print(f"incomplete: {error}")
        return UNDECIDED
    except InvalidCertificate as error:
        print(f"invalid: {error}")
        return REFUTED
    is_whole = proven.objective is None or proven.objective.denominator == 1
    decimal = "" if is_whole else f" (about {format_decimal(proven.objective)})"
    print(f"valid: {proven}{decimal}")
    return PROVEN
