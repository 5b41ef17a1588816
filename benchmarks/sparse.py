"""Sparse LPs beyond doubles, from fresh seeds, beside the peers: `python -m benchmarks.sparse`."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

import exactlp
from benchmarks.folder import run_folder
from tests.generators import flux, markov

METABOLITES = (600, 700)
STATES_AND_NINES = ((300, 9), (300, 13), (600, 13))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1], metavar="N")
    parser.add_argument("--peers", nargs="*", default=["SoPlex"], metavar="NAME")
    parser.add_argument("--timeout", type=float, default=20.0, metavar="S")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "sparse"
        folder.mkdir()
        for seed in arguments.seeds:
            models = {f"flux_{size}": flux(size, seed) for size in METABOLITES}
            models |= {f"markov_{n}_{k}": markov(n, k, seed) for n, k in STATES_AND_NINES}
            for name, model in models.items():
                exactlp.write(model, folder / f"{name}_{seed}.mps")
        entries = run_folder(folder, arguments.peers, arguments.timeout)
    return 0 if all(entry.is_right for entry in entries) else 1


if __name__ == "__main__":
    sys.exit(main())
