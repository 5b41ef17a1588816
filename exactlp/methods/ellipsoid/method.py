"""The ellipsoid method as `solve` calls it."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.certificate import Outcome, Unknown
from exactlp.errors import InputError
from exactlp.methods.ellipsoid.plan import (
    MAX_BITS,
    BoundsChoice,
    Cuts,
    EllipsoidOptions,
    FirstSearch,
    Rule,
)
from exactlp.methods.ellipsoid.stages import Stages
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.polynomial.capacity import check_capacity
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem
from exactlp.problem import Problem
from exactlp.run import STOPS, Run, reason_for
from exactlp.text import counted
from exactlp.vector import Vector

PRACTICAL_DIMENSION = 40
_MAX_PRECISION = 1_000_000


def ellipsoid(
    problem: Problem,
    run: Run,
    *,
    cuts: Cuts = "deep",
    rule: Rule = "farthest",
    bounds: BoundsChoice = "adaptive",
    centre: Sequence[mpq] | None = None,
    radius: mpq | None = None,
    epsilon: mpq | None = None,
    eliminate: bool = True,
    blow_up: bool = True,
    precision: int | None = None,
    round_matrix: bool = True,
    max_bits: int = MAX_BITS,
    textbook: bool = False,
) -> Outcome:
    """Solve an LP by the ellipsoid method.

    Args:
        cuts: cut along the violated row ("deep"), or parallel to it through the centre.
        rule: take the violated row that is farthest away, violated by the most, or first.
        bounds: try small R and 1/ε first, or start at the sharp or the coarse proven values.
        centre, radius, epsilon: the start ball and perturbation of one extra search, made first.
        eliminate: remove the model's equations exactly, instead of thickening them by ε.
        blow_up: enlarge each ellipsoid enough to make up for rounding.
        precision: bits after the binary point, instead of the proven number.
        round_matrix: if false, the matrix is kept in exact fractions of up to `max_bits` bits.
        textbook: make central cuts, and start at the proven radius and ε.
    """
    if textbook:
        cuts, bounds = "central", "proven" if bounds == "adaptive" else bounds
    settings = EllipsoidOptions(cuts, rule, bounds, blow_up, round_matrix, precision, max_bits)
    start = FirstSearch(centre, radius, epsilon)
    _validate(problem, settings, start)
    check_capacity(problem, "ellipsoid", PRACTICAL_DIMENSION)
    for key in ("iteration_bound", "bits", *["bit_bound"] * settings.round_matrix):
        run.statistics.setdefault(key, 0)
    form = Inequalities.of(problem, run)
    reduction = Reduction(InequalitySystem.of(form), run, eliminate=eliminate)
    stages = Stages(reduction, settings, run)
    own = None if start == FirstSearch() else start
    try:
        answer = reduction.immediate_answer() or reduction.lift(stages.solve(own))
    except STOPS as stop:
        if stages.vertex is None:
            raise
        point = Vector.of(reduction.point(stages.vertex.point))
        return Unknown(reason_for(stop), problem.value(point), point)
    return answer.outcome(form)


def _validate(problem: Problem, settings: EllipsoidOptions, start: FirstSearch) -> None:
    if start.centre is not None and len(start.centre) != problem.column_count:
        needed = counted(problem.column_count, "coordinate")
        raise InputError(f"option 'centre' needs {needed}, not {len(start.centre)}")
    if start.radius is not None and start.radius <= 0:
        raise InputError("option 'radius' must be positive")
    if start.epsilon is not None and start.epsilon < 0:
        raise InputError("option 'epsilon' must be 0 or more")
    if settings.precision is not None and not 1 <= settings.precision <= _MAX_PRECISION:
        raise InputError(f"option 'precision' must be from 1 to {_MAX_PRECISION:,} bits")
    if settings.max_bits < 1:
        raise InputError("option 'max_bits' must be positive")
