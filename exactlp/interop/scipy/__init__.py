"""`linprog` and `milp` with SciPy's arguments and results, in exact arithmetic.

SciPy itself is never imported: its matrices, `Bounds` and `LinearConstraint` are known by their
attributes.
"""

from exactlp.interop.scipy.functions import linprog, milp
from exactlp.interop.scipy.results import LinprogResult, MilpResult

__all__ = ["LinprogResult", "MilpResult", "linprog", "milp"]
