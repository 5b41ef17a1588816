"""Encode a model for a SAT solver, and restate its proof (docs/explanation/combinatorial.md)."""

from exactlp.mip.clauses.prover import clause_prover

__all__ = ["clause_prover"]
