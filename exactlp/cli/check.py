"""`exactlp check MODEL CERTIFICATE` and `exactlp check PROOF.vipr`."""

from __future__ import annotations

import argparse

from exactlp.cli.claim_flags import add_bound_flag
from exactlp.cli.read_flags import add_read_flags, read_limits, read_model
from exactlp.cli.terminal import PROVEN, REFUTED, UNDECIDED
from exactlp.errors import IncompleteCertificate, InputError, InvalidCertificate
from exactlp.files.checking import check, examine
from exactlp.rational import format_decimal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] MODEL CERTIFICATE\n       %(prog)s [options] PROOF.vipr"
    parser.add_argument("first", metavar="MODEL", help="the model that the claim is about")
    # With nargs="?", argparse would not allow a flag between the two paths.
    parser.add_argument(
        "second", metavar="CERTIFICATE", help="a JSON certificate or a VIPR proof"
    ).required = False
    add_bound_flag(parser, "require only that no point beats V, whatever the status")
    parser.add_argument(
        "--certificate", metavar="OUT", help="write the checked proof as .json, .vipr or .lean"
    )
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="check a long JSON proof on N processes"
    )
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    limits = read_limits(arguments)
    if arguments.first == arguments.second == "-":
        raise InputError("only one of the two files can come from standard input")
    if arguments.certificate is not None:
        from exactlp.files.certificates import ensure_certificate_path

        if arguments.second is None:
            raise InputError("--certificate needs the model too: check MODEL CERTIFICATE")
        ensure_certificate_path(arguments.certificate, None)
    try:
        if arguments.second is None:
            proven = check(arguments.first, bound=arguments.bound, limits=limits)
        else:
            problem = read_model(arguments, arguments.first)
            examined = examine(problem, arguments.second, arguments.bound, limits, arguments.jobs)
            proven = examined.proven
    except IncompleteCertificate as error:
        print(f"incomplete: {error}")
        return UNDECIDED
    except InvalidCertificate as error:
        print(f"invalid: {error}")
        return REFUTED
    value = proven.objective if proven.bound is None else proven.bound
    decimal = "" if value is None or value.denominator == 1 else f"  ~ {format_decimal(value)}"
    print(f"valid: {proven}{decimal}", flush=True)
    if arguments.certificate is not None:
        from exactlp.files.certificates import write_examined

        write_examined(examined, arguments.certificate, None)
    return PROVEN
