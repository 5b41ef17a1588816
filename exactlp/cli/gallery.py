"""`exactlp gallery [NAME]`: list the built-in models, or print one in the LP format."""

from __future__ import annotations

import argparse

from exactlp import gallery
from exactlp.cli.read_flags import GALLERY
from exactlp.cli.terminal import PROVEN
from exactlp.formats.models import write_problem
from exactlp.report.columns import aligned


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="print this model in the LP format")
    parser.epilog = f"In place of a model's file, the other commands take {GALLERY}NAME."


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        print(*aligned(list(gallery.contents().items()), "<<"), sep="\n")
        print(f"Use one as in: exactlp explain {GALLERY}klee-minty-3 --option textbook=true")
    else:
        model = gallery.load(arguments.name.removeprefix(GALLERY))
        write_problem(model.to_problem(), "-", format="lp")
    return PROVEN
