"""Optimisation over a separation oracle, and oracles for spanning trees and matchings."""

from exactlp.oracles.entry import Oracle, OracleResult, solve
from exactlp.oracles.graphs import Formulation, perfect_matching, spanning_tree

__all__ = ["Formulation", "Oracle", "OracleResult", "perfect_matching", "solve", "spanning_tree"]
