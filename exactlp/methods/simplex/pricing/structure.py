"""Clusters found in the pattern of the matrix, with integer graph algorithms alone.

The graph joins each column to its rows. A block-angular model falls into components once its few
longest rows are set aside. A staircase stays in one piece, but the Cuthill-McKee order walks along
it, so consecutive stretches of that order are its periods.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heapreplace

import networkx as nx

from exactlp.problem import Problem
from exactlp.run import Run

_MOST_SECTIONS = 64


def find_structure(
    problem: Problem, run: Run, count: int | None
) -> tuple[Sequence[Sequence[int]], list[int]]:
    """Return `count` clusters, or one for each block. Failing that, return an order to cut up."""
    n, size = problem.column_count, problem.column_count + problem.row_count
    graph = nx.Graph()
    graph.add_nodes_from(range(size))
    for i, (indices, _) in enumerate(problem.rows):
        run.checkpoint()
        graph.add_edges_from([(n + i, j) for j in indices])
    if parts := _blocks(graph, n, run):
        count = count or min(sum(len(part) > 2 for part in parts), _MOST_SECTIONS)
        if 0 < count <= len(parts):
            return _merge_smallest(parts, count), []
    return [], list(nx.utils.cuthill_mckee_ordering(graph))


def _blocks(graph: nx.Graph, n: int, run: Run) -> list[list[int]]:
    """Set aside up to a quarter of the rows, longest first, until no component is dominant."""
    rows = sorted(range(n, len(graph)), key=graph.degree, reverse=True)
    rest = graph.copy()
    linking = 0
    while 4 * linking <= len(rows):
        run.checkpoint()
        rest.remove_edges_from(list(rest.edges(rows[:linking])))
        parts = [sorted(part) for part in nx.connected_components(rest)]
        sizes = [len(part) for part in parts if len(part) > 2]
        if sizes and 3 * max(sizes) <= 2 * sum(sizes):
            return parts
        linking += 1 + linking // 4
    return []


def _merge_smallest(parts: list[list[int]], count: int) -> list[list[int]]:
    """Keep the largest parts, and add each other one to whichever is then the smallest."""
    largest = sorted([(len(part), part[0], part) for part in parts], reverse=True)
    heap, leftovers = largest[:count], largest[count:]
    heapify(heap)
    for size, _, part in leftovers:
        total, first, members = heap[0]
        members += part
        heapreplace(heap, (total + size, first, members))
    return sorted([sorted(members) for _, _, members in heap])
