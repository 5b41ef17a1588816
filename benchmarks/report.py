"""Report raw results: problems finished, the shifted geometric mean, and a plot of both."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import format_table, geometric_mean
from benchmarks.results import DECIDED, WRONG, Record, matches

SHIFT = 1.0  # seconds; it keeps the quickest problems from deciding the mean
NAMED = 8  # problems in one note
# Colours that stay apart for colour-blind readers. Solvers that prove nothing are dotted.
STYLES = {
    "exactlp": {"color": "#d55e00", "linewidth": 2.4, "zorder": 3},
    "older exactlp": {"color": "#e69f00", "linestyle": "--"},
    "SoPlex": {"color": "#0072b2"},
    "QSopt_ex": {"color": "#56b4e9"},
    "SCIP": {"color": "#009e73"},
    "HiGHS": {"color": "#555555", "linestyle": ":"},
    "CP-SAT": {"color": "#cc79a7", "linestyle": ":"},
}
CAPTIONS = {
    "SoPlex": "exact SoPlex",
    "SCIP": "exact SCIP",
    "SCIP + VIPR": "exact SCIP + VIPR",
    "HiGHS": "HiGHS (floating point)",
}


@dataclass(frozen=True)
class SetResults:
    """One set's records, by solver and problem. Every solver ran on all of `problems`."""

    name: str
    limit: float
    clock: str
    runs: dict[str, dict[str, Record]]
    problems: list[str]
    left_out: dict[str, list[str]]  # by the reason

    def finished(self, solver: str, problems: Sequence[str]) -> list[str]:
        return [name for name in problems if self.runs[solver][name].finished_within(self.limit)]

    def seconds(self, solver: str, problem: str) -> float:
        """An unfinished problem counts as the limit."""
        record = self.runs[solver][problem]
        return getattr(record, self.clock) if record.finished_within(self.limit) else self.limit

    def mean(self, solver: str, problems: Sequence[str]) -> float:
        return geometric_mean(self.seconds(solver, name) + SHIFT for name in problems) - SHIFT


def tabulate(records: list[Record], order: Sequence[str], clock: str) -> list[SetResults]:
    """Group the records by set. `order` is that of the solvers."""
    sets = []
    for name in dict.fromkeys(record.set for record in records):
        own = [record for record in records if record.set == name]
        runs = {solver: {r.problem: r for r in own if r.solver == solver} for solver in order}
        runs = {solver: found for solver, found in runs.items() if found}
        # If limits differ, only the shortest that stopped a run is fair to all.
        stopped = [record.limit for record in own if record.status == "time-out"]
        limit = min(stopped, default=max(record.limit for record in own))
        problems, left_out = [], defaultdict(list)
        for problem in sorted({record.problem for record in own}):
            statuses = {s: found[problem].status for s, found in runs.items() if problem in found}
            if unable := [solver for solver in statuses if statuses[solver] == "unreadable"]:
                left_out[f"{' and '.join(unable)} cannot read"].append(problem)
            elif missing := [solver for solver in runs if solver not in statuses]:
                left_out[f"{' and '.join(missing)} did not run on"].append(problem)
            else:
                problems.append(problem)
        sets.append(SetResults(name, limit, clock, runs, problems, left_out))
    return sets


def faults(records: list[Record]) -> list[str]:
    """Answers that differ from the expected ones or from each other, or fail the check."""
    lines, answers = [], defaultdict(set)
    for record in records:
        name = f"{record.set}/{record.problem}"
        if record.status in DECIDED:
            answers[name].add((record.status, record.objective))
        if record.is_faulty:
            why = "differs from expected.tsv" if record.verdict == WRONG else "fails the check"
            answer = f"{record.status} {record.objective[:60]}".strip()
            lines.append(f'{name}: the answer "{answer}" ({record.solver}) {why}')
    return lines + [f"{name}: our runs disagree" for name in answers if len(answers[name]) > 1]


def markdown(sets: list[SetResults], tuned: list[str]) -> str:
    return "\n".join(_section(results, tuned) for results in sets) + (
        f"\nA mean is the geometric mean of {'CPU' if sets[0].clock == 'cpu' else 'wall'} seconds, "
        f"shifted by {SHIFT:g} s. A time-out, a failure or a wrong answer counts as the limit.\n"
    )


def _section(results: SetResults, tuned: list[str]) -> str:
    problems = results.problems
    text = f"### {heading(results)}\n"
    if problems:
        seen = [name for name in problems if matches(results.name, name, tuned)]
        parts = {"Tuned": seen, "Untuned": [name for name in problems if name not in seen]}
        if tuned and not all(parts.values()):
            text += f"\n{'All' if seen else 'None'} of them were used for tuning.\n"
        parts = parts if all(parts.values()) else {}
        header = ["Solver", "Finished", "Mean (s)"]
        for title, part in parts.items():
            header += [f"{title}: finished of {len(part)}", "Mean (s)"]
        rows = []
        for solver, runs in results.runs.items():
            cells: list[object] = [CAPTIONS.get(solver, solver)]
            for part in (problems, *parts.values()):
                cells += [len(results.finished(solver, part)), f"{results.mean(solver, part):.2f}"]
            rows.append([*cells, round(max(runs[name].peak_mib or 0 for name in problems))])
        text += "\n" + format_table([*header, "Peak MiB"], rows)
    notes = "".join(f"- {note}\n" for note in _notes(results))
    return text + "\n" * bool(notes) + notes


def heading(results: SetResults) -> str:
    count = len(results.problems)
    return f"{results.name}: {count} problem{'s' * (count != 1)}, limit {results.limit:g} s"


def _notes(results: SetResults) -> Iterator[str]:
    problems, first = results.problems, next(iter(results.runs))
    for reason, names in results.left_out.items():
        yield f"Left out for all: {reason} {listed(names)}."
    for solver, runs in results.runs.items():
        finished = results.finished(solver, problems)
        if wrong := [name for name in problems if runs[name].verdict == WRONG]:
            yield f"{solver} gives a wrong answer on {listed(wrong)}."
        if failed := [name for name in problems if runs[name].status == "failed"]:
            yield f"{solver} ends without an answer on {listed(failed)}."
        if solver != first:
            faster = [p for p in finished if results.seconds(solver, p) < results.seconds(first, p)]
            more = [p for p in finished if not results.finished(first, [p])]
            if faster:
                tail = f", and finishes {listed(more)}, which {first} does not" if more else ""
                yield f"{solver} is faster than {first} on {len(faster)} of {len(problems)}{tail}."
        if proofs := [runs[name] for name in finished if runs[name].proof_bytes]:
            yield f"{solver}: {_proofs(proofs, results.clock)}."


def _proofs(records: list[Record], clock: str) -> str:
    largest = max(records, key=lambda record: record.proof_bytes or 0)
    text = f"the largest proof has {(largest.proof_bytes or 0) / 2**20:.3g} MiB ({largest.problem})"
    if checked := [record for record in records if record.check == "accepted"]:
        shares = [getattr(r, f"check_{clock}") / getattr(r, clock) for r in checked]
        text += (
            f"; a check takes {geometric_mean(shares):.2f} of its solve's time "
            f"(geometric mean), and {max(shares):.2f} at worst"
        )
    if late := [record.problem for record in records if record.check == "time-out"]:
        text += f"; the check runs out of time on {listed(late)}"
    return text


def listed(names: Sequence[str]) -> str:
    rest = f" and {len(names) - NAMED} more" if len(names) > NAMED else ""
    return ", ".join(f"`{name}`" for name in names[:NAMED]) + rest


def plot(sets: list[SetResults], path: Path) -> None:
    """Draw problems finished against time, with a panel for each set."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    sets = [results for results in sets if results.problems]
    if not sets:
        return
    columns = 2 if len(sets) == 4 else min(3, len(sets))
    rows = math.ceil(len(sets) / columns)
    figure = Figure(figsize=(max(6, 3.8 * columns), 2.9 * rows + 0.7), layout="constrained")
    lines = {}
    for place, results in enumerate(sets, 1):
        axes, count = figure.add_subplot(rows, columns, place), len(results.problems)
        start = min(0.01, results.limit / 100)
        for solver in results.runs:
            finished = results.finished(solver, results.problems)
            times = sorted(max(start, results.seconds(solver, name)) for name in finished)
            (lines[solver],) = axes.step(
                [start, *times, max([results.limit, *times])],
                [*range(len(times) + 1), len(times)],
                where="post",
                **{"linewidth": 1.6} | STYLES[solver.partition(" + ")[0]],
            )
        axes.set(xscale="log", xlim=(start, results.limit), ylim=(-0.02 * count, 1.04 * count))
        axes.set_xlabel("CPU seconds" if results.clock == "cpu" else "seconds")
        axes.set_ylabel("problems finished")
        axes.set_title(heading(results), fontsize=10, parse_math=False)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    names = sorted(lines, key=lambda solver: list(STYLES).index(solver.partition(" + ")[0]))
    figure.legend(
        [lines[name] for name in names],
        [CAPTIONS.get(name, name) for name in names],
        loc="outside lower center",
        ncols=7 if columns == 3 else 3,
        frameon=False,
        fontsize=9,
    )
    figure.savefig(path, dpi=120)
