"""Ask HiGHS's own integer solver for a good point. Its bounds and verdicts are ignored."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from exactlp.methods.guided.floats import FloatModel, to_floats
from exactlp.methods.guided.highs import highs_core, load_highs, run_highs, set_options
from exactlp.methods.run import LimitReached, Run
from exactlp.problem import Problem
from exactlp.vector import Vector

_SHARE_OF_TIME = 0.4
_LEAST_SECONDS = 1.0


def suggest(
    problem: Problem, start: Vector | None, fixed: Mapping[int, int], nodes: int, run: Run
) -> Sequence[float] | None:
    """Return the best point that HiGHS finds within this many of its nodes.

    It keeps the `fixed` columns at their values, except where `start` disagrees.
    """
    point = _best_point(problem, start, fixed, nodes, run)
    is_usable = point is not None and len(point) == problem.column_count
    return point if is_usable and math.isfinite(sum(point or ())) else None


def _best_point(
    problem: Problem, start: Vector | None, fixed: Mapping[int, int], nodes: int, run: Run
) -> list[float] | None:
    highs = load_highs(FloatModel.of(problem))
    if highs is None:
        return None
    core = highs_core()
    for j, is_integer in enumerate(problem.integer):
        if is_integer:
            highs.changeColIntegrality(j, core.HighsVarType.kInteger)
    for (j, value), level in zip(fixed.items(), to_floats(list(map(mpq, fixed.values())))):
        if start is None or start[j] == value:
            highs.changeColBounds(j, level, level)
    # Its node limit does not bound its dives, which on wide integers can go on and on.
    seconds = max(0.0, min(run.seconds_left * _SHARE_OF_TIME, _LEAST_SECONDS + run.seconds))
    set_options(
        highs,
        mip_max_nodes=nodes,
        mip_rel_gap=1e-6,
        mip_allow_restart=False,  # these two serve its bound, which is of no use here
        mip_pscost_minreliable=0,
        random_seed=run.seed % 2**31,
        time_limit=seconds,
    )
    if start is not None:
        solution = core.HighsSolution()
        solution.col_value = to_floats(list(start))
        highs.setSolution(solution)
    try:
        run_highs(highs, Run(time_limit=seconds + 1, progress=lambda _: run.checkpoint()))
    except LimitReached:
        run.checkpoint()
        return None
    solution = highs.getSolution()
    return list(solution.col_value) if solution.value_valid else None
