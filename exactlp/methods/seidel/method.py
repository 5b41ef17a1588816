"""Choose among the variants of Seidel's algorithm, and turn its optimum into a certificate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import gcd
from random import Random
from typing import Literal

from gmpy2 import mpq

from exactlp.certificate import Outcome
from exactlp.errors import InputError, warn
from exactlp.linalg.dense import dot
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.seidel.flat import BoxedFlat, Contradiction, Entries, Row
from exactlp.methods.seidel.incremental import Incremental
from exactlp.methods.seidel.interval import clip
from exactlp.methods.seidel.ledger import Ledger
from exactlp.methods.seidel.planar import Planar
from exactlp.methods.seidel.sampling import Sampler
from exactlp.problem import Problem
from exactlp.run import LimitReached, Run

PRACTICAL_VARIABLES = 10


def seidel(
    problem: Problem,
    run: Run,
    *,
    order: Literal["random", "given"] = "random",
    sampling: bool | None = None,
    textbook: bool = False,
) -> Outcome:
    """Solve an LP with few variables and any number of rows.

    Args:
        order: "given" inserts the rows as they stand, and then the bounds.
        sampling: insert only the inequalities that Clarkson's sampling finds violated. By
            default that is done unless the problem is small or the order is given.
        textbook: insert every inequality, however many there are.
    """
    if sampling and textbook:
        raise InputError("sampling is no part of the textbook's algorithm")
    if sampling and order == "given":
        raise InputError("sampling chooses its own order, so it cannot go with order=given")
    _warn_of_growth(problem)
    form = Inequalities.of(problem, run)
    rows = [(*row, -side) for row, side in zip(form.rows, form.sides)]
    ledger = Ledger(form, run)
    n, shuffle = problem.column_count, order == "random"
    if sampling is None:
        sampling = shuffle and not textbook and _sampling_pays(n, len(rows))
    try:
        if n == 2 and not sampling:
            optimum = Planar(rows, form.costs, run, ledger).solve(shuffle)
        else:
            search = Incremental(rows, _equations_flat(form, rows, run), run, ledger, sampling)
            if sampling:
                Sampler(search, run, ledger).satisfy(range(len(rows)))
            else:
                _insert_all(search, Random(run.seed) if shuffle else None)
            optimum = search.optimum
    except Contradiction as contradiction:
        return form.infeasible(contradiction.farkas())
    except RecursionError:
        raise LimitReached("too many variables for Seidel's recursion") from None
    return _certificate(form, rows, optimum, run)


def _sampling_pays(variables: int, inequalities: int) -> bool:
    """Plain insertion shows every row to an observer, so it stays wherever it costs little."""
    return variables > 4 or inequalities > (5000 if variables == 2 else 50)


def _warn_of_growth(problem: Problem) -> None:
    n = problem.column_count
    if n <= PRACTICAL_VARIABLES:
        return
    limits = zip(problem.row_lower + problem.column_lower, problem.row_upper + problem.column_upper)
    equations = sum(lower is not None and lower == upper for lower, upper in limits)
    if n - equations > PRACTICAL_VARIABLES:
        warn(
            f"method 'seidel' is meant for up to {PRACTICAL_VARIABLES} variables, and this model "
            f"has {n:,}: its time grows with the factorial of their number; "
            "set a time limit, or use method 'auto'"
        )


def _equations_flat(form: Inequalities, rows: Sequence[Row], run: Run) -> BoxedFlat:
    """Eliminate a variable with each independent equation, whose multiplier may have any sign."""
    flat = BoxedFlat.whole(form.costs)
    for k in form.equations:
        run.checkpoint()
        if flat.crosses(rows[k]):
            flat = flat.restrict(k, rows[k], run.checkpoint)
    return flat


def _insert_all(search: Incremental, random: Random | None) -> None:
    order = list(range(len(search.rows)))
    if random is not None:
        random.shuffle(order)
    for k in order:
        search.insert(k)


def _certificate(form: Inequalities, rows: Sequence[Row], optimum: BoxedFlat, run: Run) -> Outcome:
    """Replace the powers of M by numbers. The optimum is unique, so the seed has no say in them."""
    directions = optimum.directions
    *x, w = _push_inside(optimum.origin, directions, rows, run)
    point = [mpq(numerator, w) for numerator in x]
    for place, direction in enumerate(directions):
        if dot(form.costs, direction) > 0:
            ray = _push_inside(direction, directions[:place], rows, run)[:-1]
            common = gcd(*ray)
            return form.unbounded(point, [entry // common for entry in ray])
    basis = None if directions else form.basis(tight.k for tight in optimum.tight)
    return replace(form.optimal(point, optimum.multipliers(form.costs)), basis=basis)


def _push_inside(
    start: Entries, directions: Sequence[Entries], rows: Sequence[Row], run: Run
) -> Entries:
    """Move a point or a ray along each direction in turn, just far enough for the rows it eases.

    The weightiest direction that changes a row eases it, and comes after all that may harm it.
    """
    vector = start[:-1]
    for direction in reversed(directions):
        run.checkpoint()
        needed = clip(
            (slope, -dot(row, vector)) for row in rows if (slope := dot(row, direction)) < 0
        ).lower
        if needed is not None and needed.room < 0:
            vector = [-needed.slope * v - needed.room * d for v, d in zip(vector, direction)]
    return vector
