"""A small dense simplex in high-precision floating point, for LPs that doubles cannot hold.

It only guesses a basis. The tableau keeps basic = Σ columns[k]·nonbasic[k], with the objective as
one more row. Phase 1 minimises the sum of violations, and the steepest edge enters. Limits are
widened by tiny random amounts, which breaks ties; an iteration limit ends what still stalls.
"""

from __future__ import annotations

import math
import random
from itertools import repeat

import gmpy2
from gmpy2 import fma, mpfr

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.vertex import Guess
from exactlp.problem import Problem
from exactlp.run import Run


def guess_precisely(scaled: Problem, start: Basis | None, bits: int, run: Run) -> Guess:
    """Run the simplex method with `bits` of precision on a well-scaled problem."""
    with gmpy2.context(precision=bits):
        tableau = _Tableau(scaled, bits, run)
        if start is not None:
            tableau.install(start)
        status, signs = tableau.optimise()
    places, n = tuple(tableau.places), scaled.column_count
    return Guess(Basis.of(scaled, places[:n], places[n:]), status, signs)


class _Tableau:
    def __init__(self, problem: Problem, bits: int, run: Run) -> None:
        m, n = problem.row_count, problem.column_count
        self._run = run
        self._noise = mpfr(2) ** (-bits * 5 // 8)
        self._columns = [[mpfr(0)] * m + [mpfr(problem.sense.sign * c)] for c in problem.costs]
        for i, row in enumerate(problem.rows):
            for j, a in zip(*row):
                self._columns[j][i] = mpfr(a)
        rng, width = random.Random(run.seed), mpfr(2) ** (-bits // 2)
        self._lower, self._upper = (
            [
                mpfr(sign * math.inf) if limit is None else limit + sign * width * rng.uniform(1, 2)
                for limit in limits
            ]
            for sign, limits in (
                (-1, problem.column_lower + problem.row_lower),
                (1, problem.column_upper + problem.row_upper),
            )
        )
        self._nonbasic, self._basic = list(range(n)), list(range(n, n + m))
        self.places = [self._resting(j, Place.LOWER) for j in range(n)] + [Place.BASIC] * m
        self._values: list[mpfr] = []

    def install(self, start: Basis) -> None:
        """Pivot in as much of a basis as is independent."""
        wanted = start.columns + start.rows
        for q, j in enumerate(self._nonbasic):
            column = self._columns[q]
            rows = [r for r, k in enumerate(self._basic) if wanted[k] is not Place.BASIC]
            if wanted[j] is not Place.BASIC:
                self.places[j] = self._resting(j, wanted[j])
            elif rows and abs(column[r := max(rows, key=lambda r: abs(column[r]))]) > self._noise:
                leaving = self._basic[r]
                self._pivot(r, q, self._resting(leaving, wanted[leaving]))

    def optimise(self) -> tuple[Status, dict[int, int]]:
        self._values = [mpfr(0)] * len(self._basic)
        for column, k in zip(self._columns, self._nonbasic):
            self._values = _add_multiple(self._values, self._level(k), column)
        for _ in range(200 + 20 * len(self.places)):
            violated = self._violations()
            entering = self._price(violated)
            if entering is None:
                signs = {self._basic[r]: sign for r, sign in violated.items()}
                return (Status.INFEASIBLE if violated else Status.OPTIMAL), signs
            q, direction, slope = entering
            if not self._move(q, direction, slope, violated):
                status = Status.UNKNOWN if violated else Status.UNBOUNDED
                return status, {self._nonbasic[q]: direction}
        return Status.UNKNOWN, {}

    def _violations(self) -> dict[int, int]:
        return {
            r: 1 if value > self._upper[k] else -1
            for r, (k, value) in enumerate(zip(self._basic, self._values))
            if not self._lower[k] - self._noise <= value <= self._upper[k] + self._noise
        }

    def _price(self, violated: dict[int, int]) -> tuple[int, int, mpfr] | None:
        """Return the steepest improving column, its direction and its slope."""
        above = [r for r, sign in violated.items() if sign > 0]
        below = [r for r, sign in violated.items() if sign < 0]
        best, best_score = None, 0.0
        for q, (k, column) in enumerate(zip(self._nonbasic, self._columns)):
            entry = column.__getitem__
            cost = sum(map(entry, above)) - sum(map(entry, below)) if violated else column[-1]
            blocked = Place.UPPER if cost < 0 else Place.LOWER
            if abs(cost) > self._noise and self.places[k] is not blocked:
                score = abs(cost) / min(math.hypot(1.0, *column[:-1]), 1e308)
                if score > best_score:
                    best, best_score = (q, 1 if cost < 0 else -1, abs(cost)), score
        return best

    def _move(self, q: int, direction: int, slope: mpfr, violated: dict[int, int]) -> bool:
        """Follow column q while it still improves. Return False if nothing stops it."""
        entering, column = self._nonbasic[q], self._columns[q]
        stops = [(self._upper[entering] - self._lower[entering], -1, Place.ZERO, slope)]
        for r, (k, value, entry) in enumerate(zip(self._basic, self._values, column)):
            rate = entry * direction
            if abs(rate) <= self._noise or violated.get(r, 0) * rate > 0:
                continue
            sides = [(self._lower[k], Place.LOWER), (self._upper[k], Place.UPPER)]
            if rate < 0:
                sides.reverse()
            # In phase 1, each limit that is passed takes |rate| off the slope.
            for limit, place in sides if r in violated else sides[1:]:
                stops.append(((limit - value) / rate, r, place, abs(rate) if violated else slope))
        stops = sorted(stop for stop in stops if stop[0] < math.inf)
        if not stops:
            return False
        for step, r, place, loss in stops:  # noqa: B007
            slope -= loss
            if slope <= self._noise:
                break
        level = self._level(entering) + direction * step
        self._values = _add_multiple(self._values, direction * step, column)
        if r < 0:
            self.places[entering] = Place.UPPER if direction > 0 else Place.LOWER
        else:
            self._values[r] = level
            self._pivot(r, q, place)
        return True

    def _pivot(self, r: int, q: int, place: Place) -> None:
        self._run.checkpoint()
        self._run.statistics["float_iterations"] += 1
        inverse = 1 / self._columns[q][r]
        new = [entry * inverse for entry in self._columns[q]]
        new[r] = inverse
        for k, column in enumerate(self._columns):
            factor = -column[r]
            if factor and k != q:
                self._columns[k] = _add_multiple(column, factor, new)
                self._columns[k][r] = factor * inverse
        self._columns[q] = new
        self._basic[r], self._nonbasic[q] = self._nonbasic[q], self._basic[r]
        self.places[self._basic[r]], self.places[self._nonbasic[q]] = Place.BASIC, place

    def _resting(self, k: int, wish: Place) -> Place:
        has_lower, has_upper = self._lower[k] > -math.inf, self._upper[k] < math.inf
        if has_upper and (wish is Place.UPPER or not has_lower):
            return Place.UPPER
        return Place.LOWER if has_lower else Place.ZERO

    def _level(self, k: int) -> mpfr:
        place = self.places[k]
        return (
            self._lower[k]
            if place is Place.LOWER
            else self._upper[k]
            if place is Place.UPPER
            else mpfr(0)
        )


def _add_multiple(line: list[mpfr], factor: mpfr, other: list[mpfr]) -> list[mpfr]:
    return list(map(fma, repeat(factor), other, line))
