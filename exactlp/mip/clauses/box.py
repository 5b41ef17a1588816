"""A model of integer columns as inequalities in whole numbers, and the bounds that they imply."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from exactlp.mip.script import CitedRow, Script, model_inequalities, split
from exactlp.pacing import checkpoint, paced
from exactlp.problem import Problem
from exactlp.proof import Close, Tighten

# Two inequalities can move each other's bounds in small steps for very long.
_VISITS_PER_INEQUALITY = 20
_LONGEST_PRESSING = 16  # terms; a longer inequality counts as if it had this many free


class ImpliedBound(NamedTuple):
    column: int
    is_upper: bool
    old: float
    value: int
    reason: CitedRow | None


class Box:
    """Bounds are whole numbers, or infinite. The objective's inequality comes last."""

    def __init__(self, problem: Problem) -> None:
        self.lower = [-math.inf if b is None else int(b) for b in problem.column_lower]
        self.upper = [math.inf if b is None else int(b) for b in problem.column_upper]
        self.inequalities = list(paced(model_inequalities(problem)))
        self.trail: list[ImpliedBound] = []
        self.work = 2 * problem.nonzero_count
        self._rows = len(self.inequalities)
        # For each literal, the inequalities that come nearer to their side when it rises.
        self._watching: dict[int, list[int]] = {}
        for i, inequality in enumerate(self.inequalities):
            self._watch(i, inequality)

    def set_objective(self, inequality: CitedRow) -> None:
        if len(self.inequalities) == self._rows:
            self._watch(self._rows, inequality)
        self.inequalities[self._rows :] = [inequality]

    def is_free_binary(self, j: int) -> bool:
        return self.lower[j] == 0 and self.upper[j] == 1

    def pressure(self, literal: int) -> float:
        """Weigh the open inequalities that a literal tightens, as Jeroslow and Wang do."""
        lower, upper, total = self.lower, self.upper, 0.0
        for i in self._watching.get(literal, ()):
            terms, side, *_ = self.inequalities[i]
            self.work += 2
            if len(terms) > _LONGEST_PRESSING:
                total += 4.0**-_LONGEST_PRESSING
            elif sum([a * (upper[j] if a > 0 else lower[j]) for j, a in terms]) > side:
                total += 4.0 ** -sum([lower[j] < upper[j] for j, _ in terms])
        return total

    def assume(self, literals: Iterable[int]) -> CitedRow | None:
        """Make the free ones of these literals 1, and propagate."""
        waiting: list[int] = []
        for k in literals:
            if self.is_free_binary(j := max(k, ~k)):
                self._change(j, k < 0, int(k >= 0), None)
                waiting += self._watching.get(k, ())
        return self.propagate(waiting)

    def propagate(self, numbers: Iterable[int]) -> CitedRow | None:
        """Tighten bounds, starting from these inequalities. Return one that cannot be met."""
        lower, upper = self.lower, self.upper
        waiting = dict.fromkeys(numbers)
        for visit in range(_VISITS_PER_INEQUALITY * len(self.inequalities)):
            if not waiting:
                break
            if visit & 1023 == 1023:
                checkpoint()
            inequality = self.inequalities[waiting.popitem()[0]]
            self.work += 2 + len(inequality.terms) // 3
            nearest = [lower[j] if a > 0 else upper[j] for j, a in inequality.terms]
            if math.inf in nearest or -math.inf in nearest:
                continue
            slack = inequality.side - sum([a * b for (_, a), b in zip(inequality.terms, nearest)])
            if slack < 0:
                return inequality
            for (j, a), near in zip(inequality.terms, nearest):
                value = near + slack // a if a > 0 else near - slack // -a
                if value < upper[j] if a > 0 else value > lower[j]:
                    self._change(j, a > 0, int(value), inequality)
                    waiting.update(dict.fromkeys(self._watching.get(~j if a > 0 else j, ())))
        return None

    def gain(self, literals: Sequence[int]) -> int:
        """Return how many bounds these literals would move, or all if they fail."""
        length = len(self.trail)
        is_refuted = self.assume(literals) is not None or ~literals[0] in literals
        gain = len(self.lower) if is_refuted else len(self.trail) - length
        self.undo(length)
        return gain

    def undo(self, length: int) -> None:
        while len(self.trail) > length:
            j, is_upper, old, _, _ = self.trail.pop()
            (self.upper if is_upper else self.lower)[j] = old

    def _change(self, j: int, is_upper: bool, value: int, reason: CitedRow | None) -> None:
        side = self.upper if is_upper else self.lower
        self.trail.append(ImpliedBound(j, is_upper, side[j], value, reason))
        side[j] = value

    def _watch(self, i: int, inequality: CitedRow) -> None:
        for j, a in inequality.terms:
            self._watching.setdefault(j if a > 0 else ~j, []).append(i)


def write_changes(changes: Iterable[ImpliedBound], broken: CitedRow | None, script: Script) -> None:
    """Prove the changes that have a reason, and close the case if an inequality is broken."""
    for reason, group in groupby(changes, key=lambda change: change.reason):
        if reason is not None:
            bounds = split([(change.column, change.value) for change in group])
            script.add(Tighten((script.number(reason),), (reason.weight,), *bounds))
    if broken is not None:
        script.add(Close((script.number(broken),), (broken.weight,)))
