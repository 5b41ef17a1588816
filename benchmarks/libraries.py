"""Audit each library's answers to seeded random models, as given and spoilt by a thousandth.

python -m benchmarks libraries [COUNT]

Whether an answer is right is settled apart from the audit and the adapters: in plain floats,
against the exact optimum of the model from which the library's was built.
"""

from __future__ import annotations

import importlib.util
import multiprocessing
import os
import random
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import exactlp
from benchmarks.measure import print_table
from tests.adapters.libraries import LIBRARIES, Plain, closed, random_model, spoilt, with_values

COLUMNS = (
    "right",
    "infeasible",
    "accused",
    "refused",
    "wrong",
    "spoilt",
    "missed",
    "other optimum",
)


def is_near(value: float, lower: float, upper: float) -> bool:
    return lower - 1e-6 * max(1, abs(lower)) <= value <= upper + 1e-6 * max(1, abs(upper))


def is_right(plain: Plain, values: list[float] | None, truth: exactlp.Result) -> bool:
    if values is None or truth.status != "optimal":
        return values is None and truth.status == "infeasible"
    checks = [(plain.goal(values), float(truth.objective), float(truth.objective))]
    for (_, lower, upper, integer), value in zip(plain.columns, values):
        checks.append((value, *closed(lower, upper)))
        checks += [(value - round(value), 0, 0)] * integer
    for _, line, lower, upper in plain.rows:
        checks.append((sum(a * values[j] for j, a in line), *closed(lower, upper)))
    return all(is_near(*check) for check in checks)


def tally(library: type, count: int) -> Counter[str]:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some solvers cannot be silenced
    warnings.simplefilter("ignore")
    counts: Counter[str] = Counter()
    for seed in range(count):
        model = random_model(seed)
        truth, built = exactlp.solve(model), library(Plain.of(model))
        values = built.solve()
        if not is_right(built.plain, values, truth):
            counts["wrong"] += 1
            counts["missed"] += bool(exactlp.audit(*built.audited))
            continue
        counts.update(right=1, infeasible=int(values is None))
        try:
            report = exactlp.audit(*built.audited)
        except exactlp.InputError:
            counts["refused"] += 1
            continue
        counts["accused"] += not report
        if values is not None:
            counts["other optimum"] += exactlp.solve(built.model).objective != truth.objective
            for wrong in spoilt(built.plain, values, random.Random(seed)):
                verdict = exactlp.audit(built.model, with_values(built, wrong)).verdict
                counts.update(spoilt=1, missed=int(not verdict.accuses))
    return counts


def main(words: list[str]) -> None:
    count, rows = int(words[0]) if words else 100, []
    for library in LIBRARIES:
        if importlib.util.find_spec(library.package):
            # A process each, since python-mip and OR-Tools cannot share one.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                counts = pool.submit(tally, library, count).result()
            rows.append([library.__name__, *[counts[column] for column in COLUMNS]])
    print_table(["library", *COLUMNS], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
