"""Real processes: they share a search, and may be killed."""

import json
import signal
import subprocess
import sys
import time

import psutil
import pytest

import exactlp
from exactlp.cli.terminal import describe_progress
from exactlp.events import Progress
from tests.dask_cluster import loopback_cluster
from tests.integer_programs import knapsack
from tests.processes import ROOT, posix_only

PROBLEM, OPTIMUM = knapsack(2, items=18, rows=3), 1742
# It has no main guard. Its search waits at its fifth piece, for the test to end it.
SCRIPT = """
import itertools, sys, time
from exactlp.cli.main import main
from exactlp.mip.parallel.farm import Farm
from tests.pieces import split_eagerly

def fill(*arguments, fill=Farm._fill, counts=itertools.count()):
    fill(*arguments)
    if next(counts) == 5:
        print("waiting", file=sys.stderr, flush=True)
        time.sleep(600)

Farm._fill = fill
split_eagerly()
sys.exit(main(sys.argv[1:]))
"""


def ended_midway(number, tmp_path, *flags):
    """Signal a search on two processes. Return its exit code and output once all have ended."""
    exactlp.write(PROBLEM, tmp_path / "model.lp")
    command = [sys.executable, "-c", SCRIPT, "solve", tmp_path / "model.lp", "--jobs", "2", *flags]
    with subprocess.Popen(command, cwd=ROOT, stdout=-1, stderr=-1, text=True) as run:
        assert run.stderr.readline() == "waiting\n"
        workers = psutil.Process(run.pid).children()
        run.send_signal(number)
        output = run.communicate(timeout=60)[0]  # the workers hold standard error until they end
    assert len(workers) == 2
    return run.returncode, output


@posix_only
def test_a_killed_search_goes_on_with_another_number_of_jobs(tmp_path, cli):
    saved, model, proof = tmp_path / "saved", tmp_path / "model.lp", tmp_path / "proof.json"
    assert ended_midway(signal.SIGKILL, tmp_path, "--checkpoint", saved) == (-signal.SIGKILL, "")
    early = cli("solve", model, "--checkpoint", saved, "--node-limit", "0", "--json")
    assert json.loads(early.out)["statistics"]["closed_subtrees"] == 5
    assert cli("solve", model, "--checkpoint", saved, "--certificate", proof).code == 0
    assert exactlp.check(PROBLEM, proof).objective == OPTIMUM


@posix_only
def test_ctrl_c_gives_a_checked_bound(tmp_path):
    code, output = ended_midway(signal.SIGINT, tmp_path, "--json")
    answer = json.loads(output)
    assert (code, answer["reason"]) == (3, "interrupted")
    assert OPTIMUM <= int(answer["bound"]) < 1.1 * OPTIMUM


def with_a_death(kill, **keywords):
    """Solve, and call `kill` once the workers have closed a few subtrees."""
    kills = []

    def watch(progress):
        if progress.statistics.get("closed_subtrees", 0) > 3 and not kills:
            kills.append(kill())

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactlp.run._PROGRESS_INTERVAL", 0)
        result = exactlp.solve(PROBLEM, progress=watch, **keywords)
    assert kills and result.objective == OPTIMUM
    return result


def test_a_killed_process_is_replaced():
    before = set(psutil.Process().children())
    result = with_a_death(lambda: (set(psutil.Process().children()) - before).pop().kill(), jobs=2)
    assert result.statistics["workers"] == 2
    assert set(psutil.Process().children()) == before


def test_a_cluster_survives_a_killed_worker(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with loopback_cluster(2) as dask:
        with_a_death(dask.workers[0].kill, scheduler=dask.address)
        survivor, deadline = psutil.Process(dask.workers[1].pid), time.monotonic() + 30
        while survivor.children() and time.monotonic() < deadline:
            time.sleep(0.05)
        assert survivor.children() == []


def test_progress_shows_the_subtrees_and_the_workers():
    figures = {"nodes": 1234, "open_subtrees": 5, "closed_subtrees": 1000, "workers": 2}
    line = describe_progress(Progress("branch and cut", 3.0, figures))
    assert line == "3 s  nodes 1,234  subtrees 5 open, 1,000 closed  workers 2  branch and cut"
