"""Write models as MPS and LP and read them back.

    python -m benchmarks round_trips FOLDER...

Each copy must be the same problem. With --highs, HiGHS also solves each copy and the original, and
the statuses and optima must agree. Integer models are compared by their integer columns and their
relaxations, and with --highs-seconds by their optima too where HiGHS finishes in that time.
"""

from __future__ import annotations

import argparse
import math
import tempfile
import time
import warnings
from pathlib import Path

import highspy

from benchmarks.measure import instances, print_row, print_table, unzipped
from exactlp.formats.models import read_problem, write_problem
from tests.formats.model_texts import meaning

HEADER = ("folder", "models", "same in MPS", "same in LP", "HiGHS agrees", "read s per million")


def highs_answer(path: Path, seconds: float) -> tuple[object, float]:
    """Return the status and the integer count, and the optimum. With no seconds, relax."""
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    integers = sum(kind == highspy.HighsVarType.kInteger for kind in highs.getLp().integrality_)
    highs.setOptionValue("solve_relaxation", not seconds)
    highs.setOptionValue("time_limit", seconds or math.inf)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    status = highs.getModelStatus().name
    return (status, integers), highs.getObjectiveValue() if status == "kOptimal" else 0.0


def highs_agrees(paths: list[Path], seconds: float) -> bool | None:
    """Return `None` if HiGHS does not finish."""
    answers = []
    for path in paths:
        answers.append(highs_answer(path, seconds))
        if "kTimeLimit" in str(answers[-1]):
            return None
    return all(
        kind == answers[0][0] and math.isclose(value, answers[0][1], rel_tol=1e-7, abs_tol=1e-7)
        for kind, value in answers
    )


def table_row(folder: Path, scratch: Path, use_highs: bool, mip_seconds: float) -> list[object]:
    paths, copies = instances(folder), [scratch / "copy.mps", scratch / "copy.lp"]
    results: dict[str, list[bool | None]] = {"MPS": [], "LP": [], "HiGHS": []}
    seconds, nonzeros = 0.0, 0
    for path in paths:
        started = time.process_time()
        problem = read_problem(path)
        seconds += time.process_time() - started
        nonzeros += problem.nonzero_count
        for key, copy in zip(results, copies):
            write_problem(problem, copy)
            results[key].append(meaning(read_problem(copy)) == meaning(problem))
        if use_highs:
            files = [unzipped(path, scratch), *copies]
            agrees = highs_agrees(files, 0)
            if agrees and problem.has_integers and mip_seconds:
                results.setdefault("integer optimum", []).append(highs_agrees(files, mip_seconds))
            results["HiGHS"].append(agrees)
        for key, outcomes in results.items():
            if outcomes[-1:] == [False]:
                print(f"{path.name} differs: {key}")
    counts = {key: f"{v.count(True)} of {len(v) - v.count(None)}" for key, v in results.items()}
    highs = counts["HiGHS"] if use_highs else ""
    if "integer optimum" in counts:
        highs += f" (integer optima: {counts['integer optimum']})"
    return [folder.name, len(paths), counts["MPS"], counts["LP"], highs, seconds * 1e6 / nonzeros]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--highs", action="store_true")
    parser.add_argument("--highs-seconds", type=float, default=0, metavar="S")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    print_table(HEADER)
    with tempfile.TemporaryDirectory() as scratch:
        for folder in arguments.folders:
            print_row(table_row(folder, Path(scratch), arguments.highs, arguments.highs_seconds))


if __name__ == "__main__":
    main()
