"""Exact elimination of equations, which as pairs of rows would leave a slab only ε thick.

The reduced system keeps some of the variables. Its rows are non-zero and in lowest whole terms.
With `balance` they are then doubled until their lengths, and so their multipliers, are alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import gcd

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.events.subsystem import Point, Subsystem
from exactlp.linalg.dense import Flat, combination, dot
from exactlp.methods.inequalities import whole_multiple
from exactlp.methods.polynomial.system import InequalitySystem, Multipliers, Row, SystemOutcome
from exactlp.rational import ZERO
from exactlp.run import Run


class Reduction:
    """`system` is `source` on the flat of its equations, and `lift` takes an answer back."""

    def __init__(
        self, source: InequalitySystem, run: Run, *, eliminate: bool = True, balance: bool = False
    ) -> None:
        self.source, self._run = source, run
        m = len(source.rows)
        rows, sides = [*source.rows, source.costs], [*source.sides, 0]
        self._flat = flat = Flat(rows, sides, source.dimension, run.checkpoint)
        pairs = _opposite_pairs(source, run) if eliminate else []
        self.equations = [pair for pair in pairs if flat.meet(pair[0])]
        self.free = flat.free
        # Reduced row k is source row kept[k] times factors[k].
        self.kept: list[int] = []
        self.factors: list[mpq] = []
        self._contradiction: int | None = None
        lines = []
        for i in range(m):
            run.checkpoint()
            line, divisor = _lowest_terms([axis[i] for axis in flat.axes] + [-flat.origin[i]])
            if any(line[:-1]):
                self.kept.append(i)
                self.factors.append(mpq(flat.scale, divisor))
                lines.append(line)
            elif line[-1] < 0:
                self._contradiction = i
        if balance:
            lengths = [dot(line[:-1], line[:-1]).bit_length() // 2 for line in lines]
            longest = max(lengths, default=0)
            for k, length in enumerate(lengths):
                lines[k] = tuple([entry << (longest - length) for entry in lines[k]])
                self.factors[k] *= 1 << (longest - length)
        costs, divisor = _lowest_terms([axis[m] for axis in flat.axes])
        self.cost_factor = mpq(flat.scale, divisor)
        self.system = replace(
            source,
            variables=[source.variables[j] for j in self.free],
            names=[source.names[i] for i in self.kept],
            rows=[line[:-1] for line in lines],
            sides=[line[-1] for line in lines],
            costs=costs,
        )

    def immediate_answer(self) -> SystemOutcome | None:
        """Return the source's answer if elimination alone has settled it."""
        if self._contradiction is not None:
            return SystemOutcome(multipliers=self._balanced({self._contradiction: mpq(1)}, False))
        return None if self.free else self.lift(SystemOutcome([], {}))

    def project(self, x: Sequence[mpq]) -> list[mpq]:
        return [x[j] for j in self.free]

    def point(self, z: Sequence[mpq]) -> Point:
        return tuple([u + v for u, v in zip(self._origin, self.direction(z))])

    def direction(self, z: Sequence[mpq]) -> Point:
        if not self.equations:
            return tuple(z)
        return tuple([ZERO + dot(line, z) for line in self._lines])

    def restrict(self, row: Row, side: int) -> tuple[Row, int, mpq]:
        """Return a further row and its side on the flat, and the factor that made them whole."""
        line, factor = whole_multiple(
            (*[dot(row, axis) for axis in self._axes], side - dot(row, self._origin))
        )
        return tuple(line[:-1]), line[-1], mpq(factor)

    def lift(self, answer: SystemOutcome) -> SystemOutcome:
        point = None if answer.point is None else self.point(answer.point)
        if answer.ray is not None:
            return SystemOutcome(point, ray=self.direction(answer.ray))
        scale = 1 if point is None else self.cost_factor
        y = {
            self.kept[k]: value * self.factors[k] / scale
            for k, value in (answer.multipliers or {}).items()
        }
        return SystemOutcome(point, self._balanced(y, point is not None))

    @cached_property
    def subsystem(self) -> Subsystem:
        source = self.source
        return Subsystem(
            source.purpose,
            tuple(source.variables),
            tuple(map(source.halfspace, range(len(source.rows)))),
            tuple(map(mpq, source.costs)),
            tuple(self.free),
            self._origin,
            self._axes,
        )

    @cached_property
    def _origin(self) -> Point:
        return tuple(self._flat.coordinates(self._flat.origin))

    @cached_property
    def _axes(self) -> tuple[Point, ...]:
        return tuple([tuple(self._flat.coordinates(axis)) for axis in self._flat.axes])

    @cached_property
    def _lines(self) -> list[list[mpq]]:
        return [[axis[j] for axis in self._axes] for j in range(self.source.dimension)]

    def _balanced(self, y: Multipliers, with_costs: bool) -> Multipliers:
        """Give the equations the multipliers that make Aᵀy equal to c, or to 0."""
        rows = self.source.rows
        rest = [
            mpq(c if with_costs else 0) - sum(value * rows[i][j] for i, value in y.items())
            for j, c in enumerate(self.source.costs)
        ]
        target, scale = whole_multiple(tuple(rest))
        weights = combination([rows[i] for i, _ in self.equations], target, self._run.checkpoint)
        if weights is None:
            raise InternalError("multipliers do not extend to the eliminated equations")
        for (i, opposite), weight in zip(self.equations, weights):
            if weight < 0:
                i, weight = opposite, -weight * mpq(gcd(*rows[i]), gcd(*rows[opposite]))
            y[i] = y.get(i, ZERO) + weight / scale
        return y


def _lowest_terms(line: Sequence[int]) -> tuple[Row, int]:
    divisor = gcd(*line) or 1
    return tuple([entry // divisor for entry in line]), divisor


def _opposite_pairs(system: InequalitySystem, run: Run) -> list[tuple[int, int]]:
    seen: dict[Row, int] = {}
    pairs = []
    for i, (row, side) in enumerate(zip(system.rows, system.sides)):
        run.checkpoint()
        line, _ = _lowest_terms((*row, side))
        opposite = seen.get(tuple([-entry for entry in line]))
        if opposite is not None:
            pairs.append((opposite, i))
        seen[line] = i
    return pairs
