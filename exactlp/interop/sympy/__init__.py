"""Linear programs and proofs of linear inequalities, from SymPy's expressions and relations."""

from exactlp.interop.sympy.optimize import Optimum, lpmax, lpmin
from exactlp.interop.sympy.proving import Derivation, prove

__all__ = ["Derivation", "Optimum", "lpmax", "lpmin", "prove"]
