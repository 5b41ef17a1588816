"""Node LPs solved by HiGHS from warm starts. Every answer is a guess.

HiGHS gets each row, and the objective, divided by a power of two, and only the columns that are
not fixed. Its duals are turned back into whole weights for the system's rows.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

from gmpy2 import f2q, lcm, mpq

from exactlp.basis import Basis, Place
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import load_highs, read_places, run_highs, set_options
from exactlp.mip.relaxation import ExactRelaxation, Solution, TableauRow, whole_step
from exactlp.mip.system import Bound, Change, Row, System
from exactlp.proof import CUTOFF, Close, Number
from exactlp.rational import ONE, ZERO
from exactlp.run import Run

_WEIGHT_BITS = 42
_NOISE = 1e-12
_LARGEST_BITS = 300  # of a number that is still safe to scale and multiply in doubles
_LARGEST_BOUND = 1e15
_LARGEST_DENOMINATOR = 1 << 96
_PROBE_ITERATIONS = 40
_LONG_SOLVE_NONZEROS = 100_000
# A column with one bound has its cost moved by this much, so that rounded duals still leave it a
# reduced cost of the sign that its bound can absorb.
_COST_SHIFT = 2.0**-29
_SOLVES_PER_FAILURE = 20
_DUAL_TOLERANCE = 1e-10  # below the shift, or HiGHS would overlook it


def fits_doubles(system: System) -> bool:
    numbers = [limit for limit in (*system.lower, *system.upper) if limit]
    for row in system.rows.values():
        numbers += [limit for limit in (row.lower, row.upper) if limit]
        numbers.append(max(map(abs, row.coefficients), default=0))
    return bool(max(map(abs, numbers)) < 1 << _LARGEST_BITS)


class FloatRelaxation:
    """Falls back on `exact` whenever HiGHS has no answer."""

    tolerance: Bound = 1e-6

    def __init__(self, system: System, exact: ExactRelaxation, run: Run) -> None:
        self._system, self._exact, self._run = system, exact, run
        self._columns = [j for j in range(len(system.lower)) if not system.is_fixed(j)]
        self._places = {j: k for k, j in enumerate(self._columns)}
        self._template = [_to_float(lower, 0.0) for lower in system.lower]
        self._exponents = [_exponent(system.rows[number]) for number in self.numbers]
        self._cost_exponent = _exponent(system.rows[CUTOFF]) - 4
        self._cutoff: Number | None = None
        self._is_warm = False
        self._shift, self._patience = _COST_SHIFT, _SOLVES_PER_FAILURE
        self._rescale()
        model = self._model(self.numbers, self._exponents)
        self._is_large = len(model.values) > _LONG_SOLVE_NONZEROS
        self._iteration_limit = 20 * (len(self.numbers) + len(self._columns)) + 1000
        self._highs: Any = load_highs(model) if self._columns else None
        if self._highs is not None:
            set_options(
                self._highs,
                presolve="off",
                simplex_iteration_limit=self._iteration_limit,
                dual_feasibility_tolerance=_DUAL_TOLERANCE,
            )
        system.touched.clear()

    @property
    def numbers(self) -> list[int]:
        return self._exact.numbers

    def solve(self) -> Solution:
        highs = self._highs
        status = self._run_highs()
        self._patience += 1
        if status in ("kOptimal", "kObjectiveBound"):
            solution = highs.getSolution()
            steps = self._steps(solution.row_dual, ONE)
            point = self._point(solution.col_value) if status == "kOptimal" else None
            value = self._value()
            if math.isfinite(value) and math.isfinite(sum(point or ())):
                return Solution(value, point, steps, False)
        elif status == "kInfeasible":
            ray = highs.getDualRay()[2].tolist()
            largest = max(map(abs, ray), default=0.0) or 1.0
            return Solution(math.inf, None, self._steps([y / largest for y in ray], ZERO), False)
        elif "Unbounded" in status and self._shift:
            self._stop_shifting()  # along a ray of no cost, the shift makes the LP unbounded
            return self.solve()
        return self.solve_exactly()

    def solve_exactly(self) -> Solution:
        self._hand_over_basis()
        return self._exact.solve()

    def probe(self, change: Change) -> Bound:
        system, highs = self._system, self._highs
        if highs is None:
            return self._exact.probe(change)
        basis = highs.getBasis()
        system.change(*change)
        highs.setOptionValue("simplex_iteration_limit", _PROBE_ITERATIONS)
        status = self._run_highs()
        value = math.inf if status in ("kInfeasible", "kObjectiveBound") else self._value()
        highs.setOptionValue("simplex_iteration_limit", self._iteration_limit)
        system.undo(len(system.trail) - 1)
        self.start_from(basis)
        return -math.inf if math.isnan(value) else value

    def basis(self) -> Any:
        return self._highs and self._highs.getBasis()

    def start_from(self, basis: Any) -> None:
        if basis is not None and basis.valid:
            self._highs.setBasis(basis)

    def add_rows(self, numbers: Sequence[int]) -> None:
        exponents = [_exponent(self._system.rows[number]) for number in numbers]
        self._exact.add_rows(numbers)
        self._exponents += exponents
        self._rescale()
        if self._highs is not None:
            lower, upper, starts, indices, values = self._rows(numbers, exponents)
            self._highs.addRows(len(lower), lower, upper, len(values), starts[:-1], indices, values)
            if self._highs.getNumRow() != len(self.numbers):
                self._highs = None

    def remove_rows(self, numbers: Iterable[int]) -> None:
        gone = set(numbers)
        places = [i for i, number in enumerate(self.numbers) if number in gone]
        self._exponents = [e for i, e in zip(self.numbers, self._exponents) if i not in gone]
        self._exact.remove_rows(gone)
        self._rescale()
        if places and self._highs is not None:
            self._highs.deleteRows(len(places), places)

    def loose_rows(self) -> list[int]:
        places = self._highs and read_places(self._highs)
        return (
            [i for i, place in zip(self.numbers, places[1]) if place is Place.BASIC]
            if places
            else []
        )

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        highs = self._highs
        if highs is None or not self.numbers or highs.getModelStatus().name != "kOptimal":
            return
        positions = {k: i for i, k in enumerate(highs.getBasicVariables()[1].tolist())}
        for j in columns:
            if self._places[j] in positions:
                row = highs.getBasisInverseRow(positions[self._places[j]])[1].tolist()
                if len(row) - row.count(0.0) <= most:
                    step = self._simplest(row, ZERO) or self._rounded(row, ZERO)
                    yield j, dict(zip(step.constraints, step.weights))

    def _hand_over_basis(self) -> Basis | None:
        places = self._highs and read_places(self._highs)
        if not places:
            return None
        columns = [Place.LOWER] * len(self._template)
        for j, place in zip(self._columns, places[0]):
            columns[j] = place
        self._exact.start_from_places(tuple(columns), places[1])
        return self._exact.basis()

    def _run_highs(self) -> str:
        system, highs = self._system, self._highs
        if highs is None:
            return "kNotset"
        for j in system.touched:
            if j in self._places:
                highs.changeColBounds(self._places[j], *self._bounds(j))
        system.touched.clear()
        cutoff = system.rows[CUTOFF].upper
        if cutoff is not None and cutoff != self._cutoff:
            self._cutoff = cutoff
            limit = math.ldexp(_to_float(cutoff, math.inf), -self._cost_exponent)
            highs.setOptionValue("objective_bound", limit + 1e-6 * (1 + abs(limit)))
        if self._is_large or not self._is_warm:
            self._is_warm = True
            status = run_highs(highs, self._run)
        else:
            try:
                highs.run()
            except Exception:  # whatever went wrong in there, the guess is merely missing
                highs.clearSolver()
            status = highs.getModelStatus().name
        iterations = highs.getInfoValue("simplex_iteration_count")[1]
        self._run.statistics["iterations"] += max(0, iterations)
        return status

    def _value(self) -> float:
        value: float = self._highs.getObjectiveValue() * 2.0**self._cost_exponent
        return value + float(self._system.fixed_cost)

    def _point(self, values: list[float]) -> list[float]:
        if len(values) == len(self._template):
            return values
        point = self._template.copy()
        for j, value in zip(self._columns, values):
            point[j] = value
        return point

    def _steps(self, duals: list[float], goal: mpq) -> Iterator[Close]:
        if math.isfinite(sum(duals)) and max(map(abs, duals), default=0) < 1e30:
            rounded = self._rounded(duals, goal, signed=True)
            yield rounded
            simplest = self._simplest(duals, goal, signed=True)
            if simplest is not None:
                yield simplest
            # A free column needs a reduced cost of exactly 0, which takes the basis's own duals.
            basis = self._hand_over_basis()
            if basis is not None:
                exact = self._exact.basis_step({} if goal else self._stuck(basis, rounded))
                if exact is not None and self._has_sides(exact):
                    yield exact
                # Where the shift often fails, it only spoils the basis for the true costs.
                self._patience -= _SOLVES_PER_FAILURE
                if self._patience < 0:
                    self._stop_shifting()

    def _stop_shifting(self) -> None:
        if self._shift:
            self._shift = 0.0
            for k, cost in enumerate(self._costs()):
                self._highs.changeColCost(k, cost)

    def _stuck(self, basis: Basis, ray: Close) -> dict[int, int]:
        """Find the basic variable whose row of the tableau is this ray, and the limit it passes."""
        rows, weights = self._system.rows, dict(zip(ray.constraints, ray.weights))
        total = self._system.combine(weights, weights.values())
        entries = {j: a for j, a in total.items() if basis.columns[j] is Place.BASIC}
        for k, (number, place) in enumerate(zip(self.numbers, basis.rows), len(basis.columns)):
            if place is Place.BASIC and number in weights:
                entries[k] = -weights[number] * max(map(abs, rows[number].coefficients), default=1)
        return {
            k: 1 if entries[k] > 0 else -1
            for k in sorted(entries, key=lambda k: abs(entries[k]))[-1:]
        }

    def _has_sides(self, step: Close) -> bool:
        rows = map(self._system.rows.__getitem__, step.constraints)
        return None not in [row.lower if w > 0 else row.upper for row, w in zip(rows, step.weights)]

    def _usable(self, duals: list[float], signed: bool) -> list[int]:
        """Leave out noise and, if `signed`, each multiplier whose row lacks its side."""
        positive, negative = self._thresholds if signed else ([_NOISE] * len(duals),) * 2
        return [i for i, y in enumerate(duals) if y and (y > positive[i] or -y > negative[i])]

    def _rounded(self, duals: list[float], goal: mpq, *, signed: bool = False) -> Close:
        usable, factors, numbers = self._usable(duals, signed), self._factors, self.numbers
        return Close(
            tuple([numbers[i] for i in usable]),
            tuple([round(duals[i] * factors[i]) for i in usable]),
            self._goal_weight if goal else 0,
        )

    def _simplest(self, duals: list[float], goal: mpq, *, signed: bool = False) -> Close | None:
        """Guess the exact multipliers, if they seem to have a short common denominator."""
        multipliers = {}
        usable = [i for i in self._usable(duals, signed) if abs(duals[i]) > 1e-8]
        scaled = [duals[i] * self._factors[i] for i in usable]
        unit = float(self._goal_weight) if goal else max(map(abs, scaled), default=1.0)
        common = 1
        for i, weight in zip(usable, scaled):
            ratio = weight / unit
            multipliers[self.numbers[i]] = y = mpq(f2q(ratio, abs(ratio) * 1e-9))
            common = lcm(common, y.denominator)
            if common > _LARGEST_DENOMINATOR:
                return None
        return whole_step(multipliers, goal)

    def _rescale(self) -> None:
        """Work out the factor from each of HiGHS's duals to a weight with enough bits."""
        top = _WEIGHT_BITS + max([self._cost_exponent, *self._exponents])
        self._goal_weight: int = 1 << top - self._cost_exponent
        self._factors = [2.0 ** (top - exponent) for exponent in self._exponents]
        rows = [self._system.rows[number] for number in self.numbers]
        self._thresholds = (
            [math.inf if row.lower is None else _NOISE for row in rows],
            [math.inf if row.upper is None else _NOISE for row in rows],
        )

    def _bounds(self, j: int) -> tuple[float, float]:
        lower, upper = self._system.lower[j], self._system.upper[j]
        return (
            -math.inf if lower is None or lower < -_LARGEST_BOUND else _to_float(lower, 1e300),
            math.inf if upper is None or upper > _LARGEST_BOUND else _to_float(upper, -1e300),
        )

    def _model(self, numbers: Sequence[int], exponents: Sequence[int]) -> FloatModel:
        bounds = [self._bounds(j) for j in self._columns]
        lowers, uppers = [lower for lower, _ in bounds], [upper for _, upper in bounds]
        return FloatModel(self._costs(), lowers, uppers, *self._rows(numbers, exponents))

    def _costs(self) -> list[float]:
        objective = dict(zip(*self._system.rows[CUTOFF][:2]))
        costs = []
        for j in self._columns:
            cost = math.ldexp(objective.get(j, 0), -self._cost_exponent)
            lower, upper = self._bounds(j)
            open_side = math.isinf(upper) - math.isinf(lower)
            costs.append(cost - open_side * self._shift * max(1.0, abs(cost)))
        return costs

    def _rows(
        self, numbers: Sequence[int], exponents: Sequence[int]
    ) -> tuple[list[float], list[float], list[int], list[int], list[float]]:
        rows = [self._system.rows[number] for number in numbers]
        scales = [2.0**-exponent for exponent in exponents]
        return (
            [_to_float(row.lower, -math.inf) * scale for row, scale in zip(rows, scales)],
            [_to_float(row.upper, math.inf) * scale for row, scale in zip(rows, scales)],
            [0, *accumulate([len(row.columns) for row in rows])],
            [self._places[j] for row in rows for j in row.columns],
            [a * scale for row, scale in zip(rows, scales) for a in row.coefficients],
        )


def _exponent(row: Row) -> int:
    """Return the power of two that brings a row's typical coefficient near 1."""
    bits = sorted(map(int.bit_length, row.coefficients)) or [1]
    return max(bits[len(bits) // 2], bits[-1] - 12) - 1


def _to_float(value: Number | None, otherwise: float) -> float:
    try:
        return otherwise if value is None else float(value)
    except OverflowError:
        return otherwise
