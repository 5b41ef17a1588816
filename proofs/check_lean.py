"""Have Lean check exported answers: `python proofs/check_lean.py [MODEL]...`.

Lean must accept each true answer with its standard axioms alone, and reject each altered one. The
checker's text, which every file repeats, is compiled once and imported.
"""

from __future__ import annotations

import os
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
from exactlp.formats.lean.tables import map_code
from exactlp.modeling import Model

STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "data" / "certificates"
SOURCES = [
    (Path(exactlp.formats.lean.__file__).parent / f"{name}.lean").read_text(encoding="utf-8")
    for name in ("Statement", "Soundness", "Forms", "Refutation", "Integer")
]

Case = tuple[str, str, bool]  # a description, a Lean file, and whether Lean should accept it


def small_model(status: str, *, integer: bool = False) -> Model:
    """The names would end a comment or an identifier, if anything could."""
    model = Model()
    x = model.add_variable("x -/ » #exit", integer=integer)
    y = model.add_variable("y\n/-", lower=None, integer=integer)
    model.add_constraint(x - y / 3 <= 1, name='"gap"\r\ntheorem')
    if status == "infeasible":
        model.add_constraint(y + 4 <= 2 * x)
        model.add_constraint(x <= mpq(1, 2))
    elif status == "crossed":
        model.add_variable("z", lower=2, upper=1)
    model.maximize(x + y)
    return model


def linear_cases(paths: Sequence[str]) -> Iterator[Case]:
    workshop = ROOT / "examples" / "workshop.lp"
    models = [(Path(path).name, exactlp.read(path)) for path in (workshop, *paths)]
    models += [(f"small, {s}", small_model(s)) for s in ("infeasible", "crossed", "unbounded")]
    models.append(("small, integer", small_model("unbounded", integer=True)))
    for label, model in models:
        result = exactlp.solve(model)
        problem, certificate = result.problem, result.certificate
        yield f"{label}: {result.status}", lean_text(problem, certificate), True
        if isinstance(outcome := certificate.outcome, Optimal) and outcome.dual is not None:
            moved = replace(outcome, objective=outcome.objective + mpq(1, 10**30))
            text = lean_text(problem, replace(certificate, outcome=moved))
            yield f"{label}: optimum changed by 1e-30", text, False
        elif label == "small, infeasible":
            freed = problem.replace(row_upper=(None,) * problem.row_count)
            yield f"{label}: sides removed", lean_text(freed, certificate), False
        elif label == "small, unbounded":
            boxed = problem.replace(column_upper=(mpq(9),) * problem.column_count)
            yield f"{label}: bounds added", lean_text(boxed, certificate), False


def exported(certified: object, model: Model | None = None) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = exactlp.write_certificate(certified, Path(folder, "A.lean"), model=model)
        return path.read_text(encoding="utf-8")


def altered(text: str, pattern: str, replacement: str, count: int = 1) -> str:
    changed = re.sub(pattern, replacement, text, count=count)
    assert changed != text, pattern
    return changed


def with_false_symmetry(text: str, columns: int) -> str:
    """Make each map swap the first two columns and nothing else."""
    swap = f"(fun j => field {map_code({0: 1, 1: 0}, columns):#x} (24 * j) 16777216)"
    wrong = (
        "fun k => match honest.reason k with\n"
        f"  | .symmetry _ escape witnesses w => .symmetry {swap} escape witnesses w\n"
        "  | other => other"
    )
    text = altered(text, "noncomputable def proof :", "noncomputable def honest :")
    definition = f"noncomputable def proof : Refutation := {{ honest with reason := {wrong} }}\n"
    return altered(text, "theorem proof", definition + r"\g<0>")


def integer_cases() -> Iterator[Case]:
    pigeons = exactlp.read(SAMPLES / "pigeons.lp")
    text = exported(SAMPLES / "pigeons.v2.json", pigeons)
    yield "pigeons, with ten kinds of step", text, True
    yield "pigeons: a row loosened", altered(text, "Limit := atMost 1", "Limit := atMost 2"), False
    yield "pigeons: no integers", altered(text, r"integers := \[[^]]*]", "integers := []"), False
    yield "pigeons: a false symmetry", with_false_symmetry(text, len(pigeons.variables)), False

    model = Model()
    x = model.add_variables("x", 3, lower=None, integer=True)
    model.add_constraint(6 * x[0] + 10 * x[1] == 4 * x[2] + 1)
    text = exported(exactlp.solve(model))
    yield "free integers: infeasible", text, True
    yield "free integers: another side", altered(text, "exactly 1 ", "exactly 2 "), False

    model = Model()
    x = model.add_variables("x", 5, binary=True)
    for i in range(5):
        model.add_constraint(x[i] + x[(i + 1) % 5] <= 1)
    model.maximize(sum(x.values()))
    text = exported(exactlp.solve(model))
    yield "pentagon: optimal", text, True
    yield "pentagon: a smaller bound", _as_bound(text, "1"), False
    yield "pentagon: the same, for its own bound", _as_bound(text, "2"), True
    text = exported(exactlp.solutions(model))
    yield "pentagon: all solutions", text, True
    yield "pentagon: one left out", altered(text, r"(entry|point)0, ", "", count=0), False
    yield "pentagon: one listed twice", altered(text, r"(entry|point)0, ", r"\g<0>" * 2, 0), False

    model = Model()
    z, y = model.add_variable("z", binary=True), model.add_variables("y", 4, upper=3)
    w = model.add_variable("w", 2, 5, semicontinuous=True)
    model.add_indicator(z, y[0] + y[1] <= 1, value=0)
    model.add_sos(list(y.values()), 2)
    model.add_constraint(w >= z)
    model.add_constraint(y[2] + y[3] <= mpq(3, 2))
    model.maximize(sum(y.values()) - w / 2)
    text = exported(exactlp.solve(model))
    yield "logical constraints: optimal", text, True
    yield "logical constraints: a wider set", altered(text, ":= sos 2", ":= sos 3"), False


def _as_bound(text: str, bound: str) -> str:
    """Claim only a bound, and use the optimum's proof for it."""
    text = altered(text, r"HasOptimum \S+ :=\n  ⟨.*\n +(.*)⟩", rf"HasBound {bound} :=\n  \1")
    return re.sub(r"\(model.beating \S+\)", f"(model.beating {bound})", text)


def verdict(lean: str, folder: str, text: str) -> str:
    """A file counts as rejected only if the certificate's check is what fails."""
    for source in SOURCES:
        text = text.replace(source, "")
    done = run_lean(lean, folder, "Answer", f"import Checker\n{text}")
    errors = re.findall(r"error.*", done.stdout)
    if errors and all("decide" in error for error in errors):
        return "rejected"
    listed = re.findall(r"'answer' depends on axioms: \[(.*?)\]", done.stdout, re.DOTALL)
    if not done.returncode and listed and set(re.findall(r"[\w.]+", listed[0])) <= STANDARD_AXIOMS:
        return "accepted"
    return f"broken: {(done.stdout + done.stderr)[:500]}"


def run_lean(
    lean: str, folder: str, name: str, text: str, *flags: str
) -> subprocess.CompletedProcess[str]:
    Path(folder, f"{name}.lean").write_text(text, encoding="utf-8")
    return subprocess.run(
        [lean, *flags, f"{name}.lean"],
        cwd=folder,
        env=os.environ | {"LEAN_PATH": folder},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def main(paths: Sequence[str]) -> int:
    if (lean := shutil.which("lean")) is None:
        print("lean is not on the PATH; see proofs/README.md", file=sys.stderr)
        return 2
    failures = 0
    try:
        with tempfile.TemporaryDirectory() as folder:
            done = run_lean(lean, folder, "Checker", "".join(SOURCES), "-o", "Checker.olean")
            if done.returncode or done.stdout:
                print(f"FAIL  the checker: {done.stdout}{done.stderr}")
                return 1
            for label, text, is_true in (*linear_cases(paths), *integer_cases()):
                found = verdict(lean, folder, text)
                is_right = found == ("accepted" if is_true else "rejected")
                failures += not is_right
                print(f"{'ok  ' if is_right else 'FAIL'}  {label}: {found}", flush=True)
    except exactlp.ExactLPError as error:
        print(error, file=sys.stderr)
        return 2
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
