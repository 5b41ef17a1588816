"""CVXPY. An entry of a variable or a constraint goes by its owner's id and its index.

A maximum, a minimum or an absolute value gets a column of its own, which rows hold on one side of
each of its arguments. CVXPY's rules of convexity (DCP) ensure that the optimum stays the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.cvxpy_forms import CONSTANT, Expander, Form, combine, dense, entry_key
from exactlp.adapters.provenance import Affine, RowKey, object_array
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Stated, solver_number, status_from_words
from exactlp.modeling.intake import Intake
from exactlp.rational import ONE, Floats
from exactlp.vector import exact_sum

# A constraint's class -> the sides of its expression.
_SIDES = {
    "Equality": (0, 0),
    "Zero": (0, 0),
    "Inequality": (None, 0),
    "NonPos": (None, 0),
    "NonNeg": (0, None),
}
_REFUSED = ("complex", "imag", "hermitian", "PSD", "NSD")  # attributes of a variable


class CvxpyAdapter(Adapter):
    title = "CVXPY"

    def read(self) -> None:
        problem, draft = self.model, self.draft
        self._extrema: dict[Any, tuple[int, list[Form]]] = {}
        expander = Expander(draft.intake, self._extremum)
        for variable in problem.variables():
            self._read_variable(variable)
        for number, constraint in enumerate(problem.constraints, 1):
            name = getattr(constraint, "label", None) or f"c{number}"
            kind = type(constraint).__name__
            if kind not in _SIDES:
                raise self.refusal(f"a constraint of type {kind}", name)
            for index, form in np.ndenumerate(expander.forms(constraint.expr, name)):
                if (key := (constraint.id, index)) not in draft.rows:  # it may be listed twice
                    self._read_row(key, _indexed(name, index), form, *_SIDES[kind])
        goal = expander.forms(problem.objective.expr, "the objective").item()
        draft.set_objective(*_affine(goal), maximize=problem.objective.NAME == "maximize")
        if self._extrema and not problem.is_dcp():
            raise self.refusal("a maximum, a minimum or an absolute value that is not convex")

    def _read_row(self, key: Any, name: str, form: Form, lower: Any, upper: Any) -> None:
        terms, constant = _affine(form)
        if constant in (np.inf, -np.inf):  # as in x <= [1, inf]
            if (lower if constant < 0 else upper) is not None:
                raise InputError(f"{name} has an infinite side that no point can meet")
            lower, upper, constant = None, None, 0
        self.draft.add_row(key, name, terms, lower, upper, constant)

    def _read_variable(self, variable: Any) -> None:
        shape, has = variable.shape, variable.attributes
        for attribute in filter(has.get, _REFUSED):
            raise self.refusal(f"a variable that is {attribute}", variable.name())
        lower, upper = (
            np.broadcast_to(dense(getattr(bound, "value", bound)), shape)
            for bound in has.get("bounds") or (-np.inf, np.inf)
        )
        if has["nonneg"] or has["pos"]:
            lower = np.maximum(lower, 0)
        if has["nonpos"] or has["neg"]:
            upper = np.minimum(upper, 0)
        if has["diag"] or has.get("sparsity"):
            is_free = np.eye(shape[0]) if has["diag"] else _mask(shape, variable.sparse_idx)
            lower, upper = np.where(is_free, lower, 0), np.where(is_free, upper, 0)
        integer, binary = _mask(shape, has["integer"]), _mask(shape, has["boolean"])
        for index in _own_indices(variable):
            self.draft.add_column(
                entry_key(variable, index),
                _indexed(variable.name(), index),
                lower[index].item(),
                upper[index].item(),
                integer=integer[index],
                binary=binary[index],
            )

    def _extremum(self, atom: str, sign: int, forms: list[Form]) -> Form:
        """Return a new column that is at least (`sign` 1) or at most (-1) each of the forms."""
        key = (atom, len(self._extrema))
        name, column = f"{atom}{len(self._extrema) + 1}", {key: ONE}
        self.draft.add_column(key, name, None, None)
        self._extrema[key] = sign, forms
        for k, form in enumerate(forms):
            gap = combine([(sign, column), (-sign, form)])
            self._read_row((key, k), f"{name}[{k}]", gap, 0, None)
        return column

    def answer(self, report: Any) -> Reported:
        problem, text = self.model, self.model.status
        if text is None:
            raise self.unsolved("call its solve() first")
        status = Stated.STOPPED if text.endswith("inaccurate") else status_from_words(text)
        said = Reported(status, text, solver=getattr(problem.solver_stats, "solver_name", ""))
        if text not in ("optimal", "optimal_inaccurate", "user_limit"):
            return said
        values: dict[Any, mpq] = {CONSTANT: ONE}
        for variable in problem.variables():
            is_sparse = variable.attributes.get("sparsity")
            value = variable.value_sparse if is_sparse else variable.value
            if value is None:
                raise self.unsolved(f"{variable.name()} has no value, so call its solve() again")
            entries = dense(value).reshape(variable.shape)
            for index in _own_indices(variable):
                values[entry_key(variable, index)] = solver_number(variable.name(), entries[index])
        for key, (sign, forms) in self._extrema.items():
            levels = [exact_sum([a * values[k] for k, a in form.items()]) for form in forms]
            values[key] = max(levels) if sign > 0 else min(levels)
        said.values, said.objective = values, problem.value
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if type(thing).__name__ in _SIDES:
            return object_array(
                [RowKey((thing.id, k)) for k in np.ndindex(thing.shape)], thing.shape
            )
        if not hasattr(thing, "is_affine") or not hasattr(thing, "shape") or not thing.is_affine():
            return None
        forms = Expander(Intake(floats, warnings=0)).forms(thing, "the expression")
        return object_array(map(_affine, forms.flat), thing.shape)


def _affine(form: Form) -> Affine:
    return Affine([term for term in form.items() if term[0] != CONSTANT], form.get(CONSTANT, 0))


def _own_indices(variable: Any) -> Iterator[tuple[int, ...]]:
    """A symmetric matrix has one column for each pair of mirrored entries."""
    return (index for index in np.ndindex(variable.shape) if entry_key(variable, index)[1] == index)


def _mask(shape: tuple[int, ...], chosen: Any) -> Any:
    """An attribute holds for no entry, for all, or for those at a list of indices for each axis."""
    if isinstance(chosen, bool):
        return np.full(shape, chosen)
    mask = np.zeros(shape or (1,), dtype=bool)
    mask[tuple(chosen)] = True
    return mask.reshape(shape)


def _indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name
