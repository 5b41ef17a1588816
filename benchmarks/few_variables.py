"""Seidel's algorithm on few variables and many rows.

    python -m benchmarks few_variables

Times are CPU seconds. "In process" includes the check. A peer's time is its whole process, and
"Command" is ours measured the same way, reading the file too. `--all` gives the peers every
model; by default they get the two with 2 or 3 variables and 100,000 rows.
"""

from __future__ import annotations

import argparse
import json
import random
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from math import isqrt
from pathlib import Path

from gmpy2 import mpq

import exactlp
from benchmarks.measure import EXACTLP, best_in_turns, print_table, run_process
from benchmarks.peers import Answer, installed
from exactlp.matrix import sparse
from exactlp.problem import Problem, Sense, unique_names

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


def time_seidel(problem: Problem) -> float:
    """Return the mean time over three seeds."""
    started = time.process_time()
    for seed in range(3):
        fresh = problem.replace(costs=problem.costs)  # drops what the checker has cached
        assert exactlp.solve(fresh, "seidel", seed=seed).status == "optimal"
    return (time.process_time() - started) / 3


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
        problems = [tangent_planes(n, m) for m in (10_000, 100_000)]
        times = best_in_turns([partial(time_seidel, problem) for problem in problems], rounds=3)
        for problem, seconds, growth in zip(problems, times, ("", times[1] / times[0])):
            m = problem.row_count
            cells: list[object] = [n, f"{m:,}", seconds, growth]
            if every_model or (n <= 3 and m == 100_000):
                path = folder / f"tangent-{n}-{m}.mps"
                exactlp.write(problem, path)
                optimum = mpq(exactlp.solve(problem, "seidel").objective)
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
