"""Steepest edge: the greatest violation per unit of distance along the edge, with exact weights.

Invariant: squares[j] = 1 + ‖edge j‖². The weights are computed once. A pivot subtracts r times
the chosen edge q from edge j, so its weight becomes squares[j] - 2r·(edge j · edge q) +
r²·squares[q].

Sources: Goldfarb and Reid (1977); Forrest and Goldfarb (1992).
"""

from __future__ import annotations

from gmpy2 import mpq

from exactlp.methods.simplex.search import Exchange, PricingRule, SimplexSearch
from exactlp.methods.simplex.vertex import FIXED
from exactlp.rational import ONE


class SteepestEdge(PricingRule):
    name = "steepest-edge"
    weights = True
    ties = "pivot"

    def __init__(self) -> None:
        self.squares: dict[int, mpq] = {}

    def choose(self, search: SimplexSearch) -> int | None:
        violations, squares = search.violations(), self.squares
        if violations and not squares:
            for j, state in enumerate(search.vertex.states):
                if state != FIXED and search.may_be_chosen(j):
                    search.run.checkpoint()
                    squares[j] = sum([entry * entry for entry in search.edge(j).values()], ONE)
        # Compared as integers, since reducing each quotient would cost a long gcd.
        chosen, best_top, best_bottom = None, 0, 1
        for j in sorted(violations):
            top = violations[j].numerator ** 2 * squares[j].denominator
            bottom = violations[j].denominator ** 2 * squares[j].numerator
            if top * best_bottom > best_top * bottom:
                chosen, best_top, best_bottom = j, top, bottom
        return chosen

    def pivoted(self, search: SimplexSearch, exchange: Exchange) -> None:
        chosen, blocking, scaled_edge, scale, across = exchange
        edge = {i: mpq(entry) / scale for i, entry in scaled_edge.items()}
        products = search.edge_products(edge)
        squares, pivot = self.squares, mpq(across[chosen])
        own = squares.pop(chosen)
        for j, entry in across.items():
            if j in squares:
                search.run.checkpoint()
                ratio = entry / pivot
                squares[j] += ratio * (ratio * own - 2 * products.get(j, 0))
        squares[blocking] = own / edge[blocking] ** 2
