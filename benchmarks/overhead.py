"""What exactness costs beyond HiGHS.

    python -m benchmarks overhead [DIR]

It times start-up, the growth of our own share on sparse models, and a folder in process.
"""

from __future__ import annotations

import argparse
import contextlib
import gc
import statistics
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import exactlp
from benchmarks.measure import EXACTLP, best_in_turns, instances, print_table, run_process, unzipped
from exactlp.guided.highs import Highs
from tests.generators import dense, staircase, transport


def start_up() -> float:
    """The command's time on a 10 by 20 model, over that of importing gmpy2."""
    costs, matrix, sides = dense(10, 20)
    model = exactlp.Model()
    x = [model.add_variable() for _ in costs]
    for row, side in zip(matrix, sides):
        model.add_constraint(sum(a * v for a, v in zip(row, x)) <= side)
    model.minimize(sum(c * v for c, v in zip(costs, x)))
    with tempfile.TemporaryDirectory() as folder:
        exactlp.write(model, path := Path(folder) / "small.mps")
        commands = ([*EXACTLP, "solve", path], [sys.executable, "-c", "import gmpy2"])
        runs = [[run_process(command) for command in commands] for _ in range(21)]
    assert not any(run.code for pair in runs for run in pair)
    ours, floor = (statistics.median(run.seconds for run in column) for column in zip(*runs))
    print_table(["10 by 20 model (s)", "import gmpy2 (s)"], [[ours, floor]])
    return ours / floor


def against_highs(folder: Path) -> float:
    """Our time to read, solve and check a folder in process, over HiGHS's to read and solve it."""
    import highspy

    ours = theirs = 0.0
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        for path in (unzipped(path, Path(scratch)) for path in instances(folder)):
            started = time.perf_counter()
            assert exactlp.solve(exactlp.read(path)).status != "unknown"
            between = time.perf_counter()
            highs = highspy.Highs()
            highs.silent()
            highs.readModel(str(path))
            highs.run()
            ours, theirs = ours + between - started, theirs + time.perf_counter() - between
    print_table(["In process (s)", "HiGHS alone (s)"], [[ours, theirs]])
    return ours / theirs


def growth() -> float:
    """The worst factor by which our own time or memory grows with ten times the non-zeros."""
    rows, factors = [], []
    for family in (transport, staircase):
        with tempfile.TemporaryDirectory() as folder:
            paths = {size: Path(folder) / f"{size}.mps" for size in (10_000, 100_000)}
            for size, path in paths.items():
                exactlp.write(family(size), path)
            seconds = best_in_turns([partial(_own_seconds, path) for path in paths.values()], 7)
            memory = list(map(_own_megabytes, paths.values()))
        factors += [seconds[1] / seconds[0], memory[1] / memory[0]]
        rows.append([family.__name__, *seconds, *memory])
    header = ["10,000 non-zeros (s)", "100,000 (s)", "10,000 (MiB)", "100,000 (MiB)"]
    print_table(["Own share", *header], rows)
    return max(factors)


def _own_seconds(path: Path) -> float:
    """The time outside HiGHS to read, solve and check."""
    gc.collect()
    with _time_in_highs() as spent:
        started = time.perf_counter()
        assert exactlp.solve(exactlp.read(path)).status == "optimal"
        return time.perf_counter() - started - sum(spent)


def _own_megabytes(path: Path) -> float:
    """The peak of Python's own allocations."""
    tracemalloc.start()
    exactlp.solve(exactlp.read(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


@contextlib.contextmanager
def _time_in_highs() -> Iterator[list[float]]:
    spent, plain = [], Highs.solve

    def timed(*arguments: object) -> str:
        started = time.perf_counter()
        status = plain(*arguments)
        spent.append(time.perf_counter() - started)
        return status

    with mock.patch.object(Highs, "solve", timed):
        yield spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, metavar="DIR")
    folder = parser.parse_args().folder
    ratios = [["start-up", start_up()], ["growth", growth()]]
    if folder is not None:
        ratios.append(["against HiGHS", against_highs(folder)])
    print_table(["Measure", "Ratio"], ratios)


if __name__ == "__main__":
    main()
