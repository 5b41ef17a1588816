"""A refutation as tables of long numbers, which the end of Integer.lean unpacks.

Lean reads one long number far faster than the list that it holds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from gmpy2 import mpz, pack

from exactlp.formats.lean.calculus import (
    Cancellation,
    Chain,
    Deduction,
    Definition,
    Form,
    Invariance,
    Reason,
)
from exactlp.formats.lean.cost import BeyondLean
from exactlp.pacing import paced

_Pairs = Sequence[tuple[int, int]]
_HEADER_BITS = 48
_MAP_BITS = 24
_LEAVES = 64  # in one definition


def refutation_lines(label: str, refutation: Deduction, widths: Sequence[int]) -> Iterator[str]:
    """Define `label`. Each derived clause has the width of the digits that its check uses."""
    integer, definitions, atoms, clauses, reasons, _ = refutation
    own = len(integer) - len(definitions)
    tails = [_reason(reason, width, own) for reason, width in paced(zip(reasons, widths))]
    tails[:0] = [[]] * refutation.axiom_count
    steps = [_packed(_indices(clause), *tail) for clause, tail in paced(zip(clauses, tails))]
    yield from _table(f"{label}.definitions", definitions or [0], own + 1)
    yield from _table(f"{label}.atoms", [_packed(*_signed(atom)) for atom in paced(atoms)], 0)
    yield from _table(f"{label}.steps", steps, 0)
    mask = pack([1, *map(int, integer)], 1)
    yield f"noncomputable def {label} : Refutation :="
    yield f"  refutationOf {own + 1} {refutation.axiom_count} {mask:#x}"
    yield f"    {label}.definitions {label}.atoms {label}.steps"


def map_code(pi: Mapping[int, int], columns: int) -> int:
    """Return the digits that `move` in Forms.lean reads, the constant's first."""
    images = [pi.get(j, j) for j in range(columns)]
    return int(pack([0, *[2 * k + 2 if k >= 0 else 2 * ~k + 3 for k in images]], _MAP_BITS))


def _indices(indices: Sequence[int]) -> _Pairs:
    return [(0, index) for index in indices]


def _signed(form: Form) -> tuple[_Pairs, _Pairs]:
    return [(a, j + 1) for j, a in form if a > 0], [(-a, j + 1) for j, a in form if a < 0]


def _reason(reason: Reason, width: int, columns: int) -> list[_Pairs]:
    if isinstance(reason, Chain):
        return [[(reason.last, 0)], reason.hints]
    if isinstance(reason, Cancellation):
        return [[(reason.slack, 1), (width, 0)], reason.hints, reason.weights]
    if isinstance(reason, Definition):
        return [[(reason.column + 1, 2)]]
    if isinstance(reason, Invariance):
        codes = map_code(reason.map, columns)
        return [[(codes, 3), (width, 0)], _indices(reason.escape), _indices(reason.witnesses[::-1])]
    return [[(reason.source, 4), (width, 0)], [(reason.invariance, 0)]]


def _packed(*lists: _Pairs) -> int:
    data = mpz(0)
    for pairs in reversed(lists):
        wide = max([value for value, _ in pairs], default=0).bit_length()
        narrow = max([index for _, index in pairs], default=0).bit_length() or 1
        if max(len(pairs), wide + narrow) >= 2**20:
            raise BeyondLean("a number or a list in this proof is too long for Lean")
        body = pack([value << narrow | index for value, index in reversed(pairs)], wide + narrow)
        data = data << len(pairs) * (wide + narrow) | body
        data = data << _HEADER_BITS | narrow << 40 | wide + narrow << 20 | len(pairs)
    return int(data)


def _table(label: str, entries: Sequence[int], start: int) -> Iterator[str]:
    """Write a search tree in pieces, since Lean is slow on one long term."""
    level = [(start + k, f"(Table.leaf (nat_lit {data:#x}))") for k, data in enumerate(entries)]
    count = 0
    while len(level) > _LEAVES:
        pieces = [level[k : k + _LEAVES] for k in range(0, len(level), _LEAVES)]
        level = []
        for piece in pieces:
            count += 1
            yield f"noncomputable def {label}{count} : Table := {_tree(piece)}"
            level.append((piece[0][0], f"{label}{count}"))
    yield f"noncomputable def {label} : Table := {_tree(level)}"


def _tree(leaves: Sequence[tuple[int, str]]) -> str:
    if len(leaves) == 1:
        return leaves[0][1]
    low, high = leaves[: len(leaves) // 2], leaves[len(leaves) // 2 :]
    return f"(Table.node (nat_lit {high[0][0]}) {_tree(low)}\n  {_tree(high)})"
