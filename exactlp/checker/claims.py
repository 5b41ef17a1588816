"""What each status needs in order to be proven."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq, mpz

from exactlp.certificate import Certificate, Infeasible, Optimal, Outcome, Status, Unbounded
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
from exactlp.problem import Problem
from exactlp.proof import Omitted, Proof
from exactlp.rational import format_decimal, format_short, to_fraction
from exactlp.vector import Vector


@dataclass(frozen=True, repr=False)
class Proven:
    """What a valid certificate proves. `objective` is the optimum, where there is one."""

    status: Status
    objective: Fraction | None = None
    relaxed: bool = False

    def __str__(self) -> str:
        subject = "the LP relaxation" if self.relaxed else "the model"
        if self.objective is None:
            return f"{subject} is {self.status}"
        return f"the optimal objective of {subject} is {format_short(self.objective)}"

    def __repr__(self) -> str:
        return f"<Proven: {self}>"


def check_certificate(problem: Problem, certificate: Certificate) -> Proven:
    """Return what the certificate proves about the problem, or raise `InvalidCertificate`."""
    outcome = _by_position(problem, certificate)
    check_outcome(problem.relaxation() if certificate.relaxed else problem, outcome)
    if outcome.status is Status.UNKNOWN:
        raise IncompleteCertificate("its status is unknown, so it settles nothing")
    objective = to_fraction(outcome.objective) if isinstance(outcome, Optimal) else None
    return Proven(outcome.status, objective, certificate.relaxed)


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


def _by_position(problem: Problem, certificate: Certificate) -> Outcome:
    """Reorder the outcome's vectors from the certificate's names to the problem's."""
    outcome = certificate.outcome
    moved: dict[str, Any] = {}
    for kind, names, own_names, attributes in (
        ("column", certificate.column_names, problem.column_names, ("primal", "ray")),
        ("row", certificate.row_names, problem.row_names, ("dual", "farkas")),
    ):
        if names == own_names:
            continue
        index = problem.column_index if kind == "column" else problem.row_index
        positions = places(kind, names, index)
        for attribute in attributes:
            vector: Vector | None = getattr(outcome, attribute, None)
            if vector is not None:
                numerators = [mpz(0)] * len(own_names)
                for place, numerator in zip(positions, vector.numerators, strict=True):
                    numerators[place] = numerator
                moved[attribute] = Vector(tuple(numerators), vector.denominator)
    return replace(outcome, **moved)
