"""A triangular starting basis in which columns replace the activities of equations.

An equation's activity is fixed, so it must leave the slack basis, at the cost of a pivot. Here the
equation with the fewest usable columns takes one of them, and its other columns become unusable.
That makes the basis triangular, hence regular and free to factor.
"""

from __future__ import annotations

from heapq import heapify, heappop, heappush

from gmpy2 import mpq

from exactlp.basis import Basis, Place
from exactlp.problem import Problem
from exactlp.run import Run


def crash_basis(problem: Problem, run: Run) -> Basis:
    rows, columns = problem.rows, problem.columns
    lower, upper = problem.column_lower, problem.column_upper
    usable = [low is None or low != high for low, high in zip(lower, upper)]
    counts = {
        i: sum([usable[j] for j in rows[i][0]])
        for i, (low, high) in enumerate(zip(problem.row_lower, problem.row_upper))
        if low is not None and low == high
    }
    # The heap keeps stale entries, which are recognised by their counts.
    waiting = [(count, i) for i, count in counts.items()]
    heapify(waiting)
    column_places, row_places = [Place.LOWER] * len(columns), [Place.BASIC] * len(rows)
    sign = problem.sense.sign

    def preference(j: int) -> tuple[int, int, mpq]:
        """Few bounds to break, then few entries, then a low cost."""
        bounds = (lower[j] is not None) + (upper[j] is not None)
        return bounds, len(columns[j][0]), sign * problem.costs[j]

    while waiting:
        count, i = heappop(waiting)
        if not count or counts.get(i) != count:
            continue
        run.checkpoint()
        del counts[i]
        candidates = [j for j in rows[i][0] if usable[j]]
        column_places[min(candidates, key=preference)], row_places[i] = Place.BASIC, Place.LOWER
        for j in candidates:
            usable[j] = False
            for k in columns[j][0]:
                if k in counts:
                    counts[k] -= 1
                    heappush(waiting, (counts[k], k))
    return Basis.of(problem, tuple(column_places), tuple(row_places))
