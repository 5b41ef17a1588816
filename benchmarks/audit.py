"""How often floating-point solvers are wrong on the traps, and what an audit costs.

    python -m benchmarks audit [NETLIB_FOLDER [--all]]

Needs `highs`, `glpsol` or `cbc` on PATH. Each verdict is compared with a judgement that uses only
the solver's stated status and objective and the known answer. With a folder, HiGHS's answers to
its models are audited and timed against `exactlp solve`; without --all, files over 150 kB are
left out.
"""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

import exactlp
from benchmarks.measure import (
    EXACTLP,
    Measured,
    expected_answers,
    geometric_mean,
    instances,
    print_table,
    run_process,
    unzipped,
)
from exactlp.auditing import Audit

TRAPS = Path(__file__).parents[1] / "tests" / "data" / "traps"
SOLVER_SECONDS = 5
QUICK_BYTES = 150_000
COLUMNS = ("exact", "accurate", "wrong-status", "infeasible-point", "wrong-value", "no answer")

Command = Callable[[Path, Path], list[str | Path]]


def glpk(model: Path, answer: Path) -> list[str | Path]:
    # With its presolver on, GLPK writes "undefined" for an infeasible or unbounded LP.
    return ["glpsol", "--lp", model, "--nopresol", "--tmlim", str(SOLVER_SECONDS), "-w", answer]


def highs(model: Path, answer: Path, seconds: int = SOLVER_SECONDS) -> list[str | Path]:
    return ["highs", model, "--time_limit", str(seconds), "--solution_file", answer]


def cbc(model: Path, answer: Path) -> list[str | Path]:
    return ["cbc", model, "sec", str(SOLVER_SECONDS), "solve", "solution", answer]


SOLVERS: dict[str, tuple[str, Command]] = {
    "HiGHS": ("highs", highs),
    "GLPK": ("glpsol", glpk),
    "CBC": ("cbc", cbc),
}


def plainly_right(report: Audit, status: str, objective: str) -> bool:
    """Judge by the stated status and objective alone."""
    if status not in report.claimed_status.split("-or-"):
        return False
    if status != "optimal":
        return True
    assert report.stated_objective is not None
    optimum = Fraction(objective)
    return abs(report.stated_objective - optimum) <= max(1, abs(optimum)) / 10**6


def judge_trap(command: Command, model: Path, expected: list[str], answer: Path) -> str:
    status, objective, _ = expected
    answer.unlink(missing_ok=True)
    run_process(command(model, answer), timeout=2 * SOLVER_SECONDS)
    if not answer.exists() or not answer.stat().st_size:
        return "no answer"
    report = exactlp.audit(model, answer, time_limit=60)
    if report.claimed_status == "stopped":
        return "no answer"
    if (report.status, report.optimum) != (status, Fraction(objective) if objective else None):
        raise SystemExit(f"{model.name}: the audit's truth is not the known one\n{report}")
    if report.holds != plainly_right(report, status, objective):
        raise SystemExit(f"{model.name}: the verdict differs from the plain judgement\n{report}")
    return report.verdict.value


def traps(folder: Path) -> None:
    solvers = {
        name: command for name, (program, command) in SOLVERS.items() if shutil.which(program)
    }
    expected = expected_answers(TRAPS)
    counts: dict[str, Counter[str]] = {name: Counter() for name in solvers}

    def rows() -> Iterator[list[str]]:
        for model in instances(TRAPS):
            row = [model.stem]
            for name, command in solvers.items():
                row.append(judge_trap(command, model, expected[model.name], folder / "trap.sol"))
                counts[name][row[-1]] += 1
            yield row

    print_table(["Model", *solvers], rows())
    print_table(
        ["Solver", "Wrong", *COLUMNS],
        (
            [name, f"{sum(count[v] for v in COLUMNS[2:5])} of {count.total()}"]
            + [count[verdict] for verdict in COLUMNS]
            for name, count in counts.items()
        ),
    )


def quickest(*commands: list[str | Path]) -> list[Measured]:
    """Run the commands in turn, three times over if they are short, and keep each one's best."""
    rounds: list[list[Measured]] = []
    while len(rounds) < 3 and sum(run.cpu_seconds for runs in rounds for run in runs) < 2:
        rounds.append([run_process([*EXACTLP, *words, "--json"], 600) for words in commands])
    return [min(runs, key=lambda run: run.cpu_seconds) for runs in zip(*rounds)]


def netlib(source: Path, folder: Path, everything: bool) -> None:
    expected = expected_answers(source)
    ratios, verdicts, optimal_bases = [], Counter[str](), 0

    def rows() -> Iterator[list[object]]:
        nonlocal optimal_bases
        for path in instances(source):
            model, answer = unzipped(path, folder), folder / "netlib.sol"
            if model.stat().st_size > QUICK_BYTES and not everything:
                continue
            run_process(highs(model, answer, 120))
            audited, solved = quickest(["audit", model, answer], ["solve", model])
            report, result = json.loads(audited.output), json.loads(solved.output)
            known = expected.get(path.name, [result["status"], result.get("objective", "")])
            if [report["status"], report.get("optimum", "")] != known[:2]:
                raise SystemExit(f"{path.name}: the audit's truth is not the known one")
            basis = report.get("basis", {})
            ratios.append(audited.cpu_seconds / solved.cpu_seconds)
            verdicts[report["verdict"]] += 1
            optimal_bases += basis.get("optimal", False)
            yield [
                model.stem,
                report["verdict"],
                report.get("correct_digits", "all"),
                basis.get("pivots", ""),
                audited.cpu_seconds,
                solved.cpu_seconds,
                ratios[-1],
            ]

    header = ["Model", "Verdict", "Right digits", "Pivots away", "Audit CPU s", "Solve CPU s"]
    print_table([*header, "Ratio"], rows())
    print(f"\nVerdicts: {dict(verdicts)}; exactly optimal bases: {optimal_bases} of {len(ratios)}.")
    print(
        f"Audit over solve: geometric mean {geometric_mean(ratios):.2f}, "
        f"worst {max(ratios, default=0):.2f}."
    )


def main(words: list[str]) -> None:
    folders = [Path(word) for word in words if word != "--all"]
    with tempfile.TemporaryDirectory() as scratch:
        if not folders:
            traps(Path(scratch))
        elif shutil.which("highs"):
            netlib(folders[0], Path(scratch), "--all" in words)
        else:
            raise SystemExit("highs is not on PATH")


if __name__ == "__main__":
    main(sys.argv[1:])
