"""What a file will cost Lean, and the parts in which its kernel checks a deduction.

The kernel remembers all that it evaluates until a theorem ends. That makes the second use of a
clause or an atom cheap, and takes memory in proportion to the time. So a part is a few seconds.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from exactlp.errors import InputError
from exactlp.formats.lean.calculus import Cancellation, Chain, Deduction, Invariance, Mirror, cited
from exactlp.pacing import paced
from exactlp.problem import Problem

# Microseconds of one core, fitted to runs of Lean 4.33.
_STEP = 1200
_HINT = 170
_WEIGHT = 300
_LOOKUP = 350  # the first use, in a part, of a clause or an atom
_LITERAL = 60  # of such a clause
_TERM = 150  # of such an atom
_IMAGE_TERM = 300
_BITS = 4000  # of long numbers, that take one microsecond
_AXIOM, _AXIOM_TERM = 2500, 600
_LIMIT, _MODEL_TERM = 3000, 800  # to read the model
_POINT_TERM = 700

_PART = 4 * 10**6
_LONGEST_PART = 120 * 10**6  # it takes some gigabytes
MOST_SECONDS = 900
_MOST_ENTRIES = 2 * MOST_SECONDS * 10**6 // _HINT  # before the unused ones are dropped


class BeyondLean(InputError):
    """A certificate that Lean cannot state, or that its kernel would not get through."""


class Schedule(NamedTuple):
    axiom_stops: list[int]
    stops: list[int]  # where each part of the derived clauses ends
    widths: list[int]  # for each of those, the bits of a digit in its check


class Budget:
    """Adds up the cost of one file, and refuses it once that is too much."""

    def __init__(self, problem: Problem) -> None:
        self._steps = 0
        pairs = sum([len(sos.columns) ** 2 // 2 for sos in problem.sets])
        self._limits = problem.row_count + problem.column_count + 2 * pairs
        self._terms = problem.nonzero_count + sum([len(e.row[0]) for e in problem.indicators])
        self._model = self.spent = _LIMIT * self._limits + _MODEL_TERM * self._terms

    def require_small_model(self) -> None:
        most = MOST_SECONDS * 10**6 // 2
        if self._model > most:
            raise BeyondLean(
                f"this model is too large for Lean, which would need about "
                f"{self._model // 10**6:,} seconds to read it; one of its kind works with up to "
                f"about {self._terms * most // self._model:,} non-zeros"
            )

    def add_point(self) -> None:
        self.spent += _POINT_TERM * (self._terms + 2 * self._limits)

    def add_points(self, count: int) -> None:
        for _ in range(count):
            self.add_point()
        if self.spent > MOST_SECONDS * 10**6:
            share = (MOST_SECONDS * 10**6 - self._model) * count // (self.spent - self._model)
            raise BeyondLean(
                f"a list of {count:,} solutions is too large for Lean's kernel; "
                f"for this model, fewer than about {share:,} work"
            )

    def require_few_entries(self, entries: int, done: int, steps: int) -> None:
        """Give up on a translation early, by the share of the steps that it has taken."""
        if entries > _MOST_ENTRIES:
            raise _too_large(steps, 2 * MOST_SECONDS * steps // done)

    def schedule(self, deduction: Deduction, steps: int) -> Schedule:
        """Split the check of a deduction that came from a proof of this many steps."""
        self._steps += steps
        axiom_stops = self._split(_axiom_costs(deduction), 0)
        meter = _StepMeter(deduction)
        start = deduction.axiom_count
        stops = self._split(map(meter.cost, range(start, len(deduction.clauses))), start, meter)
        if self.spent > MOST_SECONDS * 10**6:
            raise _too_large(self._steps, self.spent // 10**6)
        return Schedule(axiom_stops, stops, meter.widths)

    def _split(
        self, costs: Iterable[int], start: int, meter: _StepMeter | None = None
    ) -> list[int]:
        stops, part, stop = [], 0, start
        for stop, cost in enumerate(paced(costs), start + 1):
            if cost > _LONGEST_PART:
                raise BeyondLean(
                    f"one step of this proof is too large for Lean's kernel: it would take about "
                    f"{cost // 10**6:,} seconds, and up to {_LONGEST_PART // 10**6} fit in memory"
                )
            self.spent += cost
            part += cost
            if part > _PART:
                stops.append(stop)
                part = 0
                if meter is not None:
                    meter.seen.clear()
        return stops + [stop] * bool(part)


def _too_large(steps: int, seconds: int) -> BeyondLean:
    return BeyondLean(
        f"this proof of {steps:,} steps is too large for Lean's kernel, which would need about "
        f"{seconds // 60:,} minutes; the limit is {MOST_SECONDS // 60}, or about "
        f"{steps * MOST_SECONDS // seconds:,} such steps"
    )


def _axiom_costs(deduction: Deduction) -> Iterable[int]:
    for clause in deduction.clauses[: deduction.axiom_count]:
        yield sum([_AXIOM + _AXIOM_TERM * len(deduction.atoms[k >> 1]) for k in clause])


class _StepMeter:
    def __init__(self, deduction: Deduction) -> None:
        self.widths: list[int] = []
        self.seen: set[object] = set()  # the clauses and atoms that this part has unpacked
        self._deduction = deduction
        self._norms = [1 + sum([abs(a) for _, a in atom]) for atom in deduction.atoms]

    def cost(self, k: int) -> int:
        deduction, norms = self._deduction, self._norms
        clauses, reason = deduction.clauses, deduction.reasons[k - deduction.axiom_count]
        fresh = {k, *cited(reason)} - self.seen
        self.seen |= fresh
        cost, width = _STEP + sum([_LOOKUP + _LITERAL * len(clauses[c]) for c in fresh]), 0
        if isinstance(reason, Chain | Cancellation) and reason.hints:
            cost += len(reason.hints) * (_HINT + 5 * max(reason.hints)[0] // _BITS)
        if isinstance(reason, Cancellation):
            width = _width(reason.slack + sum([w * norms[one >> 1] for w, one in reason.weights]))
            cost += len(reason.weights) * (_WEIGHT + 4 * len(deduction.integer) * width // _BITS)
            cost += self._unpacking([literal for _, literal in reason.weights], _TERM, width)
        elif isinstance(reason, Invariance | Mirror):
            is_map = isinstance(reason, Invariance)
            sources = clauses[: deduction.axiom_count] if is_map else [clauses[cited(reason)[1]]]
            literals = [literal for source in sources for literal in source]
            width = _width(4 * max([norms[literal >> 1] for literal in literals], default=1))
            use = width, k if is_map else cited(reason)[0]
            cost += _HINT * len(literals) + self._unpacking(literals, _IMAGE_TERM, use)
        self.widths.append(width)
        return cost

    def _unpacking(self, literals: list[int], price: int, use: object) -> int:
        fresh = {(literal >> 1, use) for literal in literals} - self.seen
        self.seen |= fresh
        return sum([_LOOKUP + price * len(self._deduction.atoms[atom]) for atom, _ in fresh])


def _width(norm: int) -> int:
    """Few widths are used, so that the kernel can reuse an atom's number."""
    return 1 << max(4, (norm.bit_length() - 1).bit_length())
