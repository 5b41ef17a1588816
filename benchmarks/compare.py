"""Time exactlp beside its peers on folders of models; make the table and the plot.

    python -m benchmarks compare netlib:30 miplib:20 --results raw.tsv --plot finished.png

Peers are found on PATH. With --results a stopped run goes on where it was, and without a folder
that file is only reported. The exit code is 1 if an answer of ours is wrong.
"""

from __future__ import annotations

import argparse
import multiprocessing
import signal
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from gmpy2 import mpq

import exactlp
from benchmarks import campaign, cp_sat, ours, peers, report
from benchmarks.campaign import ProblemSet
from benchmarks.measure import ROOT, kill_running, unzipped
from benchmarks.results import WRONG, Record, Results, judge, judged_by
from exactlp.rational import format_rational

SOLVERS = ("exactlp", "older", "SoPlex", "QSopt_ex", "SCIP", "HiGHS", "CP-SAT")
SUITED = {
    "linear": {"exactlp", "older", "SoPlex", "QSopt_ex", "HiGHS"},
    "mixed": {"exactlp", "older", "SCIP", "HiGHS"},
    "integer": {"exactlp", "older", "SCIP", "HiGHS", "CP-SAT"},
}
WITHOUT_CONSTANT = ("SoPlex", "QSopt_ex", "CP-SAT")  # in the objective that they print
CHECK_LIMITS = 5  # a check may take this many times the solve's limit


@dataclass(frozen=True)
class Task:
    group: ProblemSet
    is_linear: bool
    problem: str
    solver: str


# The next four run in a helper process: a child's peak memory starts at its parent's.
def _read(path: Path):
    warnings.simplefilter("ignore")
    try:
        return exactlp.read(path).to_problem()
    except exactlp.InputError as error:
        raise SystemExit(str(error)) from None


def _kind(paths: list[Path]) -> str:
    """A set is "integer" if all its columns are, and "linear" if none is."""
    seen: set[bool] = set()
    for path in paths:
        problem = _read(path)
        seen.update(problem.integer)
        if len(seen) == 2 or problem.indicators or problem.sets or problem.semicontinuous:
            return "mixed"
    return "integer" if True in seen else "linear"


def _constant(path: Path) -> mpq:
    return _read(path).constant


def _convert(path: Path, target: Path) -> None:
    cp_sat.convert(_read(path), target)


class Comparison:
    """Makes the runs that the arguments ask for and the results still lack."""

    def __init__(self, arguments: argparse.Namespace, results: Results) -> None:
        self.arguments, self.results = arguments, results
        ignore_ctrl_c = (signal.signal, (signal.SIGINT, signal.SIG_IGN))
        self.reader = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), *ignore_ctrl_c)
        present = {"exactlp", *peers.installed("SoPlex", "QSopt_ex", "SCIP", "HiGHS")}
        present |= {"older"} if arguments.older else set()
        present |= {"CP-SAT"} if arguments.cp_sat else set()
        wanted = arguments.solvers or SOLVERS
        if missing := [name for name in wanted if name not in present | {"older"}]:
            campaign.say(f"not found, so left out: {', '.join(missing)}")
        self.solvers = [name for name in SOLVERS if name in wanted and name in present]

    def tasks(self, group: ProblemSet) -> list[Task]:
        kind = self.reader.submit(_kind, list(group.paths.values())).result()
        return [
            Task(group, kind == "linear", problem, solver)
            for problem in group.paths
            if campaign.is_chosen(group.name, problem, self.arguments)
            for solver in self.solvers
            if solver in SUITED[kind]
            if solver in self.arguments.again
            or not self.results.settles(
                (group.name, problem, label(solver, self.arguments.proof)), group.limit
            )
        ]

    def run(self) -> None:
        for home in filter(None, (ROOT, self.arguments.older)):
            ours.precompile(home)
        with self.reader:
            tasks = [task for group in self.arguments.sets for task in self.tasks(group)]
            shared = [task for task in tasks if task.solver != "CP-SAT"]
            alone = [task for task in tasks if task.solver == "CP-SAT"]  # it takes every core
            done = 0
            for batch, jobs in ((shared, self.arguments.jobs), (alone, 1)):
                pool = ThreadPoolExecutor(jobs)
                try:
                    for future in as_completed([pool.submit(self.measure, t) for t in batch]):
                        done += 1
                        self.results.add(future.result())
                        campaign.announce(future.result(), done, len(tasks))
                except BaseException:
                    pool.shutdown(wait=False, cancel_futures=True)
                    kill_running()
                    raise
                finally:
                    pool.shutdown()

    def measure(self, task: Task) -> Record:
        path, expected = task.group.paths[task.problem], task.group.expected.get(task.problem)
        is_ours = task.solver in ("exactlp", "older")
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            model = unzipped(path, scratch)
            if is_ours:
                answer, proof_fields = self.our_answer(task, model, scratch)
            else:
                answer, proof_fields = self.peer_answer(task, model, scratch), {}
        status, value = answer.status, answer.objective
        verdict = judge(status, value, expected, exact=is_ours)
        if task.solver in WITHOUT_CONSTANT and value is not None and verdict in (WRONG, ""):
            value += self.reader.submit(_constant, path).result()
            verdict = judge(status, value, expected, exact=False)
        return Record(
            set=task.group.name,
            problem=task.problem,
            solver=label(task.solver, self.arguments.proof),
            limit=task.group.limit,
            status=status,
            verdict=verdict,
            wall=answer.measured.seconds,
            cpu=answer.measured.cpu_seconds,
            peak_mib=answer.measured.megabytes,
            objective="" if value is None else format_rational(value),
            **proof_fields,
        )

    def our_answer(self, task: Task, model: Path, scratch: Path) -> tuple[peers.Answer, dict]:
        home, limit = self.arguments.older if task.solver == "older" else ROOT, task.group.limit
        proof = scratch / f"proof.{self.arguments.proof}" if self.arguments.proof else None
        # An LP's value is often too long for the summary, and its certificate is short.
        answer = ours.solve(model, limit, scratch, home=home, as_json=task.is_linear, proof=proof)
        if proof is None or not answer.solved:
            return answer, {}
        checked = self.arguments.check and ours.check(model, proof, CHECK_LIMITS * limit, home)
        return answer, {"proof_bytes": proof.stat().st_size, **(checked or {})}

    def peer_answer(self, task: Task, model: Path, scratch: Path) -> peers.Answer:
        limit = task.group.limit
        if task.solver == "CP-SAT":
            self.reader.submit(_convert, model, scratch / "model.json").result()
            return peers.cp_sat(scratch / "model.json", limit, self.arguments.cp_sat)
        if task.solver == "SCIP" and self.arguments.proof == "vipr":
            return peers.scip_exact(model, limit, scratch / "proof.vipr")
        return peers.PEERS[task.solver][1](model, limit)


def label(solver: str, proof: str | None) -> str:
    """A solver's name in the results. Writing a proof makes it another contestant."""
    writes = solver in ("exactlp", "older") or (solver == "SCIP" and proof == "vipr")
    name = "older exactlp" if solver == "older" else solver
    return f"{name} + {proof.upper()}" if proof and writes else name


def _arguments() -> argparse.Namespace:
    parser = campaign.make_parser(__doc__)
    add, names = parser.add_argument, {"nargs": "+", "choices": SOLVERS, "metavar": "NAME"}
    add("--solvers", **names, help=f"of {', '.join(SOLVERS)} (default: all that suit the set)")
    add("--again", **names, default=[], help="run these solvers even if the results have them")
    add("--older", type=Path, metavar="FOLDER", help="a checkout of an older exactlp")
    add("--cp-sat", type=Path, metavar="PYTHON", help="an interpreter that has OR-Tools")
    add("--proof", choices=("json", "vipr"), help="exactlp saves its proof; with vipr, SCIP too")
    add("--check", action="store_true", help="with --proof, also time `exactlp check`")
    add("--tuned", type=Path, metavar="FILE", help="patterns of the problems used for tuning")
    add("--clock", choices=("wall", "cpu"), default="wall", help="the time that is reported")
    add("--plot", type=Path, metavar="FILE", help="draw problems finished against time")
    arguments = campaign.parse(parser)
    if arguments.check and not arguments.proof:
        parser.error("--check needs --proof")
    if arguments.older:
        arguments.older = arguments.older.resolve()
        if not (arguments.older / "exactlp" / "__main__.py").is_file():
            parser.error(f"{arguments.older} holds no package exactlp")
    for path in (arguments.cp_sat, arguments.tuned):
        if path is not None and not path.is_file():
            parser.error(f"{path} is not a file")
    return arguments


def main() -> int:
    arguments = _arguments()
    results = Results(arguments.results)
    with campaign.stoppable(arguments):
        if arguments.sets:
            Comparison(arguments, results).run()
    shown = {label(name, arguments.proof) for name in arguments.solvers or SOLVERS}
    records = campaign.chosen_records(results, shown, arguments)
    lines = arguments.tuned.read_text(encoding="utf-8").splitlines() if arguments.tuned else []
    tuned = [word for line in lines for word in line.partition("#")[0].split()]
    order = [label(name, arguments.proof) for name in SOLVERS]
    own = [record for record in records if "exactlp" in record.solver]
    sets = report.tabulate(judged_by(own, records), order, arguments.clock)
    code = campaign.conclude(report.markdown(sets, tuned), report.faults(own), arguments.table)
    if arguments.plot is not None:
        report.plot(sets, arguments.plot)
    return code


if __name__ == "__main__":
    sys.exit(main())
