"""In words, the steps of an integer proof that learn clauses or use symmetry."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from exactlp.checker.integer import apply
from exactlp.checker.state import ProofConstraint, ProofState
from exactlp.proof import CUTOFF, Clause, Define, Forget, Image, Orbit, Symmetry
from exactlp.teaching.document import listed, name, number

Shortcut = Clause | Define | Forget | Symmetry | Orbit | Image


class Shortcuts:
    """Applies each step and tells it. It extends the caller's column names and labels."""

    def __init__(
        self,
        state: ProofState,
        names: list[str],
        labels: list[str],
        text: Callable[[ProofConstraint], str],
    ) -> None:
        self._state, self._names, self._labels, self._text = state, names, labels, text
        self._maps: list[int] = []  # the step that gave each one

    def tell(self, position: int, step: Shortcut) -> str:
        state = self._state
        count, trail = len(state.constraints), len(state.trail)
        apply(state, step)
        if isinstance(step, Define):
            words = self._define(step)
        elif isinstance(step, Clause):
            words = self._clause(step)
        elif isinstance(step, Symmetry):
            self._maps[len(state.maps) - 1 :] = [position]
            words = self._symmetry(state.maps[-1])
        elif isinstance(step, Orbit):
            words = self._orbit(step, trail)
        elif isinstance(step, Image):
            images = [self._text(state.constraint(k)) for k in range(count, len(state.constraints))]
            words = (
                f"The symmetry of step {self._maps[step.map]} turns "
                f"{self._cited(step.constraints)} into {listed(images, len(images)) or 'nothing'}."
            )
        else:
            words = f"From here on the proof does without {self._cited(step.constraints)}."
        self._labels += [f"step {position}"] * (len(state.constraints) - count)
        return f"{position}. {words}"

    def _define(self, step: Define) -> str:
        state = self._state
        z = len(state.lower) - 1
        new = f"z{z - state.problem.column_count + 1}"
        while new in state.problem.column_index:
            new += "'"
        self._names[z:] = [new]
        meaning = ProofConstraint(state.terms(step.columns, step.coefficients), step.value, None)
        return f"Let a new column {name(new)} be 1 if {self._text(meaning)}, and 0 if not."

    def _clause(self, step: Clause) -> str:
        literals = self._state.literals(step.literals)
        values = [f"{name(self._names[max(k, ~k)])} = {number(int(k >= 0))}" for k in literals]
        why = "the bounds rule that out"
        if len(step.hints) == 1:
            why = f"{self._cited(step.hints)} cannot be met"
        elif step.hints:
            forcing, last = self._cited(step.hints[:-1]), self._cited(step.hints[-1:])
            why = f"values are forced in turn by {forcing}, and then {last} cannot be met"
        if not values:
            return f"The case is impossible: {why}."
        if len(values) == 1:
            return f"It follows that {values[0]}. Otherwise {why}."
        return f"At least one of {listed(values, len(values))} holds. Otherwise {why}."

    def _symmetry(self, pi: dict[int, int]) -> str:
        moves = list(self._moves(pi))
        return (
            f"A symmetry: {listed(moves, len(moves)) or 'change nothing'}. This keeps the model "
            "and its objective, so whatever is proven holds with the columns changed so too."
        )

    def _moves(self, pi: dict[int, int]) -> Iterator[str]:
        for j in sorted([j for j in pi if j >= 0]):
            k, old = pi[j], name(self._names[j])
            new = name(self._names[k]) if k >= 0 else f"{number(1)} - {name(self._names[~k])}"
            if k < 0 or pi[k] != j:
                yield f"{old} becomes {new}"
            elif j < k:
                yield f"swap {old} with {new}"

    def _orbit(self, step: Orbit, trail: int) -> str:
        state = self._state
        bounds = [
            ProofConstraint(
                [(j, 1)], *((side[j], None) if side is state.lower else (None, side[j]))
            )
            for side, j, _ in state.trail[trail:]
        ]
        steps = listed((f"step {self._maps[k]}" for k in step.maps), len(step.maps))
        gained = listed(map(self._text, bounds), len(bounds)) or "nothing new"
        return f"By symmetry ({steps}), the bounds so far also give {gained}."

    def _cited(self, numbers: Sequence[int]) -> str:
        labels = dict.fromkeys(["no worse" if k == CUTOFF else self._labels[k] for k in numbers])
        return listed(labels, len(labels)) or "nothing"
