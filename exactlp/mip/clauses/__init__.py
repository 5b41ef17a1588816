"""Clause learning: encode a model for a SAT solver, and restate its proof. See docs/clauses.md."""

from exactlp.mip.clauses.prover import clause_prover

__all__ = ["clause_prover"]
