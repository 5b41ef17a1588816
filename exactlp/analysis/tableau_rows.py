"""Every row of a basis's tableau, most of them without a solve.

The tableau T satisfies B·T = N, so each row of the model ties together the tableau rows of its
basic variables. Once all but one of those are known, the last is their combination, on integers
and with the model's own short coefficients. A solve with the factors of B costs several times more,
in gcds, and is made only when no row of the model is that far.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from gmpy2 import divexact, gcd, mpq, mpz

from exactlp.matrix import clear_denominators
from exactlp.methods.simplex.tableau import Scaled
from exactlp.methods.simplex.vertex import Vertex
from exactlp.rational import ONE

_KEPT_BITS = 2**31  # beyond this, rows are solved for again rather than kept for their neighbours


def tableau_rows(vertex: Vertex, checkpoint: Callable[[], None]) -> Iterator[tuple[int, Scaled]]:
    """Yield each basic variable with its row, in no useful order."""
    problem = vertex.problem
    equations = [
        {**dict(zip(*row)), k: -ONE} for k, row in enumerate(problem.rows, problem.column_count)
    ]
    steps = list(_order([{j for j in e if j in vertex.row_of} for e in equations], checkpoint))
    last_use = {k: i for _, i in steps if i is not None for k in equations[i]}
    kept: dict[int, Scaled] = {}
    kept_bits = 0
    for j, i in steps:
        checkpoint()
        others = [] if i is None else [k for k in equations[i] if k in vertex.row_of and k != j]
        if i is not None and all(k in kept for k in others):
            line = _substitute(equations[i], j, kept, checkpoint)
        else:
            line = vertex.tableau.combine({j: ONE})
        kept_bits -= sum(_bits(kept.pop(k)) for k in others if last_use[k] == i and k in kept)
        if last_use.get(j, i) != i and kept_bits < _KEPT_BITS:
            kept[j] = line
            kept_bits += _bits(line)
        yield j, line


def _order(
    unknowns: list[set[int]], checkpoint: Callable[[], None]
) -> Iterator[tuple[int, int | None]]:
    """Yield each variable with the equation that then determines it, or `None` if none does."""
    places = defaultdict(list)
    for i, variables in enumerate(unknowns):
        for j in variables:
            places[j].append(i)
    ready = [i for i, variables in enumerate(unknowns) if len(variables) == 1]
    while places:
        source = ready.pop() if ready else None
        if source is None:  # take the variable that brings the most equations near their end
            checkpoint()
            j = max(places, key=lambda k: sum([len(unknowns[i]) ** -3.0 for i in places[k]]))
        elif unknowns[source]:
            (j,) = unknowns[source]
        else:
            continue
        yield j, source
        for i in places.pop(j):
            unknowns[i].remove(j)
            if len(unknowns[i]) == 1:
                ready.append(i)


def _substitute(
    equation: Mapping[int, mpq], j: int, known: Mapping[int, Scaled], checkpoint: Callable[[], None]
) -> Scaled:
    """Return the row of j. The equation's other variables are nonbasic, or `known`."""
    others = [k for k in equation if k != j]
    weights = [equation[k] / equation[j] / (-known[k][1] if k in known else 1) for k in others]
    factors, scale = clear_denominators(weights)
    total: dict[int, mpz] = {}
    for k, factor in zip(others, factors):
        checkpoint()
        for place, entry in known[k][0].items() if k in known else [(k, 1)]:
            total[place] = total[place] + factor * entry if place in total else factor * entry
    common = gcd(scale, *total.values())
    return {k: divexact(entry, common) for k, entry in total.items() if entry}, scale // common


def _bits(line: Scaled) -> int:
    entries, scale = line
    return len(entries) * int(scale.bit_length() + 1000)  # the rest is what an entry costs Python
