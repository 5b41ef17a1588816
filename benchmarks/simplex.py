"""The exact simplex method with its default rule, beside `glpsol --exact`.

    python -m benchmarks simplex NETLIB_FOLDER [--method dual-simplex] [--seconds 10]

Whole processes are timed, in CPU seconds. GLPK runs only on the problems that exactlp finishes.
"""

from __future__ import annotations

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import (
    EXACTLP,
    expected_answers,
    instances,
    print_table,
    run_process,
    unzipped,
)
from benchmarks.peers import installed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", choices=["simplex", "dual-simplex"], default="simplex")
    parser.add_argument("--seconds", type=float, default=10, help="the limit for each process")
    arguments = parser.parse_args()
    paths, expected = instances(arguments.folder), expected_answers(arguments.folder)
    glpk = installed("GLPK").get("GLPK")
    solved: list[str] = []
    both: list[tuple[float, float]] = []

    def rows(scratch: Path) -> Iterator[list[object]]:
        for path in paths:
            model = unzipped(path, scratch)
            command = [*EXACTLP, "solve", model, "--method", arguments.method, "--json"]
            ours = run_process(command, arguments.seconds)
            if ours.timed_out:
                yield [model.stem, "", "time-out", ""]
                continue
            result = json.loads(ours.output)
            answer = [result["status"], result.get("objective", "")]
            if answer != expected.get(path.name, answer)[:2]:
                raise SystemExit(f"{path.name}: the answer is not the known one")
            solved.append(model.stem)
            cell: object = ""
            if glpk is not None:
                theirs = glpk(model, arguments.seconds)
                cell = theirs.measured.cpu_seconds if theirs.solved else theirs.status
                if theirs.solved:
                    both.append((ours.cpu_seconds, theirs.measured.cpu_seconds))
            yield [model.stem, result["statistics"]["iterations"], ours.cpu_seconds, cell]

    with tempfile.TemporaryDirectory() as folder:
        print_table(["Model", "Pivots", "exactlp CPU s", "GLPK CPU s"], rows(Path(folder)))
    print(f"\nSolved within {arguments.seconds:g} s each: {len(solved)} of {len(paths)}.")
    if both:
        own, peer = map(sum, zip(*both))
        print(f"Over the {len(both)} that both finish: {own:.1f} s and {peer:.1f} s for GLPK.")
        print(f"Ratio: {own / peer:.2f}.")


if __name__ == "__main__":
    main()
