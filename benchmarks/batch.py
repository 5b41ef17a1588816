"""A batch's speed-up on two cores, and its cost for each model, locally and on Dask.

Run as `python -m benchmarks batch [folder]`. Without a folder, models are generated. Times are
wall times of the whole command, start-up included; the cluster is already running.
"""

from __future__ import annotations

import csv
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import exactlp
from benchmarks.measure import EXACTLP, print_table, run_process
from tests.dask_cluster import loopback_cluster

GENERATED = {"tiny": (1000, 3), "dense 60 x 60": (200, 60)}  # how many, and their size


def generate(folder: Path, count: int, size: int) -> Path:
    folder.mkdir()
    for seed in range(count):
        rng, model = random.Random(seed), exactlp.Model()
        xs = model.add_variables("x", size).values()
        for _ in range(size):
            model.add_constraint(sum(rng.randint(1, 99) * x for x in xs) <= rng.randint(900, 999))
        model.maximize(sum(rng.randint(50, 99) * x for x in xs))
        exactlp.write(model, folder / f"{seed}.mps")
    return folder


def compare(label: str, models: Path, scratch: Path, address: str) -> Iterator[list[object]]:
    ways = {
        "1 process": ("one", "--jobs", "1"),
        "2 processes": ("two", "--jobs", "2"),
        "Dask, 2 workers": ("dask", "--scheduler", address),
        "resumed": ("one", "--jobs", "1"),
    }
    first_seconds, first_certificates = 0.0, None
    for way, (name, *flags) in ways.items():
        output = scratch / f"{label}-{name}"
        run = run_process([*EXACTLP, "batch", models, "--output", output, *flags], timeout=3600)
        assert run.code == 0, run.output + run.errors
        certificates = {path.name: path.read_bytes() for path in output.glob("*.json")}
        if first_certificates is None:
            first_seconds, first_certificates = run.seconds, certificates
        assert certificates == first_certificates
        with open(output / "summary.csv", newline="", encoding="utf-8") as file:
            work = [float(row["seconds"]) for row in csv.DictReader(file)]
        each = [
            1000 * run.seconds / len(work),
            "" if way == "resumed" else 1000 * sum(work) / len(work),
        ]
        yield [f"{len(work):,} {label}", way, run.seconds, first_seconds / run.seconds, *each]


def main() -> None:
    with tempfile.TemporaryDirectory() as name, loopback_cluster(2) as cluster:
        scratch = Path(name)
        folders = {Path(word).name: Path(word).resolve() for word in sys.argv[1:]} or {
            label: generate(scratch / label, *shape) for label, shape in GENERATED.items()
        }
        print_table(
            ["models", "on", "seconds", "speed-up", "ms a model", "worker's ms a model"],
            (row for item in folders.items() for row in compare(*item, scratch, cluster.address)),
        )


if __name__ == "__main__":
    main()
