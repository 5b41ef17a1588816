"""Solve a model of a million non-zeros under memory caps (Linux).

    python -m benchmarks memory_caps [--caps 100 400] [--model FILE]

Each run must give its answer, or say "out of memory" once and exit with code 3.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import stress_models
from benchmarks.measure import EXACTLP, Measured, print_row, print_table, run_process

CAPS = (100, 150, 200, 300, 400, 500, 700, 1024, 2048)  # MiB of address space


def judged(done: Measured) -> str:
    if done.code == 0 and "proven" in done.output and not done.errors:
        return "answer"
    if done.code == 3 and done.errors.count("\n") == 1 and "out of memory" in done.errors:
        return done.errors.strip()
    return f"FAULT: exit {done.code}, {(done.errors or done.output)[-300:]!r}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--caps", type=int, nargs="+", default=CAPS, metavar="MIB")
    parser.add_argument("--model", type=Path, help="solve this file instead")
    arguments = parser.parse_args()
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        model = (arguments.model or Path(folder, "million.lp")).resolve()
        if arguments.model is None:
            model.write_text("\n".join(stress_models.packing(100_000, is_easy=True)) + "\n")
        print_table(["Cap (MiB)", "CPU s", "Outcome"])
        for cap in arguments.caps:
            shell = ["sh", "-c", f'ulimit -v {cap * 1024}; exec "$@"', "sh"]
            done = run_process([*shell, *EXACTLP, "solve", model], timeout=300)
            outcome = judged(done)
            print_row([cap, done.cpu_seconds, outcome])
            faults += outcome.startswith("FAULT")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
