"""What our solver objects for PuLP, Pyomo and CVXPY share."""

from __future__ import annotations

from fractions import Fraction

from exactlp.certificate import Certificate, Status
from exactlp.errors import NotAvailable
from exactlp.result import Result


class ExactAnswers:
    """The library gets the nearest floats. The exact numbers of the last solve stay here."""

    _result: Result | None = None

    @property
    def result(self) -> Result:
        if self._result is None:
            raise NotAvailable("this solver has no result yet: solve a model with it first")
        return self._result

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate


def has_point(result: Result) -> bool:
    return getattr(result.certificate.outcome, "primal", None) is not None


def has_duals(result: Result) -> bool:
    is_optimal = result.status is Status.OPTIMAL
    return is_optimal and getattr(result.certificate.outcome, "dual", None) is not None


def nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("inf") if value > 0 else float("-inf")
