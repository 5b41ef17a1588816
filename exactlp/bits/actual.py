"""The lengths of an answer's own numbers, on the whole rows that the bounds speak of."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactlp.basis import Place
from exactlp.certificate import Infeasible, Optimal, Unbounded
from exactlp.linalg.lu import OverBudget, SparseLU
from exactlp.matrix import Sparse, clear_denominators
from exactlp.methods.inequalities import WholeSide
from exactlp.rational import to_rational
from exactlp.result import Result
from exactlp.run import LimitReached, Run
from exactlp.vector import Vector

_BUDGET = 10_000_000  # word multiplications: a few seconds


def lengths(result: Result, rows: Sequence[WholeSide], run: Run) -> dict[str, int]:
    """Return bits by quantity. What the status lacks is left out, as is a costly determinant."""
    outcome, found = result.certificate.outcome, {}
    if isinstance(outcome, Optimal) and outcome.dual is not None:
        with contextlib.suppress(OverBudget, LimitReached):
            tight = _defining_rows(result, outcome, rows)
            factors = SparseLU(
                tight, len(outcome.primal), checkpoint=run.checkpoint, budget=_BUDGET
            )
            found["determinant"] = int(factors.determinant().numerator.bit_length())
        found |= _longest("vertex", outcome.primal)
        found |= _longest("dual", _multipliers(result, outcome.dual, rows))
    elif isinstance(outcome, Unbounded):
        found |= _longest("point", outcome.primal) | _longest("ray", outcome.ray)
    elif isinstance(outcome, Infeasible) and outcome.farkas is not None:
        found |= _longest("witness", outcome.farkas)
    return found


def _defining_rows(
    result: Result, outcome: Optimal, rows: Sequence[WholeSide]
) -> dict[int, Sparse]:
    """Return the rows that the basis holds tight or, without a basis, all that are tight."""
    if outcome.basis is not None:
        places = outcome.basis.rows + outcome.basis.columns
        chosen = [r for r in rows if places[r.line] is (Place.LOWER, Place.UPPER)[r.scale > 0]]
    else:
        values = [*map(to_rational, result.activities.values()), *outcome.primal]
        chosen = [row for row in rows if values[row.line] * row.scale == row.side]
    return {row.line: (row.columns, tuple(map(mpq, row.entries))) for row in chosen}


def _multipliers(result: Result, dual: Vector, rows: Sequence[WholeSide]) -> list[mpq]:
    """Return y >= 0 with Aᵀy = c in whole numbers. A bound's multiplier is a reduced cost."""
    problem = result.problem
    factor = -problem.sense.sign * clear_denominators(problem.costs)[1]
    values = [*dual, *map(to_rational, result.reduced_costs.values())]
    return [y for row in rows if (y := values[row.line] * factor / row.scale) > 0]


def _longest(noun: str, values: Iterable[mpq]) -> dict[str, int]:
    entries = list(values) or [mpq(0)]
    return {
        f"{noun}_numerator": max(int(entry.numerator.bit_length()) for entry in entries),
        f"{noun}_denominator": max(int(entry.denominator.bit_length()) for entry in entries),
    }
