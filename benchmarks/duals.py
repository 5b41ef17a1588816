"""Write the shuffled dual of each LP in a folder, for `compare`.

    python -m benchmarks duals NETLIB_FOLDER FOLDER [--seed N]

A dual has the numbers of its LP but takes a solver along another path. So a set that was tuned on
gives one that was not. Each is a minimisation without a constant, which every peer reads alike.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path

import exactlp
from benchmarks.campaign import problem_set
from benchmarks.families import shuffled
from exactlp.problem import Sense
from exactlp.rational import ZERO


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=problem_set)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, path in arguments.source.paths.items():
        dual = exactlp.dual(exactlp.read(path)).to_problem()
        costs = tuple(dual.sense.sign * cost for cost in dual.costs)
        plain = dual.replace(sense=Sense.MINIMIZE, costs=costs, constant=ZERO)
        exactlp.write(
            shuffled(plain, random.Random(arguments.seed)), arguments.folder / f"{name}.mps"
        )


if __name__ == "__main__":
    main()
