"""Turn the steps of an integer proof into the clauses that the empty one rests on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from exactlp import proof as steps
from exactlp.formats.lean import clauses, sums, symmetry
from exactlp.formats.lean.calculus import (
    Calculus,
    Cancellation,
    Chain,
    Deduction,
    Hints,
    Invariance,
    Mirror,
    Reason,
    cited,
)
from exactlp.formats.lean.cost import Budget
from exactlp.formats.lean.state import Thesis, Translation, required
from exactlp.pacing import paced
from exactlp.problem import Problem

_RULES: dict[type, Callable[[Translation, Any], None]] = {
    steps.Branch: sums.branch,
    steps.Lemma: sums.lemma,
    steps.Tighten: sums.tighten,
    steps.Close: sums.close,
    steps.Clause: clauses.clause,
    steps.Define: clauses.define,
    steps.Forget: lambda state, step: None,
    steps.Symmetry: symmetry.symmetry,
    steps.Orbit: symmetry.orbit,
    steps.Image: symmetry.image,
    steps.Enforce: sums.enforce,
    steps.SetBranch: sums.set_branch,
    steps.SemiBranch: sums.semi_branch,
    steps.Listed: sums.listed,
}


def refutation_of(problem: Problem, proof: steps.Proof, claim: Thesis, budget: Budget) -> Deduction:
    """Translate a proof that the checker has accepted for this claim."""
    state = Translation(problem, proof, claim)
    for done, step in enumerate(paced(proof.steps), 1):
        _RULES[type(step)](state, step)
        budget.require_few_entries(state.calculus.work, done, len(proof.steps))
    return _trimmed(state.calculus, state.axiom_count, required(state.result))


def _trimmed(calculus: Calculus, axioms: int, result: int) -> Deduction:
    """Drop what is not needed. Atoms that are used most come first, which keeps the masks short."""
    needed, uses = {result}, Counter[int]()
    for k in paced(range(max(needed), -1, -1)):
        if k in needed:
            needed.update(cited(calculus.reasons[k]))
            if isinstance(calculus.reasons[k], Invariance):  # it has a witness for each axiom
                needed.update(range(axioms))
            uses.update([literal >> 1 for literal in _literals(calculus, k)])
    ranked = dict.fromkeys([*[atom for atom, _ in uses.most_common()], *calculus.definitions, 0])
    atoms = {atom: place for place, atom in enumerate(ranked)}
    places = {k: place for place, k in enumerate(sorted(needed))}

    def literal(old: int) -> int:
        return 2 * atoms[old >> 1] | old & 1

    def hints(old: Hints) -> Hints:
        return [(literal(one), places[k]) for one, k in old]

    kept: list[tuple[int, ...]] = []
    reasons: list[Reason] = []
    for k in paced(places):
        clause, reason = tuple(map(literal, calculus.clauses[k])), calculus.reasons[k]
        if isinstance(reason, Chain):
            reason = Chain(hints(reason.hints), places[reason.last])
        elif isinstance(reason, Cancellation):
            weights = [(weight, literal(one)) for weight, one in reason.weights]
            reason = Cancellation(hints(reason.hints), weights, reason.slack)
        elif isinstance(reason, Mirror):
            reason = Mirror(places[reason.invariance], places[reason.source])
        elif isinstance(reason, Invariance):
            witnesses = [places[k] for k in reason.witnesses]
            clause = 0, 1
            reason = Invariance(reason.map, tuple(map(literal, reason.escape)), witnesses)
        kept.append(clause)
        reasons += [reason] if reason is not None else []
    return Deduction(
        calculus.integer,
        [atoms[atom] for atom in calculus.definitions],
        [calculus.atoms[atom] for atom in atoms],
        kept,
        reasons,
        [k for k in places if k < axioms],
    )


def _literals(calculus: Calculus, k: int) -> Iterator[int]:
    yield from calculus.clauses[k]
    reason = calculus.reasons[k]
    if isinstance(reason, Chain | Cancellation):
        yield from [literal for literal, _ in reason.hints]
    if isinstance(reason, Cancellation):
        yield from [literal for _, literal in reason.weights]
    if isinstance(reason, Invariance):
        yield from reason.escape
