"""`exactlp convert IN OUT`: write a model in another format."""

from __future__ import annotations

import argparse

from exactlp.cli.read_flags import add_read_flags, read_model
from exactlp.cli.terminal import PROVEN, note
from exactlp.formats.models import output_format, write_problem
from exactlp.formats.output import ensure_writable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="IN", help="an MPS, LP or .ine file; - is standard input")
    parser.add_argument(
        "output",
        metavar="OUT",
        help="a name ending in .mps or .lp, optionally with .gz, .bz2 or .xz; - is standard output",
    )
    parser.add_argument("--to", choices=("mps", "lp"), help="the format of OUT, whatever its name")
    parser.add_argument(
        "--integer-rows",
        action="store_true",
        help="scale rows to integers, for solvers that cannot read p/q; the optimum is kept",
    )
    parser.add_argument("--dual", action="store_true", help="write the dual LP instead")
    parser.add_argument("--relax", action="store_true", help="take the LP relaxation")
    parser.add_argument(
        "--constant-column",
        action="store_true",
        help="write the objective's constant as a column fixed at 1, which every solver reads",
    )
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    format = output_format(arguments.output, arguments.to)
    ensure_writable(arguments.output)
    problem = read_model(arguments)
    if arguments.relax:
        problem = problem.relaxation()
    if arguments.dual:
        from exactlp.analysis.duality import dual

        problem = dual(problem).to_problem()
    if write_problem(
        problem,
        arguments.output,
        format=format,
        integer_rows=arguments.integer_rows,
        constant_column=arguments.constant_column,
    ):
        note(
            "note: some numbers are written as p/q; for floating-point solvers, use --integer-rows"
        )
    if problem.constant and format == "lp" and not arguments.constant_column:
        note(
            "note: Gurobi and GLPK do not read an objective constant in the LP format; "
            "for them, use --constant-column"
        )
    return PROVEN
