"""`exactlp batch`: solve or audit many models."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections.abc import Iterator
from typing import Any

from exactlp.batch import Batch, Entry, audit_batch, solve_batch
from exactlp.batch.entries import ERROR, FAILED
from exactlp.batch.runner import Listener
from exactlp.certificate import Status
from exactlp.cli.method_flags import add_method_flags, solve_keywords
from exactlp.cli.read_flags import add_read_flags, read_keywords
from exactlp.cli.terminal import BAD_INPUT, PROVEN, REFUTED, UNDECIDED, note
from exactlp.errors import InputError
from exactlp.text import clipped, printable

_LISTED = 20
_HOLDING = (None, "exact", "accurate")
_OWN_KEYWORDS = {"models", "output", *(solve_batch.__kwdefaults__ or ())}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", nargs="+", metavar="MODEL_OR_FOLDER")
    parser.add_argument(
        "--output",
        required=True,
        metavar="DIR",
        help="the folder for certificates and summary.csv; a second run resumes from it",
    )
    parser.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument(
        "--solutions", metavar="DIR", help="audit the answers in this folder: a.sol for a.mps"
    )
    parser.add_argument("--tolerance", metavar="T", help="of the audit (default: 1e-6)")
    add_method_flags(parser)
    add_read_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    try:
        with _progress_bar() as progress:
            batch = _batch(arguments, progress)
    except KeyboardInterrupt:
        note("interrupted; finished models are kept, and the same command resumes")
        return UNDECIDED
    troubled = [entry for entry in batch.values() if _code(entry) != PROVEN]
    for entry in troubled[:_LISTED]:
        cause = f": {printable(entry.message)}" if entry.message else ""
        print(f"{clipped(entry.name)}: {entry.verdict or entry.status}{cause}")
    if len(troubled) > _LISTED:
        print(f"... and {len(troubled) - _LISTED:,} more")
    resumed = sum(entry.resumed for entry in batch.values())
    print(f"{batch}{f' ({resumed:,} from an earlier run)' if resumed else ''}")
    print(f"summary: {printable(str(batch.summary))}")
    return min(map(_code, troubled), default=PROVEN)


def _batch(arguments: argparse.Namespace, progress: Listener | None) -> Batch:
    keywords = solve_keywords(arguments)
    shared: dict[str, Any] = {
        "jobs": arguments.jobs,
        "scheduler": arguments.scheduler,
        "time_limit": keywords.pop("time_limit"),
        "progress": progress,
        **read_keywords(arguments),
    }
    if taken := keywords.keys() & _OWN_KEYWORDS:
        raise InputError(f"'{min(taken)}' cannot be set with --option")
    if arguments.solutions is None:
        if arguments.tolerance is not None:
            raise InputError("--tolerance belongs to an audit, which needs --solutions")
        return solve_batch(arguments.models, arguments.output, **shared, **keywords)
    if keywords.pop("method") != "auto" or any(keywords.values()):
        raise InputError("an audit (--solutions) takes no method flags other than --time-limit")
    if arguments.tolerance is not None:
        shared["tolerance"] = arguments.tolerance
    return audit_batch(arguments.models, arguments.solutions, arguments.output, **shared)


def _code(entry: Entry) -> int:
    if entry.status == ERROR:
        return BAD_INPUT
    if entry.verdict not in _HOLDING:
        return UNDECIDED if entry.verdict == "undecided" else REFUTED
    is_open = entry.verdict is None and entry.status in (FAILED, Status.UNKNOWN)
    return UNDECIDED if is_open else PROVEN


@contextlib.contextmanager
def _progress_bar() -> Iterator[Listener | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        TextColumn,
        TimeElapsedColumn,
    )

    last = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), last)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)

        def show(entry: Entry, done: int, total: int) -> None:
            text = f"{clipped(entry.name, 30)}: {entry.verdict or entry.status}"
            bar.update(task, completed=done, total=total, description=text)

        yield show
