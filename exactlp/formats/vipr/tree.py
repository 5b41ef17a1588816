"""Restate an integer proof (docs/reference/integer-proofs.md) in VIPR's rules.

The proof is replayed with a VIPR fact for each constraint and each current bound. A branch becomes
two assumptions, joined by `uns` once the case around them is closed. A weighted sum becomes `lin`
or `rnd`, and now cites the bounds that it took in silence. `clauses.py` restates clauses
and defined columns. Symmetry has no counterpart.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq, mpz

from exactlp.formats.vipr.clauses import BeyondVipr, Bounds, Nogoods, Part, Terms, ViprRow
from exactlp.formats.vipr.facts import (
    Fact,
    Givens,
    Log,
    Reasons,
    Sides,
    absurdity,
    halves,
    whole_sparse,
)
from exactlp.matrix import Sparse, clear_denominators, sparse
from exactlp.problem import Problem
from exactlp.proof import (
    CUTOFF,
    Branch,
    Clause,
    Close,
    Define,
    Forget,
    Lemma,
    Number,
    Proof,
    Step,
    Tighten,
)
from exactlp.rational import ONE
from exactlp.vector import exact_sum
from exactlp.vipr import AT_LEAST, AT_MOST, Rule

# Up to this many columns are each bounded from the whole sum.
_FEW = 4
_RESTATED = frozenset((Branch, Lemma, Tighten, Close, Clause, Define, Forget))


class _Goal(NamedTuple):
    """A fact to reach, with whole `terms` that are `scale` times its own and read as >=."""

    terms: list[tuple[int, int]]
    scale: mpz
    fact: Fact


@dataclass
class _Case:
    row_count: int
    column_count: int
    trail_length: int
    goal: _Goal | None
    branches: tuple[Fact, Fact] | None = None  # assumed in this case, and after it
    # The branches inside this case whose first half is closed: its result, and the two halves.
    halves: list[tuple[Fact, Fact, Fact]] = field(default_factory=list)


class _Sum(NamedTuple):
    """The sum a·x >= b of these reasons, and the bound that caps each of its terms."""

    reasons: Reasons
    a: dict[int, int]
    caps: dict[int, Fact]

    def leaving(self, kept: Collection[int], divisor: int = 1) -> Reasons:
        """Return the reasons, with bounds that cancel every other column, over `divisor`."""
        bounds = [(self.caps[j], -a) for j, a in self.a.items() if j not in kept]
        return [(fact, mpq(weight, divisor)) for fact, weight in (*self.reasons, *bounds)]

    def narrowed(self, kept: Iterable[int]) -> _Sum:
        """Return the sum of one new fact, which has only these columns."""
        a = {j: self.a[j] for j in kept}
        reasons = self.leaving(a)
        side = exact_sum([weight * fact.side for fact, weight in reasons])
        fact = Fact(AT_LEAST, side, whole_sparse(a.items()), Rule.COMBINE, lambda: reasons)
        return _Sum([(fact, 1)], a, self.caps)


def cites_cutoff(proof: Proof) -> bool:
    sums = (step for step in proof.steps if isinstance(step, Close | Tighten))
    clauses = (step for step in proof.steps if isinstance(step, Clause))
    return any(CUTOFF in step.constraints for step in sums) or any(
        CUTOFF in step.hints for step in clauses
    )


def has_integer_objective(problem: Problem) -> bool:
    return all(is_integer for cost, is_integer in zip(problem.costs, problem.integer) if cost)


class Replay:
    """Writes the steps for `goal`, a bound on the objective, or with `None` for infeasibility."""

    def __init__(
        self,
        problem: Problem,
        proof: Proof,
        goal: Fact | None,
        givens: Givens,
        log: Log,
        is_reached: bool,
    ) -> None:
        self._problem, self._proof, self._log = problem, proof, log
        self._columns = [problem.column_index[name] for name in proof.column_names]
        self._rows = [
            ViprRow(*_whole(problem.rows[i]), givens.rows[i])
            for i in map(problem.row_index.__getitem__, proof.row_names)
        ]
        self._bounds: Bounds = {
            AT_LEAST: [sides.lower for sides in givens.columns],
            AT_MOST: [sides.upper for sides in givens.columns],
        }
        self._trail: list[tuple[int, int, Fact | None]] = []
        self._nogoods = Nogoods(problem.integer, self._bounds)
        self._cases = [_Case(0, problem.column_count, 0, None)]
        self._cutoff: list[ViprRow] = []
        if goal is not None:
            self._aim_at(goal, is_reached)

    def run(self) -> None:
        """Raises `BeyondVipr` for a step that cannot be restated."""
        if not _RESTATED.issuperset(map(type, self._proof.steps)):
            raise BeyondVipr
        steps = iter(self._proof.steps)
        for step in steps:
            if isinstance(step, Clause):
                self._learn(step)
            elif isinstance(step, Close):
                self._close(step)
            elif isinstance(step, Tighten):
                self._tighten(step)
            elif isinstance(step, Define):
                self._rows += self._nogoods.define(self._terms(step), step)
                self._columns.append(len(self._bounds[AT_LEAST]) - 1)
            elif isinstance(step, Branch | Lemma):
                if self._nogoods.is_defined(self._terms(step)):
                    self._put_off(step, next(steps))
                else:
                    self._open(step)

    def _terms(self, step: Branch | Lemma | Define) -> Terms:
        return [(self._columns[k], a) for k, a in zip(step.columns, step.coefficients) if a]

    def _row(self, number: int) -> ViprRow:
        return self._cutoff[0] if number == CUTOFF else self._rows[number]

    def _learn(self, step: Clause) -> None:
        literals = [self._columns[k] if k >= 0 else ~self._columns[~k] for k in step.literals]
        row = self._nogoods.learn(literals, list(map(self._row, step.hints)))
        fact = row.sides.lower
        assert row.nogood is not None and fact is not None
        self._log.write(row.nogood.fact)
        self._rows.append(row)
        if len(literals) == 1:
            ((j, a),) = row.terms
            bound = Fact(a, a * fact.side, ((j,), (ONE,)), Rule.COMBINE, lambda: [(fact, mpq(a))])
            self._nogoods.units[bound] = row.nogood
            self._bound(j, bound)

    def _put_off(self, step: Branch | Lemma, close: Step) -> None:
        """Keep a lemma about defined columns as its sum, for when clauses give them values."""
        if not isinstance(step, Lemma) or not isinstance(close, Close):
            raise BeyondVipr
        parts = []
        for row, weight in zip(map(self._row, close.constraints), close.weights):
            if row.parts is None:
                parts.append(Part(row, weight, None))
            else:
                parts += [part._replace(weight=abs(weight) * part.weight) for part in row.parts]
        stated = Fact(AT_LEAST, mpq(step.value), None)
        self._rows.append(ViprRow(self._terms(step), mpz(1), Sides(stated, stated), parts=parts))

    def _aim_at(self, fact: Fact, is_reached: bool) -> None:
        sign, root = self._problem.sense.sign, self._cases[0]
        terms, scale = _whole(sparse({j: sign * c for j, c in enumerate(self._problem.costs)}))
        goal = root.goal = _Goal(terms, sign * scale, fact)
        if not cites_cutoff(self._proof):
            return
        if sign > 0 and is_reached:
            cutoff = Fact(AT_MOST, fact.side, None, Rule.CUT_OFF)
            self._cutoff.append(ViprRow(terms, scale, Sides(None, cutoff)))
            return
        # `sol` needs a point at the bound, and the reference checker takes it only when minimising.
        # So branch on the objective.
        if not has_integer_objective(self._problem):
            raise BeyondVipr
        worse, cutoff = halves(whole_sparse(terms), mpq(goal.scale * fact.side // 1 + 1))
        result = _restated(fact, Rule.COMBINE, [(worse, ONE / goal.scale)])
        root.halves.append((result, worse, cutoff))
        self._cutoff.append(ViprRow(terms, mpz(1), Sides(None, cutoff)))

    def _open(self, step: Branch | Lemma) -> None:
        terms, width = self._terms(step), len(self._bounds[AT_LEAST])
        case = _Case(len(self._rows), width, len(self._trail), self._cases[-1].goal)
        self._cases.append(case)
        if isinstance(step, Lemma):
            case.goal = _Goal(terms, mpz(1), Fact(AT_LEAST, mpq(step.value), whole_sparse(terms)))
        else:
            case.branches = halves(whole_sparse(terms), mpq(step.value))
            self._push(case.branches[0])

    def _close(self, step: Close) -> None:
        goal = self._cases[-1].goal
        if goal is None or not step.goal_weight:
            result = absurdity(Rule.COMBINE, self._sum(step).leaving(()))
        else:
            rest = self._sum(step, [(j, -step.goal_weight * a) for j, a in goal.terms])
            reasons = rest.leaving((), step.goal_weight * goal.scale)
            result = _restated(goal.fact, Rule.COMBINE, reasons)
        self._leave(self._log.write(result))

    def _leave(self, result: Fact) -> None:
        case = self._cases.pop()
        for first, assumed, opposite in reversed(case.halves):
            reasons = [(fact, ONE) for fact in (first, assumed, result, opposite)]
            if case.goal is None:
                result = absurdity(Rule.UNSPLIT, reasons)
            else:
                result = _restated(case.goal.fact, Rule.UNSPLIT, reasons)
        if case.branches is None and case.goal is not None and result.terms == ((), ()):
            result = _restated(case.goal.fact, Rule.COMBINE, [(result, ONE)])
        self._log.write(result)
        if not self._cases:
            return
        del self._rows[case.row_count :]
        while len(self._trail) > case.trail_length:
            sense, j, bound = self._trail.pop()
            self._bounds[sense][j] = bound
        for _ in range(case.column_count, len(self._bounds[AT_LEAST])):
            del self._columns[-1], self._bounds[AT_LEAST][-1], self._bounds[AT_MOST][-1]
        if case.branches is not None:
            self._cases[-1].halves.append((result, *case.branches))
        self._push(result if case.branches is None else case.branches[1])

    def _push(self, fact: Fact) -> None:
        terms, _ = _whole(fact.terms or ((), ()))
        self._rows.append(ViprRow(terms, mpz(1), Sides(fact, fact)))
        if len(terms) == 1 and terms[0][1] == 1:
            self._bound(terms[0][0], fact)

    def _bound(self, j: int, fact: Fact) -> None:
        old = self._bounds[fact.sense][j]
        if old is None or fact.sense * fact.side > fact.sense * old.side:
            self._trail.append((fact.sense, j, old))
            self._bounds[fact.sense][j] = fact

    def _tighten(self, step: Tighten) -> None:
        total = self._sum(step)
        targets = [(self._columns[k], value) for k, value in zip(step.columns, step.values)]
        # The reference checker does not round a sum of equations, so it is first stated as >=.
        is_equation = len(total.a) == 1 and not any(fact.sense for fact, _ in total.reasons)
        self._bound_each(total.narrowed(total.a) if is_equation else total, targets)

    def _bound_each(self, total: _Sum, targets: Sequence[tuple[int, Number]]) -> None:
        """Halving the columns keeps k bounds from one sum to k·log k citations, not k²."""
        if len(targets) > _FEW:
            narrow, middle = total.narrowed(j for j, _ in targets), len(targets) // 2
            self._bound_each(narrow, targets[:middle])
            self._bound_each(narrow, targets[middle:])
            return
        for j, value in targets:
            rounds = self._problem.integer[j] and value.denominator == 1
            sense = AT_LEAST if total.a[j] > 0 else AT_MOST
            rule = Rule.ROUND if rounds else Rule.COMBINE
            reasons = partial(total.leaving, (j,), total.a[j])
            self._bound(j, Fact(sense, mpq(value), ((j,), (ONE,)), rule, reasons))

    def _sum(self, step: Close | Tighten, start: Iterable[tuple[int, int]] = ()) -> _Sum:
        a, reasons = dict(start), []
        for number, weight in zip(step.constraints, step.weights):
            terms, scale, sides, _, parts = self._row(number)
            if parts is not None:
                raise BeyondVipr
            fact = sides.lower if weight > 0 else sides.upper
            if weight and fact is not None:
                reasons.append((fact, weight * scale))
                for j, coefficient in terms:
                    a[j] = a.get(j, 0) + weight * coefficient
        a = {j: coefficient for j, coefficient in a.items() if coefficient}
        lower, upper = self._bounds[AT_LEAST], self._bounds[AT_MOST]
        caps = {j: cap for j in a if (cap := upper[j] if a[j] > 0 else lower[j]) is not None}
        return _Sum(reasons, a, caps)


def _restated(fact: Fact, rule: Rule, reasons: Reasons) -> Fact:
    return Fact(fact.sense, fact.side, fact.terms, rule, lambda: reasons)


def _whole(row: Sparse) -> tuple[list[tuple[int, int]], mpz]:
    coefficients, scale = clear_denominators(row[1])
    return list(zip(row[0], map(int, coefficients))), scale
