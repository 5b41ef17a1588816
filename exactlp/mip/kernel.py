"""The parts that every technique of one search works on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from exactlp.mip.domain import Domain
from exactlp.mip.objective import Objective
from exactlp.mip.parameters import Parameters
from exactlp.mip.proof.log import ProofLog
from exactlp.mip.reporter import Reporter
from exactlp.mip.rows import Rows, Terms
from exactlp.mip.safe_bound import ExactDuals
from exactlp.mip.tree import Tree
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import Close


class Kernel:
    """A technique reads `rows` and `domain`, and changes them only through `log`."""

    def __init__(
        self,
        problem: Problem,
        parameters: Parameters,
        reporter: Reporter,
        directions: Sequence[Terms] = (),
    ) -> None:
        self.problem, self.parameters = problem, parameters
        self.reporter, self.run = reporter, reporter.run
        self.rows = Rows(problem, directions)
        self.domain = Domain(problem, len(directions))
        self.objective = Objective(problem, self.rows)
        self.tree = Tree(self.rows, self.domain, self.objective)
        self.log = ProofLog(self.tree, self.rows, self.domain)
        self.linearised: dict[str, list[int]] = {}  # the big-M rows that replace each indicator

    @property
    def is_closed(self) -> bool:
        """Whether the current node is."""
        return self.tree.is_closed(self.tree.current)

    def exact_duals(self, step: Close) -> ExactDuals:
        return ExactDuals(self.rows, self.domain, self.objective, step)

    def binding_signs(self, row_id: int) -> list[int]:
        """Return the row's sides that the columns' bounds do not already imply."""
        row, binding = self.rows[row_id], []
        for sign, side in row.sides():
            most, unlimited = self.domain.maximum(row.terms(-sign))
            if unlimited or -most < side:
                binding.append(sign)
        return binding

    def needed_rows(self, row_ids: Iterable[int]) -> list[int]:
        """At the root, drop the fixed columns, and return the rows that still say something."""
        row_ids = list(row_ids)
        self.rows.drop_fixed_columns(row_ids, self.domain)
        self.objective.drop_fixed_columns(self.domain)
        return list(filter(self.binding_signs, paced(row_ids)))
