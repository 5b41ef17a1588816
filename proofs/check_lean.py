"""Have Lean check exported answers: `python proofs/check_lean.py [MODEL]...`.

Lean must accept each true answer with its standard axioms alone, and reject each altered one.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from gmpy2 import mpq

import exactlp
from exactlp.certificate import Optimal
from exactlp.formats.lean import lean_text
from exactlp.modeling import Model

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
WORKSHOP = Path(__file__).parent.parent / "examples" / "workshop.lp"


def small_model(status: str) -> Model:
    """The names would end a comment, if anything could."""
    model = Model()
    x, y = model.add_variable("x -/ #exit"), model.add_variable("y\n/-", lower=None)
    model.add_constraint(x - y / 3 <= 1, name='"gap"\r\ntheorem')
    if status == "infeasible":
        model.add_constraint(y + 4 <= 2 * x)
        model.add_constraint(x <= mpq(1, 2))
    elif status == "crossed":
        model.add_variable("z", lower=2, upper=1)
    model.maximize(x + y)
    return model


def cases(paths: Sequence[str]) -> Iterator[tuple[str, str, bool]]:
    """Yield a description, a Lean file, and whether Lean should accept it."""
    models = [(Path(path).name, exactlp.read(path)) for path in (WORKSHOP, *paths)]
    models += [(f"small, {s}", small_model(s)) for s in ("infeasible", "crossed", "unbounded")]
    for label, model in models:
        result = exactlp.solve(model, relax=True)
        problem, certificate = result.problem, result.certificate
        yield f"{label}: {result.status}", lean_text(problem, certificate), True
        if isinstance(outcome := certificate.outcome, Optimal):
            moved = replace(outcome, objective=outcome.objective + mpq(1, 10**30))
            text = lean_text(problem, replace(certificate, outcome=moved))
            yield f"{label}: optimum changed by 1e-30", text, False
        elif label == "small, infeasible":
            freed = problem.replace(row_upper=(None,) * problem.row_count)
            yield f"{label}: sides removed", lean_text(freed, certificate), False
        elif label == "small, unbounded":
            boxed = problem.replace(column_upper=(mpq(9),) * problem.column_count)
            yield f"{label}: bounds added", lean_text(boxed, certificate), False


def verdict(lean: str, text: str) -> str:
    """A file counts as rejected only if the certificate's check is what fails."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Answer.lean")
        path.write_text(text, encoding="utf-8")
        done = subprocess.run([lean, path], capture_output=True, encoding="utf-8", check=False)
    errors = re.findall(r"error.*", done.stdout)
    if len(errors) == 1 and "decide" in errors[0]:
        return "rejected"
    listed = re.findall(r"'answer' depends on axioms: \[(.*?)\]", done.stdout, re.DOTALL)
    if not done.returncode and listed and set(re.findall(r"[\w.]+", listed[0])) <= STANDARD_AXIOMS:
        return "accepted"
    return f"broken: {(done.stdout + done.stderr)[:500]}"


def main(paths: Sequence[str]) -> int:
    if (lean := shutil.which("lean")) is None:
        print("lean is not on the PATH; see proofs/README.md", file=sys.stderr)
        return 2
    failures = 0
    try:
        for label, text, is_true in cases(paths):
            found = verdict(lean, text)
            is_right = found == ("accepted" if is_true else "rejected")
            failures += not is_right
            print(f"{'ok  ' if is_right else 'FAIL'}  {label}: {found}", flush=True)
    except exactlp.ExactLPError as error:
        print(error, file=sys.stderr)
        return 2
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
