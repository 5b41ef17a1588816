"""Pivots by hand. The basis, its prices and its ratio test are the named simplex method's."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactlp.adapters import any_problem
from exactlp.analysis.duality import linear_program
from exactlp.basis import Basis, Place
from exactlp.certificate import Certificate, Infeasible, Outcome, Status, Unbounded, Unknown
from exactlp.errors import InputError, NotAvailable
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.pricing import make_rule
from exactlp.methods.simplex.primal import PrimalSearch
from exactlp.methods.simplex.trace import snapshot
from exactlp.methods.simplex.vertex import AT_UPPER, FREE, MAY_FALL, MAY_RISE, Vertex
from exactlp.problem import Problem
from exactlp.rational import format_short, to_fraction
from exactlp.result import Result, Statistics, Values
from exactlp.run import Run
from exactlp.solver import run_checked
from exactlp.teaching.bit_lengths import longest, vertex_bit_bound
from exactlp.teaching.document import Block, listed, number, spell
from exactlp.teaching.notation import (
    LARGEST_TABLEAU,
    Layout,
    Notation,
    checked_layout,
    slack_letter,
)
from exactlp.teaching.output.fragment import html_fragment
from exactlp.teaching.output.latex import latex_fragment
from exactlp.teaching.output.terminal import terminal_fragment
from exactlp.text import clipped, counted, suggestion

if TYPE_CHECKING:
    from exactlp.modeling import Model


class Tableau:
    """A simplex tableau that never changes: `pivot` returns the next one.

    A row's name stands for its slack. If a column has the same name, the slack is `s[name]`.

    Args:
        model: an LP. The first basis is that of the slacks, feasible or not.
        style: "tableau", or "dictionary" for Chvátal's layout.
        relax: take the LP relaxation.

    Attributes:
        problem: the LP.
        previous: the tableau before the last pivot, or `None`.
        pivots: how many pivots led here.
    """

    def __init__(
        self, model: Model | Problem, *, style: Layout = "tableau", relax: bool = False
    ) -> None:
        self._model = any_problem(model)
        self.problem = problem = linear_program(self._model, "a tableau", relax)
        self._notation = Notation(problem, checked_layout(style))
        if self._notation.entries > LARGEST_TABLEAU:
            raise InputError(
                f"this model's tableau has {self._notation.entries:,} entries, "
                f"and one for pivots by hand may have {LARGEST_TABLEAU:,}"
            )
        s = self._letter = slack_letter(problem)
        slacks = [f"{s}[{r}]" if r in problem.column_index else r for r in problem.row_names]
        self._names = (*problem.column_names, *slacks)
        self.previous: Tableau | None = None
        self.pivots = 0
        self._title, self._remarks = "The slack basis", list[str]()
        # The bases since the point last moved. Once one has come back, hints follow Bland's rule.
        self._stalled: tuple[bytes, ...] = ()
        self._has_cycled = False
        self._settle(Vertex(problem, Run(), None))

    def _settle(self, vertex: Vertex) -> None:
        """Price a basis. The vertex is not moved afterwards, so tableaux share no state."""
        self._vertex, self._excesses = vertex, vertex.infeasibility_costs()
        rule = make_rule(self.problem, vertex_run := Run(), "dantzig")
        self._search = search = PrimalSearch(vertex, vertex_run, rule, rule.ties, True)
        search.textbook, search.phase = True, 1 if self._excesses else 2
        search.prices = Prices(vertex, self._excesses or vertex.costs)
        self._snapshot = snapshot(search)
        self._rates = {j: abs(search.prices.value(j)) for j in sorted(search.violations())}
        vars(self).pop("result", None)

    @property
    def objective(self) -> Fraction:
        """The objective at this basis's point, feasible or not."""
        return to_fraction(self._snapshot.objective)

    @property
    def values(self) -> Values:
        """The point, by column."""
        return Values("column", self.problem, self._vertex.point())

    @property
    def basic(self) -> dict[str, Fraction]:
        """The basic variables and their values, in the order of the tableau's rows."""
        return {self._names[j]: to_fraction(self._value(j)) for j in self._vertex.basic}

    @property
    def rows(self) -> dict[str, dict[str, Fraction]]:
        """The entries, by basic variable and then by variable."""
        entry, names = self._notation.entry, self._names
        return {
            names[i]: {
                name: to_fraction(entry(self._snapshot, p, j)) for j, name in enumerate(names)
            }
            for p, i in enumerate(self._vertex.basic)
        }

    @property
    def reduced_costs(self) -> dict[str, Fraction]:
        """The objective's change per unit of each variable."""
        costs, sign = self._snapshot.tableau.reduced_costs, self._notation.sign
        return {name: to_fraction(costs[j] * sign(j)) for j, name in enumerate(self._names)}

    @property
    def feasible(self) -> bool:
        return not self._excesses and self.status is not Status.INFEASIBLE

    @property
    def broken(self) -> dict[str, Fraction]:
        """The basic variables that are outside their bounds, with their values."""
        return {self._names[j]: to_fraction(self._value(j)) for j in self._excesses}

    @property
    def candidates(self) -> dict[str, Fraction]:
        """What each improving variable gains per unit. If some are `broken`: what it mends."""
        return {self._names[j]: to_fraction(rate) for j, rate in self._rates.items()}

    def ratios(self, entering: Any) -> dict[str, Fraction]:
        """Return how far a nonbasic variable can move until each variable meets a bound."""
        j = self._nonbasic(entering)
        stops = self._notation.stops(self._snapshot, j, self._is_rising(j))
        return {self._names[i]: to_fraction(length) for i, (length, _) in stops.items()}

    @property
    def hint(self) -> tuple[str, str] | None:
        """The next pivot by Dantzig's rule, or Bland's after a cycle. `None` at the end."""
        if self.status is not Status.UNKNOWN:
            return None
        j = min(self._rates) if self._has_cycled else max(self._rates, key=self._rates.__getitem__)
        return self._names[j], self._names[self._leaving_for(j)]

    @property
    def bits(self) -> int:
        """The length of the longest numerator or denominator, the objective's constant aside."""
        tableau, values = self._snapshot.tableau, map(self._value, range(self._vertex.size))
        gain = self._snapshot.objective - self.problem.constant
        return max(map(longest, (*tableau.rows, tableau.reduced_costs, [gain, *values])))

    @cached_property
    def bit_bound(self) -> int:
        """What `bits` cannot pass at any basis, by Cramer's rule and Hadamard's inequality."""
        return vertex_bit_bound(self.problem)

    @property
    def status(self) -> Status:
        """What this tableau proves: `unknown` until the end."""
        return self.result.status

    @cached_property
    def result(self) -> Result:
        """The checked answer, as from `solve`."""
        outcome = run_checked(self.problem, Run(), self._outcome)
        relaxed = self.problem is not self._model
        certificate = Certificate.of(self._model, outcome, relaxed=relaxed)
        return Result(self._model, certificate, "simplex", Statistics({"iterations": self.pivots}))

    @property
    def certificate(self) -> Certificate:
        """The proof of the status. Before the end this raises `NotAvailable`."""
        if self.status is Status.UNKNOWN:
            raise NotAvailable("this tableau proves nothing yet: `hint` gives a next pivot")
        return self.result.certificate

    def pivot(self, entering: Any = None, leaving: Any = None) -> Tableau:
        """Return the tableau after an exchange, which may be a bad one: its text says what broke.

        Without `leaving` the ratio test chooses, and without `entering` the `hint` does.
        A variable with two bounds goes to its other one if it is named twice.
        """
        if entering is None:
            if leaving is not None or self.hint is None:
                cause = "needs an entering variable" if self.hint else "has nothing left to choose"
                raise InputError(f"pivot() {cause}; the status is {self.status}")
            entering, leaving = self.hint
        j = self._nonbasic(entering)
        i = self._leaving_for(j) if leaving is None else self._position(leaving)
        places, n = list(self._snapshot.places), self.problem.column_count
        places[j] = Place.BASIC
        places[i] = self._resting_place(j, i)
        vertex = Vertex(self.problem, Run(), Basis.of(self.problem, (*places[:n],), (*places[n:],)))
        vertex.order_rows([j if k == i else k for k in self._vertex.basic])
        after = copy.copy(self)
        after._settle(vertex)
        after.previous, after.pivots = self, self.pivots + 1
        is_still = vertex.values == self._vertex.values
        after._stalled = (*self._stalled, bytes(self._vertex.states)) if is_still else ()
        after._has_cycled = is_still and (
            self._has_cycled or bytes(vertex.states) in after._stalled
        )
        name = self._notation.name
        change = "moves to its other bound" if i == j else f"enters, {name(i)} leaves"
        after._title = f"Pivot {after.pivots:,}: {name(j)} {change}"
        after._remarks = list(self._judge(after, j))
        return after

    def latex(self) -> str:
        """Return the text as LaTeX to paste into a document that loads amsmath."""
        return latex_fragment(self._title, list(self._blocks()))

    _repr_latex_ = latex

    def _repr_html_(self) -> str:
        return html_fragment(self._title, list(self._blocks()))

    def __str__(self) -> str:
        return terminal_fragment(self._title, list(self._blocks()))

    def __repr__(self) -> str:
        state = str(self.status)
        if self.status is Status.UNKNOWN:
            state = "feasible" if self.feasible else "not feasible"
        objective = format_short(self._snapshot.objective)
        return f"<Tableau after {counted(self.pivots, 'pivot')}: {state}, objective {objective}>"

    def describe_ratios(self, entering: Any) -> str:
        """Return the ratio test for a nonbasic variable, in words."""
        j = self._nonbasic(entering)
        return spell(self._notation.ratio_test(self._snapshot, j, self._is_rising(j)))

    def _value(self, j: int) -> mpq:
        return self._notation.shown(j, self._vertex.values[j])

    def _position(self, key: Any) -> int:
        """Find a variable by its name, or from a model's variable or row."""
        problem, name = self.problem, getattr(key, "name", key)
        if not isinstance(name, str):
            raise InputError(f"expected the name of a column or a row, not {clipped(repr(key))}")
        is_row = hasattr(key, "position_in") and not hasattr(key, "evaluate")
        if name in problem.column_index and not is_row:
            return problem.column_index[name]
        opening = f"{self._letter}["
        is_slack = name.startswith(opening) and name.endswith("]")
        for row in (name, name[len(opening) : -1] if is_slack else name):
            if row in problem.row_index:
                return problem.column_count + problem.row_index[row]
        known = [*self._names, *(f"{opening}{row}]" for row in problem.row_names)]
        hint = suggestion(name, known) or f"; it has {self._listed(range(self._vertex.size))}"
        raise InputError(f"the model has no column or row named '{clipped(name)}'{hint}")

    def _nonbasic(self, key: Any) -> int:
        j = self._position(key)
        if j in self._vertex.row_of:
            others = [k for k in range(self._vertex.size) if k not in self._vertex.row_of]
            raise InputError(
                f"{self._listed([j])} is basic already, so it cannot enter; "
                f"the nonbasic variables are {self._listed(others) or 'none'}"
            )
        return j

    def _listed(self, variables: Any) -> str:
        return spell(listed(map(self._notation.name, variables), len(variables)))

    def _is_rising(self, j: int) -> bool:
        """A variable moves away from its bound, and a free one moves downhill."""
        if self._vertex.states[j] == FREE:
            return bool(self._search.prices.numerator(j) <= 0)
        if self._vertex.states[j]:
            return self._vertex.states[j] != AT_UPPER
        return self._notation.sign(j) > 0

    def _blocker(self, j: int) -> int | None:
        length, i = self._search.ratio_test(j, self._is_rising(j), self._search.edge(j))
        return None if length is None else j if i is None else i

    def _leaving_for(self, j: int) -> int:
        if (i := self._blocker(j)) is None:
            raise InputError(f"nothing stops {self._listed([j])}, so name the variable to leave")
        return i

    def _resting_place(self, j: int, i: int) -> Place:
        """Where i goes when j replaces it: to the bound that it meets, or else the nearest."""
        vertex, entering, leaving = self._vertex, self._listed([j]), self._listed([i])
        if stop := self._notation.stops(self._snapshot, j, self._is_rising(j)).get(i):
            return stop[1]
        if i not in vertex.row_of:
            raise InputError(
                f"{leaving} is not basic, so it cannot leave; "
                f"the basic variables are {self._listed(vertex.basic) or 'none'}"
            )
        if not self._snapshot.tableau.rows[vertex.row_of[i]][j]:
            raise InputError(f"the row of {leaving} has 0 under {entering}, and 0 is no pivot")
        return Place.UPPER if vertex.excess(i) > 0 else Place.LOWER

    def _judge(self, after: Tableau, j: int) -> Iterator[str]:
        """Say what a pivot on j has done."""
        name, old, new = self._notation.name, self._snapshot, after._snapshot
        if newly := [i for i in after._excesses if i not in self._excesses]:
            yield f"This pivot broke feasibility: {after._faults(newly)}."
            yield self._notation.ratio_test(old, j, self._is_rising(j))
        loss = (new.objective - old.objective) * self.problem.sense.sign
        if loss > 0 and not self._excesses:
            yield (
                f"The objective got worse, from {number(old.objective)} to {number(new.objective)}"
                + (f": {name(j)} was no candidate." if j not in self._rates else ".")
            )
        if after._stalled:
            yield "The pivot is degenerate: the point has not moved."
        if (states := bytes(after._vertex.states)) in after._stalled:
            period = after._stalled[::-1].index(states) + 1
            yield f"This basis has come back after {counted(period, 'pivot')}: the pivots cycle."

    def _faults(self, variables: list[int]) -> str:
        def fault(j: int) -> str:
            excess, value = self._vertex.excess(j) * self._notation.sign(j), self._value(j)
            side = "above" if excess > 0 else "below"
            return f"{self._notation.name(j)} = {number(value)} is {side} {number(value - excess)}"

        return listed(map(fault, variables), len(variables))

    def _outcome(self) -> Outcome:
        vertex, search = self._vertex, self._search
        if self._excesses:
            # All infeasibilities together, as in phase 1, or one row, as in the dual method.
            for costs in (self._excesses, *({i: c} for i, c in self._excesses.items())):
                rates = Prices(vertex, costs).all()[0].items()
                if not any(vertex.states[j] & (MAY_RISE if d < 0 else MAY_FALL) for j, d in rates):
                    return Infeasible(vertex.multipliers(costs), basis=vertex.basis())
            return Unknown("the basis is not feasible", basis=vertex.basis())
        if not self._rates:
            return vertex.as_optimum()
        if (j := self._unblocked()) is not None:
            return Unbounded(vertex.point(), search.ray(j), basis=vertex.basis())
        reason = "a variable can still improve"
        return Unknown(reason, vertex.objective(), vertex.point(), basis=vertex.basis())

    def _unblocked(self) -> int | None:
        return next((j for j in self._rates if self._blocker(j) is None), None)

    def _blocks(self) -> Iterator[Block]:
        notation, is_broken = self._notation, bool(self._excesses)
        yield from self._remarks
        best = max(self._rates, key=self._rates.__getitem__, default=None)
        yield from notation.blocks(self._snapshot, None, best, infeasibility=is_broken)
        if is_broken:
            yield f"Not feasible: {self._faults(list(self._excesses))}."
        if self.status is Status.OPTIMAL:
            yield f"Optimal: nothing improves on {number(self._snapshot.objective)}."
        elif self.status is Status.INFEASIBLE:
            yield "Infeasible: no pivot can bring every variable within its bounds."
        elif self.status is Status.UNBOUNDED:
            free = notation.name(self._unblocked() or 0)
            yield f"Unbounded: {free} improves the objective, and nothing stops it."
        else:
            goal = "Lowering the infeasibility" if is_broken else "Improving"
            yield f"{goal}, per unit: {notation.rates(self._rates)}."
        yield f"Longest number: {counted(self.bits, 'bit')}. Proven bound: {self.bit_bound:,}."
