"""What each switch of the integer search gains, found by turning each off in turn.

    python -m benchmarks techniques miplib:10 --switches cuts presolve --jobs 2

The switches are those of `exactlp/mip/parameters.py`. A time is the CPU time of the search and its
check, without start-up and reading. The limit is wall time.
"""

from __future__ import annotations

import dataclasses
import importlib
import multiprocessing
import pkgutil
import signal
import sys
import time
import warnings
from functools import lru_cache, partial
from pathlib import Path

import exactlp
import exactlp.mip
from benchmarks import campaign, report
from benchmarks.campaign import ProblemSet
from benchmarks.measure import format_table
from benchmarks.results import DECIDED, Record, Results, judge
from exactlp.mip.entry import solve_integer
from exactlp.mip.parameters import Parameters
from exactlp.rational import format_rational
from exactlp.run import Run
from exactlp.solver import run_checked

ALL_ON = "all on"
SWITCHES = [field.name for field in dataclasses.fields(Parameters) if field.default is True]
LAZY_IMPORTS = ("flint", "highspy", "networkx", "pysat.solvers")
NOTABLE = 1.2  # a smaller ratio of two shifted times may be noise


def _warm_up() -> None:
    """Load everything first, or the first run to need a module would pay for it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    own = [module.name for module in pkgutil.walk_packages(exactlp.mip.__path__, "exactlp.mip.")]
    for name in (*LAZY_IMPORTS, *own):
        importlib.import_module(name)


@lru_cache(maxsize=1)
def _problem(path: Path):
    return exactlp.read(path).to_problem()


def _measure(task: tuple[ProblemSet, str, str]) -> Record:
    group, name, switch = task
    problem = _problem(group.paths[name])
    parameters = Parameters() if switch == ALL_ON else Parameters(**{switch: False})
    wall, cpu = time.perf_counter(), time.process_time()
    run = Run(time_limit=group.limit)
    outcome = run_checked(problem, run, partial(solve_integer, problem, run, parameters))
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    status = str(outcome.status) if outcome.status in DECIDED else "time-out"
    value = outcome.objective if status == "optimal" else None
    return Record(
        set=group.name,
        problem=name,
        solver=switch,
        limit=group.limit,
        status=status,
        verdict=judge(status, value, group.expected.get(name), exact=True),
        wall=wall,
        cpu=cpu,
        objective="" if value is None else format_rational(value),
    )


def _row(results: report.SetResults, switch: str) -> list[object]:
    problems = results.problems
    ratios = {
        name: (results.seconds(switch, name) + report.SHIFT)
        / (results.seconds(ALL_ON, name) + report.SHIFT)
        for name in problems
    }

    def change(name: str, is_notable: bool) -> str:
        before, after = (
            f"{results.seconds(s, name):.1f} s" if results.finished(s, [name]) else "unfinished"
            for s in (ALL_ON, switch)
        )
        return f"`{name}`: {before} to {after}" if is_notable else ""

    most, least = max(problems, key=ratios.get), min(problems, key=ratios.get)
    mean = results.mean(switch, problems)
    return [
        "nothing" if switch == ALL_ON else f"`{switch}`",
        len(results.finished(switch, problems)),
        f"{mean:.2f}",
        f"{mean / results.mean(ALL_ON, problems):.2f}",
        change(most, ratios[most] >= NOTABLE),
        change(least, ratios[least] <= 1 / NOTABLE),
    ]


def _section(results: report.SetResults) -> str:
    text = f"### {report.heading(results)}\n"
    if results.problems and ALL_ON in results.runs:
        order = sorted(
            results.runs, key=lambda s: (s != ALL_ON, -results.mean(s, results.problems))
        )
        header = ["Turned off", "Finished", "Mean (CPU s)", "Ratio", "Slowed most", "Sped up most"]
        text += "\n" + format_table(header, [_row(results, switch) for switch in order])
    for reason, names in results.left_out.items():
        text += f"\nLeft out: {reason} {report.listed(names)}.\n"
    return text


def main() -> int:
    parser = campaign.make_parser(__doc__)
    names = {"nargs": "+", "choices": SWITCHES, "default": SWITCHES, "metavar": "NAME"}
    parser.add_argument("--switches", **names, help=f"default: {', '.join(SWITCHES)}")
    arguments = campaign.parse(parser)
    results, order = Results(arguments.results), [ALL_ON, *dict.fromkeys(arguments.switches)]
    tasks = [
        (group, name, switch)
        for group in arguments.sets
        for name in group.paths
        if campaign.is_chosen(group.name, name, arguments)
        for switch in order
        if not results.settles((group.name, name, switch), group.limit)
    ]
    with campaign.stoppable(arguments):
        if tasks:
            with multiprocessing.get_context("spawn").Pool(arguments.jobs, _warm_up) as pool:
                for done, record in enumerate(pool.imap_unordered(_measure, tasks), 1):
                    results.add(record)
                    campaign.announce(record, done, len(tasks))
    records = campaign.chosen_records(results, order, arguments)
    text = "\n".join(map(_section, report.tabulate(records, order, "cpu")))
    return campaign.conclude(text, report.faults(records), arguments.table)


if __name__ == "__main__":
    sys.exit(main())
