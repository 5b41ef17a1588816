"""Pivots, columns priced and CPU seconds under each pricing rule of the primal simplex method.

    python -m benchmarks pricing [NETLIB_FOLDER]

Totals are over eight Netlib problems, if a folder is given, and three generated staircase models.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence
from pathlib import Path

import networkx  # noqa: F401  (loaded here, so that no rule is charged for it)

import exactlp
from benchmarks.measure import instances, print_table
from exactlp import Problem
from exactlp.methods.simplex.pricing import RULES
from exactlp.run import LimitReached
from tests.generators import staircase

NETLIB = ("boeing2", "e226", "finnis", "scagr25", "scfxm1", "sctap1", "share1b", "ship04s")
SETTINGS = ("1,1,10", "4,1,all", "4,2,10", "16,1,all", "16,4,5", "16,all,1", "64,8,2")
SECONDS = 40  # of CPU time, for one rule on one set


def totals(problems: Sequence[Problem], optima: Sequence[object], rule: str | None) -> list[object]:
    pivots = priced = 0
    started = time.process_time()

    def watch(_: object) -> None:
        if time.process_time() - started > SECONDS:
            raise LimitReached("out of CPU time")

    for problem, optimum in zip(problems, optima):
        result = exactlp.solve(problem, "simplex", pricing=rule, progress=watch)
        if result.status == "unknown":
            return ["", "", f"over {SECONDS}"]
        if result.objective != optimum:
            raise SystemExit(f"{problem.name}: {rule} gives another optimum")
        pivots += result.statistics.iterations
        priced += result.statistics.columns_priced
    return [f"{pivots:,}", f"{round(priced / 1000):,}", time.process_time() - started]


def main(words: list[str]) -> None:
    sets = {"Staircase": [staircase(750 * k, seed=k).to_problem() for k in (1, 2, 3)]}
    if words:
        paths = [path for path in instances(Path(words[0])) if path.name.split(".")[0] in NETLIB]
        sets = {"Netlib": [exactlp.read(path).to_problem() for path in paths], **sets}
    optima = {name: [exactlp.solve(p).objective for p in group] for name, group in sets.items()}
    print_table(
        ["Rule"] + [cell for name in sets for cell in (f"{name}: pivots", "1000s priced", "CPU s")],
        (
            [f"`{rule}`" if rule else "default"]
            + [cell for name in sets for cell in totals(sets[name], optima[name], rule)]
            for rule in (*RULES, *(f"simpri:{setting}" for setting in SETTINGS), None)
        ),
    )


if __name__ == "__main__":
    main(sys.argv[1:])
