"""Solve folders of LPs beside the installed peers: `python -m benchmarks.folder DIR...`.

Times are whole processes. Ours is `exactlp solve --json`, which prints the whole certificate; that
output then goes to `exactlp check`. Each answer is compared with the folder's expected.tsv, or with
our checked one where that has no exact value. A peer's time-out or failure counts as the full time
allowed.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gmpy2 import mpq

from benchmarks.measure import (
    EXACTLP,
    Measured,
    expected_answers,
    geometric_mean,
    instances,
    print_row,
    print_table,
    run_process,
    unzipped,
)
from benchmarks.peers import Answer, installed
from exactlp.rational import parse_rational

EXACT_PEERS = ("SoPlex", "QSopt_ex")
TIMEOUT = 120.0

# A child's peak memory starts at this process's, so large outputs are parsed in another.
_CLAIM = (
    "import exactlp, json, sys, warnings; warnings.simplefilter('ignore');"
    "claim = json.load(open(sys.argv[2]));"
    "constant = exactlp.read(sys.argv[1]).to_problem().constant;"
    "print(json.dumps([claim['status'], claim.get('objective'), str(constant)]))"
)


@dataclass(frozen=True)
class Entry:
    """One instance. `peers` holds seconds, and `remarks` what went wrong for a peer."""

    name: str
    solve: Measured
    check_seconds: float
    is_right: bool
    peers: dict[str, float]
    remarks: dict[str, str]

    @property
    def best_peer(self) -> float:
        return min((self.peers[name] for name in EXACT_PEERS if name in self.peers), default=0.0)


def measure(path: Path, expected: list[str] | None, peers: Sequence[str], timeout: float) -> Entry:
    with tempfile.TemporaryDirectory() as scratch:
        model, proof = unzipped(path, Path(scratch)), Path(scratch) / "proof.json"
        solve = run_process([*EXACTLP, "solve", model, "--json"], timeout, output_to=proof)
        check = run_process([*EXACTLP, "check", model, proof], timeout)
        claim = run_process([sys.executable, "-c", _CLAIM, model, proof])
        status, text, constant = json.loads(claim.output) if not claim.code else ("", None, "0")
        ours = (status, _number(text))
        is_exact = expected and not (expected[0] == "optimal" and expected[1][:1] in ("", "~"))
        truth = (expected[0], _number(expected[1])) if is_exact else ours
        seconds, remarks = {}, {}
        for name, peer in installed(*peers).items():
            answer = peer(model, timeout)
            seconds[name] = answer.measured.seconds if answer.solved else timeout
            remarks[name] = _remark(name, answer, *truth, parse_rational(constant))
    is_right = solve.code == check.code == 0 and ours == truth
    return Entry(path.name.partition(".")[0], solve, check.seconds, is_right, seconds, remarks)


def _number(text: str | None) -> mpq | None:
    return parse_rational(text) if text and text != "-" else None


def _remark(peer: str, answer: Answer, status: str, optimum: mpq | None, constant: mpq) -> str:
    if not answer.solved:
        return answer.status
    if answer.status != status:
        return "wrong status"
    if optimum is None or answer.objective is None:
        return ""
    allowed = 0 if peer == "QSopt_ex" else max(1, abs(optimum)) / 10**6  # the others print decimals
    error = min(abs(answer.objective + shift - optimum) for shift in (0, constant))
    return "" if error <= allowed else "wrong value"


def run_folder(folder: Path, peers: Sequence[str], timeout: float = TIMEOUT) -> list[Entry]:
    """Measure each instance and print its row, then the totals."""
    names, expected = list(installed(*peers)), expected_answers(folder)
    header = [folder.resolve().name, "Answer", "exactlp (s)", "MiB", "Check (s)"]
    print_table([*header, *(f"{name} (s)" for name in names), "Ratio to best exact"])
    entries = []
    for path in instances(folder):
        entries.append(measure(path, expected.get(path.name), names, timeout))
        _print_total(entries[-1].name, entries[-1:], names)
    _print_total("total", entries, names)
    times = {"exactlp": [entry.solve.seconds for entry in entries]}
    times |= {name: [entry.peers[name] for entry in entries] for name in names}
    means = [
        f"{name} {geometric_mean([t + 1 for t in ts]) - 1:.2f} s"
        for name, ts in times.items()
        if ts
    ]
    print(f"\nGeometric means, shifted by 1 s: {', '.join(means)}")
    return entries


def _print_total(label: str, entries: list[Entry], peers: list[str]) -> None:
    seconds = sum(entry.solve.seconds for entry in entries)
    best = sum(entry.best_peer for entry in entries)
    cells: list[object] = [
        label,
        "right" if all(entry.is_right for entry in entries) else "WRONG OR MISSING",
        seconds,
        max((entry.solve.megabytes for entry in entries), default=0.0),
        sum(entry.check_seconds for entry in entries),
    ]
    for peer in peers:
        remark = entries[0].remarks[peer] if len(entries) == 1 else ""
        cells.append(remark or sum(entry.peers[peer] for entry in entries))
    print_row([*cells, seconds / best if best else ""])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR")
    parser.add_argument("--peers", nargs="*", default=[*EXACT_PEERS, "HiGHS"], metavar="NAME")
    parser.add_argument("--timeout", type=float, default=TIMEOUT, metavar="S")
    arguments = parser.parse_args()
    runs = [run_folder(path, arguments.peers, arguments.timeout) for path in arguments.folders]
    return 0 if all(entry.is_right for entries in runs for entry in entries) else 1


if __name__ == "__main__":
    sys.exit(main())
