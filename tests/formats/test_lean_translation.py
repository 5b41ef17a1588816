"""Every proof that the checker accepts becomes steps that Lean's calculus accepts."""

import random
import re
from dataclasses import replace

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.checker.integer import apply, check_proof
from exactlp.checker.state import ProofState
from exactlp.errors import ExactLPWarning
from exactlp.formats.lean import cost, lean_text
from exactlp.formats.lean.calculus import Cancellation, Invariance
from exactlp.formats.lean.refutation import _RULES, refutation_of
from exactlp.formats.lean.state import Thesis, Translation
from exactlp.formats.proof_json import proof_from_json
from exactlp.proof import Proof, Step
from tests.checker.test_invariant import prove_at_random, random_claim, random_model
from tests.checker.test_version_2 import MODEL, SAMPLE
from tests.integer_programs import knapsack, random_integer_program
from tests.lean_calculus import check_steps
from tests.logical_programs import random_logical_model
from tests.lps import make_problem
from tests.symmetric_programs import line_cover


def translated(problem, proof, thesis):
    deduction = refutation_of(problem, proof, thesis, cost.Budget(problem))
    check_steps(*deduction[:5])
    assert deduction.clauses[-1] == ()
    return deduction


def kinds_translated(result):
    outcome = result.certificate.outcome
    if (proof := getattr(outcome, "proof", None)) is None:
        return set()
    translated(result.problem, proof, Thesis(getattr(outcome, "objective", None)))
    return {type(step).__name__ for step in proof.steps}


def sample():
    problem, proof = (
        exactlp.read(MODEL).to_problem(),
        exactlp.read_certificate(SAMPLE).outcome.proof,
    )
    return translated(problem, proof, Thesis(None))


def test_each_kind_of_step_has_a_translation():
    assert set(_RULES) == set(Step.__args__)


def test_the_stand_in_for_lean_refuses_false_steps():
    deduction = sample()
    for kind, change in (
        (Cancellation, lambda reason: reason._replace(slack=reason.slack + 1)),
        (Invariance, lambda reason: reason._replace(map={0: 1, 1: 0})),
    ):
        reasons = [change(r) if isinstance(r, kind) else r for r in deduction.reasons]
        with pytest.raises(AssertionError):
            check_steps(*deduction[:4], reasons)


def translate_at_random(seed):
    """Follow the random prover, which draws the same model and claim from the same seed."""
    rng, steps = random.Random(seed), prove_at_random(seed)
    problem, images = random_model(rng)
    bound, listed, _ = random_claim(problem, images, rng)
    tables = Proof((), problem.column_names, problem.row_names)
    state = ProofState(problem, tables, bound, listed)
    mine = Translation(problem, tables, Thesis(bound, None if listed is None else sorted(listed)))
    for step in steps:
        apply(state, step)
        _RULES[type(step)](mine, step)
        for j, lower, upper in zip(mine.columns, state.lower, state.upper, strict=True):
            values = [side and side.value for side in (mine.bounds.get(j), mine.bounds.get(~j))]
            assert values == [lower, upper and -upper]
    found = mine.calculus
    check_steps(found.integer, found.definitions, found.atoms, found.clauses, found.reasons)
    assert not state.finished or found.clauses[mine.result] == ()
    return steps


def test_random_steps_that_pass_the_checker_are_translated():
    kinds = {type(step) for seed in range(150) for step in translate_at_random(seed)}
    assert kinds == set(_RULES)


def test_the_solvers_proofs_are_translated():
    models = [random_integer_program(seed, continuous=seed % 3) for seed in range(40)]
    models += [random_logical_model(seed) for seed in range(60)]
    models += [knapsack(1, items=10), line_cover(2)]
    kinds = set().union(*[kinds_translated(exactlp.solve(model)) for model in models])
    assert kinds >= {"Branch", "Lemma", "Tighten", "Enforce", "SetBranch", "SemiBranch"}


def test_a_list_of_solutions_is_translated():
    found = exactlp.solutions(line_cover(2))
    entries = [list(point) for point in found.certificate.solutions.points]
    thesis = Thesis(mpq(found.objective), entries)
    translated(found.problem, found.certificate.solutions.proof, thesis)
    text = lean_text(found.problem, found.certificate)
    assert "theorem answer : model.HasSolutions 5 solutions :=" in text
    assert len(re.findall(r"^def entry", text, re.MULTILINE)) == len(found) == 54


def test_a_list_is_written_so_that_lean_sees_its_entries_differ():
    model = exactlp.Model()
    x = model.add_variables("x", 2, lower=-2, upper=1, integer=True)
    model.add_constraint(x[0] <= x[1])
    found = exactlp.solutions(model)
    listed = replace(found.certificate.solutions, points=found.certificate.solutions.points[::-1])
    text = lean_text(found.problem, replace(found.certificate, solutions=listed))
    base = int(re.search(r"points \(by decide \+kernel\) (\d+)", text)[1])
    entries = re.findall(r"^def entry.*\[(\S+), (\S+)]", text, re.MULTILINE)
    keys = [int(first) * base + int(second) for first, second in entries]
    assert "list.Nodup" in text and len(keys) == 10 and keys == sorted(set(keys))


def test_the_file_asks_for_no_more_trust_than_the_kernel(tmp_path):
    path = exactlp.write_certificate(SAMPLE, tmp_path / "P.lean", model=exactlp.read(MODEL))
    text = path.read_text(encoding="utf-8")
    assert "theorem answer : model.Infeasible :=" in text
    assert not re.search(
        r"sorry|native_decide|^axiom|^import|unsafe|implemented_by", text, re.MULTILINE
    )


def test_a_proof_that_is_too_large_is_saved_as_json(tmp_path, monkeypatch):
    result = exactlp.solve(knapsack(1, items=10))
    monkeypatch.setattr(cost, "_STEP", 10**8)
    monkeypatch.setattr(cost, "MOST_SECONDS", 60)
    with pytest.warns(ExactLPWarning, match=r"too large for Lean.* about [\d,]+ such steps; wrote"):
        assert exactlp.write_certificate(result, tmp_path / "P.lean").name == "P.json"
    assert [path.name for path in tmp_path.iterdir()] == ["P.json"]


def test_a_model_that_is_too_large_is_refused_before_it_is_solved(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(cost, "_MODEL_TERM", 10**8)
    run = cli("solve", MODEL, "--certificate", tmp_path / "P.lean")
    assert (run.code, run.out) == (2, "") and "too large for Lean" in run.err


def test_the_image_of_a_clause_is_a_row_while_its_columns_are_not_binary():
    rows = [(None, [1, 0], 1), (None, [0, 1], 1), (1, [1, 0], None), (1, [0, 1], None)]
    problem = make_problem([1, 1], rows, [(-1, 2)] * 2, integer=(0, 1))
    steps = "symmetry 0:1 1:0; tighten 0:-1 => 0:1; tighten 2:1 => 0:0; clause 0 by 2; image 0 of 4"
    names = {"columns": list(problem.column_names), "rows": list(problem.row_names)}
    proof = proof_from_json(names | {"steps": [*steps.split("; "), "close 4:1 5:1 goal 1"]})
    check_proof(problem, proof, mpq(2))
    translated(problem, proof, Thesis(mpq(2)))
