"""What `compare` and `techniques` share: flags that choose problems, and the progress lines."""

from __future__ import annotations

import argparse
import math
import signal
import sys
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import expected_answers, instances
from benchmarks.results import Record, Results, matches, problem_name

DEFAULT_LIMIT = 20.0


@dataclass(frozen=True)
class ProblemSet:
    name: str
    limit: float
    paths: dict[str, Path]  # by the problem's name
    expected: dict[str, list[str]]  # likewise


def problem_set(word: str) -> ProblemSet:
    """Read a FOLDER[:SECONDS] argument."""
    head, _, tail = word.rpartition(":")
    try:
        folder, limit = Path(head or word), float(tail) if head else DEFAULT_LIMIT
    except ValueError:
        folder, limit = Path(word), DEFAULT_LIMIT
    if not 0 < limit < math.inf:
        raise argparse.ArgumentTypeError(f"{tail} is not a time limit")
    if not folder.is_dir() or not (paths := instances(folder)):
        raise argparse.ArgumentTypeError(f"{folder} is not a folder of MPS or LP files")
    named, answers = {problem_name(path): path for path in paths}, expected_answers(folder)
    if len(named) < len(paths):
        raise argparse.ArgumentTypeError(f"two models in {folder} differ only in their suffixes")
    expected = {name: answers[path.name] for name, path in named.items() if path.name in answers}
    return ProblemSet(folder.resolve().name, limit, named, expected)


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    limit = f"models, and the limit for each run (default {DEFAULT_LIMIT:g})"
    add("sets", nargs="*", type=problem_set, metavar="FOLDER[:SECONDS]", help=limit)
    add("--only", nargs="+", metavar="PATTERN", help="problems, as in afiro 'pilot*' 'netlib/*'")
    add("--skip", nargs="+", default=[], metavar="PATTERN", help="leave these problems out")
    add("--jobs", type=int, default=1, metavar="N", help="runs at a time")
    add("--results", type=Path, metavar="TSV", help="append raw results; skip the runs that it has")
    add("--table", type=Path, metavar="FILE", help="also write the report here, as Markdown")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    arguments = parser.parse_args()
    names = [group.name for group in arguments.sets]
    if len(set(names)) < len(names):
        parser.error("two folders have the same name")
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if not names and not (arguments.results and arguments.results.is_file()):
        parser.error("give a folder, or --results with an existing file")
    for path in (arguments.results, arguments.table, getattr(arguments, "plot", None)):
        if path is not None and not path.parent.is_dir():
            parser.error(f"{path.parent} is not a folder")
    return arguments


def is_chosen(set_name: str, problem: str, arguments: argparse.Namespace) -> bool:
    names = [group.name for group in arguments.sets]
    return (
        (not names or set_name in names)
        and matches(set_name, problem, arguments.only or ["*"])
        and not matches(set_name, problem, arguments.skip)
    )


def chosen_records(
    results: Results, solvers: Container[str], arguments: argparse.Namespace
) -> list[Record]:
    """Return the results to report, or exit with code 2 if there are none."""
    records = [
        record
        for record in results.records.values()
        if record.solver in solvers and is_chosen(record.set, record.problem, arguments)
    ]
    if not records:
        say("no result matches these flags")
        raise SystemExit(2)
    return records


@contextmanager
def stoppable(arguments: argparse.Namespace) -> Iterator[None]:
    """Exit with code 130 on Ctrl-C. SIGTERM does the same, so that no solver outlives us."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        say("stopped" + "; the same command goes on" * bool(arguments.results))
        raise SystemExit(130) from None


def say(text: str) -> None:
    """Standard output is kept for the report."""
    print(text, file=sys.stderr, flush=True)


def announce(record: Record, done: int, total: int) -> None:
    words = " ".join(filter(None, (record.status, record.verdict, record.check)))
    name = f"{record.set}/{record.problem}"
    say(f"{done:4}/{total} {name:30} {record.solver:22} {record.wall:6.2f} s  {words}")


def conclude(report: str, faults: list[str], table: Path | None) -> int:
    """Print the report, with our wrong answers last, and return the exit code."""
    if faults:
        report += "\n**WRONG ANSWERS OF OURS**\n\n" + "".join(f"- {line}\n" for line in faults)
    print(report, end="")
    if table is not None:
        table.write_text(report, encoding="utf-8")
    return 1 if faults else 0
