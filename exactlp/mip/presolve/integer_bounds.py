"""Round the bounds of integer columns."""

from __future__ import annotations

from exactlp.mip.domain import Change, floor
from exactlp.mip.kernel import Kernel
from exactlp.pacing import paced


def round_bounds(kernel: Kernel) -> None:
    domain = kernel.domain
    for j in paced(range(domain.model_columns)):
        for sign, limits in ((1, domain.lower), (-1, domain.upper)):
            limit = limits[j]
            if domain.integer[j] and limit is not None and limit.denominator != 1:
                change = Change(j, sign < 0, -sign * floor(-sign * limit))
                kernel.log.tighten((kernel.log.restate(j, sign),), (1,), [change])
                kernel.reporter.tightened(kernel.tree.root, [change], "propagation")
                if kernel.is_closed:
                    return
