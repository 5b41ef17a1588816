"""An open node as a record that can be pickled, solved elsewhere, and joined to its tree again.

Whoever solves it is a proposer like any other: its fragment only counts once the checker accepts
the whole proof.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from exactlp.mip.domain import Change
from exactlp.mip.forest import Forest
from exactlp.mip.proof.fragment import Fragment
from exactlp.mip.proof.writer import write_fragment
from exactlp.mip.rows import Terms, WholeRow
from exactlp.mip.search import Search
from exactlp.mip.tree import Node


@dataclass(frozen=True)
class Subtree:
    """All that is in force at a node, besides the model and the cutoff."""

    bounds: tuple[Change, ...]
    row_ids: tuple[int, ...]  # of its relaxation
    derived: dict[int, WholeRow]  # those of them that are not the model's
    first_free_id: int
    directions: tuple[Terms, ...]


def detach(search: Search, node: Node) -> Subtree | None:
    """Describe a node that was taken from `search.open`, or close it if its bounds cross."""
    kernel, domain, rows = search.kernel, search.kernel.domain, search.kernel.rows
    node.origin = node.basis = None
    if (crossed := kernel.tree.visit(node)) is not None:
        kernel.log.refute_crossed(crossed)
        return None
    sides = dict.fromkeys([entry[:2] for entry in domain.trail])
    bounds = [Change(j, up, (domain.upper if up else domain.lower)[j]) for j, up in sides]
    row_ids = tuple([i for i in search.row_ids or () if i not in rows.dormant])
    first = kernel.problem.row_count + len(rows.directions)
    derived = {i: rows.stated[i] for i in row_ids if i >= first}
    return Subtree(tuple(bounds), row_ids, derived, max(rows) + 1, rows.directions)


def plant_subtree(forest: Forest, subtree: Subtree) -> Search:
    """Return a search whose root is that node. The forest must be of the same model."""
    kernel = forest.new_kernel(subtree.directions)
    for row_id, row in subtree.derived.items():
        kernel.rows.add(row, row_id)
    kernel.rows.reserve(subtree.first_free_id)
    for change in subtree.bounds:
        kernel.domain.change(change)
    maker = forest.relaxation_maker(floats=forest.parameters.floats)
    return forest.search_class(kernel, maker, forest.incumbent, row_ids=list(subtree.row_ids))


def fragment_of(search: Search) -> Fragment | None:
    """Return what such a search has proven so far, for `ProofLog.attach`."""
    search.heed_incumbent()
    bound = search.kernel.tree.provable_bound()
    return None if bound == -math.inf else write_fragment(search.kernel, bound)
