"""A sub-MIP: ask HiGHS's own integer solver for a good point. Its verdicts are ignored.

Its work is limited by counts of nodes and pivots, so that a run repeats. Every integer column is
kept in a narrow range, since on wide ones a dive can go on and on.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpq

from exactlp.guided.floats import FloatModel, to_floats
from exactlp.guided.highs import Highs
from exactlp.mip.heuristics.neighbourhood import REACH, Ranges
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.linearisation import with_big_m_rows
from exactlp.vector import Vector

# What these would add serves HiGHS's bound, and costs over half of its time.
_NO_FRILLS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


def sub_mip(
    kernel: Kernel, start: Vector | None, ranges: Ranges, nodes: int
) -> Sequence[float] | None:
    """Return the best point that HiGHS finds in these ranges, within this many of its nodes."""
    problem, run = with_big_m_rows(kernel), kernel.run
    model = FloatModel.of(problem)
    lowers, uppers = list(model.column_lower), list(model.column_upper)
    for j, (low, high) in ranges.items():
        if start is not None and low - REACH <= start[j] <= high + REACH:
            low, high = min(low, start[j]), max(high, start[j])
        lower, upper = to_floats([mpq(low), mpq(high)])
        lowers[j], uppers[j] = max(lower, lowers[j]), min(upper, uppers[j])
    highs = Highs.load(replace(model, column_lower=lowers, column_upper=uppers))
    if highs is None:
        return None
    highs.set_options(
        mip_max_nodes=nodes, mip_rel_gap=1e-6, random_seed=run.seed % 2**31, **_NO_FRILLS
    )
    pivots = kernel.parameters.sub_mip_polls + 4 * nodes
    point, spent = highs.search_integers(
        list(ranges), None if start is None else to_floats(list(start)), pivots, run
    )
    kernel.reporter.work += 5000 + 5 * problem.nonzero_count + 40 * spent
    is_usable = point is not None and len(point) == problem.column_count
    return point if is_usable and math.isfinite(sum(point or ())) else None
