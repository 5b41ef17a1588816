"""How long after its time limit, or after Ctrl-C, each command and method ends.

    python -m benchmarks overrun [--limits 1 5] [--interrupt] [--only WORD]

The promise is 2 s after a limit and 1 s after Ctrl-C. On a busy machine, go by the CPU time that
is spent after the limit, which only Linux reports.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from benchmarks import stress_models
from benchmarks.measure import EXACTLP, print_row, print_table
from exactlp.solver import INTEGER_METHODS, METHODS

MODELS = {
    "long.lp": lambda: stress_models.square(30, 3000),
    "conflict.lp": lambda: stress_models.square(12, 3000, infeasible=True),
    "rows.lp": lambda: stress_models.diagonal(100_000),
    "million.lp": lambda: stress_models.packing(100_000),
    "million_integer.lp": lambda: stress_models.as_integer(stress_models.packing(100_000), 100_000),
    "long_integer.lp": lambda: stress_models.as_integer(stress_models.square(30, 3000), 30),
    "integer.lp": lambda: stress_models.market_split(7),
}
RUNS = [
    *(f"solve {model} --method {method}" for model in ("long.lp", "rows.lp") for method in METHODS),
    *(f"solve integer.lp --method {method} --certificate p.json" for method in INTEGER_METHODS),
    "solve integer.lp --jobs 2",
    "solve integer.lp --all",
    *(f"solve {model}" for model in ("million.lp", "million_integer.lp", "long_integer.lp")),
    "solve rows.lp --sensitivity --json",
    "solve long.lp --derivation",
    "solve conflict.lp --conflict",
    "solve conflict.lp --repair",
    *(f"audit {model} {model}.sol" for model in ("long.lp", "rows.lp", "integer.lp")),
    "audit million.lp million.lp.sol --json",
    *(f"explain {model}" for model in ("long.lp", "rows.lp", "integer.lp")),
    "explain long.lp --bits",
    "batch long.lp --output out --jobs 1",
]
_PATIENCE_SECONDS = 30


def overrun(words: str, limit: float, interrupt: bool, folder: str) -> tuple[float, float, int]:
    """Return the seconds of wall and CPU time that a command took after `limit`, and its code."""
    command = [*EXACTLP, *words.split(), *([] if interrupt else ["--time-limit", str(limit)])]
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    started, process = time.perf_counter(), subprocess.Popen(command, cwd=folder, **silent)
    cpu_at_limit = []

    def at_limit() -> None:
        with contextlib.suppress(OSError):
            fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
            cpu_at_limit.append((int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"))
        if interrupt:
            os.kill(process.pid, signal.SIGINT)

    timers = [
        threading.Timer(limit, at_limit),
        threading.Timer(limit + _PATIENCE_SECONDS, os.kill, [process.pid, signal.SIGKILL]),
    ]
    for timer in timers:
        timer.start()
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - started - limit
    for timer in timers:
        timer.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    is_known = cpu_at_limit and "--jobs" not in words  # else the work is in other processes
    cpu = usage.ru_utime + usage.ru_stime - cpu_at_limit[0] if is_known else 0.0
    return wall, cpu, process.returncode


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--limits", type=float, nargs="+", default=[1, 5])
    parser.add_argument("--interrupt", action="store_true", help="press Ctrl-C instead")
    parser.add_argument("--only", default="", help="run the commands that contain this text")
    arguments = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    runs = [words for words in RUNS if arguments.only in words]
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in MODELS.items():
            if any(name in words.split() for words in runs):
                text = "\n".join(lines()) + "\n"
                Path(folder, name).write_text(text)
                columns = dict.fromkeys(re.findall(r"\b[xst]\d+", text))
                Path(folder, f"{name}.sol").write_text("".join(f"{x} 1\n" for x in columns))
        print_table(["Limit (s)", "Wall s after", "CPU s after", "Exit code", "Command"])
        for words in runs:
            for limit in arguments.limits:
                wall, cpu, code = overrun(words, limit, arguments.interrupt, folder)
                print_row([f"{limit:g}", f"{wall:.2f}", f"{cpu:.2f}", code, words])
                measured.append((wall, cpu, words))
    print()
    for column, clock in enumerate(("wall", "CPU")):
        worst = max(measured, key=lambda row: row[column])
        print(f"Worst overrun, {clock} time: {worst[column]:.2f} s ({worst[2]})")


if __name__ == "__main__":
    main()
