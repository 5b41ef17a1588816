"""Measure every speed target in one run: `python -m benchmarks.targets DIR [--plot FILE]`.

DIR holds the folders netlib, hard and miplib, each with its expected.tsv. "Best peer" is the faster
of exact SoPlex and QSopt_ex on each instance. A target whose folder or peer is missing is skipped.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import miplib
from benchmarks.folder import EXACT_PEERS, Entry, run_folder
from benchmarks.measure import geometric_mean, print_table

LONGEST_NUMBERS = ("pilot87", "maros-r7")


@dataclass(frozen=True)
class Figure:
    work: str
    ratio: float | None
    target: float | None = None
    megabytes: float | None = None
    values: str = ""

    def cells(self) -> list[object]:
        if self.ratio is None:
            return [self.work, self.target or "", "skipped", "", self.megabytes or "", self.values]
        met = "" if self.target is None else "yes" if self.ratio <= self.target else "NO"
        return [self.work, self.target or "", self.ratio, met, self.megabytes or "", self.values]


def _total(work: str, entries: list[Entry], target: float | None, peer: str = "") -> Figure:
    theirs = sum(entry.peers.get(peer, 0.0) if peer else entry.best_peer for entry in entries)
    return Figure(
        work,
        sum(entry.solve.seconds for entry in entries) / theirs if theirs else None,
        target,
        max((entry.solve.megabytes for entry in entries), default=None),
        f"{sum(entry.is_right for entry in entries)} of {len(entries)} right",
    )


def linear_figures(netlib: list[Entry], hard: list[Entry]) -> Iterator[Figure]:
    yield _total("Netlib, total, to the best peer", netlib, 1 / 6)
    yield _total("Netlib, total, to SoPlex", netlib, 1 / 3, "SoPlex")
    rest = [entry for entry in netlib if entry.name not in LONGEST_NUMBERS]
    yield _total(f"Netlib without {' and '.join(LONGEST_NUMBERS)}", rest, 1 / 2)
    finished = [e for e in rest if not all(e.remarks.get(peer) for peer in EXACT_PEERS)]
    yield _total("the same, without those that no peer finishes", finished, None)
    slow = [entry.solve.seconds / entry.best_peer for entry in netlib if entry.best_peer > 0.5]
    mean = geometric_mean(slow) if slow else None
    yield Figure(f"the {len(slow)} that take the best peer over 0.5 s, geometric mean", mean, 1 / 2)
    yield _total("LPs beyond doubles, total, to the best peer", hard, 1 / 5)


def integer_figure(folder: Path) -> Figure:
    ratio, megabytes, verdicts = miplib.core_summary(folder)
    odd = [f"{name} {verdict}" for name, verdict in verdicts.items() if verdict != "equal"]
    values = "; ".join([f"{len(verdicts) - len(odd)} of {len(verdicts)} equal", *odd])
    return Figure("core MIPLIB with a written proof, to exact SCIP", ratio, 1.0, megabytes, values)


def in_process_figures(netlib: Path) -> Iterator[Figure]:
    from benchmarks import overhead, small_dense

    yield Figure("a 10 by 20 model by command, to importing gmpy2", overhead.start_up(), 2.0)
    times = list(small_dense.measure())
    small_dense.print_times(times)
    for peer, smallest, target in (("pycddlib", 20, 1.0), ("SymPy", 5, 0.1)):
        ratios = [t["exactlp"] / t[peer] for size, t in times if size >= smallest and peer in t]
        work = f"dense LPs from {smallest} by {smallest} up, to {peer}, at worst"
        yield Figure(work, max(ratios, default=None), target)
    yield Figure("growth of our share for ten times the non-zeros", overhead.growth(), 12.0)
    ratio = overhead.against_highs(netlib) if netlib.is_dir() else None
    yield Figure("Netlib in process, to floating-point HiGHS", ratio, 2.0)


def plot(groups: dict[str, list[Entry]], path: Path) -> None:
    """Each instance's time against the best peer's."""
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(6.4, 4.4), layout="constrained")
    axes = canvas.subplots()
    for (label, entries), marker in zip(groups.items(), "o^"):
        times = [entry.best_peer for entry in entries], [entry.solve.seconds for entry in entries]
        axes.scatter(*times, s=22, marker=marker, alpha=0.75, label=label)
    axes.axline((1, 1), (10, 10), color="grey", linewidth=0.8, label="equal time")
    axes.set(xscale="log", yscale="log", ylabel="exactlp (s)")
    axes.set_xlabel("the faster of SoPlex and QSopt_ex (s); a time-out or failure is 120")
    axes.set_title("Below the line, exactlp is faster")
    axes.legend(loc="upper left")
    canvas.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw each instance's time")
    arguments = parser.parse_args()
    root = arguments.folder
    netlib, hard = (
        run_folder(root / name, EXACT_PEERS) if (root / name).is_dir() else []
        for name in ("netlib", "hard")
    )
    figures = list(linear_figures(netlib, hard))
    if (root / "miplib").is_dir():
        figures.append(integer_figure(root / "miplib"))
    figures += in_process_figures(root / "netlib")  # last, since they enlarge this process
    header = ["Work", "Target", "Measured", "Met", "Peak MiB", "Values"]
    print_table(header, (figure.cells() for figure in figures))
    if arguments.plot is not None:
        plot({"Netlib": netlib, "beyond doubles": hard}, arguments.plot)
    return 0 if all(entry.is_right for entry in netlib + hard) else 1


if __name__ == "__main__":
    sys.exit(main())
