"""What each status needs in order to be proven."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress
from typing import Any

from gmpy2 import mpq, mpz

from exactlp.certificate import (
    Certificate,
    Infeasible,
    Optimal,
    Outcome,
    SolutionList,
    Status,
    Unbounded,
    Unknown,
)
from exactlp.checker.linear import (
    check_farkas,
    check_point,
    check_ray,
    crossed_limits,
    proven_bound,
)
from exactlp.checker.memory import remembering
from exactlp.checker.names import places
from exactlp.errors import IncompleteCertificate, InvalidCertificate
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense
from exactlp.proof import Omitted, Proof
from exactlp.rational import format_decimal, format_short, to_fraction
from exactlp.text import counted
from exactlp.vector import Vector


@dataclass(frozen=True, repr=False)
class Proven:
    """What a valid certificate proves. `objective` is the optimum, where there is one."""

    status: Status
    objective: Fraction | None = None
    relaxed: bool = False
    bound: Fraction | None = field(default=None, kw_only=True)  # if one was asked for
    solutions: int | None = field(default=None, kw_only=True)  # the length of a complete list

    def __str__(self) -> str:
        subject = "the LP relaxation" if self.relaxed else "the model"
        if self.bound is not None:
            return f"no point of {subject} beats {format_short(self.bound)}"
        if self.objective is None:
            return f"{subject} is {self.status}"
        text = f"the optimal objective of {subject} is {format_short(self.objective)}"
        if self.solutions is None:
            return text
        return f"the list of {counted(self.solutions, 'solution')} is complete, and {text}"

    def __repr__(self) -> str:
        return f"<Proven: {self}>"


def check_certificate(
    problem: Problem, certificate: Certificate, bound: mpq | None = None
) -> Proven:
    """Return what the certificate proves about the problem, or raise `InvalidCertificate`.

    With `bound`, it must prove that no point beats that value, whatever its status.
    """
    certificate = by_position(problem, certificate)
    outcome, relaxed = certificate.outcome, certificate.relaxed
    target = problem.relaxation() if relaxed else problem
    check_outcome(target, outcome)
    count = None
    if certificate.solutions is not None:
        count = check_solutions(target, outcome, certificate.solutions)
    objective = to_fraction(outcome.objective) if isinstance(outcome, Optimal) else None
    proven = Proven(outcome.status, objective, relaxed, solutions=count)
    if bound is not None:
        reached = getattr(outcome, "objective", None)
        limit = outcome.bound if isinstance(outcome, Unknown) else reached
        return require_bound(proven, problem.sense, reached, limit, bound)
    if isinstance(outcome, Optimal) and certificate.solutions is not None and count is None:
        raise IncompleteCertificate("it has no proof that its list of solutions is complete")
    if isinstance(outcome, Unknown):
        raise IncompleteCertificate("its status is unknown, so it settles nothing")
    return proven


def require_bound(
    proven: Proven, sense: Sense, reached: mpq | None, limit: mpq | None, wanted: mpq
) -> Proven:
    """Require that no point beats `wanted`, given that one has `reached` and none beats `limit`."""
    sign, shown = sense.sign, format_short(wanted)
    if proven.status is Status.INFEASIBLE or (limit is not None and sign * limit >= sign * wanted):
        return replace(proven, bound=to_fraction(wanted))
    if proven.status is Status.UNBOUNDED and not proven.relaxed:
        raise InvalidCertificate(f"the model is unbounded, so some point beats {shown}")
    if reached is not None and sign * reached < sign * wanted and not proven.relaxed:
        raise InvalidCertificate(
            f"its point has objective {format_short(reached)}, which beats {shown}"
        )
    found = "no bound" if limit is None else f"the bound {format_short(limit)}"
    raise IncompleteCertificate(f"it proves {found}, and {shown} is asked for")


def check_solutions(problem: Problem, outcome: Outcome, solutions: SolutionList) -> int | None:
    """Require distinct optimal entries. Return their number if the list is proven complete."""
    from exactlp.checker.integer import check_proof

    if not isinstance(outcome, Optimal):
        if solutions.points:
            raise InvalidCertificate(f"it lists solutions, but its status is {outcome.status}")
        return None
    if not problem.has_integers:  # all optimal points would pass for one solution
        raise InvalidCertificate("it lists solutions of an LP, which has no integer columns")
    entries: dict[tuple[int, ...], int] = {}
    for number, point in enumerate(paced(solutions.points), 1):
        try:
            _check_value(problem, point, outcome.objective)
        except InvalidCertificate as error:
            raise InvalidCertificate(f"solution {number}: {error}") from None
        entry = tuple(map(int, compress(point, problem.integer)))
        if entries.setdefault(entry, number) != number:
            raise InvalidCertificate(f"solution {number} repeats solution {entries[entry]}")
    if not isinstance(solutions.proof, Proof):
        return None
    try:
        check_proof(problem, solutions.proof, outcome.objective, entries.keys())
    except InvalidCertificate as error:
        raise InvalidCertificate(f"the list is not shown to be complete: {error}") from None
    return len(entries)


@remembering
def check_outcome(problem: Problem, outcome: Outcome) -> None:
    """Require that all that the outcome states is true. Its vectors are in the problem's order."""
    if isinstance(outcome, Optimal):
        _check_value(problem, outcome.primal, outcome.objective)
        _check_bound(problem, outcome.dual, outcome.proof, outcome.objective)
    elif isinstance(outcome, Infeasible):
        if crossed_limits(problem) is None:
            _check_infeasibility(problem, outcome.farkas, outcome.proof)
    elif isinstance(outcome, Unbounded):
        check_point(problem, outcome.primal)
        check_ray(problem, outcome.ray, outcome.primal)
    else:
        if outcome.primal is not None or outcome.objective is not None:
            _check_value(problem, outcome.primal, outcome.objective)
        if outcome.bound is not None:
            _check_bound(problem, outcome.dual, outcome.proof, outcome.bound)


def accepts(problem: Problem, outcome: Outcome) -> bool:
    """Say whether `check_outcome` passes a candidate."""
    try:
        check_outcome(problem, outcome)
    except InvalidCertificate:
        return False
    return True


def _check_value(problem: Problem, point: Vector | None, stated: mpq | None) -> None:
    if point is None or stated is None:
        raise InvalidCertificate("a point and its objective must be given together")
    check_point(problem, point)
    value = problem.value(point)
    if value != stated:
        raise InvalidCertificate(f"the point's objective is {_against(value, stated)}")


def _check_bound(
    problem: Problem, dual: Vector | None, proof: Proof | Omitted | None, stated: mpq
) -> None:
    if dual is None and proof is None:
        raise InvalidCertificate("no evidence is given for the bound")
    if dual is not None:
        bound = proven_bound(problem, dual)
        if problem.sense.sign * (bound - stated) < 0:
            raise InvalidCertificate(f"the multipliers prove the bound {_against(bound, stated)}")
    _check_any_proof(problem, proof, stated)


def _check_infeasibility(
    problem: Problem, farkas: Vector | None, proof: Proof | Omitted | None
) -> None:
    if farkas is None and proof is None:
        raise InvalidCertificate("no evidence is given for infeasibility")
    if farkas is not None:
        check_farkas(problem, farkas)
    _check_any_proof(problem, proof, None)


def _check_any_proof(problem: Problem, proof: Proof | Omitted | None, bound: mpq | None) -> None:
    if isinstance(proof, Proof):
        from exactlp.checker.integer import check_proof

        check_proof(problem, proof, bound)
    elif proof is not None:
        raise IncompleteCertificate("its proof is omitted; `solve --certificate FILE` writes it")


def _against(found: mpq, stated: mpq) -> str:
    return (
        f"{format_short(found)}, not the stated {format_short(stated)} "
        f"(they differ by {format_decimal(abs(found - stated), 3)})"
    )


def by_position(problem: Problem, certificate: Certificate) -> Certificate:
    """Reorder the certificate's vectors from its own names to the problem's."""
    outcome, solutions = certificate.outcome, certificate.solutions
    by_column = _mover("column", certificate.column_names, problem.column_index)
    by_row = _mover("row", certificate.row_names, problem.row_index)
    movers = {"primal": by_column, "ray": by_column, "dual": by_row, "farkas": by_row}
    moved: dict[str, Any] = {
        attribute: move(vector)
        for attribute, move in movers.items()
        if (vector := getattr(outcome, attribute, None)) is not None
    }
    if solutions is not None:
        solutions = replace(solutions, points=tuple(map(by_column, solutions.points)))
    names = problem.column_names, problem.row_names
    return Certificate(replace(outcome, **moved), *names, certificate.relaxed, solutions)


def _mover(
    kind: str, names: tuple[str, ...], index: Mapping[str, int]
) -> Callable[[Vector], Vector]:
    if names == tuple(index):
        return lambda vector: vector
    positions = places(kind, names, index)

    def move(vector: Vector) -> Vector:
        numerators = [mpz(0)] * len(index)
        for place, numerator in zip(positions, vector.numerators, strict=True):
            numerators[place] = numerator
        return Vector(tuple(numerators), vector.denominator)

    return move
