"""Exact branch and cut. docs/explanation/integer.md describes it."""

from exactlp.mip.entry import (
    branch_and_cut,
    branch_and_cut_dual_simplex,
    branch_and_cut_simplex,
)

__all__ = ["branch_and_cut", "branch_and_cut_dual_simplex", "branch_and_cut_simplex"]
