"""Replay an integer proof (docs/reference/integer-proofs.md). `state.py` has the invariant.

Each `close` shows that S is empty. At the last one no case is open, so there is no counterexample.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from gmpy2 import mpq

from exactlp.checker import clauses, listed, logic, sums, symmetry
from exactlp.checker.state import Entries, ProofState
from exactlp.errors import InvalidCertificate
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import (
    Branch,
    Clause,
    Close,
    Define,
    Enforce,
    Forget,
    Image,
    Lemma,
    Listed,
    Orbit,
    Proof,
    SemiBranch,
    SetBranch,
    Step,
    Symmetry,
    Tighten,
)

_RULES: dict[type, Callable[[ProofState, Any], None]] = {
    Branch: sums.branch,
    Lemma: sums.lemma,
    Tighten: sums.tighten,
    Close: sums.close,
    Clause: clauses.clause,
    Define: clauses.define,
    Forget: clauses.forget,
    Symmetry: symmetry.symmetry,
    Orbit: symmetry.orbit,
    Image: symmetry.image,
    Enforce: logic.enforce,
    SetBranch: logic.set_branch,
    SemiBranch: logic.semi_branch,
    Listed: listed.close,
}

# May check a proof on several processes, as `stretches.py` allows, and says whether it has.
SHARED_CHECK: ContextVar[Callable[[Problem, Proof, mpq | None], bool] | None] = ContextVar(
    "exactlp_shared_check", default=None
)


def check_proof(
    problem: Problem, proof: Proof, bound: mpq | None, entries: Entries | None = None
) -> None:
    """Require a proof that no feasible point beats `bound`, or with `None` that there is none.

    With `entries`, it must show that each point that is no worse than `bound` is among them.
    """
    if entries is None and (shared := SHARED_CHECK.get()) and shared(problem, proof, bound):
        return
    state = ProofState(problem, proof, bound, entries)
    for number, step in enumerate(paced(proof.steps), 1):
        try:
            apply(state, step)
        except InvalidCertificate as error:
            raise InvalidCertificate(f"step {number} of the proof: {error}") from None
    require_finished(state)


def require_finished(state: ProofState) -> None:
    if not state.finished:
        raise InvalidCertificate("the proof ends before every case is closed")


def apply(state: ProofState, step: Step) -> None:
    if state.finished:
        raise InvalidCertificate("every case is already closed")
    if type(step) not in _RULES:
        raise InvalidCertificate("it is no kind of step")
    _RULES[type(step)](state, step)
