"""The steps that open a case or use a weighted sum, in Lean's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exactlp.formats.lean.calculus import CONSTANT, Parts, Premise, assumed, hints_of
from exactlp.formats.lean.clauses import as_row
from exactlp.formats.lean.model import LeanLimit, column_limit, indicator_pair
from exactlp.formats.lean.state import Side, SidePair, Translation, negated
from exactlp.proof import (
    Branch,
    Close,
    Enforce,
    Lemma,
    Listed,
    Number,
    SemiBranch,
    SetBranch,
    Tighten,
)
from exactlp.rational import ZERO

_SHORT_SUM = 60  # terms in all, up to which repeating a sum for each bound is cheaper than halving


def branch(state: Translation, step: Branch) -> None:
    terms, calculus = state.terms(step.columns, step.coefficients), state.calculus
    literal = calculus.literal(terms, step.value)

    def conclude(clause: int) -> None:
        fact = calculus.fact(literal ^ 1, clause)
        state.push(SidePair(None, Side(negated(terms), 1 - step.value, fact)))

    state.open([literal], conclude)
    state.push(SidePair(Side(terms, step.value, assumed(literal)), None))


def lemma(state: Translation, step: Lemma) -> None:
    terms, calculus = state.terms(step.columns, step.coefficients), state.calculus
    literal = calculus.literal(terms, step.value)

    def conclude(clause: int) -> None:
        state.push(SidePair(Side(terms, step.value, calculus.fact(literal, clause)), None))

    state.open([literal ^ 1], conclude)
    state.goal = Side(negated(terms), -step.value, assumed(literal ^ 1))


def close(state: Translation, step: Close) -> None:
    parts = _parts(state, step.constraints, step.weights)
    if step.goal_weight:
        assert state.goal is not None
        parts.append(state.goal.times(step.goal_weight))
    state.leave(state.refute(parts))


def tighten(state: Translation, step: Tighten) -> None:
    targets = [(state.columns[k], value) for k, value in zip(step.columns, step.values)]
    _bound_each(state, _parts(state, step.constraints, step.weights), targets)


def _bound_each(state: Translation, parts: Parts, targets: Sequence[tuple[int, Number]]) -> None:
    """To repeat a long sum for each of k bounds is quadratic, so it is narrowed by halves."""
    total = state.calculus.total(parts)
    side = -total.pop(CONSTANT, 0)
    if len(targets) < 2 or len(targets) * (len(parts) + len(total)) <= _SHORT_SUM:
        for j, value in targets:
            sign = 1 if total[j] > 0 else -1
            if state.improves(j if sign > 0 else ~j, sign * value):
                state.bound(state.derive([(j, sign)], sign * value, parts, abs(total[j])))
        return
    middle = len(targets) // 2
    is_narrow = len(parts) == 1 and len(total) == len(targets)
    for group in (targets[:middle], targets[middle:]) if is_narrow else (targets,):
        kept = {j: int(total[j]) for j, _ in group}
        rest = [(j, a) for j, a in total.items() if a and j not in kept]
        value = side + sum([abs(a) * state.bounds[~j if a > 0 else j].value for j, a in rest])
        _bound_each(state, [state.derive(list(kept.items()), value, parts).times(1)], group)


def _parts(state: Translation, numbers: Sequence[int], weights: Sequence[int]) -> Parts:
    parts = []
    for number, weight in zip(numbers, weights):
        if weight:
            side = as_row(state, state.constraint(number))[weight < 0]
            assert side is not None
            parts.append(side.times(abs(weight)))
    return parts


def listed(state: Translation, _: Listed) -> None:
    columns = [j for j, is_integer in enumerate(state.problem.integer) if is_integer]
    clause = state.differs([state.bounds[j].value for j in columns])
    facts = [state.prove(literal ^ 1, []) for literal in clause]
    state.leave(state.calculus.chain(hints_of(facts), state.axioms[frozenset(clause)]))


def enforce(state: Translation, step: Enforce) -> None:
    if "indicators" not in state.of_model:
        state.of_model["indicators"] = {entry.name: entry for entry in state.problem.indicators}
    indicator = state.of_model["indicators"][step.indicator]
    off, limit = indicator_pair(indicator)
    false = state.literals_of(off)[indicator.value]
    hints, calculus = hints_of([state.prove(false ^ 1, [])]), state.calculus

    def prove(literal: int) -> Premise:
        axiom = state.axioms[frozenset((false, literal))]
        return calculus.fact(literal, calculus.chain(hints, axiom))

    state.push(state.row_of(limit, prove))


def set_branch(state: Translation, step: SetBranch) -> None:
    sos = next(entry for entry in state.problem.sets if entry.name == step.set)
    chosen = state.literals(step.columns)
    others = [sos.columns[k] for k in sos.excluded_by(map(sos.columns.index, chosen))]

    def push_sum(rows: list[SidePair]) -> None:
        sides = []
        for k in (0, 1):
            known = [side for row in rows if (side := row[k]) is not None]
            for side in known:
                state.bound(side)
            terms = [side.terms[0] for side in known]
            sides.append(state.derive(terms, 0, [side.times(1) for side in known]))
        state.push(SidePair(*sides))

    first, second = ([column_limit(ZERO, j, ZERO) for j in half] for half in (chosen, others))
    _either(state, first, second, push_sum)


def semi_branch(state: Translation, step: SemiBranch) -> None:
    (literal,) = state.literals([step.literal])
    j = max(literal, ~literal)
    semi = next(entry for entry in state.problem.semicontinuous if entry.column == j)
    on, off = [column_limit(semi.lower, j, semi.upper)], [column_limit(ZERO, j, ZERO)]
    first, second = (on, off) if literal >= 0 else (off, on)
    _either(state, first, second, lambda rows: state.push(rows[0]))


def _either(
    state: Translation,
    first: list[LeanLimit],
    second: list[LeanLimit],
    push: Callable[[list[SidePair]], None],
) -> None:
    """Assume some limits, and then conclude others. An axiom joins each pair of their sides."""
    calculus = state.calculus
    assumptions = [literal for limit in first for literal in state.literals_of(limit)]

    def conclude(clause: int) -> None:
        def prove(literal: int) -> Premise:
            hints = [(k, state.axioms[frozenset((k, literal))]) for k in assumptions]
            return calculus.fact(literal, calculus.chain(hints, clause))

        push([state.row_of(limit, prove) for limit in second])

    state.open(assumptions, conclude)
    push([state.row_of(limit, assumed) for limit in first])
