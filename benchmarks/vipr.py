"""Check the complete VIPR proofs that exact SCIP writes: `python -m benchmarks vipr FOLDER`."""

from __future__ import annotations

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.measure import EXACTLP, instances, print_table, run_process, unzipped
from benchmarks.peers import scip_exact

HEADER = ("model", "proof MB", "SCIP s", "check s", "check / SCIP", "check peak MB", "verdict")


def measure(path: Path, timeout: float) -> list[object]:
    """The verdict is that of `exactlp check MODEL PROOF`, which compares the problems too."""
    name = path.name.partition(".")[0]
    with tempfile.TemporaryDirectory() as folder:
        model, proof = unzipped(path, Path(folder)), Path(folder) / "proof.vipr"
        solved = scip_exact(model, timeout, proof).measured
        if solved.timed_out or not proof.exists():
            return [name, "", "no proof", "", "", "", ""]
        checked = run_process([*EXACTLP, "check", model, proof], timeout=3600)
        return [
            name,
            proof.stat().st_size / 2**20,
            solved.seconds,
            checked.seconds,
            checked.seconds / solved.seconds,
            checked.megabytes,
            (checked.output or checked.errors).partition("\n")[0],
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="models, such as MIPLIB 3")
    parser.add_argument("--timeout", type=float, default=3, help="SCIP's seconds for each model")
    arguments = parser.parse_args()
    if shutil.which("scip") is None:
        parser.error("this needs SCIP 10 on PATH")
    print_table(HEADER, (measure(path, arguments.timeout) for path in instances(arguments.folder)))


if __name__ == "__main__":
    main()
