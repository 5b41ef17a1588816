"""The textbook's start: the slack basis, with an artificial variable in each row that it breaks.

An artificial variable is a further column whose bounds are both 0. It starts basic and positive,
so the sum of infeasibilities that phase 1 minimises is the sum of the artificial variables, and
one that has left the basis never comes back. Since it ends at 0 it adds nothing to any bound: the
multipliers of the extended problem are the model's.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from exactlp.basis import Basis, Place
from exactlp.certificate import Outcome
from exactlp.methods.simplex.vertex import Vertex
from exactlp.problem import Problem, unique_names
from exactlp.rational import ONE, ZERO
from exactlp.run import Run
from exactlp.vector import Vector


class ArtificialStart:
    """`vertex` belongs to the extended problem, whose last columns are called `names`."""

    def __init__(self, problem: Problem, run: Run) -> None:
        n, m = problem.column_count, problem.row_count
        slack = Vertex(problem, run, None)
        self._problem, self._broken = problem, [i for i in range(m) if slack.excess(n + i)]
        count, rows, places = len(self._broken), list(problem.rows), [Place.BASIC] * m
        order = list(range(n + count, n + count + m))
        for j, i in enumerate(self._broken, n):
            is_above = slack.excess(n + i) > 0
            rows[i] = (*rows[i][0], j), (*rows[i][1], -ONE if is_above else ONE)
            places[i], order[i] = Place.UPPER if is_above else Place.LOWER, j
        wanted = [f"a[{problem.row_names[i]}]" for i in self._broken]
        zeros = (ZERO,) * count
        extended = problem.replace(
            rows=tuple(rows),
            costs=problem.costs + zeros,
            column_lower=problem.column_lower + zeros,
            column_upper=problem.column_upper + zeros,
            integer=problem.integer + (False,) * count,
            column_names=unique_names([*problem.column_names, *wanted], ""),
        )
        self.names = extended.column_names[n:]
        basis = Basis.of(extended, (Place.LOWER,) * n + (Place.BASIC,) * count, tuple(places))
        self.vertex = Vertex(extended, run, basis)
        self.vertex.order_rows(order)

    def restore(self, outcome: Outcome) -> Outcome:
        """Return the same outcome in the model's own columns."""
        n = self._problem.column_count
        changes: dict[str, Any] = {
            part: Vector(vector.numerators[:n], vector.denominator)
            for part in ("primal", "ray")
            if (vector := getattr(outcome, part, None)) is not None
        }
        if (basis := outcome.basis) is not None:
            rows = list(basis.rows)
            for i, place in zip(self._broken, basis.columns[n:]):
                if place is Place.BASIC:  # the row's slack has a parallel column
                    rows[i] = place
            changes["basis"] = Basis.of(self._problem, basis.columns[:n], tuple(rows))
        return replace(outcome, **changes)
