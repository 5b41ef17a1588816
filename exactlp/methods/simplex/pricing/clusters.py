"""Clusters for SIMPRI: never empty, and together they hold every variable exactly once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from exactlp.errors import InputError
from exactlp.methods.simplex.search import Clusters
from exactlp.problem import Problem
from exactlp.run import Run
from exactlp.text import clipped, suggestion

DEFAULT_COUNT = 8


def make_clusters(problem: Problem, run: Run, source: Any, count: int | None = None) -> Clusters:
    """Read the `clusters` option. `count` is obeyed where the source leaves the number open."""
    size = problem.column_count + problem.row_count
    if isinstance(source, str) and source.isdecimal() and len(source) < 19:
        source = int(source)
    if type(source) is int:
        if not 1 <= source <= max(1, size):
            raise InputError(f"the number of clusters must be from 1 to {max(1, size):,}")
        return _numbered("block", equal_blocks(range(size), source))
    if not isinstance(source, str) and isinstance(source, Iterable):
        return _with_rows(problem, _user_groups(problem, source))
    if source == "blocks":
        return _numbered("block", equal_blocks(range(size), count or min(size, DEFAULT_COUNT)))
    if source == "structure":
        from exactlp.methods.simplex.pricing.structure import find_structure

        sections, order = find_structure(problem, run, count)
        sections = sections or equal_blocks(order, count or min(size, DEFAULT_COUNT))
        return _numbered("section", sections)
    if source == "model":
        if not problem.clusters:
            raise InputError(
                "the model has no clusters: mark them with '* CLUSTER name' lines in the COLUMNS "
                "section of an MPS file, or with Model.add_cluster"
            )
        return _with_rows(problem, _user_groups(problem, _merged(problem.clusters)))
    raise InputError(
        "clusters must be blocks, model, structure, a number of blocks, or groups of columns, "
        f"not {clipped(repr(source))}"
    )


def equal_blocks(variables: Sequence[int], count: int) -> list[Sequence[int]]:
    size, count = len(variables), max(1, count)
    return [variables[k * size // count : (k + 1) * size // count] for k in range(count)]


def _numbered(noun: str, groups: Iterable[Sequence[int]]) -> Clusters:
    return tuple([(f"{noun} {k}", tuple(group)) for k, group in enumerate(groups, 1)])


def _merged(groups: Clusters) -> dict[str, list[int]]:
    merged: dict[str, list[int]] = {}
    for name, members in groups:
        merged.setdefault(name, []).extend(members)
    return {name: members for name, members in merged.items() if members}


def _user_groups(problem: Problem, source: Iterable[Any]) -> list[tuple[str, list[int]]]:
    named = source.items() if isinstance(source, Mapping) else enumerate(source, 1)
    groups = []
    seen: set[int] = set()
    for key, members in named:
        name = str(key) if isinstance(source, Mapping) else f"group {key}"
        if isinstance(members, str) or not isinstance(members, Iterable):
            raise InputError(f"cluster '{clipped(name)}' must be a list of columns")
        columns = [_column(problem, member) for member in members]
        if not columns:
            raise InputError(f"cluster '{clipped(name)}' is empty")
        for j in columns:
            if j in seen:
                raise InputError(f"column '{clipped(problem.column_names[j])}' is clustered twice")
            seen.add(j)
        groups.append((name, columns))
    rest = [j for j in range(problem.column_count) if j not in seen]
    return [*groups, ("other", rest)] if rest or not groups else groups


def _column(problem: Problem, member: Any) -> int:
    """Take a column by its variable, its name or its position."""
    name = getattr(member, "name", member)
    if isinstance(name, str):
        if name in problem.column_index:
            return problem.column_index[name]
        hint = suggestion(name, problem.column_names)
        raise InputError(f"a cluster names '{clipped(name)}', which is not a column{hint}")
    if hasattr(member, "__index__") and 0 <= member < problem.column_count:
        return int(member)
    raise InputError(f"a cluster holds {clipped(repr(member))}, which is not a column")


def _with_rows(problem: Problem, groups: list[tuple[str, list[int]]]) -> Clusters:
    """Add each row's activity to the cluster that has most of the row's columns."""
    home = {j: k for k, (_, members) in enumerate(groups) for j in members}
    for i, (indices, _) in enumerate(problem.rows):
        k = Counter(map(home.__getitem__, indices)).most_common(1)[0][0] if indices else 0
        groups[k][1].append(problem.column_count + i)
    return tuple([(name, tuple(members)) for name, members in groups])
