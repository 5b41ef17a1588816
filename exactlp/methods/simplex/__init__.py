"""The primal and the dual simplex method, in exact arithmetic alone."""

from exactlp.methods.simplex.entry import dual_simplex, repair, simplex

__all__ = ["dual_simplex", "repair", "simplex"]
