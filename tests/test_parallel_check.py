"""A check in stretches gives the verdict of the ordinary one."""

import pickle
import random
from concurrent.futures import Future
from dataclasses import replace

import pytest

import exactlp
from exactlp import parallel_check
from exactlp.checker import integer
from exactlp.checker.state import ProofState
from exactlp.checker.stretches import check_stretch
from exactlp.errors import InvalidCertificate
from exactlp.formats import certificate_stream, stored_steps
from exactlp.formats.stored_steps import StoredSteps, step_line, text_of
from exactlp.proof import Close
from tests.integer_programs import knapsack, solve_with


class OwnProcess:
    """A crew that does each call at once."""

    def size(self):
        return 3

    def submit(self, call, shared):
        function, argument = pickle.loads(call.pickled)
        (future := Future()).set_result(function(pickle.loads(shared.pickled), argument))
        return future

    result = staticmethod(Future.result)
    close = size


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr(parallel_check, "_LEAST_BYTES", 0)
    monkeypatch.setattr(certificate_stream, "_HELD_BYTES", 30)
    monkeypatch.setattr(stored_steps, "_BLOCK_BYTES", 50)


@pytest.fixture(scope="module")
def solved():
    return solve_with(knapsack(1, items=12), cuts=False, clauses=False)


def verdict(check, *arguments):
    try:
        return check(*arguments) in (None, True) or "declined"
    except InvalidCertificate as error:
        return str(error)


def test_a_fault_is_found_wherever_it_is(solved):
    outcome, rng = solved.certificate.outcome, random.Random(0)
    steps, verdicts = outcome.proof.steps, []
    changed = [steps, steps[:-1], steps + steps[-1:]]
    for k in rng.sample(range(len(steps)), 8):
        changed += [(*steps[:k], *new, *steps[k + 1 :]) for new in ([], [Close((), ())])]
    for other in changed:
        proof = replace(outcome.proof, steps=StoredSteps([text_of(map(step_line, other))]))
        claim = solved.problem, proof, outcome.objective
        verdicts.append(verdict(parallel_check._check, OwnProcess(), *claim))
        assert verdicts[-1] == verdict(integer.check_proof, *claim)
    assert verdicts[0] is True and verdicts.count(True) < 4


def test_an_outline_cannot_mistake_a_step(solved):
    outcome = solved.certificate.outcome
    state = ProofState(solved.problem, outcome.proof, outcome.objective)
    with pytest.raises(InvalidCertificate, match="the outline has its cases wrong"):
        check_stretch(state, [(step, 0) for step in outcome.proof.steps], 1, is_last=True)


def test_the_command_checks_on_other_processes(solved, tmp_path, cli, monkeypatch):
    model, proof = tmp_path / "model.lp", tmp_path / "proof.json"
    exactlp.write(solved.problem, model)
    exactlp.write_certificate(solved, proof)
    monkeypatch.setattr(integer, "apply", None)  # so this process can check no step
    assert cli("check", model, proof, "--jobs", "2").out.startswith("valid")
    before, _, after = proof.read_text().rpartition('"close')
    proof.write_text(before + '"close 0:1' + after)
    assert cli("check", model, proof, "--jobs", "2").out.startswith("invalid: step")
    assert cli("check", model, proof, "--jobs", "0").code == 2
