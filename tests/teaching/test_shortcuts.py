"""Each step of version 2 is told in words."""

import pytest

import exactlp
from exactlp.mip.clauses import clause_prover
from exactlp.proof import Clause, Close, Define, Forget, Image, Orbit, Proof, Symmetry, Tighten
from exactlp.teaching.cases import proof_blocks
from tests.clause_proofs import proven, random_bounded_program
from tests.lps import make_problem
from tests.symmetric_programs import ramsey


def told(problem, proof, bound=None):
    blocks = proof_blocks(problem, proof, bound, 10**6)
    return ["".join(filter(str.isprintable, block)) for block in blocks if isinstance(block, str)]


def test_the_six_steps():
    problem = make_problem([0, 0], [(1, [2, 2], 1)], [(0, 1)] * 2, integer=range(2))
    steps = (
        Symmetry((0, 1), (1, 0)),
        Define((0, 1), (1, 1), 1, 0, 2),
        Clause((~2, 0, 1), (1,)),
        Clause((~0,), (0,)),
        Orbit((0,)),
        Image(0, (4,)),
        Forget((1, 2)),
        Clause((), (5, 0)),
        Close((6,), (1,)),
    )
    assert told(problem, Proof(steps, problem.column_names, problem.row_names))[1:9] == [
        "1. A symmetry: swap x1 with x2. This keeps the model and its objective, "
        "so whatever is proven holds with the columns changed so too.",
        "2. Let a new column z1 be 1 if x1 + x2 >= 1, and 0 if not.",
        "3. At least one of z1 = 0, x1 = 1, x2 = 1 holds. Otherwise step 2 cannot be met.",
        "4. It follows that x1 = 0. Otherwise row r1 cannot be met.",
        "5. By symmetry (step 1), the bounds so far also give x2 <= 0.",
        "6. The symmetry of step 1 turns step 4 into x2 <= 0.",
        "7. From here on the proof does without step 2.",
        "8. The case is impossible: values are forced in turn by step 6, "
        "and then row r1 cannot be met.",
    ]


def test_whole_proofs_with_defined_columns_are_told():
    for seed in range(30):
        problem = random_bounded_program(seed)
        value, proof = proven(clause_prover, problem, symmetry=True)
        numbered = [line for line in told(problem, proof, value) if line[0].isdigit()]
        assert [line.split(".")[0] for line in numbered] == [
            str(k + 1) for k in range(len(numbered))
        ]
        # The opening tells two steps, and a bound that only repeats a constraint is not told.
        needed = [step for step in proof.steps[2:] if not isinstance(step, Tighten)]
        assert len(needed) <= len(numbered) <= len(proof.steps)


def test_a_result_and_the_command_tell_the_default_methods_proof(cli, tmp_path):
    problem = ramsey(3, 4, 9)
    result = exactlp.solve(problem)
    text = str(exactlp.explain(result))
    assert "A symmetry: " in text and "The run" not in text
    exactlp.write(problem, tmp_path / "m.mps")
    run = cli("explain", tmp_path / "m.mps", "--proof", "--output", tmp_path / "p.tex")
    assert run.code == 0 and "A symmetry: " in run.out
    assert "A symmetry" in (tmp_path / "p.tex").read_text(encoding="utf-8")
    with pytest.raises(exactlp.InputError, match="not solved again"):
        exactlp.explain(result, seed=1)
