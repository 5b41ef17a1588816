"""Write sparse LPs beyond doubles into a folder, for `compare`.

    python -m benchmarks sparse FOLDER [--seeds 0 1]

They are flux networks, Markov decision processes whose discount is nearly 1, and regressions on
rounded shares.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import exactlp
from tests.generators import flux, markov, regression

METABOLITES = (600, 700)
STATES_AND_NINES = ((300, 9), (300, 13), (600, 13))
GROUPS_AND_DIGITS = ((30, 12), (100, 15))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1], metavar="N")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for seed in arguments.seeds:
        models = {f"flux_{size}": flux(size, seed) for size in METABOLITES}
        models |= {f"markov_{n}_{k}": markov(n, k, seed) for n, k in STATES_AND_NINES}
        models |= {f"regression_{n}_{k}": regression(n, k, seed) for n, k in GROUPS_AND_DIGITS}
        for name, model in models.items():
            exactlp.write(model, arguments.folder / f"{name}_{seed}.mps")


if __name__ == "__main__":
    main()
