"""Clarkson's sampling, which spares Seidel's algorithm nearly all of a long list of rows.

The optimum of n·√m random inequalities out of m violates about √m of the others. These join the
sample, which is then solved again. Each such round brings in a member of the final basis, so
there are at most n + 1 scans of the whole list. A small sample is solved by inserting its most
violated inequality until there is none; no inequality is inserted twice.

Source: K. Clarkson, "Las Vegas algorithms for linear and integer programming when the dimension
is small" (1995).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from operator import mul
from random import Random

from exactlp.linalg.dense import dot
from exactlp.methods.seidel.incremental import Incremental
from exactlp.methods.seidel.ledger import Ledger
from exactlp.run import Run

_ROWS_PER_CHECKPOINT = 512


class Sampler:
    """Chooses which inequalities an `Incremental` inserts."""

    def __init__(self, search: Incremental, run: Run, ledger: Ledger) -> None:
        self._search, self._run, self._ledger = search, run, ledger
        self._random = Random(run.seed)
        self._dimension = max(1, len(search.optimum.directions))

    def satisfy(self, pool: Sequence[int]) -> None:
        """Insert inequalities of the pool until the optimum meets them all."""
        size = self._dimension * isqrt(len(pool))
        if 3 * size >= len(pool):
            while violated := self._violated(pool):
                self._search.insert(max(violated, key=self._depth))
            return
        sample = self._random.sample(pool, size)
        while True:
            self.satisfy(sample)
            violated = self._violated(pool)
            self._ledger.scan(len(pool), len(violated))
            if not violated:
                return
            # The cap keeps the sample smaller than its pool. An unlucky round that passes it
            # starts afresh, from an optimum that is strictly nearer to the last.
            sample += violated
            if 2 * len(sample) > len(pool):
                sample = [self._random.choice(violated), *self._random.sample(pool, size)]

    def _violated(self, pool: Sequence[int]) -> list[int]:
        rows, optimum = self._search.rows, self._search.optimum
        leading = optimum.leading
        violated = []
        for start in range(0, len(pool), _ROWS_PER_CHECKPOINT):
            self._run.checkpoint()
            part = pool[start : start + _ROWS_PER_CHECKPOINT]
            violated += [
                k
                for k in part
                if (excess := sum(map(mul, rows[k], leading))) > 0
                or (not excess and optimum.violates(rows[k], self._run.checkpoint))
            ]
        return violated

    def _depth(self, k: int) -> int:
        """Roughly how far the optimum lies outside, whatever the scale of the row."""
        row = self._search.rows[k]
        excess: int = dot(row, self._search.optimum.leading)
        return (excess << 64) // (sum(map(abs, row[:-1])) or 1)
