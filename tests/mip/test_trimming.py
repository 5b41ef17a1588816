"""A small proof holds only what its claim rests on."""

from dataclasses import replace

import pytest

import exactlp
from exactlp.checker.integer import check_proof
from exactlp.errors import InvalidCertificate
from exactlp.proof import Close, Tighten
from tests.integer_programs import knapsack, proof_of, solve_with
from tests.lps import make_problem


@pytest.mark.parametrize("costs", [[3, 2], [30, 20]])
def test_an_integral_relaxation_takes_one_step(costs):
    rows, bounds = [(None, [1, 1], 4)], [(0, 3), (0, None)]
    result = exactlp.solve(make_problem(costs, rows, bounds, sense="maximize", integer=(0, 1)))
    assert result.objective == 3 * costs[0] + costs[1]
    assert [type(step) for step in proof_of(result).steps] == [Close]


def test_nearly_every_bound_that_is_kept_is_needed():
    """A bound stays if a later step uses it, even where that step has room to do without."""

    def spare_steps(problem, **parameters):
        result = solve_with(problem, floats=False, cuts=False, **parameters)
        proof, spare = proof_of(result), 0
        for k, step in enumerate(proof.steps):
            if isinstance(step, Tighten):
                shorter = replace(proof, steps=proof.steps[:k] + proof.steps[k + 1 :])
                try:
                    check_proof(problem, shorter, result.certificate.outcome.objective)
                except InvalidCertificate:
                    continue
                spare += 1
        return spare

    problems = [knapsack(seed, items=9) for seed in range(10)]
    trimmed = sum(map(spare_steps, problems))
    assert 2 * trimmed < sum(spare_steps(problem, trimmed_work=-1) for problem in problems)
