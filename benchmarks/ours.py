"""Run `exactlp solve` and `exactlp check` as a user does, each in a fresh process."""

from __future__ import annotations

import re
import sys
from pathlib import Path

from benchmarks.measure import EXACTLP, ROOT, run_process
from benchmarks.peers import Answer
from exactlp.rational import parse_rational

_STATUS = re.compile(r'^(?:Status +| "status": ")(optimal|infeasible|unbounded)', re.MULTILINE)
_OBJECTIVE = re.compile(r'^(?:Objective +| "objective": ")(-?[\d/]+)(?:"|$|  )', re.MULTILINE)
_HEAD = 1 << 20  # characters; both forms of output begin with the status and the objective


def precompile(home: Path = ROOT) -> None:
    """Write the bytecode, as pip does. Otherwise each timed run may compile the package anew."""
    run_process([sys.executable, "-m", "compileall", "-q", home / "exactlp"])


def solve(
    model: Path, limit: float, scratch: Path, *, home: Path, as_json: bool, proof: Path | None
) -> Answer:
    """Solve with the package in the folder `home`."""
    flags = ["--json"] * as_json + (["--certificate", proof] if proof else [])
    output = scratch / "output"
    run = run_process([*EXACTLP, "solve", model, *flags], limit, output_to=output, home=home)
    with output.open(encoding="utf-8", errors="replace") as file:
        head = file.read(_HEAD)
    status, value = _STATUS.search(head), _OBJECTIVE.search(head)
    if run.timed_out or run.code != 0 or status is None:
        return Answer("time-out" if run.timed_out else "failed", None, run)
    if status[1] != "optimal":
        return Answer(status[1], None, run)
    if value is not None:
        return Answer("optimal", parse_rational(value[1]), run)
    if not as_json:  # the summary shortens a long value, so an untimed run fetches it whole
        again = solve(model, 5 * limit, scratch, home=home, as_json=True, proof=None)
        if again.status == "optimal":
            return Answer("optimal", again.objective, run)
    return Answer("failed", None, run)


def check(model: Path, proof: Path, limit: float, home: Path) -> dict:
    """Return the fields of a `Record` that describe the check of a saved proof."""
    run = run_process([*EXACTLP, "check", model, proof], limit, home=home)
    word = "time-out" if run.timed_out else "REFUSED" if run.code else "accepted"
    return {"check": word, "check_wall": run.seconds, "check_cpu": run.cpu_seconds}
