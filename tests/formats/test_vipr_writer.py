"""What we write passes our checker, alone and against the model, and suits the reference one."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

from exactlp import check, solve, write_certificate
from exactlp.checker.vipr import check_vipr
from exactlp.errors import ExactLPWarning
from exactlp.formats.certificate_json import certificate_from_dict
from exactlp.formats.vipr.reader import parse_vipr
from exactlp.mip.clauses import clause_prover
from exactlp.mip.knapsack import knapsack_prover
from exactlp.proof import Clause, Close, Forget, Orbit, Proof, Symmetry
from exactlp.vector import Vector
from exactlp.vipr import AT_MOST, Rule, token
from tests.clause_proofs import (
    enumerating_proof,
    proven,
    random_binary_program,
    random_bounded_program,
)
from tests.integer_programs import knapsack
from tests.lps import make_problem, random_lp


@pytest.fixture
def written(tmp_path):
    def write(result):
        path = write_certificate(result, tmp_path / "p.vipr")
        assert check(result.problem, path) == check(result.problem, result.certificate)
        text = path.read_text(encoding="utf-8")
        assert_conventional(text)
        return text

    return write


def assert_conventional(text):
    statement, steps = parse_vipr("p.vipr", text.split("\n"))
    steps = list(steps)
    check_vipr(statement, steps)  # a last use that is stated too early would raise here
    lines = text.partition("\nDER ")[2].splitlines()[1:]
    assert len(lines) == len(steps)
    assert not re.search(r"[.e]", "".join(lines))
    assert lines[-1].split()[1:4] == (
        ["G", "1", "0"]
        if statement.infeasible
        else ["G" if statement.sense == "minimize" else "L", str(statement.bound), "OBJ"]
    )
    bound_count = int(re.search(r"^CON \d+ (\d+)$", text, re.MULTILINE)[1])
    assert all(given.terms[1] == (1,) for given in statement.constraints[:bound_count])
    constraints = [*statement.constraints, *(step.constraint for step in steps)]
    assert len({constraint.name for constraint in constraints}) == len(constraints)
    for step in steps:
        assert len(set(step.cited)) == len(step.cited)
        if step.rule is Rule.CUT_OFF:
            assert step.constraint.sense == AT_MOST
        if step.rule is Rule.ROUND:
            assert any(constraints[k].sense for k in step.cited)


def test_random_lps(written):
    results = [solve(random_lp(seed), "simplex") for seed in range(120)]
    texts = [written(result) for result in results if result.status != "unbounded"]
    assert {"RTP infeas" in text for text in texts} == {True, False}


def test_the_constant_is_left_out_and_mentioned(written):
    text = written(solve(make_problem([1], [(None, [3], 1)], sense="maximize", constant="5/2")))
    assert text.startswith("% The claim leaves out the objective's constant, which is 5/2.\n")
    assert "OBJ max\n" in text
    assert "RTP range 1/3 1/3\n" in text


def test_crossed_limits_empty_models_and_long_numbers(written):
    long = mpq(3**10000, 7**6000)
    for problem, claim in [
        (make_problem([1], bounds=[(1, 0)]), "infeas"),
        (make_problem([1], [(2, [1], 1)]), "infeas"),
        (make_problem([1], [(1, [0], None)]), "infeas"),
        (make_problem([]), "range 0 0"),
        (make_problem([long], [(long, [long], None)]), f"range {long} {long}"),
    ]:
        assert f"RTP {claim}\n" in written(solve(problem, "simplex"))


def test_names_are_never_syntax(written):
    names = ("OBJ", "a b", "a_b", "a~20~b", "", "~", "%", "{", "x\nDER 0", "\u2028", "\ud800", "é")
    assert len(set(map(token, names))) == len(names)
    rows = [(j, [k == j for k in range(len(names))], 20) for j in range(len(names))]
    problem = make_problem([1] * len(names), rows).replace(column_names=names, row_names=names)
    words = written(solve(problem, "simplex")).partition("\nDER ")[0].split()
    assert (words.count("OBJ"), words.count("{"), words.count("%"), words.count("é")) == (
        1,
        0,
        0,
        1,
    )


def proved(problem, point, *steps):
    data = {"format": "exactlp-certificate", "version": 1, "status": "infeasible"}
    if point is not None:
        objective = str(problem.value(Vector.of(map(mpq, point))))
        primal = dict(zip(problem.column_names, map(str, point)))
        data |= {"status": "optimal", "objective": objective, "primal": primal}
    names = {"columns": list(problem.column_names), "rows": list(problem.row_names)}
    certificate = certificate_from_dict(data | {"proof": names | {"steps": list(steps)}})
    return SimpleNamespace(problem=problem, certificate=certificate)


@pytest.mark.parametrize(
    ("sense", "sign", "integer", "shown"),
    [
        ("minimize", -1, [0], "{ sol }"),
        ("maximize", 1, [0, 1], "OBJ max"),
        ("maximize", 1, [0], "% The model maximises"),
    ],
)
def test_a_cutoff(written, sense, sign, integer, shown):
    costs = [mpq(sign, 2), mpq(-sign, 2)]
    problem = make_problem(costs, [(None, [2, 0], 7)], sense=sense, constant=4, integer=integer)
    steps = "tighten 0:-1 => 0:3", "tighten -1:-1 => 1:0", "lemma 1:-1 >= 0", "close goal 1"
    assert shown in written(proved(problem, (3, 0), *steps, "close 1:1 1:1 goal 1"))


def test_a_rounded_equation(written):
    problem = make_problem([0], [(1, [2], 1)], [(None, None)], integer=[0])
    assert "rnd" in written(proved(problem, None, "tighten 0:1 => 0:1", "close 0:-1"))


def test_an_impossible_lemma_is_restated_before_it_is_used(written):
    problem = make_problem([1], [(1, [2], 1)], integer=[0])
    steps = "lemma 0:1 >= 9", "branch 0:1 >= 1", "close 0:-1", "close 0:1", "close 1:2 0:-1"
    assert "uns" in written(proved(problem, None, *steps))


def test_bounds_are_written_only_if_used_and_share_their_work(written):
    n = 128
    problem = make_problem([-1] * n, [(None, [2] * n, 1)], integer=range(n))
    fixing = "tighten 0:-1 =>" + "".join(f" {j}:0" for j in range(n))
    text = written(proved(problem, [0] * n, fixing, "close goal 1"))
    assert len(text.partition("\nDER ")[2].split()) < n * n / 2
    idle = problem.replace(costs=(mpq(1),) * n)
    assert "\nDER 1\n" in written(proved(idle, [0] * n, fixing, "close goal 1"))


def test_a_deep_proof_needs_no_recursion(written):
    depth = 1500
    problem = make_problem([0, 0], [(1, [1, -1], None), (1, [-1, 1], None)], integer=[0, 1])
    problem = problem.replace(column_upper=(mpq(depth), None))
    steps = [f"tighten {k % 2}:1 => {k % 2}:{k + 1}" for k in range(depth + 2)]
    assert written(proved(problem, None, *steps, "close 0:1")).count("rnd") > depth


def test_what_the_integer_solver_proves(written):
    rules = set()
    for seed in range(60):
        problem = random_lp(seed, max_columns=4)
        integer = tuple(j != seed % 5 for j in range(problem.column_count))
        result = solve(replace(problem, integer=integer), "simplex", node_limit=200)
        if result.status in ("optimal", "infeasible"):
            rules |= set(re.findall(r"\{ (\w+)", written(result)))
    assert {"lin", "rnd", "asm", "uns"} <= rules


def with_proof(result, proof):
    outcome = replace(result.certificate.outcome, proof=proof)
    certificate = replace(result.certificate, outcome=outcome)
    return SimpleNamespace(problem=result.problem, certificate=certificate)


def test_clauses_are_restated_without_solving_again(written, monkeypatch):
    results = [solve(random_binary_program(seed), "simplex") for seed in range(40)]
    monkeypatch.delattr("exactlp.solver.solve")
    for seed, result in enumerate(results):
        bound = getattr(result.certificate.outcome, "objective", None)
        written(with_proof(result, enumerating_proof(result.problem, bound, seed)))


def test_a_clause_serves_as_an_inequality(written):
    # 3x + 3y + z >= 2 gives the clause x + y >= 1, which is the bound.
    problem = make_problem([1, 1, 0], [(2, [3, 3, 1], None)], [(0, 1)] * 3, integer=range(3))
    steps = (Clause((0, 1), (0,)), Forget((0,)), Close((1,), (1,), 1))
    proof = Proof(steps, problem.column_names, problem.row_names)
    assert " uns " in written(with_proof(solve(problem), proof))


def symmetric_result():
    problem = make_problem([0, 0], [(1, [2, 2], 1)], [(0, 1)] * 2, integer=range(2))
    steps = (Symmetry((0, 1), (1, 0)), Clause((~0,), (0,)), Orbit((0,)), Close((0,), (1,)))
    return with_proof(solve(problem), Proof(steps, problem.column_names, problem.row_names))


def test_an_answer_that_rests_on_symmetry_is_proven_again(written):
    assert "RTP infeas" in written(symmetric_result())


def test_the_first_proof_is_kept_if_there_is_no_time_for_another(tmp_path):
    result = symmetric_result()
    with pytest.warns(ExactLPWarning, match="was cut short; wrote .*json instead"):
        path = write_certificate(result, tmp_path / "p.vipr", time_limit=0)
    assert list(tmp_path.iterdir()) == [path]
    assert check(result.problem, path).status == "infeasible"


def test_defined_columns_are_restated_without_solving_again(written, monkeypatch):
    results = [solve(random_bounded_program(seed), "simplex") for seed in range(40)]
    monkeypatch.delattr("exactlp.solver.solve")
    for result in results:
        written(with_proof(result, proven(clause_prover, result.problem, symmetry=False)[1]))


def test_the_states_of_a_knapsack_are_restated_without_solving_again(written, monkeypatch):
    results = [solve(knapsack(seed, 12, 1), "simplex") for seed in range(8)]
    monkeypatch.delattr("exactlp.solver.solve")
    proofs = [proven(knapsack_prover, result.problem)[1] for result in results]
    assert any(proof.version == 2 for proof in proofs)
    for result, proof in zip(results, proofs):
        written(with_proof(result, proof))
