"""Time whole processes, and print tables."""

from __future__ import annotations

import gzip
import math
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

EXACTLP = (sys.executable, "-m", "exactlp")
ROOT = Path(__file__).resolve().parents[1]

_running: set[int] = set()  # process ids
_stopping = threading.Event()


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float  # peak resident memory
    code: int
    output: str
    errors: str
    timed_out: bool


def run_process(
    command: Sequence[str | Path],
    timeout: float = 120,
    *,
    output_to: Path | None = None,
    home: Path = ROOT,
) -> Measured:
    """Run a command in an empty folder, and kill it after `timeout` seconds.

    With `output_to`, standard output stays in that file and is not read. A Python program
    imports exactlp from the folder `home`.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        open(output_to, "wb") if output_to else tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(home)},
        )
        _running.add(process.pid)
        timer = threading.Timer(0 if _stopping.is_set() else timeout, _kill, [process.pid])
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        _running.discard(process.pid)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Measured(
            seconds,
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
            process.returncode,
            "" if output_to else output.read().decode(errors="replace"),
            errors.read().decode(errors="replace"),
            seconds >= timeout,
        )


def kill_running() -> None:
    """Kill what `run_process` has started in any thread, and whatever it starts from now on."""
    _stopping.set()
    for pid in list(_running):
        _kill(pid)


def _kill(pid: int) -> None:
    # Popen.kill might reap the process, and its resource usage would be lost.
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGKILL)


def instances(folder: Path) -> list[Path]:
    """The model files in a folder, by name."""
    names = (path for path in folder.resolve().iterdir() if {".mps", ".lp"} & set(path.suffixes))
    return sorted(names)


def expected_answers(folder: Path) -> dict[str, list[str]]:
    """File name -> [status, objective, note], from the folder's expected.tsv if it has one.

    A gzipped file's line also stands for its unzipped copy.
    """
    table = folder / "expected.tsv"
    lines = table.read_text(encoding="utf-8").splitlines()[1:] if table.exists() else []
    answers = {cells[0]: [*cells[1:], "", ""][:3] for cells in (line.split("\t") for line in lines)}
    return {name.removesuffix(".gz"): answer for name, answer in answers.items()} | answers


def unzipped(path: Path, folder: Path) -> Path:
    """Return a plain copy of a gzipped file, made in `folder`; any other file as it is."""
    if path.suffix != ".gz":
        return path.resolve()
    with gzip.open(path) as source, open(folder / path.stem, "wb") as target:
        shutil.copyfileobj(source, target)
    return folder / path.stem


def best_in_turns(timers: Sequence[Callable[[], Any]], rounds: int) -> list[Any]:
    """Each timer's least result. They take turns, since a shared machine's speed drifts."""
    return [min(column) for column in zip(*([timer() for timer in timers] for _ in range(rounds)))]


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


def format_row(cells: Iterable[object]) -> str:
    """One row of a Markdown table; floats get three significant digits."""
    texts = (
        (f"{cell:.0f}" if cell >= 1000 else f"{cell:.3g}") if isinstance(cell, float) else str(cell)
        for cell in cells
    )
    return "| " + " | ".join(text.replace("|", "\\|") for text in texts) + " |\n"


def format_table(header: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> str:
    return format_row(header) + "|" + "---|" * len(header) + "\n" + "".join(map(format_row, rows))


def print_row(cells: Iterable[object]) -> None:
    print(format_row(cells), end="", flush=True)


def print_table(header: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> None:
    """Print a Markdown table, row by row as `rows` yields them."""
    print("\n" + format_table(header), end="", flush=True)
    for row in rows:
        print_row(row)
