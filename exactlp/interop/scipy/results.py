"""Results with SciPy's fields. Each field is worked out when it is first read."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

from gmpy2 import mpq

from exactlp.certificate import NODE_LIMIT, TIME_LIMIT, Certificate, Status
from exactlp.problem import Problem
from exactlp.rational import format_short, to_fraction
from exactlp.result import Result

_PROVEN = {
    Status.OPTIMAL: (0, "Optimization terminated successfully. The optimum is proven."),
    Status.INFEASIBLE: (2, "The problem is infeasible. This is proven."),
    Status.UNBOUNDED: (3, "The problem is unbounded. This is proven."),
}
_LIMIT_REACHED, _UNDECIDED = 1, 4
_ENTRIES_SHOWN = 8


class _Fields(Mapping[str, Any]):
    """Attributes that can also be read by key, as those of SciPy's `OptimizeResult` can."""

    _KEYS: ClassVar[tuple[str, ...]]

    def __getitem__(self, key: str) -> Any:
        if key not in self._KEYS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._KEYS)

    def __len__(self) -> int:
        return len(self._KEYS)

    def __repr__(self) -> str:
        width = max(map(len, self._KEYS))
        indent = "\n" + " " * (width + 2)
        lines = (f"{key:>{width}}: " + _shown(self[key]).replace("\n", indent) for key in self)
        return "\n".join(lines)


class Marginals(_Fields):
    """The distances to one kind of limit, and the objective's change per unit of each limit."""

    _KEYS = ("residual", "marginals")

    def __init__(self, residual: Any, marginals: Any) -> None:
        self.residual, self.marginals = residual, marginals


Sensitivity = Marginals  # the name in results that 0.1.0 pickled


class MilpResult(_Fields):
    """What `milp` returns: SciPy's fields with `Fraction`s in them, and the proof.

    Arrays are NumPy arrays of objects. `exactlp.check(r.problem, r.certificate)` checks the answer
    again, and `r.result` is the `Result` of `exactlp.solve`.
    """

    _KEYS: ClassVar[tuple[str, ...]] = (
        *("message", "success", "status", "fun", "x"),
        *("mip_node_count", "mip_dual_bound", "mip_gap", "certificate"),
    )

    def __init__(self, result: Result, given: Problem) -> None:
        self.result = result
        self._given = given  # without the columns and rows that stand for semi-continuity
        if result.status is Status.UNKNOWN:
            self.status = (
                _LIMIT_REACHED if result.reason in (TIME_LIMIT, NODE_LIMIT) else _UNDECIDED
            )
            self.message = f"No status is proven: {result.reason}."
        else:
            self.status, self.message = _PROVEN[result.status]
        self.success = self.status == 0

    @property
    def problem(self) -> Problem:
        return self.result.problem

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    @cached_property
    def fun(self) -> Fraction | None:
        return self.result.objective if self._has("objective") else None

    @cached_property
    def x(self) -> Any:
        return None if self.fun is None else _array(self._point)

    @property
    def mip_node_count(self) -> int:
        return int(self.result.statistics.get("nodes", 0))

    @property
    def mip_dual_bound(self) -> Fraction | None:
        return self.result.bound if self.success or self._has("bound") else None

    @property
    def mip_gap(self) -> Fraction | float | None:
        if self.fun is None or self.mip_dual_bound is None:
            return None
        gap = self.fun - self.mip_dual_bound
        return gap and (gap / abs(self.fun) if self.fun else math.inf)

    @cached_property
    def _point(self) -> list[Fraction]:
        point = self.certificate.outcome.primal  # type: ignore[union-attr]
        return [to_fraction(value) for value in islice(point or (), self._given.column_count)]

    def _has(self, part: str) -> bool:
        return getattr(self.certificate.outcome, part, None) is not None


class LinprogResult(MilpResult):
    """What `linprog` returns. An integer program has no marginals, so there they are `None`."""

    _KEYS = (
        *("message", "success", "status", "fun", "x", "nit", "slack", "con"),
        *("lower", "upper", "eqlin", "ineqlin"),
        *("mip_node_count", "mip_dual_bound", "mip_gap", "certificate"),
    )

    def __init__(self, result: Result, given: Problem, inequalities: int) -> None:
        super().__init__(result, given)
        self._inequalities = inequalities

    @property
    def nit(self) -> int:
        """The exact steps, and the pivots that HiGHS made for its guesses."""
        figures = self.result.statistics
        return int(figures["iterations"] + figures.get("float_iterations", 0))

    @property
    def slack(self) -> Any:
        return self.ineqlin.residual

    @property
    def con(self) -> Any:
        return self.eqlin.residual

    @cached_property
    def ineqlin(self) -> Marginals:
        return self._rows(slice(self._inequalities))

    @cached_property
    def eqlin(self) -> Marginals:
        return self._rows(slice(self._inequalities, None))

    @cached_property
    def lower(self) -> Marginals:
        return self._bounds(self._given.column_lower, 1)

    @cached_property
    def upper(self) -> Marginals:
        return self._bounds(self._given.column_upper, -1)

    @property
    def _has_marginals(self) -> bool:
        return self.success and not self.problem.has_integers

    def _rows(self, part: slice) -> Marginals:
        if self.fun is None:
            return Marginals(None, None)
        names, sides = self._given.row_names[part], self._given.row_upper[part]
        activities = self.result.activities
        residual = _array(to_fraction(b) - activities[name] for name, b in zip(names, sides))
        if not self._has_marginals:
            return Marginals(residual, None)
        return Marginals(residual, _array(map(self.result.duals.__getitem__, names)))

    def _bounds(self, limits: Sequence[mpq | None], sign: int) -> Marginals:
        """A positive reduced cost belongs to the lower bound, and a negative one to the upper."""
        if self.fun is None:
            return Marginals(None, None)
        residual = _array(
            math.inf if limit is None else sign * (value - to_fraction(limit))
            for value, limit in zip(self._point, limits)
        )
        if not self._has_marginals:
            return Marginals(residual, None)
        costs = self.result.reduced_costs.values()
        return Marginals(residual, _array(d if sign * d > 0 else Fraction(0) for d in costs))


def _array(values: Iterable[Any]) -> Any:
    import numpy as np

    return np.fromiter(values, dtype=object)


def _shown(value: Any) -> str:
    if hasattr(value, "shape"):
        entries = [_shown(entry) for entry in value[:_ENTRIES_SHOWN]]
        return f"[{', '.join(entries + ['...'] * (len(value) > _ENTRIES_SHOWN))}]"
    return format_short(value) if isinstance(value, Fraction) else str(value)
