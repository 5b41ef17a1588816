"""Small dense LPs in process, beside pycddlib and SymPy.

    python -m benchmarks small_dense

Each solver starts from plain lists and ends with the optimum. A time is the median over five
seeded models, each the best of three runs (one, if it is slow). Every optimum is compared.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from importlib.util import find_spec

import exactlp
from benchmarks.measure import print_table
from tests.generators import dense

Solver = Callable[[list[int], list[list[int]], list[int]], Fraction]

SIZES = (5, 10, 15, 20, 30, 50)


def ours(c: list[int], a: list[list[int]], b: list[int]) -> Fraction:
    return exactlp.linprog(c, A_ub=a, b_ub=b).fun


def cddlib(c: list[int], a: list[list[int]], b: list[int]) -> Fraction:
    import cdd
    import cdd.gmp

    rows = [[side, *(-v for v in row)] for row, side in zip(a, b)]
    rows += [[int(k == j + 1) for k in range(len(c) + 1)] for j in range(len(c))]
    lp = cdd.gmp.linprog_from_array([*rows, [0, *c]], obj_type=cdd.LPObjType.MIN)
    cdd.gmp.linprog_solve(lp)
    return lp.obj_value


def sympy(c: list[int], a: list[list[int]], b: list[int]) -> Fraction:
    from sympy.solvers.simplex import linprog

    value = linprog(c, a, b)[0]
    return Fraction(value.p, value.q)


def timed(solver: Solver, size: int) -> tuple[float, list[Fraction]]:
    seconds, optima = [], []
    for seed in range(5):
        data, runs = dense(size, size, seed), [0.0]
        while len(runs) <= 3 and runs[-1] < 0.1:
            started = time.perf_counter()
            optimum = solver(*data)
            runs.append(time.perf_counter() - started)
        seconds.append(min(runs[1:]))
        optima.append(optimum)
    return statistics.median(seconds), optima


def measure() -> Iterator[tuple[int, dict[str, float]]]:
    """Yield each size with each installed solver's seconds."""
    solvers = {"exactlp": ours, "SymPy": sympy} | ({"pycddlib": cddlib} if find_spec("cdd") else {})
    for size in SIZES:
        runs = {name: timed(solver, size) for name, solver in solvers.items()}
        for name, (_, optima) in runs.items():
            if optima != runs["exactlp"][1]:
                raise SystemExit(f"{name} and exactlp disagree at size {size}")
        yield size, {name: seconds for name, (seconds, _) in runs.items()}


def print_times(times: list[tuple[int, dict[str, float]]]) -> None:
    names = list(times[0][1])
    print_table(
        ["Size", *(f"{name} (ms)" for name in names)],
        ([f"{size} by {size}", *(1000 * row[name] for name in names)] for size, row in times),
    )


if __name__ == "__main__":
    print_times(list(measure()))
