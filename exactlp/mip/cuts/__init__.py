"""Separators. Each is one function in a file of its own, from a point to proven cuts.

Cuts that are found below the root hold for the whole tree, and unused ones wait in a pool. They are
looked for only if cuts moved the root's bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from exactlp.mip.cuts.clique import clique_cuts
from exactlp.mip.cuts.cover import cover_cuts
from exactlp.mip.cuts.gomory import gomory_cuts
from exactlp.mip.cuts.implied_bounds import implied_bound_cuts
from exactlp.mip.cuts.mir import mir_cuts
from exactlp.mip.cuts.point import FractionalPoint
from exactlp.mip.cuts.zero_half import zero_half_cuts
from exactlp.mip.proof.fragment import ProvenRow

# The switch in `Parameters` that turns it on, its kind in events, and the separator.
SEPARATORS: tuple[tuple[str, str, Callable[[FractionalPoint], Iterable[ProvenRow]]], ...] = (
    ("cover_cuts", "cover", cover_cuts),
    ("mir_cuts", "mixed-integer rounding", mir_cuts),
    ("implied_bound_cuts", "implied bound", implied_bound_cuts),
    ("clique_cuts", "clique", clique_cuts),  # after the probes, which it reads
    ("zero_half_cuts", "zero-half", zero_half_cuts),
    ("gomory_cuts", "gomory", gomory_cuts),
)
