"""Combinatorial Benders cuts (Codato and Fischetti, 2006).

An indicator without a big M tells the LP nothing until its binary is fixed. But if some rows cannot
hold together, then not all of their indicators are on, and that is a row in the binaries alone.

The search wakes the rows that a point leans to, and drops one from each conflict until they can
hold. That gives cuts, and often a feasible point.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from exactlp.logic import Indicator
from exactlp.mip.domain import Bound, Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.linearisation import trigger
from exactlp.mip.proof.fragment import ProvenRow, assume, conclude, own
from exactlp.mip.relaxation import NodeSolution, Relaxation
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.proof import CUTOFF, Close, Enforce, Lemma, Step


def benders_cuts(
    kernel: Kernel,
    relaxation: Relaxation,
    conditional: Mapping[int, Indicator],
    point: Sequence[Bound],
) -> tuple[list[ProvenRow], list[Bound] | None]:
    """At the root, wake the rows that the point leans to, and drop one from each conflict.

    The one to go is the furthest from being on, so later conflicts are likelier to cut. Once the
    rest can hold, their point is returned too, as a guess at a feasible one.
    """
    rows, domain = kernel.rows, kernel.domain
    distances: dict[Change, Bound] = {}  # of each trigger from holding at the point
    groups: dict[Change, list[int]] = {}
    for row_id, indicator in conditional.items():
        if not domain.is_fixed(indicator.column):
            distances[trigger(indicator)] = abs(point[indicator.column] - indicator.value)
            groups.setdefault(trigger(indicator), []).append(row_id)
    awake: dict[Change, list[int]] = {}
    for on in sorted(groups, key=distances.__getitem__):
        if 100 * distances[on] < 99 and on.negated() not in awake:
            awake[on] = groups[on]
    cuts, guess = [], None
    try:
        rows.set_in_scope([row_id for group in awake.values() for row_id in group], True)
        while True:
            kernel.run.checkpoint()
            solution = relaxation.solve()
            if (step := _refutation(kernel, solution)) is None:
                guess = None if solution.point is None else list(solution.point)
                break
            weights = dict(zip(step.constraints, step.weights))
            used = {on: kept for on, ids in awake.items() if (kept := weights.keys() & ids)}
            if not used:
                break
            if 20 * sum(map(distances.__getitem__, used)) < 19:
                terms = sorted_terms([(on.column, 1 if on.is_upper else -1) for on in used])
                some_is_off = WholeRow(*terms, 1 - sum([on.value for on in used]), None)
                cuts.append(unless_all_on(some_is_off, used, conditional, step))
            rows.set_in_scope(awake.pop(max(used, key=distances.__getitem__)), False)
    finally:
        rows.set_in_scope([row_id for group in awake.values() for row_id in group], False)
    if guess is not None:
        for on in groups.keys() - awake.keys():
            guess[on.column] = 1 - on.value
        for on in awake:
            guess[on.column] = on.value
    return cuts, guess


def _refutation(kernel: Kernel, solution: NodeSolution) -> Close | None:
    """Return a contradiction among the rows in scope and the cutoff, if the duals give one."""
    objective = kernel.objective
    if solution.point is not None and solution.value < objective.best:
        return None
    for duals in solution.duals:
        bound = duals.safe_bound.bound
        if bound == math.inf or bound > objective.best - objective.is_whole:
            row_ids, weights, goal_weight = duals.safe_bound.step()
            if goal_weight:
                row_ids, weights = (*row_ids, CUTOFF), (*weights, -goal_weight)
            return Close(row_ids, weights)
    return None


def unless_all_on(
    row: WholeRow,
    used: Mapping[Change, set[int]],
    conditional: Mapping[int, Indicator],
    all_on: Close,
) -> ProvenRow:
    """Prove a row that the bounds imply as soon as any of these triggers is off.

    Assume each in turn, and enforce its rows. `all_on` closes the innermost case.
    """
    opening: list[Step] = [Lemma(*row[:3])]
    closing: list[Step] = []
    numbers: dict[int, int] = {}
    height = 0
    for on, row_ids in used.items():
        opening += assume(on, own(height))
        closing[:0] = [*conclude(on, own(height)), Close((), (), 1)]
        opening += [Enforce(conditional[row_id].name) for row_id in sorted(row_ids)]
        numbers |= {row_id: own(k) for k, row_id in enumerate(sorted(row_ids), height + 1)}
        height += 1 + len(row_ids)
    cited = tuple(map(numbers.get, all_on.constraints, all_on.constraints))
    return ProvenRow(row, (*opening, all_on._replace(constraints=cited), *closing))
