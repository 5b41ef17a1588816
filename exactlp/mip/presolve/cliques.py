"""Clique merging: replace rows that exclude pairs of literals by rows for whole cliques.

A model with a row for each pair then has far fewer rows, and a far stronger relaxation.
"""

from __future__ import annotations

from functools import reduce
from operator import and_

from exactlp.mip.clique_table import CliqueTable, members
from exactlp.mip.kernel import Kernel
from exactlp.pacing import paced


def merge_cliques(kernel: Kernel, row_ids: list[int]) -> list[int]:
    parameters, reporter, rows = kernel.parameters, kernel.reporter, kernel.rows
    if not any(map(kernel.domain.is_binary, range(kernel.problem.column_count))):
        return row_ids
    table = CliqueTable(kernel, row_ids)
    seeds = [e for e in table.exclusions if e.is_plain and len(list(rows[e.row_id].sides())) == 1]
    seeds.sort(key=lambda exclusion: -len(exclusion.vertices))
    limit = reporter.work + parameters.merging_work * len(seeds)
    cliques: list[list[int]] = []
    holding = [0] * len(table.literals)  # for each vertex, a bit for each clique that holds it
    replaced = set()
    for row_id, _, vertices, _ in paced(seeds):
        reporter.work += 1
        if not reduce(and_, [holding[v] for v in vertices]):
            if reporter.work > limit:
                continue
            kernel.run.checkpoint()
            clique = _grown(kernel, table, list(vertices))
            if len(clique) == len(vertices):
                continue
            for v in clique:
                holding[v] |= 1 << len(cliques)
            cliques.append(clique)
        replaced.add(row_id)
    row_ids = [row_id for row_id in row_ids if row_id not in replaced]
    for cut in map(table.proven, cliques):
        kernel.run.checkpoint()
        reporter.cut(cut.row, "clique", None)
        row_ids.append(kernel.log.derive(cut))
    return row_ids


def _grown(kernel: Kernel, table: CliqueTable, clique: list[int]) -> list[int]:
    """Keep adding the vertex that leaves the most others to choose from."""
    neighbours = table.neighbours
    candidates = reduce(and_, map(neighbours, clique))
    while candidates and len(clique) < kernel.parameters.clique_members:
        counts = {v: (neighbours(v) & candidates).bit_count() for v in members(candidates)}
        kernel.reporter.work += 2 + len(counts) * (1 + len(table.literals) // 2000) // 3
        clique.append(max(counts, key=counts.__getitem__))
        candidates &= neighbours(clique[-1])
    return clique
