"""Models of one row over binary columns: bounds by counting items, and dynamic programming."""

from exactlp.mip.knapsack.prover import knapsack_prover

__all__ = ["knapsack_prover"]
