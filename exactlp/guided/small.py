"""A whole simplex tableau in integers, for LPs so small that factoring a basis does not pay.

Variable j < n is a column, and variable n + i is the activity of row i. Rows, costs and limits are
scaled to integers. `edges[q]` holds the change in each basic variable, and last in the objective,
per unit of the q-th nonbasic one; `values` holds their values. Both are kept times `scale`, the
basis's determinant, so each division is exact (Edmonds, 1967).

This loop stands beside `methods.simplex` because `benchmarks.small_dense` needs it: on the smallest
LPs, keeping a factorisation costs more than all the pivots.

Phase 1 minimises the sum of infeasibilities, and the largest reduced cost enters. That rule can
cycle or wander, so the pivots are counted, and the caller finishes what they leave.
"""

from __future__ import annotations

from gmpy2 import lcm, mpq, mpz

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Outcome, Unbounded
from exactlp.matrix import clear_denominators
from exactlp.problem import Limits, Problem, Sense
from exactlp.run import Run
from exactlp.vector import Vector

_PIVOTS_PER_VARIABLE = 2
_DENOMINATOR_BITS = 256
_LONG_BITS = 10_000
_BASIC, _LOWER, _UPPER, _ZERO = Place.BASIC, Place.LOWER, Place.UPPER, Place.ZERO
_MINIMIZE = Sense.MINIMIZE
_NOUGHT, _ONE = mpz(0), mpz(1)


def solve_small(problem: Problem, run: Run) -> Outcome | Basis:
    """Return the outcome, or else the basis from which another method should go on."""
    if not _has_short_denominators(problem):
        return Basis.slack(problem)
    tableau = _WholeTableau(problem, run)
    for _ in range(1 + _PIVOTS_PER_VARIABLE * len(tableau.places)):
        run.checkpoint()
        if (outcome := tableau.iterate()) is not None:
            return outcome
        run.statistics["iterations"] += 1
    return tableau.basis()


def _has_short_denominators(problem: Problem) -> bool:
    """Scaling to integers multiplies unrelated denominators, which fractions would keep apart."""
    limits = problem.row_lower + problem.row_upper + problem.column_lower + problem.column_upper
    lines = [limits, problem.costs, *[values for _, values in problem.rows]]
    common = _ONE
    for denominator in {value.denominator for line in lines for value in line if value}:
        common = lcm(common, denominator)
        if common.bit_length() > _DENOMINATOR_BITS:
            return False
    return True


def _whole(sides: Limits, units: list[mpz], stretch: mpz) -> list[mpz | None]:
    return [
        None if side is None else (side * unit * stretch).numerator if side else _NOUGHT
        for side, unit in zip(sides, units)
    ]


class _WholeTableau:
    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        n, m = problem.column_count, problem.row_count
        self._edges = edges = [[_NOUGHT] * (m + 1) for _ in range(n)]
        self._units = units = [_ONE] * n  # what each variable, and last the objective, is scaled by
        for i, (indices, values) in enumerate((*problem.rows, (range(n), problem.costs))):
            whole, unit = clear_denominators(values)
            units.append(unit)
            for j, a in zip(indices, whole):
                edges[j][i] = a
        lower = problem.column_lower + problem.row_lower
        upper = problem.column_upper + problem.row_upper
        self._stretch = stretch = lcm(1, *{side.denominator for side in lower + upper if side})
        self._lower, self._upper = _whole(lower, units, stretch), _whole(upper, units, stretch)
        self._basic, self._nonbasic = list(range(n, n + m)), list(range(n))
        self.places = [
            _LOWER if low is not None else _ZERO if high is None else _UPPER
            for low, high in zip(problem.column_lower, problem.column_upper)
        ] + [_BASIC] * m
        self._scale, self._values = _ONE, [_NOUGHT] * (m + 1)
        for j in range(n):
            if lower[j] or upper[j]:
                self._shift(j, self._level(j))
        self._feasible = False

    def iterate(self) -> Outcome | None:
        violated = {} if self._feasible else self._violations()
        self._feasible = not violated
        if violated:
            costs = [sum([edge[r] * sign for r, sign in violated.items()]) for edge in self._edges]
        elif self._problem.sense is _MINIMIZE:
            costs = [edge[-1] for edge in self._edges]
        else:
            costs = [-edge[-1] for edge in self._edges]
        q = self._price(costs)
        if q is None:
            return self._contradiction(costs, violated) if violated else self._optimum()
        rising, entering = costs[q] < 0, self._nonbasic[q]
        block = self._ratio_test(q, rising, violated)
        if block is None:
            return self._ray(q, rising)
        r, place = block
        before = self._level(entering)
        if r is None:
            self.places[entering] = place
            self._shift(q, self._level(entering) - before)
        else:
            self._pivot(r, q, place, before)
        return None

    def _violations(self) -> dict[int, int]:
        """Return +1 for each row whose variable is above its limits, and -1 for one below."""
        violated, scale = {}, self._scale
        for r, (k, value) in enumerate(zip(self._basic, self._values)):
            low, high = self._lower[k], self._upper[k]
            if low is not None and value < low * scale:
                violated[r] = -1
            elif high is not None and value > high * scale:
                violated[r] = 1
        return violated

    def _price(self, costs: list[mpz]) -> int | None:
        best, largest, places = None, _NOUGHT, self.places
        for q, (k, cost) in enumerate(zip(self._nonbasic, costs)):
            if places[k] is not (_UPPER if cost < _NOUGHT else _LOWER) and cost:
                gain = abs(cost) * self._units[k]
                if gain > largest and (places[k] is _ZERO or self._lower[k] != self._upper[k]):
                    best, largest = q, gain
        return best

    def _ratio_test(
        self, q: int, rising: bool, violated: dict[int, int]
    ) -> tuple[int | None, Place] | None:
        """Return the row that blocks (None for the entering variable itself), and its side."""
        lower, upper, scale = self._lower, self._upper, self._scale
        block: tuple[int | None, Place] | None = None
        room, rate = _ONE, _NOUGHT  # the step is their ratio
        low, high = lower[self._nonbasic[q]], upper[self._nonbasic[q]]
        if low is not None and high is not None:
            block, room, rate = (None, _UPPER if rising else _LOWER), high - low, _ONE
        for r, (k, value, entry) in enumerate(zip(self._basic, self._values, self._edges[q])):
            if not entry:
                continue
            at_upper = (entry > _NOUGHT) == rising
            if r in violated:
                if at_upper == (violated[r] > 0):
                    continue
                at_upper = not at_upper
            side = upper[k] if at_upper else lower[k]
            if side is not None:
                distance, speed = abs(side * scale - value), abs(entry)
                if distance * rate < room * speed:
                    block, room, rate = (r, _UPPER if at_upper else _LOWER), distance, speed
        return block

    def _pivot(self, r: int, q: int, place: Place, level: mpz) -> None:
        """Exchange row r's variable, which goes to `place`, for the q-th, which was at `level`."""
        entering, leaving = self._nonbasic[q], self._basic[r]
        self._basic[r], self._nonbasic[q] = entering, leaving
        self.places[entering], self.places[leaving] = _BASIC, place
        old, pivot = self._scale, self._edges[q]
        self._values[r] -= self._level(leaving) * old
        scale, pivot[r] = pivot[r], old
        if scale < 0:
            scale, pivot[:] = -scale, [-entry for entry in pivot]
        is_slow = scale.bit_length() > _LONG_BITS
        for line in (*self._edges, self._values):
            if is_slow:
                self._run.checkpoint()
            factor = line[r]
            if line is not pivot and (factor or scale != old):
                line[r] = _NOUGHT
                line[:] = [(u * scale - factor * v) // old for u, v in zip(line, pivot)]
        self._values[r] += level * scale
        self._scale = scale

    def _level(self, k: int) -> mpz:
        return (self._upper if self.places[k] is _UPPER else self._lower)[k] or _NOUGHT

    def _shift(self, q: int, step: mpz) -> None:
        self._values = [u + step * v for u, v in zip(self._values, self._edges[q])]

    def _optimum(self) -> Optimal:
        unit = self._units[-1] * self._scale
        objective = mpq(self._values[-1], unit * self._stretch) + self._problem.constant
        dual = self._by_row(self._nonbasic, [edge[-1] for edge in self._edges], unit)
        return Optimal(objective, self._point(), dual, basis=self.basis())

    def _contradiction(self, costs: list[mpz], violated: dict[int, int]) -> Infeasible:
        variables = self._nonbasic + [self._basic[r] for r in violated]
        weights = costs + [-sign * self._scale for sign in violated.values()]
        return Infeasible(self._by_row(variables, weights, self._scale), basis=self.basis())

    def _ray(self, q: int, rising: bool) -> Unbounded:
        change = dict(zip([self._nonbasic[q], *self._basic], [self._scale, *self._edges[q]]))
        numerators = [change.get(j, _NOUGHT) for j in range(len(self._edges))]
        ray = Vector(tuple(numerators), self._scale)
        return Unbounded(self._point(), ray if rising else -ray, basis=self.basis())

    def _point(self) -> Vector:
        values, scale = dict(zip(self._basic, self._values)), self._scale
        columns = range(len(self._edges))
        numerators = [values[j] if j in values else self._level(j) * scale for j in columns]
        return Vector(tuple(numerators), scale * self._stretch)

    def _by_row(self, variables: list[int], weights: list[mpz], denominator: mpz) -> Vector:
        """Return the weights of the rows' activities as multipliers of the user's own rows."""
        n, numerators = len(self._edges), [_NOUGHT] * len(self._basic)
        for k, weight in zip(variables, weights):
            if k >= n:
                numerators[k - n] = weight * self._units[k]
        return Vector(tuple(numerators), denominator)

    def basis(self) -> Basis:
        places, n = tuple(self.places), len(self._edges)
        return Basis.of(self._problem, places[:n], places[n:])
