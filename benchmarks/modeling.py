"""Building a long model beside PuLP and highspy, and small dense LPs beside SciPy's `linprog`.

Run as `python -m benchmarks.modeling`. Each time is the least of three, in this process.
"""

from __future__ import annotations

import gc
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import highspy
import numpy as np
import pulp
from scipy import optimize

import exactlp
from benchmarks.measure import print_table

TERMS = (10_000, 100_000, 300_000)
SHAPES = ((2, 2), (5, 5), (10, 10), (20, 20), (50, 50), (1000, 3))  # rows, columns
PROBLEMS = 10


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        gc.collect()
        started = time.process_time()
        value = work()
        times.append(time.process_time() - started)
    return min(times), value


def build_ours(n: int) -> int:
    model = exactlp.Model()
    xs = model.add_variables("x", n)
    model.add_constraint(sum((j % 97 + 1) * x for j, x in xs.items()) <= 1)
    return int(sum(model.to_problem().rows[0][1]))


def build_pulp(n: int) -> int:
    problem = pulp.LpProblem()
    xs = [pulp.LpVariable(f"x{j}", 0) for j in range(n)]
    row = pulp.lpSum((j % 97 + 1) * x for j, x in enumerate(xs)) <= 1
    problem += row
    return int(sum(row.values()))


def build_highs(n: int) -> int:
    highs = highspy.Highs()
    highs.silent()
    xs = highs.addVariables(n)
    highs.addConstr(highs.qsum((j % 97 + 1) * x for j, x in enumerate(xs)) <= 1)
    return int(sum(highs.getLp().a_matrix_.value_))


def building() -> Iterator[list[object]]:
    for n in TERMS:
        times, totals = zip(*(timed(partial(f, n)) for f in (build_ours, build_pulp, build_highs)))
        assert len(set(totals)) == 1
        yield [f"{n:,}", *times, times[0] / times[1]]


def solve_all(linprog: Callable[..., Any], problems: list[tuple[Any, ...]]) -> list[Any]:
    results = [linprog(*problem) for problem in problems]
    return [(result.fun, result.x) for result in results]


def solving() -> Iterator[list[object]]:
    rng = np.random.default_rng(0)
    for m, n in SHAPES:
        problems = [
            (-rng.integers(1, 100, n), rng.integers(1, 100, (m, n)), rng.integers(100, 1000, m))
            for _ in range(PROBLEMS)
        ]
        ours, answers = timed(partial(solve_all, exactlp.linprog, problems))
        theirs, expected = timed(partial(solve_all, optimize.linprog, problems))
        assert np.allclose([float(fun) for fun, _ in answers], [fun for fun, _ in expected])
        frozen = [exactlp.linprog(*problem).problem for problem in problems]
        bare, _ = timed(
            lambda frozen=frozen: [exactlp.solve(p.replace(rows=p.rows)) for p in frozen]
        )
        times = (1000 * seconds / PROBLEMS for seconds in (ours, bare, theirs))
        yield [f"{m:,} x {n}", *times, ours / theirs]


def main() -> None:
    warnings.simplefilter("ignore", DeprecationWarning)
    header = ["terms", "exactlp, sum (s)", "PuLP, lpSum (s)", "highspy, qsum (s)", "ratio to PuLP"]
    print_table(header, building())
    header = ["dense LP", "exactlp.linprog (ms)", "of which solve (ms)", "SciPy (ms)", "ratio"]
    print_table(header, solving())


if __name__ == "__main__":
    main()
