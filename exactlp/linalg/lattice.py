"""Integer lattices: Hermite normal form and LLL reduction, both by FLINT."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from exactlp.pacing import checkpoint

Matrix = Sequence[Sequence[int]]

_PIECE = 5 * 10**7  # the dimension cubed times the bits of the volume: under half a second of LLL


class Coordinate(NamedTuple):
    """One vector of a reduced basis."""

    function: list[int]  # gives a lattice point's coordinate on it
    step: list[int]  # the vector, as multiples of the original ones
    bits: int  # of its largest entry


def unsolvable_direction(rows: Matrix, sides: Sequence[int]) -> list[int] | None:
    """If rows·x = sides has real solutions but no integer one, say why.

    The answer is an integer p such that p·x has one fractional value at every solution. With
    independent rows written as A = H·V, where H is square and in Hermite form and V is part of a
    unimodular matrix, the solutions are those of V·x = H⁻¹·sides.
    """
    from flint import fmpz_mat

    echelon, _, rank = fmpz_mat([list(row) for row in rows]).transpose().rref()
    independent = [next(i for i, a in enumerate(line) if a) for line in echelon.tolist()[:rank]]
    if not independent:
        return None
    a = fmpz_mat([list(rows[i]) for i in independent])
    h = fmpz_mat(a.transpose().hnf().tolist()[:rank]).transpose()
    values = h.solve(fmpz_mat([[sides[i]] for i in independent])).entries()
    for k, value in enumerate(values):
        if value.q != 1:
            return [int(entry.p) for entry in h.solve(a).tolist()[k]]
    return None


def reduced_coordinates(whole: Matrix, real: Matrix) -> list[Coordinate]:
    """Reduce the lattice of the `whole` vectors, as seen along the span of the `real` ones.

    Each vector is first extended by a unit vector of its own, which makes them independent. The
    longest reduced vector comes last.
    """
    from flint import fmpz_mat

    count = len(whole)
    vectors = [list(vector) for vector in whole]
    if real:
        c = fmpz_mat(_with_units(real))
        b = fmpz_mat([vector + [0] * len(real) for vector in vectors])
        shares, denominator = (c * c.transpose()).solve(c * b.transpose()).numer_denom()
        projected = b * denominator - shares.transpose() * c
        vectors = [[int(entry // denominator) for entry in row] for row in projected.tolist()]
    reduced = _lll(_with_units(vectors))
    inverse = fmpz_mat([row[-count:] for row in reduced]).inv().transpose().tolist()
    return [
        Coordinate(
            [int(entry.p) for entry in function],
            list(map(int, vector[-count:])),
            max(int(entry).bit_length() for entry in vector),
        )
        for function, vector in zip(inverse, reduced)
    ]


def _lll(vectors: Matrix) -> Matrix:
    """A call of FLINT cannot be stopped, so a hard basis is reduced a few more vectors at a time.

    That is the order in which LLL takes them anyway.
    """
    from flint import fmpz_mat

    count = len(vectors)
    sizes = sorted(max(map(int.bit_length, entries)) for entries in zip(*vectors))
    pieces = 1 + count**3 * sum(sizes[-count:]) // _PIECE
    # The first k vectors cost about k³, and piece p ends at the last k within its share.
    ends = {k**3 * pieces // count**3: k for k in range(1, count)} if pieces > 1 else {}
    reduced: Matrix = []
    for end in [*list(ends.values())[:-1], count]:
        checkpoint()
        reduced = fmpz_mat([*reduced, *vectors[len(reduced) : end]]).lll().tolist()
    return reduced


def _with_units(vectors: Matrix) -> list[list[int]]:
    return [
        [*vector, *[int(i == k) for i in range(len(vectors))]] for k, vector in enumerate(vectors)
    ]
