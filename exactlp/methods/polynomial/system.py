"""A named system, maximise c·x with Ax <= b, and the systems whose points certify its status."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gmpy2 import mpq

from exactlp.certificate import Outcome
from exactlp.events.subsystem import Halfspace, Purpose
from exactlp.methods.inequalities import Inequalities

Row = tuple[int, ...]
Multipliers = dict[int, mpq]  # by row; a row left out has 0


@dataclass(frozen=True)
class InequalitySystem:
    """Whole data and free variables. An equation is a row together with its opposite."""

    purpose: Purpose
    variables: Sequence[str]
    names: Sequence[str]
    rows: Sequence[Row]
    sides: Sequence[int]
    costs: Row

    @classmethod
    def of(cls, form: Inequalities) -> InequalitySystem:
        names = [_label(form, k) for k in range(len(form.rows))]
        return cls("model", form.problem.column_names, names, form.rows, form.sides, form.costs)

    @property
    def dimension(self) -> int:
        return len(self.costs)

    def select(self, chosen: Sequence[int]) -> InequalitySystem:
        return replace(
            self,
            names=[self.names[i] for i in chosen],
            rows=[self.rows[i] for i in chosen],
            sides=[self.sides[i] for i in chosen],
        )

    def extended(self, halfspaces: Sequence[tuple[str, Row, int]]) -> InequalitySystem:
        """Return the system with more rows, each given as (name, row, side)."""
        return replace(
            self,
            names=[*self.names, *[name for name, _, _ in halfspaces]],
            rows=[*self.rows, *[row for _, row, _ in halfspaces]],
            sides=[*self.sides, *[side for _, _, side in halfspaces]],
        )

    def without_costs(self) -> InequalitySystem:
        return replace(self, costs=(0,) * self.dimension)

    def reaching(self, value: mpq) -> InequalitySystem:
        """Return the system whose points are those with c·x >= value."""
        row = tuple([-c * int(value.denominator) for c in self.costs])
        return self.without_costs().extended([("objective", row, -int(value.numerator))])

    def rays(self) -> InequalitySystem:
        """Return Ad <= 0, c·d >= 1."""
        return replace(self, purpose="ray", sides=[0] * len(self.rows)).reaching(mpq(1))

    def dual(self) -> InequalitySystem:
        """Return: maximise -b·y with y >= 0, Aᵀy = c."""
        costs = tuple([-side for side in self.sides])
        return self._transposed("dual", self.variables, self.rows, self.costs, costs)

    def witnesses(self) -> InequalitySystem:
        """Return y >= 0, Aᵀy = 0, b·y = -1."""
        rows = [(*row, side) for row, side in zip(self.rows, self.sides)]
        names, target = [*self.variables, "side"], (0,) * self.dimension + (-1,)
        return self._transposed("witness", names, rows, target, (0,) * len(rows))

    def _transposed(
        self,
        purpose: Purpose,
        columns: Sequence[str],
        lines: Sequence[Row],
        target: Row,
        costs: Row,
    ) -> InequalitySystem:
        """The m signs come first, then each column's equation as its upper and its lower side."""
        m = len(lines)
        names = [f"sign of {name}" for name in self.names]
        rows = [(0,) * i + (-1,) + (0,) * (m - i - 1) for i in range(m)]
        sides = [0] * m
        for j, name in enumerate(columns):
            for sign, side in ((1, "upper"), (-1, "lower")):
                names.append(f"{name} ({side})")
                rows.append(tuple([sign * line[j] for line in lines]))
                sides.append(sign * target[j])
        return InequalitySystem(purpose, self.names, names, rows, sides, costs)

    def halfspace(self, i: int) -> Halfspace:
        return Halfspace(self.names[i], tuple(map(mpq, self.rows[i])), mpq(self.sides[i]))


@dataclass(frozen=True)
class SystemOutcome:
    """Optimal has a point and multipliers, infeasible only multipliers, and unbounded a ray."""

    point: Sequence[mpq] | None = None
    multipliers: Multipliers | None = None
    ray: Sequence[mpq] | None = None

    def outcome(self, form: Inequalities) -> Outcome:
        if self.point is None:
            return form.infeasible(self.multipliers or {})
        if self.ray is not None:
            return form.unbounded(self.point, self.ray)
        return form.optimal(self.point, self.multipliers or {})


def _label(form: Inequalities, k: int) -> str:
    origin, problem = form.origin(k), form.problem
    side = "upper" if origin.is_upper else "lower"
    if not origin.is_row:
        return f"{origin.name} ({side} bound)"
    other = (problem.row_lower if origin.is_upper else problem.row_upper)[origin.index]
    return origin.name if other is None else f"{origin.name} ({side})"
