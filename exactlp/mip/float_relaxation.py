"""Node LPs solved by HiGHS from warm starts. Every answer is a guess."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from gmpy2 import f2q, lcm, mpq

from exactlp.basis import Basis, Place
from exactlp.guided.highs import Highs
from exactlp.mip.domain import Bound, Change
from exactlp.mip.float_duals import NOISE, FloatDuals
from exactlp.mip.float_matrix import Doubles, FloatMatrix
from exactlp.mip.kernel import Kernel
from exactlp.mip.relaxation import ExactRelaxation, NodeSolution, TableauRow, whole_step
from exactlp.mip.safe_bound import Duals
from exactlp.proof import CUTOFF, Close
from exactlp.rational import ONE, ZERO

_DUAL, _PRIMAL = 1, 4  # HiGHS's codes for its simplex methods
_DEVEX = 1  # and for that pricing rule
_LARGEST_DENOMINATOR = 1 << 96  # of multipliers that are guessed exactly


class FloatRelaxation:
    """Falls back on `exact` whenever HiGHS has no answer."""

    def __init__(self, kernel: Kernel, exact: ExactRelaxation) -> None:
        self._kernel, self._exact, self._parameters = kernel, exact, kernel.parameters
        self.matrix = matrix = FloatMatrix(kernel, exact.row_ids)
        self._open_sides = np.isinf(matrix.upper).astype(float) - np.isinf(matrix.lower)
        self._integers = np.flatnonzero(matrix.integer)
        self._template = [float(low or 0) for low in kernel.domain.lower]
        self._columns = matrix.columns.tolist()
        self._values = np.zeros(0)  # of the columns that HiGHS has, in its latest solution
        self._is_warm = self._is_retrying = self._uses_devex = False
        self._shift, self._patience = (
            self._parameters.cost_shift,
            self._parameters.solves_per_failure,
        )
        self._iteration_limit = 20 * (len(self.row_ids) + len(matrix.columns)) + 1000
        self._highs = self._load(self._iteration_limit) if len(matrix.columns) else None
        # Strong branching has a HiGHS of its own, and so leaves this one's factors and weights.
        self._second: Highs | None = None
        self._second_start: Any = None  # the latest solution's basis, once the second one is ready
        self._solves = self._pivots = 0  # below the root
        kernel.reporter.work += 200 + len(matrix.values) + len(matrix.columns)

    @property
    def row_ids(self) -> list[int]:
        return self._exact.row_ids

    def solve(self) -> NodeSolution:
        highs = self._highs
        if highs is None:
            return self.solve_exactly()
        self.update()
        status, self._second_start = self._run(highs), None
        self._patience += 1
        if self._kernel.tree.current.depth:
            self._solves, self._pivots = self._solves + 1, self._pivots + highs.pivots
        if status in ("kOptimal", "kObjectiveBound"):
            values, duals = highs.solution()
            self._values, value = np.array(values), self._value(highs)
            if math.isfinite(value + self._values.sum()):
                point = self._point(values) if status == "kOptimal" else None
                return NodeSolution(value, point, self._duals(np.array(duals), True), False)
        elif status == "kInfeasible" and (ray := highs.dual_ray()):
            scaled = np.array(ray) / (max(map(abs, ray)) or 1.0)
            return NodeSolution(math.inf, None, self._duals(scaled, False), False)
        elif "Unbounded" in status and self._shift:
            self._stop_shifting()  # along a ray of no cost, the shift makes the LP unbounded
            return self.solve()
        elif not self._is_retrying:
            return self._retry(highs)
        return self.solve_exactly()

    def _retry(self, highs: Highs) -> NodeSolution:
        """HiGHS's dual simplex gives up on large duals, where its primal one often goes through."""
        self._is_retrying = True
        highs.set_options(simplex_strategy=_PRIMAL)
        try:
            return self.solve()
        finally:
            self._is_retrying = False
            highs.set_options(simplex_strategy=_DUAL)

    def solve_exactly(self) -> NodeSolution:
        self._hand_over_basis()
        return self._exact.solve()

    def strong_branch(self, change: Change) -> Bound:
        matrix, pivots = self.matrix, self._parameters.strong_branch_pivots
        if self._highs is not None and self._second is None:
            self._second = self._load(pivots, simplex_dual_edge_weight_strategy=_DEVEX)
            self._second_start = None
        if self._highs is None or (second := self._second) is None:
            return self._exact.strong_branch(change)
        if self._second_start is None:
            self.update()
            second.set_column_bounds(np.arange(len(matrix.lower)), matrix.lower, matrix.upper)
            self._second_start = self._highs.save_basis()
        k = int(matrix.places[change.column])
        ends = [matrix.lower[k], matrix.upper[k]]
        ends[change.is_upper] = float(change.value)
        second.set_column_bounds([k], ends[:1], ends[1:])
        second.restore_basis(self._second_start)
        status = self._run(second)
        value = math.inf if status in ("kInfeasible", "kObjectiveBound") else self._value(second)
        second.set_column_bounds([k], [matrix.lower[k]], [matrix.upper[k]])
        return -math.inf if math.isnan(value) else value

    def fractional(self, solution: NodeSolution) -> list[int]:
        """The solution must be the latest."""
        if solution.exact:
            return self._exact.fractional(solution)
        matrix, places = self.matrix, self._integers
        x = self._values[places]
        places = places[np.abs(x - np.rint(x)) > self._parameters.integer_tolerance]
        self.update()
        x = self._values[places]
        inside = places[(matrix.lower[places] < x) & (x < matrix.upper[places])]
        return list(matrix.columns[inside].tolist())

    def basis(self) -> Any:
        return self._highs and self._highs.save_basis()

    def start_from(self, basis: Any) -> None:
        """After a jump, steepest edge first computes a weight for each row, and Devex does not."""
        highs, parameters = self._highs, self._parameters
        if highs is None or basis is None:
            return
        is_quick = parameters.rows_per_pivot * self._pivots < self._solves * len(self.row_ids)
        if is_quick and self._solves >= parameters.pricing_trial and not self._uses_devex:
            self._uses_devex = True
            self.update()
            highs = (
                self._load(self._iteration_limit, simplex_dual_edge_weight_strategy=_DEVEX) or highs
            )
            self._highs = highs
        highs.restore_basis(basis)

    def add_rows(self, row_ids: Sequence[int]) -> None:
        self._exact.add_rows(row_ids)
        self._second = None
        added = self.matrix.add_rows(row_ids)
        if self._highs is not None and not self._highs.add_rows(*added):
            self._highs = None

    def remove_rows(self, row_ids: Iterable[int]) -> None:
        gone = set(row_ids)
        self._exact.remove_rows(gone)
        self._second = None
        places = self.matrix.remove_rows(gone)
        if places and self._highs is not None:
            self._highs.remove_rows(places)

    def loose_rows(self) -> list[int]:
        if self._highs is None or self._highs.status != "kOptimal" or not self.row_ids:
            return []
        return [self.row_ids[~k] for k in self._highs.basic_variables() if k < 0]

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        highs, matrix = self._highs, self.matrix
        if highs is None or not self.row_ids or highs.status != "kOptimal":
            return
        positions = {k: i for i, k in enumerate(highs.basic_variables())}
        for j in columns:
            if (place := int(matrix.places[j])) in positions:
                row = highs.inverse_row(positions[place])
                used = np.flatnonzero(np.abs(row) > NOISE)
                if len(used) <= most:
                    step = self._simplest(row, used, ZERO)
                    weights = step.weights if step else np.rint(row * matrix.factors)[used].tolist()
                    row_ids = step.constraints if step else matrix.row_ids[used].tolist()
                    yield j, dict(zip(row_ids, map(int, weights)))

    def _hand_over_basis(self) -> Basis | None:
        places = self._highs.places() if self._highs else None
        if not places:
            return None
        columns = [Place.LOWER] * len(self._template)
        for j, place in zip(self._columns, places[0]):
            columns[j] = place
        self._exact.start_from_places(tuple(columns), places[1])
        return self._exact.basis()

    def update(self) -> None:
        """Tell HiGHS of the bounds and the scopes that have changed."""
        kernel, matrix, highs = self._kernel, self.matrix, self._highs
        if kernel.domain.touched and len(places := matrix.update_bounds()) and highs:
            highs.set_column_bounds(places, matrix.lower[places], matrix.upper[places])
        if kernel.rows.toggled and highs:
            for i in matrix.update_sides():
                for solver in filter(None, (highs, self._second)):
                    solver.set_row_sides(i, matrix.row_lower[i], matrix.row_upper[i])

    def _load(self, pivots: int, **options: int) -> Highs | None:
        matrix, tolerance = self.matrix, self._parameters.dual_tolerance
        self._kernel.reporter.work += 300 + len(matrix.values) // 4 + 2 * len(matrix.columns)
        highs = Highs.load(replace(matrix.model(), costs=self._costs()))
        if highs is not None:
            highs.set_options(presolve="off", simplex_iteration_limit=pivots, **options)
            highs.set_options(dual_feasibility_tolerance=tolerance)
        return highs

    def _run(self, highs: Highs) -> str:
        kernel, matrix = self._kernel, self.matrix
        cutoff = kernel.rows[CUTOFF].upper
        if cutoff is not None and abs(cutoff) < 1e300:
            limit = math.ldexp(float(cutoff), -matrix.cost_exponent)
            highs.set_options(objective_bound=limit + 1e-6 * (1 + abs(limit)))
        nonzeros, size = len(matrix.values), len(matrix.row_ids) + len(matrix.columns)
        is_brief = self._is_warm and nonzeros <= self._parameters.brief_solve_nonzeros
        status, self._is_warm = highs.solve(kernel.run, is_brief=is_brief), True
        pivots = highs.pivots
        kernel.run.statistics["iterations"] += pivots
        kernel.reporter.work += 80 + size // 3 + nonzeros // 25
        kernel.reporter.work += pivots * (4 + size // 60 + nonzeros // 700)
        return status

    def _value(self, highs: Highs) -> float:
        value = highs.objective * 2.0**self.matrix.cost_exponent
        return float(value + float(self._kernel.objective.fixed_cost))

    def _point(self, values: list[float]) -> list[float]:
        if len(values) == len(self._template):
            return values
        point = self._template.copy()
        for j, value in zip(self._columns, values):
            point[j] = value
        return point

    def _duals(self, duals: Doubles, has_goal: bool) -> Iterator[Duals]:
        """Yield ever dearer guesses at the multipliers."""
        kernel, matrix = self._kernel, self.matrix
        if not np.abs(duals).max(initial=0) < 1e30:
            return
        quick = FloatDuals(kernel, matrix, duals, has_goal)
        yield quick
        rounded = quick.step()
        yield kernel.exact_duals(rounded)
        sides = np.where(duals > 0, matrix.row_lower, matrix.row_upper)
        simplest = self._simplest(duals, np.flatnonzero(np.isfinite(sides)), ONE * has_goal)
        if simplest is not None:
            yield kernel.exact_duals(simplest)
        # A free column needs a reduced cost of exactly 0, which takes the basis's own duals.
        basis = self._hand_over_basis()
        if basis is not None:
            exact = self._exact.basis_step({} if has_goal else self._stuck(basis, rounded))
            if exact is not None and self._has_sides(exact):
                yield kernel.exact_duals(exact)
            # Where the shift often fails, it only spoils the basis for the true costs.
            self._patience -= self._parameters.solves_per_failure
            if self._patience < 0:
                self._stop_shifting()

    def _stop_shifting(self) -> None:
        if self._shift and self._highs is not None:
            self._shift = 0.0
            self._highs.set_costs(self._costs())
            self._second = None

    def _stuck(self, basis: Basis, ray: Close) -> dict[int, int]:
        """Find the basic variable whose row of the tableau is this ray, and the limit it passes."""
        rows, weights = self._kernel.rows, dict(zip(ray.constraints, ray.weights))
        total = rows.combine(weights, weights.values())
        entries = {j: a for j, a in total.items() if basis.columns[j] is Place.BASIC}
        for k, (row_id, place) in enumerate(zip(self.row_ids, basis.rows), len(basis.columns)):
            if place is Place.BASIC and row_id in weights:
                entries[k] = -weights[row_id] * max(map(abs, rows[row_id].coefficients), default=1)
        return {
            k: 1 if entries[k] > 0 else -1
            for k in sorted(entries, key=lambda k: abs(entries[k]))[-1:]
        }

    def _has_sides(self, step: Close) -> bool:
        rows = map(self._kernel.rows.in_force, step.constraints)
        return None not in [row.lower if w > 0 else row.upper for row, w in zip(rows, step.weights)]

    def _simplest(self, duals: Doubles, usable: Any, goal: mpq) -> Close | None:
        """Guess the exact multipliers, if they seem to have a short common denominator."""
        matrix = self.matrix
        usable = usable[np.abs(duals[usable]) > 1e-8]
        scaled = duals[usable] * matrix.factors[usable]
        unit = float(matrix.goal_weight) if goal else np.abs(scaled).max(initial=1.0)
        multipliers, common = {}, 1
        for row_id, ratio in zip(matrix.row_ids[usable].tolist(), (scaled / unit).tolist()):
            multipliers[row_id] = y = mpq(f2q(ratio, abs(ratio) * 1e-9))
            common = lcm(common, y.denominator)
            if common > _LARGEST_DENOMINATOR:
                return None
        return whole_step(multipliers, goal)

    def _costs(self) -> list[float]:
        """Move the cost of a column with one bound, so that its reduced cost keeps a safe sign."""
        shift = self._shift * np.maximum(1.0, np.abs(self.matrix.costs))
        return list((self.matrix.costs - self._open_sides * shift).tolist())
