"""A method's run, step by step, drawn from its events alone; and pivots by hand."""

from exactlp.teaching.comparison import BitComparison, compare_bits
from exactlp.teaching.explanation import Explanation, explain
from exactlp.teaching.tableau import Tableau

__all__ = ["BitComparison", "Explanation", "Tableau", "compare_bits", "explain"]
