"""An integer proof as nested cases. The checker replays it, and each step's sum is written out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import cast

from gmpy2 import mpq

from exactlp.checker.integer import apply
from exactlp.checker.state import ProofConstraint, ProofState, Zeros
from exactlp.problem import Problem
from exactlp.proof import (
    CUTOFF,
    Branch,
    Close,
    Enforce,
    Lemma,
    Number,
    Proof,
    SemiBranch,
    SetBranch,
    Step,
    Tighten,
)
from exactlp.rational import to_fraction
from exactlp.report.addition import Addend, Terms, added
from exactlp.teaching.document import SPELLING, Block, inequality, listed, name, number
from exactlp.teaching.shortcuts import Shortcut, Shortcuts
from exactlp.teaching.sums import addition
from exactlp.text import counted

_LEAST_STEPS = 24


def proof_blocks(problem: Problem, proof: Proof, bound: mpq | None, steps: int) -> Iterator[Block]:
    shown = max(steps, _LEAST_STEPS)
    reader = _Narrator(problem, proof, bound)
    opening, told = reader.opening(proof.steps[:2])
    yield opening
    position = 1
    for step in proof.steps[told:shown]:
        blocks = list(reader.read(position, step))
        position += bool(blocks)
        yield from blocks
    if len(proof.steps) > shown:
        more = counted(len(proof.steps) - shown, "more step")
        yield f"The checker accepted {more} of the same kinds. The certificate has them all."


class _Narrator:
    def __init__(self, problem: Problem, proof: Proof, bound: mpq | None) -> None:
        self._problem, self._bound = problem, bound
        self._state = ProofState(problem, proof, bound)
        self._labels = [f"row {name(row)}" for row in proof.row_names]  # one for each constraint
        self._opened: list[tuple[int, str]] = []  # each open case's step, and why a branch is one
        self._names = list(problem.column_names)  # and then those of the defined columns
        self._shortcuts = Shortcuts(
            self._state, self._names, self._labels, lambda row: self._text(*row)
        )

    def opening(self, first: Sequence[Step]) -> tuple[Block, int]:
        """Return what is supposed, and how many of the proof's first steps that tells."""
        state = self._state
        scaled = "Rows are scaled to whole coefficients, and an integer's bounds are rounded."
        kind = "integer" if self._problem.has_integers else "feasible"
        if state.goal is None or state.cutoff is None:
            some = "an integer" if self._problem.has_integers else "a"
            return f"Suppose that {some} point meets every limit. {scaled}", 0
        if self._rounds_the_objective(first):
            for step in first:
                apply(state, step)
            self._labels.append('"better"')
            return (
                f"No {kind} point does better. Suppose that one does. Its values are whole, so "
                f'{self._stated(state.newest)}, cited as "better". {scaled}'
            ), len(first)
        return (
            f"No {kind} point does better. Take one that is no worse than {number(self._bound)}, "
            f"so {self._text(*state.cutoff)}. The goal is {self._text(*state.goal)}. {scaled}"
        ), 0

    def _rounds_the_objective(self, first: Sequence[Step]) -> bool:
        """Whether the proof opens by supposing its own goal, only to round what is left."""
        state = self._state
        if state.goal is None or list(map(type, first)) != [Branch, Close]:
            return False
        branch, close = cast(tuple[Branch, Close], first)
        return (
            bool(close.goal_weight)
            and tuple(close.constraints) == (len(state.constraints),)
            and {state.columns[j] for j in branch.columns} == {j for j, _ in state.goal.terms}
        )

    def read(self, position: int, step: Step) -> Iterator[Block]:
        state = self._state
        if isinstance(step, Branch | Lemma | SetBranch | SemiBranch):
            apply(state, step)
            self._opened.append((position, _reason(step)))
            if not isinstance(step, Lemma):
                self._labels.append(f"step {position}")
                yield f"{position}. Suppose that {self._stated(state.newest)}."
            else:
                yield f"{position}. Claim: {self._text(*state.cases[-1].conclusion)}."
        elif isinstance(step, Tighten):
            yield from self._tighten(position, step)
            apply(state, step)
        elif isinstance(step, Close):
            yield from self._close(position, step)
        elif isinstance(step, Enforce):
            apply(state, step)
            self._labels.append(label := f"indicator {name(step.indicator)}")
            yield f"{position}. The bounds switch on {label}: {self._stated(state.newest)}."
        elif isinstance(step, Shortcut):
            yield self._shortcuts.tell(position, step)

    def _tighten(self, position: int, step: Tighten) -> Iterator[Block]:
        state, addends = self._state, self._cited(step)
        terms, side = added(addends)
        a, columns = dict(terms), [state.columns[column] for column in step.columns]
        gained = [
            f"{name(label)} {'>=' if a[label] > 0 else '<='} {number(value)}"
            for label, value in zip(map(self._names.__getitem__, columns), step.values)
        ]
        others = [term for term in terms if [self._column(term[0])] != columns]
        used = (SPELLING.stated(self._cancelling(*term)) for term in others)
        given = f", with {listed(used, len(others))}," * bool(others)
        is_single = len(addends) == 1
        if is_single and gained == [SPELLING.stated(addends[0])]:
            return  # a constraint on one column becomes its bound, which needs no telling
        source = (
            f"By {addends[0].label}, {SPELLING.stated(addends[0])}. That"
            if is_single
            else "This sum"
        )
        yield f"{position}. {source}{given} gives {listed(gained, len(gained))}."
        if not is_single:
            yield addition(addends, ">=", terms, side)

    def _close(self, position: int, step: Close) -> Iterator[Block]:
        state = self._state
        addends = self._cited(step)
        excess = dict(added(addends)[0])
        verdict = "This sum is false, so the case is impossible."
        if step.goal_weight and state.goal is not None:
            for label, a in self._terms(state.goal.terms):
                excess[label] = excess.get(label, 0) - step.goal_weight * a
            goal = self._text(*state.goal)
            divided = f", divided by {number(step.goal_weight)}," * (step.goal_weight > 1)
            verdict = f"This sum{divided} gives {goal}."
        addends += [self._cancelling(label, a) for label, a in excess.items() if a]
        if step.goal_weight and len(addends) == 1:
            yield f"{position}. By {addends[0].label}, {goal}."
        else:
            yield f"{position}. {verdict}"
            yield addition(addends, ">=", *added(addends))
        apply(state, step)
        if not state.finished:
            opened, reason = self._opened.pop()
            label = f"fact {position}"  # not "step": that one spoke of the case just closed
            self._labels[len(state.constraints) - 1 :] = [label]
            known = self._stated(state.newest)
            if reason:
                yield (
                    f"That settles the case of step {opened}. "
                    f"{reason} leaves {known}, cited as {label}."
                )
            else:
                yield f"That proves the claim of step {opened}: {known}, cited as {label}."

    def _cited(self, step: Tighten | Close) -> list[Addend]:
        state, addends = self._state, []
        for k, weight in zip(step.constraints, step.weights):
            terms, lower, upper = state.constraint(k)
            relation, side = (">=", lower) if weight > 0 else ("<=", upper)
            label = "no worse" if k == CUTOFF else self._labels[k]
            if terms and all(a < 0 for _, a in terms):  # as the text states it
                terms, side, weight = [(j, -a) for j, a in terms], -mpq(side), -weight
                relation = "<=" if relation == ">=" else ">="
            addends.append(
                Addend(label, self._terms(terms), relation, _fraction(side), _fraction(weight))
            )
        return addends

    def _cancelling(self, label: str, a: Fraction) -> Addend:
        """Return the current bound that takes `a` times this column out of a sum."""
        j = self._column(label)
        relation, side = ("<=", self._state.upper[j]) if a > 0 else (">=", self._state.lower[j])
        return Addend(
            f"bound of {name(label)}", [(label, Fraction(1))], relation, _fraction(side), -a
        )

    def _column(self, label: str) -> int:
        j = self._problem.column_index.get(label)
        return self._names.index(label, self._problem.column_count) if j is None else j

    def _terms(self, terms: Iterable[tuple[int, int]]) -> Terms:
        return [(self._names[j], _fraction(a)) for j, a in terms]

    def _stated(self, constraint: ProofConstraint) -> str:
        if isinstance(constraint, Zeros):
            zeros = (f"{name(self._names[j])} = {number(0)}" for j, _ in constraint.terms)
            return listed(zeros, len(constraint.terms)) or "nothing new"
        return self._text(*constraint)

    def _text(
        self, terms: list[tuple[int, int]], lower: Number | None, upper: Number | None
    ) -> str:
        if lower is not None and upper is not None:
            return f"{self._text(terms, lower, None)} and {self._text(terms, None, upper)}"
        relation, side = (">=", lower) if upper is None else ("<=", upper)
        labels = [self._names[j] for j, _ in terms]
        return inequality(labels, [mpq(a) for _, a in terms], relation, mpq(side))


def _reason(step: Branch | Lemma | SetBranch | SemiBranch) -> str:
    """Say why a branch has no third case. A lemma is no branch."""
    if isinstance(step, SetBranch):
        return f"Set {name(step.set)}"
    if isinstance(step, SemiBranch):
        return "Semi-continuity"
    return "For integers it" if isinstance(step, Branch) else ""


def _fraction(value: Number | None) -> Fraction:
    return to_fraction(mpq(value))
