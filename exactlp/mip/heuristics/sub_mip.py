"""Sub-MIPs: ask HiGHS's own integer solver for a better point. Its verdicts are ignored.

It gets the root's rows and cuts, with each integer column kept to the values that it has had in
the search so far (as in RENS and RINS). Most columns have had only one, and of those only the few
with the least reduced costs may move. HiGHS's work is limited by counts, so that a run repeats.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from exactlp.guided.highs import Highs
from exactlp.mip.float_duals import FloatDuals
from exactlp.mip.float_relaxation import FloatRelaxation
from exactlp.mip.heuristics.neighbourhood import Ranges
from exactlp.mip.search import Search
from exactlp.proof import CUTOFF

# What these would add serves HiGHS's bound, or nests more sub-MIPs. It is most of HiGHS's time.
_NO_FRILLS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


def sub_mip(
    search: Search, ranges: Ranges, nodes: int, *, is_first: bool = False
) -> list[float] | None:
    """Return the best point that HiGHS finds in this many nodes. The tree must be at its root.

    With `is_first`, any point will do.
    """
    kernel, relaxation, duals = search.kernel, search.relaxation, search.root_duals
    if not isinstance(relaxation, FloatRelaxation):
        return None
    relaxation.update()
    matrix = relaxation.matrix
    lower, upper = matrix.lower.tolist(), matrix.upper.tolist()
    integers = np.flatnonzero(matrix.integer).tolist()
    for k, j in zip(integers, matrix.columns[integers].tolist()):
        if j in ranges:  # a lattice's directions have none, since the model's columns decide them
            low, high = (min(max(end, lower[k]), upper[k]) for end in ranges[j])
            lower[k], upper[k] = float(low), float(high)
    if isinstance(duals, FloatDuals) and duals.safe_bound.bound > -math.inf:
        still = [k for k in integers if lower[k] == upper[k] and matrix.lower[k] < matrix.upper[k]]
        more = kernel.parameters.core_columns + len([k for k in integers if lower[k] < upper[k]])
        for k in sorted(still, key=duals.sure.tolist().__getitem__)[:more]:
            lower[k], upper[k] = (
                max(lower[k] - 1, matrix.lower[k]),
                min(upper[k] + 1, matrix.upper[k]),
            )
    highs = Highs.load(replace(matrix.model(), column_lower=lower, column_upper=upper))
    if highs is None or not integers:
        return None
    seed = kernel.run.seed % 2**31
    highs.set_options(mip_max_nodes=nodes, mip_rel_gap=1e-6, random_seed=seed, **_NO_FRILLS)
    if (cutoff := kernel.rows[CUTOFF].upper) is not None:
        limit = math.ldexp(float(cutoff), -matrix.cost_exponent)
        slack = 1e-7 * (1 + abs(limit))
        highs.set_options(objective_bound=limit + (slack if kernel.objective.is_whole else -slack))
    if is_first:
        highs.set_options(mip_max_improving_sols=1, mip_heuristic_run_feasibility_jump=True)
    # It may take about as long as the search has so far.
    nonzeros = np.count_nonzero(np.less(lower, upper)[matrix.entry_columns])
    poll_work = 200 + int(nonzeros)
    polls = max(kernel.parameters.sub_mip_polls, kernel.reporter.work // poll_work)
    values, polls = highs.search_integers(integers, polls, kernel.run)
    kernel.reporter.work += 5000 + 5 * len(matrix.values) + polls * poll_work + 40 * highs.pivots
    if values is None or len(values) != len(lower) or not math.isfinite(sum(values)):
        return None
    point = np.array([low or 0 for low in kernel.domain.lower], float)
    point[matrix.columns] = values
    return list(point.tolist())
