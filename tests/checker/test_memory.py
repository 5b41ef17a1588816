"""A claim is checked once, but only for as long as it is the very same claim."""

from dataclasses import replace

import pytest
from gmpy2 import mpq, xmpz

import exactlp
from exactlp.certificate import Infeasible
from exactlp.checker import accepts, claims
from exactlp.vector import Vector
from tests.generators import transport


@pytest.fixture
def claim():
    problem = transport(300).to_problem()
    outcome = exactlp.solve(problem).certificate.outcome
    assert accepts(problem, outcome)
    return problem, outcome


def test_a_guessed_answer_is_checked_once(monkeypatch):
    calls, check = [], claims.check_point
    monkeypatch.setattr(claims, "check_point", lambda *given: calls.append(check(*given)))
    assert exactlp.solve(transport(300)).statistics.guesses == 1
    assert len(calls) == 1


@pytest.mark.parametrize(
    "tamper",
    [
        lambda p, o: (o, "objective", o.objective - 1),
        lambda p, o: (o, "dual", Vector.zeros(p.row_count)),
        lambda p, o: (o.primal, "numerators", Vector.zeros(p.column_count).numerators),
        lambda p, o: (o.dual, "denominator", o.dual.denominator * 2),
        lambda p, o: (p, "constant", mpq(1)),
        lambda p, o: (p, "column_upper", (mpq(0),) * p.column_count),
    ],
)
def test_a_claim_that_was_changed_in_place_is_refused(claim, tamper):
    object.__setattr__(*tamper(*claim))
    assert not accepts(*claim)


def test_another_problem_or_status_is_refused(claim):
    problem, outcome = claim
    assert not accepts(problem.replace(constant=mpq(1)), outcome)
    object.__setattr__(outcome, "farkas", outcome.dual)
    object.__setattr__(outcome, "__class__", Infeasible)
    assert not accepts(problem, outcome)


def test_mutable_parts_are_never_remembered(claim):
    problem, outcome = claim
    entries = list(outcome.primal.numerators)
    listed = replace(outcome, primal=Vector(entries, outcome.primal.denominator))
    cell = xmpz(entries[0])
    boxed = replace(outcome, primal=Vector((cell, *entries[1:]), outcome.primal.denominator))
    assert accepts(problem, listed) and accepts(problem, boxed)
    entries[0] -= 1000
    cell -= 1000
    assert not accepts(problem, listed) and not accepts(problem, boxed)
