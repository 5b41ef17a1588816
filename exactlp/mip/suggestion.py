"""Ask HiGHS's own integer solver for a good point. Its bounds and verdicts are ignored.

Its work is limited by a count of nodes, so that a run repeats. That count does not bound a dive,
which on wide integers can go on and on, so every integer column is also kept in a narrow range.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.guided.floats import FloatModel, to_floats
from exactlp.guided.highs import highs_core, load_highs, run_highs, set_options
from exactlp.mip.neighbourhood import REACH, Ranges
from exactlp.problem import Problem
from exactlp.run import LimitReached, Run
from exactlp.vector import Vector

_SHARE_OF_TIME = 0.4
_STUCK_SECONDS = 10.0
# What these would add serves HiGHS's bound, and costs over half of its time.
_NO_FRILLS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


def suggest(
    problem: Problem, start: Vector | None, ranges: Ranges, nodes: int, run: Run
) -> Sequence[float] | None:
    """Return the best point that HiGHS finds in these ranges, within this many of its nodes."""
    point = _best_point(problem, start, ranges, nodes, run)
    is_usable = point is not None and len(point) == problem.column_count
    return point if is_usable and math.isfinite(sum(point or ())) else None


def _best_point(
    problem: Problem, start: Vector | None, ranges: Ranges, nodes: int, run: Run
) -> list[float] | None:
    model = FloatModel.of(problem)
    highs = load_highs(model)
    if highs is None:
        return None
    core = highs_core()
    for j, (low, high) in ranges.items():
        if start is not None and low - REACH <= start[j] <= high + REACH:
            low, high = min(low, start[j]), max(high, start[j])
        lower, upper = to_floats([mpq(low), mpq(high)])
        highs.changeColBounds(
            j, max(lower, model.column_lower[j]), min(upper, model.column_upper[j])
        )
        highs.changeColIntegrality(j, core.HighsVarType.kInteger)
    seconds = max(0.0, min(run.seconds_left * _SHARE_OF_TIME, _STUCK_SECONDS + 4 * run.seconds))
    set_options(
        highs,
        mip_max_nodes=nodes,
        mip_rel_gap=1e-6,
        random_seed=run.seed % 2**31,
        time_limit=seconds,
        **_NO_FRILLS,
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
