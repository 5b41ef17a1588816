"""Check a VIPR proof about the problem that it carries, one step at a time.

Invariant: a derived constraint holds at every feasible point that meets its assumptions. After a
`sol` step, that is only so for points better than the best listed one, which is why the claimed
bound may never pass that point's value.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gmpy2 import mpq

from exactlp.certificate import Status
from exactlp.checker.claims import Proven, require_bound
from exactlp.errors import IncompleteCertificate, InvalidCertificate
from exactlp.matrix import Sparse, sparse
from exactlp.problem import Sense
from exactlp.rational import ZERO, format_short, to_fraction
from exactlp.text import clipped, counted
from exactlp.vector import Vector, exact_sum
from exactlp.vipr import AT_LEAST, AT_MOST, EQUAL, Rule, Statement, ViprConstraint, ViprStep

# Sense, side, terms, and the numbers of the assumptions that the constraint rests on.
_Fact = tuple[int, mpq, Sparse, tuple[int, ...]]
_SHORT_BITS = 300  # up to here, Python's own integers are quicker than GMP's
_SYMBOLS = {AT_LEAST: ">=", EQUAL: "=", AT_MOST: "<="}


class StaleHint(InvalidCertificate):
    """A step cites a constraint after its stated last use. Without hints, the proof may pass."""


@dataclass(frozen=True, repr=False)
class ProvenAlone(Proven):
    """What a proof shows about its own problem: a status, or only a range for the optimum."""

    lower: Fraction | None = None
    upper: Fraction | None = None

    def __str__(self) -> str:
        subject = "the problem in the proof"
        if self.bound is not None:
            return f"no point of {subject} beats {format_short(self.bound)}"
        if self.status is Status.INFEASIBLE:
            return f"{subject} is infeasible"
        if self.objective is not None:
            return f"the optimal objective of {subject} is {format_short(self.objective)}"
        return f"the optimal objective of {subject} is {describe_range(self.lower, self.upper)}"


def describe_range(lower: mpq | None, upper: mpq | None) -> str:
    sides = (("at least", lower), ("at most", upper))
    known = [f"{words} {format_short(side)}" for words, side in sides if side is not None]
    return " and ".join(known) or "left open"


def check_vipr(
    statement: Statement, steps: Iterable[ViprStep], *, hints: bool = True, bound: mpq | None = None
) -> Proven:
    """Return what the proof shows. With `hints`, a constraint is dropped after its last use."""
    proven = vipr_range(statement, steps, hints=hints)
    if bound is None:
        return proven
    return require_bound(proven, statement.sense, best_value(statement), statement.bound, bound)


def vipr_range(statement: Statement, steps: Iterable[ViprStep], *, hints: bool) -> ProvenAlone:
    best = best_value(statement)
    _check_claim_against_points(statement, best)
    derivation = _Derivation(statement, best, hints)
    for step in steps:
        derivation.add(step)
    if not derivation.reaches_claim:
        raise InvalidCertificate(
            f"no constraint that is free of assumptions proves {derivation.describe_goal()}"
        )
    if derivation.unfinished:
        raise IncompleteCertificate(
            f"it has {counted(derivation.unfinished, 'unfinished step')} ('weak' or 'incomplete'), "
            "which the VIPR tool viprcomp can complete"
        )
    if statement.infeasible:
        return ProvenAlone(Status.INFEASIBLE)
    ends = [None if end is None else to_fraction(end) for end in (statement.bound, best)]
    lower, upper = ends[:: statement.sense.sign]
    if lower is not None and lower == upper:
        return ProvenAlone(Status.OPTIMAL, lower, lower=lower, upper=upper)
    return ProvenAlone(Status.UNKNOWN, lower=lower, upper=upper)


def best_value(statement: Statement) -> mpq | None:
    """Require that every listed point is feasible, and return the best objective among them."""
    values = [_point_value(statement, name, point) for name, point in statement.points]
    return (min if statement.sense is Sense.MINIMIZE else max)(values, default=None)


def _point_value(statement: Statement, name: str, point: Sparse) -> mpq:
    for j, value in zip(*point):
        if j in statement.integers and value.denominator != 1:
            raise InvalidCertificate(
                f"solution {clipped(name)}: the value {format_short(value)} of "
                f"{clipped(statement.variables[j])} is not an integer"
            )
    x = Vector.of(point[1])
    numerators = dict(zip(point[0], x.numerators))

    def scaled(terms: Sparse) -> mpq:
        return exact_sum([a * numerators[j] for j, a in zip(*terms) if j in numerators])

    for label, sense, side, terms in statement.constraints:
        activity = scaled(terms)
        if not _holds(activity, sense, side * x.denominator):
            raise InvalidCertificate(
                f"solution {clipped(name)}: constraint {clipped(label)} has activity "
                f"{format_short(activity / x.denominator)}, "
                f"which is not {_SYMBOLS[sense]} {format_short(side)}"
            )
    return scaled(statement.objective) / x.denominator


def _check_claim_against_points(statement: Statement, best: mpq | None) -> None:
    sign, bound, reached = statement.sense.sign, statement.bound, statement.reached
    if best is None:
        if reached is not None:
            raise InvalidCertificate(f"no solution is given that reaches {format_short(reached)}")
    elif statement.infeasible:
        raise InvalidCertificate("it claims infeasibility, but lists a feasible solution")
    elif reached is not None and sign * best > sign * reached:
        raise InvalidCertificate(
            f"the best solution has objective {format_short(best)}, "
            f"which does not reach the claimed {format_short(reached)}"
        )
    elif bound is not None and sign * best < sign * bound:
        raise InvalidCertificate(
            f"a solution has objective {format_short(best)}, "
            f"which beats the claimed bound {format_short(bound)}"
        )


class _Derivation:
    """The constraints known so far, by number."""

    def __init__(self, statement: Statement, best: mpq | None, hints: bool) -> None:
        self._statement, self._best, self._hints = statement, best, hints
        self._facts: list[_Fact | None] = [(*given[1:], ()) for given in statement.constraints]
        self._expiring: dict[int, list[int]] = {}
        self._goal: ViprConstraint | None = None
        if statement.infeasible:
            self._goal = ViprConstraint("", AT_LEAST, mpq(1), ((), ()))
        elif statement.bound is not None:
            self._goal = ViprConstraint(
                "", statement.sense.sign, statement.bound, statement.objective
            )
        self.unfinished = 0
        self.reaches_claim = self._goal is None or any(
            _dominates(*given[1:], self._goal)
            for given in (*statement.constraints, ViprConstraint("", EQUAL, ZERO, ((), ())))
        )

    def describe_goal(self) -> str:
        if self._goal is None or self._statement.infeasible:
            return "a contradiction"
        return f"objective {_SYMBOLS[self._goal.sense]} {format_short(self._goal.side)}"

    def add(self, step: ViprStep) -> None:
        number, stated = len(self._facts), step.constraint
        try:
            assumptions = self._justify(step, number)
        except InvalidCertificate as error:
            raise type(error)(f"step {number} ({clipped(stated.name)}): {error}") from None
        _, sense, side, terms = stated
        self._facts.append((sense, side, terms, assumptions))
        if not assumptions and self._goal and _dominates(sense, side, terms, self._goal):
            self.reaches_claim = True
        if self._hints and step.last_use >= number:
            self._expiring.setdefault(step.last_use, []).append(number)
        for expired in self._expiring.pop(number, ()):
            self._facts[expired] = None

    def _justify(self, step: ViprStep, number: int) -> tuple[int, ...]:
        """Require that the reason yields the stated constraint, and return its assumptions."""
        rule = step.rule
        if rule is Rule.ASSUME:
            return (number,)
        facts = self._cited(step.cited)
        if rule is Rule.COMBINE or rule is Rule.ROUND:
            return self._combine(step, facts)
        if rule is Rule.UNSPLIT:
            return self._unsplit(step, facts)
        if rule is Rule.CUT_OFF:
            self._cut_off(step.constraint)
        else:
            self.unfinished += 1  # taken on trust, so that a false step elsewhere is still found
        return ()

    def _cited(self, numbers: tuple[int, ...]) -> list[_Fact]:
        known = self._facts
        if numbers and not 0 <= min(numbers) <= max(numbers) < len(known):
            stray = min(numbers) if min(numbers) < 0 else max(numbers)
            raise InvalidCertificate(f"it cites {stray}, which is no earlier constraint")
        facts = [known[number] for number in numbers]
        if None in facts:
            raise StaleHint(f"it cites {numbers[facts.index(None)]} after its stated last use")
        return facts  # type: ignore[return-value]

    def _combine(self, step: ViprStep, facts: list[_Fact]) -> tuple[int, ...]:
        sense, side = EQUAL, 0
        total: dict[int, mpq] = {}
        so_far = total.get
        rests_on = []
        factors, scale = _whole(step.multipliers)
        for number, factor, fact in zip(step.cited, factors, facts, strict=True):
            if not factor:
                continue
            own_sense, own_side, (indices, values), assumptions = fact
            if own_sense:
                product_sense = own_sense if factor > 0 else -own_sense
                if product_sense == -sense:
                    raise InvalidCertificate(
                        f"the multiplier {format_short(mpq(factor) / scale)} of constraint "
                        f"{number} mixes >= with <="
                    )
                sense = product_sense
            if own_side:
                side += factor * own_side
            if len(indices) == 1:  # most citations are of bounds
                total[indices[0]] = so_far(indices[0], 0) + factor * values[0]
            else:
                for j, a in zip(indices, values):
                    total[j] = so_far(j, 0) + factor * a
            if assumptions:
                rests_on.append(assumptions)
        terms = sparse(total)
        if scale != 1:
            side, terms = mpq(side, scale), (terms[0], tuple([mpq(a, scale) for a in terms[1]]))
        if step.rule is Rule.ROUND:
            self._require_integral(terms, "the sum cannot be rounded")
            sense = sense or step.constraint.sense  # an equation may be rounded either way
            if sense:
                side = mpq(-(-side // 1) if sense == AT_LEAST else side // 1)
        self._require_dominance("the sum", sense, side, terms, step.constraint)
        return _union(rests_on)

    def _unsplit(self, step: ViprStep, facts: list[_Fact]) -> tuple[int, ...]:
        down, up = sorted(facts[1::2], key=lambda fact: fact[0])
        if (down[0], up[0]) != (AT_MOST, AT_LEAST) or down[2] != up[2]:
            raise InvalidCertificate("the branches are not <= and >= with the same left side")
        if down[1].denominator != 1 or up[1] != down[1] + 1:
            raise InvalidCertificate(
                f"the branches <= {format_short(down[1])} and >= {format_short(up[1])} "
                "are not at neighbouring integers"
            )
        self._require_integral(down[2], "the branches leave a gap")
        rests_on = []
        for k in (0, 2):
            sense, side, terms, assumptions = facts[k]
            source = f"constraint {step.cited[k]}"
            self._require_dominance(source, sense, side, terms, step.constraint)
            rests_on.append(tuple([a for a in assumptions if a != step.cited[k + 1]]))
        return _union(rests_on)

    def _cut_off(self, stated: ViprConstraint) -> None:
        objective, sign = self._statement.objective, self._statement.sense.sign
        if self._best is None:
            raise InvalidCertificate("a cutoff needs a solution, and none is given")
        if stated.terms != objective or stated.sense != -sign:
            raise InvalidCertificate(f"a cutoff must read objective {_SYMBOLS[-sign]} value")
        tightest = self._best - sign if self._fractional_term(objective) is None else self._best
        if sign * stated.side < sign * tightest:
            raise InvalidCertificate(
                f"the best solution allows a cutoff at {format_short(tightest)}, "
                f"not at {format_short(stated.side)}"
            )

    def _fractional_term(self, terms: Sparse) -> str | None:
        """Say why the terms may sum to a fraction at a feasible point, if they may."""
        integers, names = self._statement.integers, self._statement.variables
        for j, a in zip(*terms):
            if j not in integers:
                return f"{clipped(names[j])} is continuous"
            if a.denominator != 1:
                return f"{clipped(names[j])} has the coefficient {format_short(a)}"
        return None

    def _require_integral(self, terms: Sparse, otherwise: str) -> None:
        cause = self._fractional_term(terms)
        if cause is not None:
            raise InvalidCertificate(f"{otherwise}, since {cause}")

    def _require_dominance(
        self, source: str, sense: int, side: mpq, terms: Sparse, stated: ViprConstraint
    ) -> None:
        if _dominates(sense, side, terms, stated):
            return
        if terms == stated.terms:
            raise InvalidCertificate(
                f"{source} gives {_SYMBOLS[sense]} {format_short(side)}, which does not imply "
                f"the stated {_SYMBOLS[stated.sense]} {format_short(stated.side)}"
            )
        found, wanted = dict(zip(*terms)), dict(zip(*stated.terms))
        j = min(j for j in found | wanted if found.get(j) != wanted.get(j))
        raise InvalidCertificate(
            f"{source} gives {clipped(self._statement.variables[j])} the coefficient "
            f"{format_short(found.get(j, 0))}, not the stated {format_short(wanted.get(j, 0))}"
        )


def _whole(multipliers: tuple[mpq, ...]) -> tuple[Sequence[mpq], int]:
    """Return the multipliers over a common denominator, which spares a gcd for every term."""
    if mpq not in map(type, multipliers):
        return multipliers, 1
    vector = Vector.of(multipliers)
    if vector.denominator == 1 or vector.denominator.bit_length() > _SHORT_BITS:
        return vector.numerators, vector.denominator
    return list(map(int, vector.numerators)), vector.denominator


def _holds(value: mpq, sense: int, side: mpq) -> bool:
    return bool(value == side or (value > side) - (value < side) == sense)


def _dominates(sense: int, side: mpq, terms: Sparse, other: ViprConstraint) -> bool:
    """An absurdity dominates everything; otherwise the left sides must be the same."""
    if not terms[0] and not _holds(ZERO, sense, side):
        return True
    return (
        sense in (EQUAL, other.sense)
        and _holds(side, other.sense, other.side)
        and terms == other.terms
    )


def _union(sets: list[tuple[int, ...]]) -> tuple[int, ...]:
    """Reuse the largest set where it holds the others: a long proof keeps millions of them."""
    if len(sets) < 2:
        return sets[0] if sets else ()
    union, largest = set().union(*sets), max(sets, key=len)
    return largest if len(union) == len(largest) else tuple(union)
