"""Choose the split of a node. The first rule in the table that has an opinion decides."""

from __future__ import annotations

from collections.abc import Callable

from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.branching.directions import DirectionRule
from exactlp.mip.branching.reliability import Pseudocosts
from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.symmetry.orbital import OrbitalRule

# A rule returns the half that the proof assumes.
BranchingRule = Callable[[Candidates], Change | None]


class Branching:
    """`leading` lattice directions are branched on before any column, and the rest after all."""

    def __init__(self, kernel: Kernel, leading: int = 0) -> None:
        self.pseudocosts = Pseudocosts(kernel)
        self.orbital = OrbitalRule(kernel, self.pseudocosts)
        self._rules: tuple[BranchingRule, ...] = (
            DirectionRule(kernel, leading, self.pseudocosts.choose).choose,
            self.orbital.choose,
            self.pseudocosts.choose,
        )

    def choose(self, candidates: Candidates) -> Change:
        return next(half for rule in self._rules if (half := rule(candidates)) is not None)
