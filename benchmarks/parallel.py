"""One integer search on two processes, killed and resumed, and simulated on many.

Run as `python -m benchmarks parallel [MODEL...]` on a quiet machine with two cores. Without models,
some are generated. Times are wall times of the whole command. `--nodes N` measures only the memory
of a search of at most N nodes, and of its check. Only a finished search leaves a long proof.
"""

from __future__ import annotations

import argparse
import contextlib
import heapq
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import psutil

import exactlp
from benchmarks.measure import EXACTLP, best_in_turns, geometric_mean, print_table, run_process
from exactlp.formats.checkpoint import CheckpointFolder
from exactlp.mip import entry
from exactlp.mip.parameters import Parameters
from tests.integer_programs import knapsack

HARD = {"knapsack 5x28": (1, 28, 5), "knapsack 4x27": (5, 27, 4)}
QUICK = {"knapsack 2x12": (1, 12, 2), "knapsack 3x18": (2, 18, 3)}
LONG = (1, 40, 6)  # about six million nodes
WORKERS = (2, 16, 256)
TIMEOUT = 24 * 3600


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of all its processes together
    output: str


def timed(*words: object, codes: tuple[int, ...] = (0,)) -> Timing:
    peak, is_done = [0], threading.Event()

    def watch() -> None:
        while not is_done.wait(0.25):
            with contextlib.suppress(psutil.Error):
                family = psutil.Process().children(recursive=True)
                peak.append(sum([process.memory_info().rss for process in family]))

    threading.Thread(target=watch, daemon=True).start()
    run = run_process([*EXACTLP, *map(str, words)], TIMEOUT)
    is_done.set()
    assert run.code in codes and run.output, run.output + run.errors
    return Timing(run.seconds, run.cpu_seconds, max(run.megabytes, max(peak) / 2**20), run.output)


def generated(folder: Path, name: str, shape: tuple[int, int, int]) -> Path:
    exactlp.write(knapsack(*shape), path := folder / f"{name}.lp")
    return path


def speed_ups(models: list[Path]) -> Iterator[list[object]]:
    ratios = []
    for model in models:
        one, two = (timed("solve", model, "--json", "--jobs", jobs) for jobs in (1, 2))
        answers = [json.loads(run.output) for run in (one, two)]
        assert answers[0].get("objective") == answers[1].get("objective")
        ratios.append(one.seconds / two.seconds)
        nodes = [answer["statistics"]["nodes"] for answer in answers]
        cpu = two.cpu_seconds / one.cpu_seconds
        yield [model.stem, one.seconds, two.seconds, ratios[-1], cpu, *nodes, two.megabytes]
    yield ["geometric mean (target: 1.6)", "", "", geometric_mean(ratios), "", "", "", ""]


def losses(models: list[Path]) -> Iterator[list[object]]:
    for model in models:
        timers = [partial(timed, "solve", model, "--jobs", jobs) for jobs in (1, 2)]
        one, two = best_in_turns(timers, 3)
        yield [model.stem, one.seconds, two.seconds, two.seconds / one.seconds]


def kill_and_resume(model: Path, folder: Path) -> list[object]:
    words = ["solve", str(model), "--jobs", "2", "--checkpoint"]
    whole = timed(*words, folder / "whole")
    with subprocess.Popen([*EXACTLP, *words, folder / "killed"], stdout=subprocess.DEVNULL) as run:
        time.sleep(0.7 * whole.seconds)
        run.kill()
    rest = timed(*words, folder / "killed", "--json")
    size = (folder / "whole" / "pieces.txt").stat().st_size / 2**20
    return [model.stem, whole.seconds, rest.seconds, rest.seconds / whole.seconds, size]


class Recording(NamedTuple):
    """A search cut as finely as it would be for many workers. Times are CPU seconds."""

    seconds: dict[str, float]  # of each piece's search, by name
    below: dict[str, list[str]]
    leading: float  # for each piece, in the process that leads
    checking: float

    @property
    def total(self) -> float:
        return sum(self.seconds.values()) + self.checking


def record(model: Path, folder: Path) -> Recording:
    problem = exactlp.read(model).to_problem()
    fine = partial(Parameters, most_task=Parameters().least_task, cube_percent=10**9)
    marks: dict[str, tuple[float, float]] = {}  # the own and the workers' time, by stage

    def clock() -> tuple[float, float]:
        workers = psutil.Process().children()
        return time.process_time(), sum([sum(worker.cpu_times()[:2]) for worker in workers])

    def watch(progress: exactlp.events.Progress) -> None:
        if "workers" in progress.statistics and progress.stage != "checking":
            marks.setdefault("shared", clock())
            marks["searched"] = clock()

    started = clock()
    with mock.patch.object(entry, "Parameters", fine):
        result = exactlp.solve(problem, jobs=2, checkpoint=folder, progress=watch)
    before = time.process_time()
    exactlp.check(problem, result)
    checking = time.process_time() - before
    with contextlib.closing(CheckpointFolder(folder, problem)) as saved:
        pieces = {head["fills"]: (head, span) for head, span in saved.records() if "fills" in head}
        below = {
            name: re.findall(r"^open (\w+)", saved.read(span).decode(), re.MULTILINE)
            for name, (_, span) in pieces.items()
        }
    ticks = {name: head["ticks"] for name, (head, _) in pieces.items() if name != "tree"}
    leader, workers = (b - a for a, b in zip(marks["shared"], marks["searched"]))
    rate = workers / sum(ticks.values())
    seconds = {name: count * rate for name, count in ticks.items()}
    seconds["tree"] = marks["shared"][0] - started[0]
    return Recording(seconds, below, leader / len(ticks), checking)


def simulate(recording: Recording, workers: int) -> dict[str, float]:
    """Return where the time goes. A piece waits for its parent, a free worker, and the leader."""
    seconds, below, leading, checking = recording
    now, free, waiting, running = 0.0, workers, list(below["tree"]), list[tuple[float, str]]()
    while waiting or running:
        while waiting and free:
            if (name := waiting.pop(0)) in seconds:  # the incumbent has closed the others
                heapq.heappush(running, (now + seconds[name], name))
                free -= 1
        if running:
            end, name = heapq.heappop(running)
            now, free = max(now, end) + leading, free + 1
            waiting += below[name]
    searching = (sum(seconds.values()) - seconds["tree"]) / workers
    is_leader = leading * len(seconds) > now / 2
    return {
        "the start on one process": seconds["tree"],
        "the search itself": searching,
        "the leading process" if is_leader else "waiting for subtrees": now - searching,
        "the check": checking / workers,
    }


def simulations(model: Path, folder: Path) -> Iterator[list[object]]:
    recording = record(model, folder / "recorded")
    for workers in WORKERS:
        parts = simulate(recording, workers)
        total = sum(parts.values())
        on_two = total + recording.checking / 2 - parts["the check"]
        shares = ", ".join(f"{part} {seconds / total:.0%}" for part, seconds in parts.items())
        yield [model.stem, workers, recording.total / total, recording.total / on_two, shares]


def memory(model: Path, nodes: int, jobs: int, folder: Path) -> list[object]:
    proof = folder / "proof.json"
    words = "--node-limit", nodes, "--jobs", jobs, "--certificate", proof, "--json"
    solve = timed("solve", model, *words, codes=(0, 3))
    answer = json.loads(solve.output)
    claim = ["--bound", answer["bound"]] if answer["status"] == "unknown" else []
    check, nodes = timed("check", model, proof, *claim), answer["statistics"]["nodes"]
    size = proof.stat().st_size / 2**20
    return [nodes, jobs, solve.seconds, solve.megabytes, size, check.seconds, check.megabytes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=lambda text: Path(text).resolve())
    parser.add_argument("--nodes", type=int)
    parser.add_argument("--jobs", type=int, default=2, help="for --nodes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.nodes:
            (model, *_) = arguments.models or [generated(folder, "long", LONG)]
            header = ["nodes", "jobs", "solve, s", "MiB", "proof, MiB", "check, s", "MiB"]
            print_table(header, [memory(model, arguments.nodes, arguments.jobs, folder)])
            return
        models = arguments.models or [generated(folder, *entry) for entry in HARD.items()]
        header = ["model", "1 job, s", "2 jobs, s", "speed-up", "CPU ratio", "nodes", "on 2", "MiB"]
        print_table(header, speed_ups(models))
        quick = [generated(folder, *entry) for entry in QUICK.items()]
        print_table(["model", "1 job, s", "2 jobs, s", "ratio (target: 1.1)"], losses(quick))
        header = ["killed at 70%", "whole, s", "rest, s", "ratio (target: 0.6)", "folder, MiB"]
        print_table(header, [kill_and_resume(models[0], folder)])
        header = ["simulated", "workers", "speed-up", "if 2 check", "where the time goes"]
        print_table(header, simulations(models[0], folder))


if __name__ == "__main__":
    sys.exit(main())
