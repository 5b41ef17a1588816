"""Pricing rules by name. Only the rule in use is loaded."""

from __future__ import annotations

from typing import Any

from exactlp.methods.run import Run
from exactlp.methods.simplex.pricing.devex import Devex
from exactlp.methods.simplex.search import Rule, Ties
from exactlp.problem import Problem


def make_rule(
    problem: Problem, run: Run, pricing: Any = None, clusters: Any = None, ties: Ties | None = None
) -> Rule:
    return Devex(problem.column_count + problem.row_count)
