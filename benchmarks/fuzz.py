"""Fuzz one reader with atheris.

    python -m benchmarks fuzz READER [--seconds 300]

Any input must end in a result or in our own error, with a printable message. A model that is read
must also survive being written and read again, and what an accepted proof claims must be true.
A find is saved as crash-* or timeout-* in the current folder, and `--replay FILE` runs it alone.
Needs `pip install atheris`.
"""

from __future__ import annotations

import argparse
import contextlib
import functools
import random
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["exactlp"]):
    import exactlp.checker.vipr_model
    import exactlp.formats.ine
    import exactlp.formats.lp.reader
    import exactlp.formats.mps.reader
    import exactlp.formats.vipr.reader  # noqa: F401
    from exactlp.errors import InputError, InvalidCertificate
    from exactlp.files.certificates import check
    from exactlp.formats.lp import writer as lp_writer
    from exactlp.formats.models import parse_problem, read_problem
    from exactlp.formats.mps import writer as mps_writer
    from exactlp.formats.solutions import (  # noqa: F401
        cbc,
        cplex,
        glpk,
        highs,
        json_values,
        mps_basis,
        plain,
        read_solution,
        scip,
        soplex,
    )
    from exactlp.formats.source import Source
    from exactlp.formats.spelling import Spellings
    from exactlp.solver import solve

DATA = Path(__file__).parent.parent / "tests" / "data"
PIECES = re.compile(rb"\s+|[\w.]+|.", re.DOTALL)
ODD_WORDS = "0 -1 1/0 1e30 -1e999 1e99999999999 nan inf null [] {} ² ≤ − ١ \u00a0 \x1b \x0c \x85"


def model(format: str) -> Callable[[Path], None]:
    def read(path: Path) -> None:
        with contextlib.suppress(InputError):
            read_problem(path)
        problem = read_problem(path, format=format)
        if problem.column_count > 1000:
            return
        for writer in (lp_writer, mps_writer):
            text = "".join(writer.lines(problem, Spellings()))
            try:
                copy = parse_problem(Source("copy", text))
            except InputError as error:
                raise AssertionError("our own file is refused") from error
            for field in ("sense", "costs", "constant", "column_lower", "column_upper", "integer"):
                assert getattr(copy, field) == getattr(problem, field), field
            assert set(copy.rows) == set(problem.rows)
            assert copy.semicontinuous == problem.semicontinuous
            assert [sos[1:] for sos in copy.sets] == [sos[1:] for sos in problem.sets]
            assert {i[1:4] for i in copy.indicators} == {i[1:4] for i in problem.indicators}

    return read


def proof(patterns: tuple[str, ...]) -> Callable[[Path], None]:
    problems = [read_problem(path) for pattern in patterns for path in sorted(DATA.glob(pattern))]

    @functools.cache
    def truth(k: int, relaxed: bool) -> tuple[object, object]:
        result = solve(problems[k], relax=relaxed)
        return result.status, result.objective if result.status == "optimal" else None

    def read(path: Path) -> None:
        for k, problem in enumerate(problems):
            with contextlib.suppress(InvalidCertificate):
                proven = check(problem, path)
                assert (proven.status, proven.objective) == truth(k, proven.relaxed)
        check(path)

    return read


# Reader -> what runs an input, and the samples to start from.
READERS = {
    "mps": (model("mps"), ("*/*.mps",)),
    "lp": (model("lp"), ("*/*.lp",)),
    "ine": (model("ine"), ("*/*.ine",)),
    "solutions": (read_solution, ("solutions/*.*.*",)),
    "certificates": (proof(("certificates/*.lp",)), ("certificates/*.json",)),
    "vipr": (proof(("certificates/integer.lp", "solutions/int.mps")), ("*/*.vipr",)),
}


def mutator(samples: list[bytes]) -> Callable[[bytes, int, int], bytes]:
    """Changes of single bytes seldom pass the first keyword, so most change words and lines."""
    words = sorted({*PIECES.findall(b"\n".join(samples)), *ODD_WORDS.encode().split(b" ")})
    lines = sorted({line for sample in samples for line in sample.splitlines(keepends=True)})

    def mutate(data: bytes, size: int, seed: int) -> bytes:
        rng = random.Random(seed)
        if rng.random() < 0.3 or not data:
            return bytes(atheris.Mutate(data, size))
        by_line = rng.random() < 0.3
        parts = data.splitlines(keepends=True) if by_line else PIECES.findall(data)
        new = rng.choice(rng.choice([parts, lines if by_line else words, [b""]]))
        start = rng.randrange(len(parts))
        parts[start : start + rng.choice([0, 1, 1, 2])] = [new]
        return b"".join(parts)[:size]

    return mutate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", choices=READERS)
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--replay", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    read, patterns = READERS[arguments.reader]
    warnings.simplefilter("ignore")
    # libFuzzer ends the process itself, so each run clears what the one before left.
    folder = Path(tempfile.gettempdir()) / f"exactlp-fuzz-{arguments.reader}"
    shutil.rmtree(folder, ignore_errors=True)
    (corpus := folder / "corpus").mkdir(parents=True)

    def run(data: bytes) -> None:
        (folder / "input").unlink(missing_ok=True)  # truncating it would wait for the disk
        (folder / "input").write_bytes(data)
        try:
            read(folder / "input")
        except (InputError, InvalidCertificate) as error:
            assert str(error).replace("\n", "").isprintable()

    if arguments.replay:
        return run(arguments.replay.read_bytes())
    paths = [path for pattern in patterns for path in sorted(DATA.glob(pattern))]
    samples = [path.read_bytes() for path in paths if path.stat().st_size < 8000]
    for k, sample in enumerate(samples):
        (corpus / str(k)).write_bytes(sample)
    flags = [f"-max_total_time={arguments.seconds}", "-timeout=10", "-max_len=8000"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], run, custom_mutator=mutator(samples))
    return atheris.Fuzz()


if __name__ == "__main__":
    main()
