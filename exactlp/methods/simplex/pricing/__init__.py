"""Pricing rules by name. Only the rule in use is loaded."""

from __future__ import annotations

from typing import Any

from exactlp.errors import InputError
from exactlp.methods.simplex.search import PricingRule
from exactlp.problem import Problem
from exactlp.run import Run
from exactlp.text import clipped

RULES = (
    "bland",
    "first",
    "dantzig",
    "partial",
    "multiple",
    "sectional",
    "steepest-edge",
    "devex",
    "dynamic-scaling",
    "cyclic",
    "lrc",
    "one-per-cluster",
)
_WITH_CLUSTERS = ("partial", "multiple", "sectional", "dynamic-scaling", "one-per-cluster")


def make_rule(problem: Problem, run: Run, pricing: Any = None, clusters: Any = None) -> PricingRule:
    """Return a fresh rule for one run: the default, a named one, or the user's own."""
    is_named = isinstance(pricing, str)
    is_general = is_named and pricing.partition(":")[0] == "simpri"
    if is_named and not is_general and pricing not in RULES:
        raise InputError(
            f"unknown pricing rule '{clipped(pricing)}'; "
            f"choose from {', '.join(RULES)}, simpri:K,P,R"
        )
    if clusters is not None and not (is_general or (is_named and pricing in _WITH_CLUSTERS)):
        raise InputError(
            f"clusters need a pricing rule that scans them: {', '.join(_WITH_CLUSTERS)}, "
            "or simpri:K,P,R"
        )
    if pricing is None or (is_named and pricing == "devex"):
        from exactlp.methods.simplex.pricing.devex import Devex

        return Devex(problem.column_count + problem.row_count)
    if not is_named:
        from exactlp.methods.simplex.pricing.own import OwnRule

        return OwnRule(pricing)
    if pricing == "steepest-edge":
        from exactlp.methods.simplex.pricing.steepest_edge import SteepestEdge

        return SteepestEdge()
    from exactlp.methods.simplex.pricing import settings

    if is_general:
        return settings.general(problem, run, pricing, clusters)
    return settings.special_case(problem, run, pricing, clusters)
