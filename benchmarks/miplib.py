"""Integer programs, each with a written proof, beside exact SCIP with a complete certificate.

python -m benchmarks.miplib FOLDER [--core] [--no-vipr] [--timeout S]

FOLDER holds MIPLIB files and an expected.tsv, whose note marks some of them "core". Times are
whole processes. A solve includes reading, the solver's own check and writing the proof. A time-out
or a failure counts as the full time limit.
"""

from __future__ import annotations

import argparse
import json
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import (
    EXACTLP,
    Measured,
    expected_answers,
    instances,
    print_row,
    print_table,
    run_process,
    unzipped,
)
from benchmarks.peers import installed
from exactlp.rational import format_decimal, parse_rational

TIMEOUT = 120.0


@dataclass(frozen=True)
class Trial:
    """One solve that writes a proof, and one `exactlp check` of that proof."""

    solve: Measured
    check: Measured | None  # None if the solve did not finish
    nodes: int | None
    proof_megabytes: float
    verdict: str  # how the answer compares with the table, or "unfinished" or "REFUSED"

    @property
    def holds(self) -> bool:
        """Whether the checker accepts the proof. That outranks the table, which a peer made."""
        return self.check is not None and self.check.code == 0


@dataclass(frozen=True)
class Comparison:
    name: str
    is_core: bool
    trials: dict[str, Trial]  # by the proof's format
    seconds: float  # ours, with a JSON proof
    scip_seconds: float | None  # None if SCIP is not installed
    scip_verdict: str


def compare(
    folder: Path,
    *,
    core_only: bool = False,
    formats: Sequence[str] = ("json", "vipr"),
    timeout: float = TIMEOUT,
) -> Iterator[Comparison]:
    """Measure the folder's problems one after another. `formats` must include "json"."""
    answers, scip = expected_answers(folder), installed("SCIP").get("SCIP")
    for path in instances(folder):
        expected = answers.get(path.name)
        is_core = expected is not None and expected[2] == "core"
        if core_only and not is_core:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            model = unzipped(path, Path(scratch))
            trials = {
                suffix: _trial(model, Path(scratch) / f"proof.{suffix}", expected, timeout)
                for suffix in formats
            }
            peer = scip(model, timeout) if scip else None
        ours = trials["json"].solve.seconds if trials["json"].holds else timeout
        theirs, verdict = None, "not installed"
        if peer is not None:
            theirs = peer.measured.seconds if peer.solved else timeout
            verdict = (
                _verdict(peer.status, peer.objective, expected) if peer.solved else peer.status
            )
        yield Comparison(path.name.partition(".")[0], is_core, trials, ours, theirs, verdict)


def core_summary(folder: Path) -> tuple[float | None, float, dict[str, str]]:
    """Return the core problems' total time over SCIP's, our peak megabytes, and each verdict."""
    core = list(compare(folder, core_only=True, formats=("json",)))
    trials = [trial for entry in core for trial in entry.trials.values()]
    theirs = sum(entry.scip_seconds or 0 for entry in core)
    return (
        sum(entry.seconds for entry in core) / theirs if theirs else None,
        max((trial.solve.megabytes for trial in trials), default=0.0),
        {entry.name: entry.trials["json"].verdict for entry in core},
    )


def _trial(model: Path, proof: Path, expected: list[str] | None, timeout: float) -> Trial:
    solve = run_process([*EXACTLP, "solve", model, "--json", "--certificate", proof], timeout)
    if solve.code != 0:
        return Trial(solve, None, None, 0.0, "unfinished")
    answer = json.loads(solve.output)
    check = run_process([*EXACTLP, "check", model, proof], 5 * timeout)
    verdict = _verdict(answer["status"], answer.get("objective"), expected)
    return Trial(
        solve,
        check,
        answer["statistics"].get("nodes"),
        proof.stat().st_size / 2**20 if proof.exists() else 0.0,
        verdict if check.code == 0 else "REFUSED",
    )


def _verdict(status: str, objective: object, expected: list[str] | None) -> str:
    if expected is None:
        return "not listed"
    if status != expected[0]:
        return f"DIFFERS: {status}"
    excess = parse_rational(str(objective)) - parse_rational(expected[1]) if expected[1] else 0
    return f"DIFFERS by {format_decimal(excess, 2)}" if excess else "equal"


def _cells(entry: Comparison) -> list[object]:
    trials = entry.trials.values()
    cells: list[object] = [entry.name + "*" * entry.is_core, entry.trials["json"].nodes or "-"]
    for trial in trials:
        cells += [trial.solve.seconds, trial.check.seconds if trial.check else "-"]
        cells.append(trial.proof_megabytes)
    runs = [run for trial in trials for run in (trial.solve, trial.check) if run]
    verdict = next((trial for trial in trials if not trial.holds), entry.trials["json"]).verdict
    peak = max(run.megabytes for run in runs)
    return [*cells, peak, verdict, entry.scip_seconds or "-", entry.scip_verdict]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--core", action="store_true", help="only the problems marked core")
    parser.add_argument("--no-vipr", action="store_true", help="only JSON proofs")
    parser.add_argument("--timeout", type=float, default=TIMEOUT, metavar="S")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    formats = ("json",) if arguments.no_vipr else ("json", "vipr")
    figures = [f"{name} {what}" for name in formats for what in ("solve s", "check s", "MB")]
    print_table(["problem (* core)", "nodes", *figures, "peak MB", "value", "SCIP s", "SCIP value"])
    done = []
    for entry in compare(
        arguments.folder, core_only=arguments.core, formats=formats, timeout=arguments.timeout
    ):
        done.append(entry)
        print_row(_cells(entry))
    print_table(["total", "problems", "exactlp s", "SCIP s", "ratio", "slowest check / its solve"])
    for title, group in (("core", [entry for entry in done if entry.is_core]), ("all", done)):
        ours, theirs = sum(e.seconds for e in group), sum(e.scip_seconds or 0 for e in group)
        shares = [
            trial.check.seconds / trial.solve.seconds
            for entry in group
            for trial in entry.trials.values()
            if trial.check
        ]
        ratio = ours / theirs if theirs else "-"
        print_row([title, len(group), ours, theirs or "-", ratio, max(shares, default="-")])
    return int(any(trial.verdict == "REFUSED" for e in done for trial in e.trials.values()))


if __name__ == "__main__":
    raise SystemExit(main())
