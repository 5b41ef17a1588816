"""A user's pricing rule. It sees a read-only view in `Fraction`s, and its choices are verified."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.methods.simplex.search import Exchange, PricingRule, SimplexSearch
from exactlp.rational import to_fraction
from exactlp.text import clipped


class NextPivot(NamedTuple):
    """The pivot that is about to be made."""

    entering: int
    leaving: int


class PricingView:
    """Variables are numbered with the columns first, then the rows' activities.

    The primal method chooses a nonbasic variable to enter, and a violation is the size of a
    reduced cost of the wrong sign. The dual method chooses a basic variable to leave, and a
    violation is its distance from its bounds.
    """

    def __init__(self, search: SimplexSearch) -> None:
        self._search = search
        problem = search.vertex.problem
        self.names = problem.column_names + problem.row_names

    @property
    def phase(self) -> int:
        return self._search.phase

    def candidates(self) -> dict[int, Fraction]:
        """Price everything, and return the positive violations in order of variable."""
        violations = self._search.violations()
        scale = self._search.violation_scale()
        return {j: to_fraction(mpq(violations[j]) / scale) for j in sorted(violations)}

    def violation(self, j: int) -> Fraction:
        """Price one variable. 0 means that it is no candidate."""
        size = self._search.violation(self._variable(j))
        return to_fraction(mpq(size) / self._search.violation_scale())

    def value(self, j: int) -> Fraction:
        return to_fraction(self._search.vertex.values[self._variable(j)])

    def edge(self, j: int) -> dict[int, Fraction]:
        """Return the non-zeros of a candidate's tableau column, or in the dual method its row."""
        return {i: to_fraction(entry) for i, entry in self._search.edge(self._candidate(j)).items()}

    def gain(self, j: int) -> Fraction | None:
        """Return the improvement if this candidate is chosen, or None if it has no end."""
        gain = self._search.gain(self._candidate(j))
        return None if gain is None else to_fraction(gain)

    def _variable(self, j: Any) -> int:
        if not hasattr(j, "__index__") or not 0 <= j < len(self.names):
            raise InputError(
                f"the pricing rule gave {clipped(repr(j))}, "
                f"but variables are numbered from 0 to {len(self.names) - 1}"
            )
        return operator.index(j)

    def _candidate(self, j: Any) -> int:
        search, priced = self._search, self._search.priced
        variable = self._variable(j)
        if not search.violation(variable):
            raise InputError(
                f"the pricing rule gave variable {variable} ('{clipped(self.names[variable])}'), "
                "which is not a candidate"
            )
        search.priced = priced
        return variable


class OwnRule(PricingRule):
    """Wraps a function `choose(view)`, or an object with that method and perhaps `pivoted`."""

    def __init__(self, rule: Any) -> None:
        self._choose = getattr(rule, "choose", rule)
        if isinstance(rule, type) or not callable(self._choose):
            raise InputError(
                "pricing takes a rule's name, a function choose(view), or an object with such a "
                f"method, not {clipped(repr(rule))}"
            )
        self._pivoted = getattr(rule, "pivoted", None)
        self.name = getattr(rule, "__name__", type(rule).__name__)
        self._view: PricingView | None = None

    def choose(self, search: SimplexSearch) -> int | None:
        self._view = self._view or PricingView(search)
        chosen = self._choose(self._view)
        if chosen is not None:
            return self._view._candidate(chosen)
        priced = search.priced
        if missed := search.violations():
            name = clipped(self._view.names[min(missed)])
            raise InputError(f"the pricing rule chose nothing, although '{name}' is a candidate")
        search.priced = priced
        return None

    def pivoted(self, search: SimplexSearch, exchange: Exchange) -> None:
        if self._pivoted is not None:
            pair = exchange.chosen, exchange.blocking
            self._pivoted(
                self._view, NextPivot(*(pair if search.method == "simplex" else pair[::-1]))
            )
