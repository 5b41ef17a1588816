"""Bounds that one inequality implies, given the other columns' bounds.

For a row this is bound propagation, and for the duals' sum with the cutoff it is reduced-cost
fixing. Propagation ends because a call tightens each column only a few times.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterable

from gmpy2 import mpq

from exactlp.mip.evidence import Evidence, WeightedSum, step_work
from exactlp.mip.reporter import Reporter
from exactlp.mip.system import Change, System, plain
from exactlp.mip.tree import Tree
from exactlp.proof import CUTOFF, Close, Number, Tighten

_CHANGES_PER_COLUMN = 6
_SHORT_BITS = 20
_SHORT_ROW = 3  # up to here a row passes on continuous bounds at every node, as in s + 5 <= t + 99y
# A row that found nothing f times running sits out f·length/_PATIENCE of its turns.
_PATIENCE = 40


class _Side:
    """One side of a row, as terms·x >= value."""

    __slots__ = ("failures", "number", "rest", "sign", "terms")

    def __init__(self, system: System, number: int, sign: int) -> None:
        row = system.rows[number]
        self.number, self.sign = number, sign
        self.terms = [(j, sign * a) for j, a in zip(row.columns, row.coefficients)]
        self.failures = self.rest = 0


class Propagator:
    def __init__(self, tree: Tree, numbers: Iterable[int], reporter: Reporter) -> None:
        self._tree, self._reporter = tree, reporter
        system = tree.system
        self._sides = [_Side(system, CUTOFF, -1)]
        for number in numbers:
            for sign, value in zip((1, -1), system.rows[number][2:]):
                if value is not None:
                    self._sides.append(_Side(system, number, sign))
        # (column, is_upper) -> the sides that have less room when that bound moves in.
        self._watchers: dict[tuple[int, bool], list[_Side]] = {}
        for side in self._sides:
            for j, a in side.terms:
                self._watchers.setdefault((j, a > 0), []).append(side)

    def propagate_all(self) -> None:
        """Look at every row, and tighten continuous columns too."""
        self._propagate(self._sides, thorough=True)

    def propagate(self, changes: Iterable[Change]) -> None:
        """Follow up on these changes, and on a short cutoff, which may have moved."""
        sides = [side for change in changes for side in self._watchers.get(change[:2], ())]
        if len(self._sides[0].terms) <= _SHORT_ROW:
            sides.append(self._sides[0])
        self._propagate(sides, thorough=False)

    def reduced_cost_changes(self, duals: WeightedSum) -> list[Change]:
        """Return the bounds past which the duals' bound would pass the cutoff."""
        system = self._tree.system
        limit = system.rows[CUTOFF].upper
        if limit is None or duals.unlimited:
            return []
        slack = duals.largest - duals.side + duals.step.goal_weight * limit
        return implied_changes(system, duals.terms.items(), slack, False)

    def fix_by_reduced_cost(self, duals: WeightedSum) -> list[Change]:
        step, changes = duals.step, self.reduced_cost_changes(duals)
        if changes:
            numbers, weights = (*step.constraints, CUTOFF), (*step.weights, -step.goal_weight)
            self._apply(numbers, weights, changes)
            self._reporter.tightened(self._tree.current, changes, "reduced cost")
        return changes

    def _propagate(self, sides: Iterable[_Side], *, thorough: bool) -> None:
        waiting = dict.fromkeys(sides)
        queue = deque(waiting)
        counts: Counter[int] = Counter()
        while queue:
            side = queue.popleft()
            del waiting[side]
            if thorough:
                self._reporter.run.checkpoint()
            elif side.rest:
                side.rest -= 1
                continue
            changes = self._examine(side, thorough)
            if changes is None:
                side.failures = 0
                return
            changes = [change for change in changes if counts[change[0]] < _CHANGES_PER_COLUMN]
            if not changes:
                side.failures += 1
                side.rest = side.failures * len(side.terms) // _PATIENCE
                continue
            side.failures = 0
            self._apply((side.number,), (side.sign,), changes)
            self._reporter.tightened(self._tree.current, changes, "propagation")
            for change in changes:
                counts[change.column] += 1
                for other in self._watchers.get(change[:2], ()):
                    if other not in waiting:
                        waiting[other] = None
                        queue.append(other)

    def _examine(self, side: _Side, thorough: bool) -> list[Change] | None:
        """Return the bounds that a side implies, or close the node and return `None`."""
        system = self._tree.system
        row = system.rows[side.number]
        value = row.lower if side.sign > 0 else row.upper
        if value is None:
            return []
        largest, unlimited = system.maximum(side.terms)
        slack = largest - side.sign * value
        if not unlimited and slack < 0:
            step = Close((side.number,), (side.sign,))
            self._tree.prove(Evidence(math.inf, step, step_work(system, step.constraints)))
            return None
        if len(unlimited) > 1:
            return []
        terms = [term for term in side.terms if term[0] in unlimited] if unlimited else side.terms
        return implied_changes(system, terms, slack, thorough or len(side.terms) <= _SHORT_ROW)

    def _apply(
        self, numbers: tuple[int, ...], weights: tuple[int, ...], changes: list[Change]
    ) -> None:
        columns, _, values = zip(*changes)
        work = step_work(self._tree.system, numbers) + 10 * len(changes)
        self._tree.record(Tighten(numbers, weights, columns, values), work)
        for change in changes:
            self._tree.tighten(change)


def implied_changes(
    system: System, terms: Iterable[tuple[int, int]], slack: Number, continuous_too: bool
) -> list[Change]:
    """Return the bounds that keep each term within `slack` of its largest value.

    A term with no largest value counts as 0 there.
    """
    lower, upper, integer = system.lower, system.upper, system.integer
    changes = []
    for j, a in terms:
        low, high = lower[j], upper[j]
        if low is not None and high is not None and abs(a) * (high - low) <= slack:
            continue
        if not a or j >= system.model_columns or not (continuous_too or integer[j]):
            continue
        # Work with sign·x, which gains a lower bound.
        sign, far, old = (1, high, low) if a > 0 else (-1, low, high)
        top = sign * (far or 0)
        value = top - int(slack // abs(a)) if integer[j] else _shortened(top - mpq(slack) / abs(a))
        if old is not None:
            gain = value - sign * old
            if gain <= 0 or (not integer[j] and (far is None or 10 * gain < top - sign * old)):
                continue
        changes.append(Change(j, a < 0, sign * value))
    return changes


def _shortened(value: mpq) -> Number:
    """Round a lower bound down to a short number."""
    if value.denominator.bit_length() <= _SHORT_BITS:
        return plain(value)
    size = value.numerator.bit_length() - value.denominator.bit_length()
    scale = 1 << max(0, _SHORT_BITS - size)
    return plain(mpq(math.floor(value * scale), scale))
