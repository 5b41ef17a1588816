"""Find a model's symmetries and use them. docs/explanation/combinatorial.md describes how.

A literal is `j` for column j, or `~j` for 1 minus that column. A symmetry permutes the literals.
"""

from exactlp.mip.symmetry.detection import Assumption, Symmetries, find_symmetries
from exactlp.mip.symmetry.group import Group

__all__ = ["Assumption", "Group", "Symmetries", "find_symmetries"]
