"""Replace a free column that nearly depends on other free columns by what is left of it.

Rounded data make such columns: three shares of 0.333333333 are nearly an intercept. HiGHS takes
the dependence for exact, and leaves one column out of its basis. The exact optimum may lie a
billion units along the difference. Adding multiples of free columns to a free column only changes
variables, so a basis that holds them all is the same in both LPs, and doubles can solve the new.
"""

from __future__ import annotations

from dataclasses import replace
from operator import mul

import gmpy2
from gmpy2 import mpfr

from exactlp.basis import Place
from exactlp.guided.forms import ScaledForm
from exactlp.guided.refinement import BITS, products, rounded
from exactlp.guided.vertex import BasicSolution
from exactlp.linalg.rounded_lu import noise

_WORK = 6_000_000  # columns times the size of the problem: each column costs an exact solve
_CANCELLED = 2.0**-17  # a remainder this much smaller than its terms is lost in HiGHS's tolerance
_NEGLIGIBLE = 2.0**-40  # beside the remainder's largest entry


def with_remainders(form: ScaledForm, vertex: BasicSolution) -> ScaledForm | None:
    """Return the form with such columns replaced, if any of them could improve the vertex."""
    problem, scaling = vertex.problem, form.scaling
    is_free = [sides == (None, None) for sides in zip(problem.column_lower, problem.column_upper)]
    columns: dict[int, dict[int, float]] = {}
    costs, shifts = list(form.floats.costs), list(scaling.columns)
    with gmpy2.context(precision=BITS):
        size = problem.nonzero_count + problem.row_count + problem.column_count
        for tried, j in enumerate(_improving(vertex)[: _WORK // size]):
            if tried > 2 * len(columns) + 1:  # most of them are outside for another reason
                break
            weights = list(map(mul, rounded(vertex.edge(j)), is_free))
            remainder = list(map(_scaled, products(problem.rows, weights), scaling.rows))
            largest = max(map(abs, remainder), default=0)
            terms = max(abs(_scaled(w, -shift)) for w, shift in zip(weights, scaling.columns))
            if noise() * terms < largest < _CANCELLED * terms:
                shift = shifts[j] = -gmpy2.get_exp(largest)
                columns[j] = {
                    i: float(_scaled(a, shift))
                    for i, a in enumerate(remainder)
                    if abs(a) > _NEGLIGIBLE * largest
                }
                cost = problem.sense.sign * sum(map(mul, weights, problem.costs))
                costs[j] = float(_scaled(cost, scaling.cost + shift))
    if not columns:
        return None
    floats = replace(form.floats.with_columns(columns), costs=costs)
    return ScaledForm(problem, replace(scaling, columns=shifts), floats)


def _improving(vertex: BasicSolution) -> list[int]:
    """The free columns outside the basis that have a reduced cost."""
    problem = vertex.problem
    outside = [j for j, place in enumerate(vertex.basis.columns) if place is Place.ZERO]
    if not outside:
        return []
    charges = products([problem.columns[j] for j in outside], rounded(vertex.duals))
    return [j for j, charge in zip(outside, charges) if abs(problem.costs[j] - charge) > noise()]


def _scaled(value: mpfr, shift: int) -> mpfr:
    return value and value * mpfr(2) ** shift
