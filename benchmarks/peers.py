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
from exactlp.rational import parse_rational

_NUMBER = r"([-+]?[0-9][0-9./eE+-]*)"
_COMPLETE_PROOF = (
    "set presolving maxrounds 0 set separating maxrounds 0 set separating maxroundsroot 0 "
    "set conflict enable FALSE"
)


@dataclass(frozen=True)
class Answer:
    """`status` is optimal, infeasible, unbounded, time-out or failed."""

    status: str
    objective: mpq | None
    measured: Measured

    @property
    def solved(self) -> bool:
        return self.status not in ("time-out", "failed")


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
    return _answer(run, text, r"status = (OPTIMAL|INFEASIBLE|UNBOUNDED)", r"Value = ")


def highs(path: Path, timeout: float = 120) -> Answer:
    """HiGHS, in floating point."""
    run = run_process(["highs", path], timeout)
    status = r"[Ss]tatus\s*:?\s*(Optimal|Infeasible|Unbounded)\s"
    return _answer(run, run.output, status, r"(?:Objective value\s*:|Primal bound)\s*")


def glpk_exact(path: Path, timeout: float = 120) -> Answer:
    """GLPK's rational simplex. It rounds the input to doubles first, so no value is read."""
    flag = "--lp" if path.suffix == ".lp" else "--mps"
    run = run_process(["glpsol", "--exact", flag, path], timeout)
    text = run.output.replace("HAS NO FEASIBLE", "INFEASIBLE")
    return _answer(run, text, r"(OPTIMAL|INFEASIBLE|UNBOUNDED) SOLUTION", None)


def scip_exact(path: Path, timeout: float = 120, proof: Path = Path("proof.vipr")) -> Answer:
    """Exact SCIP, writing a complete certificate. By default that is not kept."""
    script = (
        f'set exact enable TRUE set certificate filename "{proof}" {_COMPLETE_PROOF} '
        f'read "{path}" optimize quit'
    )
    run = run_process(["scip", "-c", script], timeout)
    status = r"problem is solved \[(optimal|infeasible|unbounded)"
    return _answer(run, run.output, status, r"Exact Primal Bound\s*: ")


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
    if run.timed_out or found is None:
        return Answer("time-out" if run.timed_out else "failed", None, run)
    value = re.search(before_value + _NUMBER, text) if before_value else None
    if value is None or found[1].lower() != "optimal":
        return Answer(found[1].lower(), None, run)
    return Answer("optimal", parse_rational(value[1]), run)
