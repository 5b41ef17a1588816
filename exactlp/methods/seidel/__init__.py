"""Seidel's randomised incremental algorithm, for few variables and many rows."""

from exactlp.methods.seidel.method import seidel

__all__ = ["seidel"]
