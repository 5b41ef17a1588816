"""A point of the cone Au > 0, by Dunagan and Vempala's rescaled perceptron.

The rows of A stay exact. A matrix B is kept in fixed point, and each round works on the rows of
AB, rounded to unit length:

1. Perceptron: up to 16n² times, add the most violated row to x. This succeeds if the cone holds a
   ball of radius ρ >= 1/(4n) around a unit vector.
2. Improvement: from a random x, project out violations until none exceeds σ = 1/(32n).
   With `accelerate`, every 4n steps it also projects onto their sum.
3. Rescaling: B <- B(I + xxᵀ/x·x), which makes ρ grow on average, and B by at most a bit.

Rounding does not spoil the polynomial bound (proofs/perceptron.md).
u = Bx is accepted only if Au > 0 holds exactly. If the cone is empty the search never ends, so it
is a generator that yields at each step, and its caller runs it against a search for the opposite.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from math import isqrt
from operator import add, sub
from typing import TypeVar

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.events import Event
from exactlp.events import perceptron as events
from exactlp.events.subsystem import Point, Subsystem
from exactlp.linalg.dense import dot
from exactlp.methods.polynomial.bounds import ProvenBounds, log2_above
from exactlp.run import LimitReached, Run

T = TypeVar("T")
Steps = Generator[None, None, T]

MAX_STEPS = 10_000_000
STEP_LIMIT = "step limit reached"
_LEAST_PRECISION = 30
_STRIDE = 4  # steps between leaps, for each dimension


class Work:
    """What the searches of one run share: options, randomness and counters."""

    def __init__(
        self,
        run: Run,
        *,
        rescale: bool = True,
        shortcut: bool = True,
        accelerate: bool = True,
        max_steps: int | None = MAX_STEPS,
    ) -> None:
        if max_steps is not None and max_steps < 0:
            raise InputError("option 'max_steps' must be 0 or more")
        self.run, self._max_steps = run, max_steps
        self.rescale, self.shortcut, self.accelerate = rescale, shortcut, accelerate
        self.random = random.Random(run.seed)
        for key in ("iteration_bound", "bits", "bit_bound", "rescalings", "searches"):
            run.statistics[key] = 0

    def count_step(self) -> None:
        figures = self.run.statistics
        if figures["iterations"] == self._max_steps:
            raise LimitReached(STEP_LIMIT)
        figures["iterations"] += 1
        self.run.checkpoint()

    def note_bits(self, bits: int, bound: int) -> None:
        figures = self.run.statistics
        figures["bits"] = max(figures["bits"], bits)
        figures["bit_bound"] = max(figures["bit_bound"], bound)


@dataclass(frozen=True)
class Meaning:
    """What a cone stands for. Only events need it."""

    subsystem: Subsystem
    epsilon: mpq
    centre: Point
    scale: mpq
    names: tuple[str, ...]
    point: Callable[[Sequence[mpq]], Point | None]


def precision(rows: Sequence[Sequence[int]]) -> int:
    """Bits after the binary point with which the rounded search is proven polynomial.

    The first term keeps the errors of one attempt small. The second keeps B far from singular
    through all the rounds that a cone of radius 2^-length is likely to need.
    """
    n = len(rows[0])
    longest = max(entry.bit_length() for row in rows for entry in row)
    length = (n + 1) * (longest + n.bit_length())
    return max(_LEAST_PRECISION, log2_above(max(n**4 << 24, 512 * n**3 * (length + 64))))


class ConeSearch:
    """One search. A has at least one row and one column, and no zero row."""

    def __init__(self, rows: Sequence[Sequence[int]], work: Work, meaning: Meaning | None) -> None:
        self.steps = self.rounds = 0
        self._rows, self._work, self._run, self._meaning = rows, work, work.run, meaning
        self._n = n = len(rows[0])
        self._step_bound, self._precision = 16 * n * n, precision(rows)
        if not work.rescale:
            # A point with Au >= 1 gives 1/ρ <= width. Rows rounded to ρ/16 need 2/ρ² steps at most.
            sizes = ProvenBounds.sharp(rows, [1] * len(rows), [0] * n)
            width = int(sizes.radius * sizes.row_norm)
            self._step_bound = 2 * width * width
            self._precision = max(_LEAST_PRECISION, log2_above(32 * n * width))
        self._unit = 1 << self._precision
        self._transform = [[self._unit * (i == j) for j in range(n)] for i in range(n)]
        self._normals: list[list[int]] = []
        self._products: dict[int, list[int]] = {}  # rows of the normals' Gram matrix, on demand
        self._number = 0

    def find(self) -> Steps[list[int] | None]:
        """Return u with Au > 0. Without rescaling, None means that the step bound was reached."""
        self._number = self._run.statistics["searches"] = self._run.statistics["searches"] + 1
        self._normalise()
        if (meaning := self._meaning) is not None:
            normals, sizes = self._fractions(self._normals), self._transform_bits()
            self._emit(
                events.Started(
                    self._number,
                    meaning.subsystem,
                    meaning.epsilon,
                    meaning.centre,
                    meaning.scale,
                    meaning.names,
                    normals,
                    *sizes,
                )
            )
        while (x := (yield from self._perceptron())) is None:
            if not self._work.rescale:
                return None
            while (x := (yield from self._improve())) is None:
                continue
            if self._work.shortcut and self._violated_row(x) is None:
                break
            self._rescale(x)
        if meaning is not None:
            scaled, point = self._show(x)
            self._emit(events.Found(self._number, self.steps, self.rounds, scaled, point or ()))
        return self._image(x)

    def _perceptron(self) -> Steps[list[int] | None]:
        self._run.statistics["iteration_bound"] += self._step_bound
        x, margins = [0] * self._n, [0] * len(self._rows)
        last_step = self.steps + self._step_bound
        while True:
            least = min(margins)
            i = margins.index(least) if least <= 0 else self._violated_row(x)
            if i is None:
                return x
            if self.steps == last_step:
                return None
            x = list(map(add, x, self._normals[i]))
            margins = list(map(add, margins, self._gram_row(i)))
            self._count("perceptron", i, x, 0)
            yield

    def _improve(self) -> Steps[list[int] | None]:
        """Make one attempt. x and the margins have twice the precision, so errors do not add up.

        A step takes σ² or more of |x|², and adds a positive multiple of a row, which never lowers
        x's component along the cone's centre. So if that starts at 1/√(2n) or more, |x|² stays
        above 1/(2n), less an allowance for rounding.
        """
        n, p = self._n, self._precision
        self._run.statistics["iteration_bound"] += 1024 * n * n * (n.bit_length() + 1)
        start = self._random_direction()
        x, margins = [entry << p for entry in start], [dot(row, start) for row in self._normals]
        square = dot(start, start)
        too_short = 15 * square // (32 * n)
        earlier, leap_at = x, self.steps + _STRIDE * n
        while square >= too_short:
            least = min(margins)
            distance = -least >> p
            if distance <= 0 or 1024 * n * n * distance * distance <= square:
                return [entry >> p for entry in x]
            i = margins.index(least)
            x = [u + distance * v for u, v in zip(x, self._normals[i])]
            margins = [u + distance * v for u, v in zip(margins, self._gram_row(i))]
            square -= distance * distance
            self._count("improvement", i, x, p)
            if self._work.accelerate and self.steps == leap_at:
                earlier = x = _leap(earlier, x)
                margins = [dot(row, x) >> p for row in self._normals]
                square, leap_at = dot(x, x) >> 2 * p, self.steps + _STRIDE * n
            yield
        return None

    def _rescale(self, x: list[int]) -> None:
        square = dot(x, x)
        for row, image in zip(self._transform, self._image(x)):
            row[:] = [entry + image * u // square for entry, u in zip(row, x)]
        self.rounds += 1
        self._run.statistics["rescalings"] += 1
        self._normalise()
        if self._meaning is not None:
            self._emit(
                events.Rescaled(
                    self._number,
                    self.rounds,
                    self.steps,
                    self._fractions([self._unit_vector(x)])[0],
                    self._fractions(self._transform),
                    self._fractions(self._normals),
                    *self._transform_bits(),
                )
            )

    def _normalise(self) -> None:
        self._work.note_bits(*self._transform_bits())
        columns = list(zip(*self._transform))
        self._normals, self._products = [], {}
        for row in self._rows:
            self._run.checkpoint()
            self._normals.append(self._unit_vector([dot(row, column) for column in columns]))

    def _transform_bits(self) -> tuple[int, int]:
        """Return the longest entry of B and its bound: a round doubles |B| and adds n at most."""
        longest = max(entry.bit_length() for row in self._transform for entry in row)
        return longest, self._precision + self.rounds + 1

    def _unit_vector(self, vector: list[int]) -> list[int]:
        p = self._precision
        norm = isqrt(dot(vector, vector) << 2 * p) or 1
        return [(entry << 2 * p) // norm for entry in vector]

    def _gram_row(self, i: int) -> list[int]:
        products = self._products.get(i)
        if products is None:
            normal, p = self._normals[i], self._precision
            products = self._products[i] = [dot(normal, row) >> p for row in self._normals]
        return products

    def _random_direction(self) -> list[int]:
        """Each coordinate is a sum of 11 odd numbers: symmetric, never 0, and close to normal."""
        draw = self._work.random.getrandbits
        sums = [sum([draw(30) for _ in range(11)]) for _ in range(self._n)]
        return self._unit_vector([2 * total - 11 * ((1 << 30) - 1) for total in sums])

    def _image(self, x: Sequence[int]) -> list[int]:
        return [dot(row, x) for row in self._transform]

    def _violated_row(self, x: Sequence[int]) -> int | None:
        u = self._image(x)
        return next((i for i, row in enumerate(self._rows) if dot(row, u) <= 0), None)

    def _count(self, phase: events.Phase, i: int, x: list[int], extra_bits: int) -> None:
        self._work.count_step()
        self.steps += 1
        if self._meaning is not None:
            shown = self._show([entry >> extra_bits for entry in x])
            self._emit(events.Step(self._number, self.steps, phase, i, *shown))

    def _show(self, x: list[int]) -> tuple[Point, Point | None]:
        u = [mpq(entry, self._unit**2) for entry in self._image(x)]
        return self._fractions([x])[0], self._meaning.point(u) if self._meaning else None

    def _fractions(self, rows: Sequence[Sequence[int]]) -> tuple[Point, ...]:
        return tuple([tuple([mpq(entry, self._unit) for entry in row]) for row in rows])

    def _emit(self, event: Event) -> None:
        if self._run.observer:
            self._run.observer(event)


def _leap(earlier: list[int], x: list[int]) -> list[int]:
    """Project x onto the sum of its latest steps, itself a valid row, if it violates that.

    Between nearly opposite rows x zigzags for thousands of steps, and their sum is its drift.
    """
    drift = list(map(sub, x, earlier))
    violation, square = -dot(drift, x), dot(drift, drift)
    return [u + violation * v // square for u, v in zip(x, drift)] if violation > 0 else x
