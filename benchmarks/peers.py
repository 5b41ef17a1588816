"""Call the other solvers that are on PATH, and read their verdicts. Give them unzipped files."""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gmpy2 import mpq

from benchmarks.measure import Measured, run_process
from benchmarks.results import DECIDED
from exactlp.rational import parse_rational

_NUMBER = r"([-+]?[0-9][0-9./eE+-]*)"
_UNREADABLE = re.compile(
    "Error while reading file"  # SoPlex
    "|Could not read (mps|lp) file"  # QSopt_ex
    "|error reading file"  # SCIP
    "|Parser error reading"  # HiGHS; if it reads a model and refuses its numbers, it has failed
)
_COMPLETE_PROOF = (
    "set presolving maxrounds 0 set separating maxrounds 0 set separating maxroundsroot 0 "
    "set conflict enable FALSE"
)


@dataclass(frozen=True)
class Answer:
    """`status` is optimal, infeasible, unbounded, time-out, failed or unreadable."""

    status: str
    objective: mpq | None
    measured: Measured

    @property
    def solved(self) -> bool:
        return self.status in DECIDED


def soplex(path: Path, timeout: float = 120) -> Answer:
    """Exact SoPlex. It prints its objective as a decimal, without the constant."""
    flags = ["--readmode=1", "--solvemode=2", "--int:syncmode=1", "--int:checkmode=2", "-f0", "-o0"]
    run = run_process(["soplex", *flags, path], timeout)
    return _answer(run, run.output, r"\[(optimal|infeasible|unbounded)\]", r"Objective value\s*: ")


def qsopt_ex(path: Path, timeout: float = 120) -> Answer:
    """QSopt_ex. It leaves the constant out of the objective."""
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder) / "out.sol"
        flags = ["-L"] if path.suffix == ".lp" else []
        run = run_process(["esolver", "-O", solution, *flags, path], timeout)
        text = solution.read_text(errors="replace") if solution.exists() else ""
    # It cuts a line short at about 4,000 characters. Then only its status can be compared.
    before_whole_value = rf"Value = (?={_NUMBER}\n)"
    return _answer(run, text, r"status = (OPTIMAL|INFEASIBLE|UNBOUNDED)", before_whole_value)


def highs(path: Path, timeout: float = 120) -> Answer:
    """HiGHS, in floating point, with no gap and one thread."""
    with tempfile.TemporaryDirectory() as folder:
        options = Path(folder) / "options"
        options.write_text("mip_rel_gap=0\nmip_abs_gap=0\nthreads=1\n")
        run = run_process(["highs", "--options_file", options, path], timeout)
    status = r"[Ss]tatus\s*:?\s*(Optimal|Infeasible|Unbounded)\s"
    return _answer(run, run.output, status, r"(?:Objective value\s*:|Primal bound)\s*")


def glpk_exact(path: Path, timeout: float = 120) -> Answer:
    """GLPK's rational simplex. It rounds the input to doubles first, so no value is read."""
    flag = "--lp" if path.suffix == ".lp" else "--mps"
    run = run_process(["glpsol", "--exact", flag, path], timeout)
    text = run.output.replace("HAS NO FEASIBLE", "INFEASIBLE")
    return _answer(run, text, r"(OPTIMAL|INFEASIBLE|UNBOUNDED) SOLUTION", None)


def scip_exact(path: Path, timeout: float = 120, proof: Path | None = None) -> Answer:
    """Exact SCIP, at its fastest. A complete `proof` costs it its presolve and cuts."""
    settings = f'set certificate filename "{proof}" {_COMPLETE_PROOF} ' if proof else ""
    script = f'set exact enable TRUE {settings}read "{path}" optimize quit'
    run = run_process(["scip", "-c", script], timeout)
    status = r"problem is solved \[(optimal|infeasible|unbounded)"
    return _answer(run, run.output, status, r"Exact Primal Bound\s*: ")


def cp_sat(path: Path, timeout: float, python: Path) -> Answer:
    """CP-SAT, on a model that `cp_sat.convert` wrote. It leaves the constant out."""
    script = "import sys; from benchmarks.cp_sat import solve; solve(sys.argv[1])"
    run = run_process([python.absolute(), "-c", script, path], timeout)
    return _answer(run, run.output, r"status (OPTIMAL|INFEASIBLE)", "objective ")


PEERS: dict[str, tuple[str, Callable[[Path, float], Answer]]] = {
    "SoPlex": ("soplex", soplex),
    "QSopt_ex": ("esolver", qsopt_ex),
    "HiGHS": ("highs", highs),
    "GLPK": ("glpsol", glpk_exact),
    "SCIP": ("scip", scip_exact),
}


def installed(*names: str) -> dict[str, Callable[[Path, float], Answer]]:
    """Those of the named peers that are on PATH."""
    return {name: PEERS[name][1] for name in names if shutil.which(PEERS[name][0])}


def _answer(run: Measured, text: str, status: str, before_value: str | None) -> Answer:
    found = re.search(status, text)
    if found is None and _UNREADABLE.search(run.output + run.errors):
        return Answer("unreadable", None, run)
    if run.timed_out or found is None:
        return Answer("time-out" if run.timed_out else "failed", None, run)
    value = re.search(before_value + _NUMBER, text) if before_value else None
    if value is None or found[1].lower() != "optimal":
        return Answer(found[1].lower(), None, run)
    return Answer("optimal", parse_rational(value[1]), run)
