"""`exactlp explain MODEL`."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import sys
from typing import Any

from exactlp.certificate import Status
from exactlp.cli.method_flags import add_method_flags, solve_keywords
from exactlp.cli.read_flags import add_read_flags, read_model
from exactlp.cli.terminal import PROVEN, READING, UNDECIDED, note, progress_display
from exactlp.errors import InputError, NotAvailable
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.run import LimitReached, Run
from exactlp.solver import solve
from exactlp.teaching.comparison import FIGURE_SUFFIXES, BitComparison, compare_bits
from exactlp.teaching.dialogue import Dialogue
from exactlp.teaching.explanation import Explanation, explain
from exactlp.teaching.notation import LAYOUTS
from exactlp.teaching.output.saving import SUFFIXES, ensure_output
from exactlp.teaching.output.trace import TraceWriter
from exactlp.teaching.tableau import Tableau
from exactlp.text import clipped

# In graces after the time limit: when the text stops, and when a file does. One call of
# matplotlib may still follow.
_TEXT, _FILE = 0.5, 1.1
_CLASHES = {
    "proof": ("interactive", "compare", "bits", "json"),
    "interactive": ("compare", "bits", "json", "output", "steps", "pricing", "time_limit"),
    "compare": ("bits", "json", "steps", "method"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="an MPS, LP or .ine file, gallery:NAME, or - for input"
    )
    add_method_flags(parser)
    parser.add_argument(
        "--output", metavar="FILE", help=f"also save a page, figure or notes: {' '.join(SUFFIXES)}"
    )
    parser.add_argument("--steps", type=int, metavar="N", help="abridge a run to N steps")
    parser.add_argument("--json", action="store_true", help="print every event and the certificate")
    parser.add_argument(
        "--bits", action="store_true", help="print the model's bit sizes instead of the run"
    )
    parser.add_argument(
        "--style", choices=LAYOUTS, default="tableau", help="the layout of a simplex basis"
    )
    parser.add_argument(
        "--proof", action="store_true", help="solve as solve does, and tell only the proof"
    )
    parser.add_argument("--interactive", action="store_true", help="make the pivots yourself")
    parser.add_argument(
        "--compare", metavar="M,M,...", help="compare these methods' bits; --output draws them"
    )
    parser.epilog = "A guess has no steps to show, so without --proof, auto means simplex here."
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    clock = Run(time_limit=arguments.time_limit)
    keywords = solve_keywords(arguments)
    _refuse_clashes(arguments, keywords)
    if arguments.output is not None:
        ensure_output(arguments.output, SUFFIXES if arguments.compare is None else FIGURE_SUFFIXES)
    try:
        with clock.finishing(READING):
            problem = read_model(arguments)
    except LimitReached as limit:
        note(f"{limit.reason} while reading")
        return UNDECIDED
    keywords["time_limit"] = clock.limit_left
    if arguments.interactive:
        results = [_converse(Tableau(problem, style=arguments.style, relax=arguments.relax))]
    elif arguments.bits:
        try:
            results = [_print_bits(arguments, problem, keywords)]
        except LimitReached as limit:
            note(f"{limit.reason} while computing the bounds")
            return UNDECIDED
    else:
        shown, results = _record(arguments, problem, keywords)
        if not _present(arguments, shown, results[-1], clock):
            return UNDECIDED
    return UNDECIDED if any(result.status is Status.UNKNOWN for result in results) else PROVEN


def _refuse_clashes(arguments: argparse.Namespace, keywords: dict[str, Any]) -> None:
    for key in ("steps", "style"):
        if key in keywords:
            raise InputError(f"'{key}' cannot be set with --option; use --{key}")
    if arguments.bits and (arguments.output is not None or arguments.steps is not None):
        raise InputError("--bits prints a report, so it goes with neither --output nor --steps")
    for mode, flags in _CLASHES.items():
        given = [f for f in (mode, *flags) if _is_given(getattr(arguments, f))]
        if given[:1] == [mode] and len(given) > 1:
            raise InputError(f"--{mode} does not go with --{given[1].replace('_', '-')}")
    if arguments.interactive:
        if arguments.model == "-":
            raise InputError("--interactive reads pivots from standard input, so MODEL cannot be -")
        if arguments.method not in ("auto", "simplex", "dual-simplex"):
            raise InputError(f"--interactive makes pivots, and '{arguments.method}' has none")
        if any(option.partition("=")[0].strip() != "textbook" for option in arguments.option):
            raise InputError("--interactive does not go with --option")


def _is_given(value: Any) -> bool:
    return value is not None and value is not False and value != "auto"


def _record(
    arguments: argparse.Namespace, problem: Problem, keywords: dict[str, Any]
) -> tuple[Explanation | BitComparison, list[Result]]:
    if arguments.compare is not None:
        del keywords["method"]
        with progress_display() as progress:
            compared = compare_bits(problem, arguments.compare, progress=progress, **keywords)
        return compared, [run.result for run in compared.runs.values()]
    if arguments.proof:
        clock = Run(time_limit=keywords["time_limit"])
        with progress_display() as progress:
            result = solve(problem, progress=progress, **keywords)
        return explain(result, steps=arguments.steps, time_limit=clock.limit_left), [result]
    keywords |= {"steps": arguments.steps, "style": arguments.style}
    if arguments.json:
        writer = TraceWriter(sys.stdout)
        explanation = explain(problem, observer=writer, **keywords)
        writer.finish(explanation.result)
    else:
        with progress_display() as progress:
            explanation = explain(problem, progress=progress, **keywords)
    return explanation, [explanation.result]


def _present(
    arguments: argparse.Namespace, shown: Explanation | BitComparison, last: Result, clock: Run
) -> bool:
    """Print and save within the command's limit. Return whether there was time for the file."""
    clock.note_stop(_reason(last))
    if not arguments.json:
        with clock.finishing(_TEXT):
            text = str(shown)
        print(text)
    try:
        if arguments.output is not None:
            with clock.finishing(_FILE):
                shown.save(arguments.output)
    except NotAvailable as error:
        note(str(error))
        return False
    return True


def _reason(result: Result) -> str | None:
    return result.reason if result.status is Status.UNKNOWN else None


def _converse(tableau: Tableau) -> Result:
    """Piped lines are echoed, so that the output reads as a terminal's would."""
    dialogue = Dialogue(tableau)
    is_typed = sys.stdin is not None and sys.stdin.isatty()
    if is_typed:
        with contextlib.suppress(ImportError):
            importlib.import_module("readline")  # line editing for `input`
    if hasattr(sys.stdin, "reconfigure"):
        sys.stdin.reconfigure(errors="replace")
    print(dialogue.greeting())
    while sys.stdin is not None and not dialogue.is_over:
        try:
            line = input("\n> ")
        except EOFError:
            print()
            break
        if not is_typed:
            print(clipped(line.strip(), 200))
        if reply := dialogue.reply(line):
            print(reply)
    return dialogue.tableau.result


def _print_bits(
    arguments: argparse.Namespace, problem: Problem, keywords: dict[str, Any]
) -> Result:
    from exactlp.bits import report
    from exactlp.formats.certificate_json import write_json

    clock = Run(time_limit=keywords["time_limit"])
    keywords["relax"] = True  # the report is about vertices
    with progress_display() as progress:
        result = solve(problem, progress=progress, **keywords)
    clock.note_stop(_reason(result))
    with clock.finishing(_TEXT):
        sizes = report(problem, result, time_limit=clock.limit_left)
    if arguments.json:
        write_json(sizes.to_json(), sys.stdout)
    else:
        print(sizes)
    return result
