"""Reading speed and its growth.

    python -m benchmarks reading [non-zeros]

Each generated model is read in a fresh process at a tenth of the size and at the full size
(default: a million non-zeros). Time is CPU time inside `exactlp.read`, the best of four runs, and
memory is the growth of the peak. HiGHS reads the same file for comparison.
"""

from __future__ import annotations

import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import best_in_turns, print_table, run_process

# Each row lists (column, coefficient in thousandths).
Matrix = list[list[tuple[int, int]]]

READ = """
import resource, sys, time, exactlp
read = exactlp.read
def peak():  # ru_maxrss starts from the parent's peak on Linux
    try:
        return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
before, started = peak(), time.process_time()
model = read(sys.argv[1])
seconds, grown = time.process_time() - started, peak() - before
problem = model.to_problem()
print(seconds, grown / 1024, problem.nonzero_count, 1000 * sum(sum(v) for _, v in problem.rows))
"""
HIGHS = """
import sys, time, highspy
highs = highspy.Highs()
highs.silent()
started = time.process_time()
highs.readModel(sys.argv[1])
print(time.process_time() - started)
"""


def sparse_rows(size: int, rng: random.Random) -> Matrix:
    """Ten entries a row and five a column, from 2,000 different numbers."""
    columns = range(size // 5)
    return [
        [(j, rng.choice((-10, 10)) * rng.randint(1, 1000)) for j in rng.sample(columns, 10)]
        for _ in range(size // 10)
    ]


def distinct_numbers(size: int, rng: random.Random) -> Matrix:
    """The same shape, with hardly a number twice."""
    return [[(j, rng.randint(1, 10**9)) for j, _ in row] for row in sparse_rows(size, rng)]


def one_long_row(size: int, rng: random.Random) -> Matrix:
    """Every entry has a column of its own. In LP they all stand on one line."""
    return [[(j, 1000 * rng.randint(1, 99)) for j in range(size)]]


def decimal(thousandths: int) -> str:
    return f"{thousandths / 1000:.3f}".rstrip("0").rstrip(".")


def lp_lines(matrix: Matrix) -> Iterator[str]:
    yield f"Minimize\n obj: x{matrix[0][0][0]}\nSubject To\n"
    for i, row in enumerate(matrix):
        terms = " ".join(f"{'-' if v < 0 else '+'} {decimal(abs(v))} x{j}" for j, v in row)
        yield f" r{i}: {terms} <= {i % 100}\n"
    yield "End\n"


def mps_lines(matrix: Matrix) -> Iterator[str]:
    yield "NAME\nROWS\n N obj\n"
    yield from (f" L r{i}\n" for i in range(len(matrix)))
    yield "COLUMNS\n"
    for j, i, value in sorted((j, i, v) for i, row in enumerate(matrix) for j, v in row):
        yield f"    x{j} r{i} {decimal(value)}\n"
    yield "RHS\n"
    yield from (f"    rhs r{i} {i % 100}\n" for i in range(len(matrix)))
    yield "ENDATA\n"


def measure(path: Path, matrix: Matrix) -> tuple[float, float]:
    """Return the seconds and megabytes of reading `path`, which must give `matrix` back."""
    run = run_process([sys.executable, "-c", READ, path])
    expected = [str(sum(map(len, matrix))), str(sum(v for row in matrix for _, v in row))]
    if run.output.split()[2:] != expected:
        raise SystemExit(f"{path.name} was misread: {run.output}{run.errors}")
    seconds, megabytes = map(float, run.output.split()[:2])
    return seconds, megabytes


def table_rows(
    shape: Callable[[int, random.Random], Matrix], size: int, folder: Path
) -> Iterator[list[object]]:
    matrices = [shape(count, random.Random(0)) for count in (size // 10, size)]
    for name, lines in (("MPS", mps_lines), ("LP", lp_lines)):
        paths = [folder / f"{stem}.{name.lower()}" for stem in ("small", "large")]
        for path, matrix in zip(paths, matrices):
            with path.open("w") as file:
                file.writelines(lines(matrix))
        readings = [partial(measure, *pair) for pair in zip(paths, matrices)]
        (small_seconds, small_memory), (seconds, memory) = best_in_turns(readings, 4)
        highs = float(run_process([sys.executable, "-c", HIGHS, paths[1]]).output)
        title = shape.__name__.replace("_", " ")
        growth = [seconds / small_seconds, memory / max(small_memory, 1)]
        yield [title, name, seconds * 1e6 / size, seconds / highs, memory * 1e6 / size, *growth]


def main(size: int = 1_000_000) -> None:
    header = ["model", "format", "s per million", "x HiGHS", "MB per million"]
    with tempfile.TemporaryDirectory() as folder:
        shapes = (sparse_rows, distinct_numbers, one_long_row)
        rows = (row for shape in shapes for row in table_rows(shape, size, Path(folder)))
        print_table([*header, "time at 10x size", "memory at 10x size"], rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
