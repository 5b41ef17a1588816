"""Strengthen the root before any LP is solved. Each change is a step of the proof.

A rule is one function in a file of its own. It takes the kernel and the ids of rows that describe
the root, and returns ids that describe it at least as tightly. Only reductions that keep every
integer point can be proven, so there is no dual fixing here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.linearisation import linearise
from exactlp.mip.presolve.cliques import merge_cliques
from exactlp.mip.presolve.coefficients import tighten_coefficients
from exactlp.mip.presolve.divisors import divide_by_gcd
from exactlp.mip.presolve.integer_bounds import round_bounds
from exactlp.mip.presolve.parity import fix_by_parity
from exactlp.mip.propagation import Propagator
from exactlp.proof import CUTOFF

_Rule = tuple[str, Callable[[Kernel, list[int]], list[int]]]

# In order, each with the switch in `Parameters` that turns it on.
_RULES: tuple[_Rule, ...] = (
    ("presolve", divide_by_gcd),
    ("presolve", tighten_coefficients),
    ("linearisation", linearise),
    ("parity", fix_by_parity),
    ("clique_merging", merge_cliques),
)


def presolve(kernel: Kernel) -> list[int]:
    """Tighten the root, and return the ids of rows that describe it. It may end up closed."""
    row_ids = [row_id for row_id in kernel.rows if row_id != CUTOFF]
    round_bounds(kernel)  # the search relies on this one
    return _apply(kernel, row_ids, _RULES)


def presolve_again(kernel: Kernel, row_ids: list[int]) -> list[int]:
    """Apply the rules that gain from tighter bounds, as after a restart."""
    return _apply(kernel, row_ids, _RULES[:2])


def _apply(kernel: Kernel, row_ids: list[int], rules: Sequence[_Rule]) -> list[int]:
    propagated = None
    for switch, rule in rules:
        if getattr(kernel.parameters, switch) and not kernel.is_closed:
            kernel.rows.drop_fixed_columns(row_ids, kernel.domain)
            length, row_ids = len(kernel.domain.trail), rule(kernel, row_ids)
            if (
                row_ids != propagated or len(kernel.domain.trail) > length
            ) and not kernel.is_closed:
                Propagator(kernel, row_ids).propagate_all()
                propagated = row_ids
    kernel.reporter.work += 3 * kernel.rows.length(row_ids)
    return kernel.needed_rows(row_ids)
