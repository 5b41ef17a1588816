"""Time Lean on exported proofs.

    python -m benchmarks lean MODEL... [--bound V] [--all]

A model is a file, or a call of a generator in combinatorial.py, such as "ramsey(3,4,9)". Each line
has the proof's size, the file's own estimate, and what Lean took. It needs POSIX.
"""

from __future__ import annotations

import argparse
import ast
import os
import re
import subprocess
import tempfile
from pathlib import Path

import exactlp
from benchmarks import combinatorial


def load(name: str) -> exactlp.Model:
    if call := re.fullmatch(r"(\w+)\((.*)\)", name):
        model: exactlp.Model = getattr(combinatorial, call[1])(*ast.literal_eval(f"[{call[2]}]"))
        return model
    return exactlp.read(name)


def measure(path: Path) -> str:
    """Run Lean on a file, and describe its verdict, its CPU time and its peak memory."""
    with subprocess.Popen(["lean", path], stdout=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    verdict = "accepted" if not status and "sorryAx" not in output else "REJECTED"
    return f"{verdict} in {usage.ru_utime + usage.ru_stime:.0f} s, {usage.ru_maxrss >> 10:,} MiB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--bound")
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--estimate", action="store_true", help="do not run Lean")
    arguments = parser.parse_args()
    for name in arguments.models:
        model = load(name)
        found = (
            exactlp.solutions(model).result
            if arguments.all
            else exactlp.solve(model, bound=arguments.bound)
        )
        holders = found.certificate.outcome, found.certificate.solutions
        steps = sum([len(proof.steps) for h in holders if (proof := getattr(h, "proof", None))])
        line = f"{name}: {found.problem.nonzero_count:,} non-zeros, {steps:,} steps"
        with tempfile.TemporaryDirectory() as folder:
            path = exactlp.write_certificate(found, Path(folder, "Answer.lean"))
            if estimate := re.search(r"takes about ([\d,]+) sec", path.read_text("utf-8")[:1000]):
                line += f", {path.stat().st_size >> 10:,} KiB, estimated {estimate[1]} s"
                line += "" if arguments.estimate else f", {measure(path)}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
