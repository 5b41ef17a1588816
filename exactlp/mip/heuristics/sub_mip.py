"""Sub-MIPs: ask HiGHS's own integer solver for a better point. Its verdicts are ignored.

It gets the root's rows and cuts, with each integer column kept to the values that it has had in
the search so far. Most columns have had only one, so the model is small, and it usually holds the
optimum (as in RENS and RINS). HiGHS's work is limited by counts, so that a run repeats.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from exactlp.guided.highs import Highs
from exactlp.mip.float_relaxation import FloatRelaxation
from exactlp.mip.heuristics.neighbourhood import Ranges
from exactlp.mip.kernel import Kernel
from exactlp.mip.relaxation import Relaxation
from exactlp.proof import CUTOFF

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
    kernel: Kernel, relaxation: Relaxation, ranges: Ranges, nodes: int
) -> list[float] | None:
    """Return the best point that HiGHS finds in this many nodes. The tree must be at its root."""
    if not isinstance(relaxation, FloatRelaxation):
        return None
    relaxation.update()
    matrix = relaxation.matrix
    lower, upper = matrix.lower.tolist(), matrix.upper.tolist()
    integers = np.flatnonzero(matrix.integer).tolist()
    for k, j in zip(integers, matrix.columns[integers].tolist()):
        low, high = (min(max(end, lower[k]), upper[k]) for end in ranges[j])
        lower[k], upper[k] = float(low), float(high)
    highs = Highs.load(replace(matrix.model(), column_lower=lower, column_upper=upper))
    if highs is None or not integers:
        return None
    seed = kernel.run.seed % 2**31
    highs.set_options(mip_max_nodes=nodes, mip_rel_gap=1e-6, random_seed=seed, **_NO_FRILLS)
    if (cutoff := kernel.rows[CUTOFF].upper) is not None:
        limit = math.ldexp(float(cutoff), -matrix.cost_exponent)
        slack = 1e-7 * (1 + abs(limit))
        highs.set_options(objective_bound=limit + (slack if kernel.objective.is_whole else -slack))
    polls = kernel.parameters.sub_mip_polls + 4 * nodes
    values, spent = highs.search_integers(integers, polls, kernel.run)
    kernel.reporter.work += 5000 + 5 * len(matrix.values) + 60 * spent
    if values is None or len(values) != len(lower) or not math.isfinite(sum(values)):
        return None
    point = np.array([low or 0 for low in kernel.domain.lower], float)
    point[matrix.columns] = values
    return list(point.tolist())
