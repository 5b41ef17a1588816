"""Seidel's algorithm on few variables and many rows: `python -m benchmarks.few_variables`.

Times are CPU seconds. "In process" includes the check. A peer's time is its whole process, and
"Command" is ours measured the same way, reading the file too. `--all` gives the peers every
model; by default they get the two with 2 or 3 variables and 100,000 rows.
"""

from __future__ import annotations

import argparse
import json
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from math import isqrt
from pathlib import Path

from gmpy2 import mpq

import exactlp
from benchmarks.measure import EXACTLP, print_table, run_process
from benchmarks.peers import Answer, installed
from exactlp.problem import Problem, Sense, sparse, unique_names

TIMEOUT = 20
PEERS = ("SoPlex", "QSopt_ex", "HiGHS")


def tangent_planes(n: int, m: int) -> Problem:
    """Rows nearly tangent to the unit sphere, so that hardly any is redundant."""
    rng = random.Random(n)
    normals = [[round(rng.gauss(0, 10**6)) for _ in range(n)] for _ in range(m)]
    return Problem(
        sense=Sense.MINIMIZE,
        costs=tuple(mpq(rng.randint(1, 100)) for _ in range(n)),
        rows=tuple(sparse(dict(enumerate(map(mpq, a)))) for a in normals),
        row_lower=(None,) * m,
        row_upper=tuple(mpq(isqrt(sum(v * v for v in a)) + 1) for a in normals),
        column_lower=(None,) * n,
        column_upper=(None,) * n,
        integer=(False,) * n,
        row_names=unique_names([None] * m, "r"),
        column_names=unique_names([None] * n, "x"),
    )


def time_seidel(problem: Problem) -> tuple[float, mpq]:
    """Return the median time over three seeds, and the optimum."""
    seconds, optima = [], set()
    for seed in range(3):
        fresh = problem.replace(costs=problem.costs)  # drops what the checker has cached
        started = time.process_time()
        optima.add(exactlp.solve(fresh, "seidel", seed=seed).objective)
        seconds.append(time.process_time() - started)
    assert len(optima) == 1
    return statistics.median(seconds), mpq(optima.pop())


def time_command(path: Path, optimum: mpq) -> float:
    run = run_process([*EXACTLP, "solve", path, "--method", "seidel", "--json"])
    assert mpq(json.loads(run.output)["objective"]) == optimum
    return run.cpu_seconds


def verdict(answer: Answer, optimum: mpq) -> float | str:
    if not answer.solved:
        return f"over {TIMEOUT}" if answer.status == "time-out" else answer.status
    if answer.objective is None or abs(answer.objective - optimum) > abs(optimum) / 10**6:
        return "wrong"
    return answer.measured.cpu_seconds


def measurements(folder: Path, every_model: bool) -> Iterator[list[object]]:
    peers = installed(*PEERS)
    for n in (2, 3, 5, 8):
        before = None
        for m in (10_000, 100_000):
            problem = tangent_planes(n, m)
            seconds, optimum = time_seidel(problem)
            cells: list[object] = [n, f"{m:,}", seconds, seconds / before if before else ""]
            before = seconds
            if every_model or (n <= 3 and m == 100_000):
                path = folder / f"tangent-{n}-{m}.mps"
                exactlp.write(problem, path)
                cells.append(time_command(path, optimum))
                cells += [verdict(peer(path, TIMEOUT), optimum) for peer in peers.values()]
            else:
                cells += [""] * (1 + len(peers))
            yield cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="give the peers every model")
    every_model = parser.parse_args().all
    exactlp.solve(tangent_planes(2, 10), "seidel")  # loads the modules
    header = ["Variables", "Rows", "In process (s)", "Growth", "Command (s)"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            header + [f"{name} (s)" for name in installed(*PEERS)],
            measurements(Path(folder), every_model),
        )


if __name__ == "__main__":
    main()
