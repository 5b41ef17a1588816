"""Expand a CVXPY expression into an array of linear forms, in exact arithmetic.

CVXPY's own compiler works in doubles, so `x / 3` would reach us as 0.3333333333333333.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.modeling.intake import Intake
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped

# Coefficients by the keys of columns, and the constant term under `CONSTANT`. Never changed.
Form = dict[Any, Any]
CONSTANT = "constant"

# Atoms that only move entries about, or leave them as they are.
_MOVING = {
    *("special_index", "reshape", "transpose", "Promote", "broadcast_to", "upper_tri"),
    *("Hstack", "Vstack", "Concatenate", "diag_vec", "diag_mat", "real", "conj", "Wrap"),
}
# Atoms that are linear in their one variable argument, and do no arithmetic on a unit vector.
_PROBED = {"MulExpression", "kron", "conv", "convolve", "Trace", "trace", "cumsum"}
# Atoms that are the greatest (1) or the least (-1) of some entries.
_EXTREMA = {"abs": 1, "norm1": 1, "norm_inf": 1, "max": 1, "maximum": 1, "min": -1, "minimum": -1}


class Expander:
    """`extremum(atom, sign, forms)` supplies the form that stands for a maximum or a minimum."""

    def __init__(
        self, intake: Intake, extremum: Callable[[str, int, list[Form]], Form] | None = None
    ) -> None:
        self._intake, self._extremum = intake, extremum
        self._known: dict[int, tuple[Any, Any]] = {}  # by id: an expression and its forms
        self._owner = ""

    def forms(self, expression: Any, owner: str) -> Any:
        """Return an array of forms in the expression's shape. Errors name `owner`."""
        self._owner = clipped(owner)
        return self._expand(expression)

    def _expand(self, expression: Any) -> Any:
        if id(expression) not in self._known:
            forms = np.fromiter(self._entries(expression), dtype=object)
            self._known[id(expression)] = expression, forms.reshape(expression.shape)
        return self._known[id(expression)][1]

    def _entries(self, e: Any) -> Iterable[Form]:
        """Return the expression's forms, row by row."""
        kind, kinds = type(e).__name__, {base.__name__ for base in type(e).__mro__}
        if "Variable" in kinds:
            return [{entry_key(e, index): ONE} for index in np.ndindex(e.shape)]
        if kind == "index":  # a model may take x[i] for every i, so this must not visit all of x
            return list(np.asarray(e.numeric([self._expand(e.args[0])])).flat)
        if kinds & _MOVING:
            return self._moved(e)
        if kind in ("AddExpression", "NegExpression"):
            sign = 1 if kind == "AddExpression" else -1
            return [combine([(sign, form) for form in forms]) for forms in self._aligned(e)]
        if kind == "Sum":
            return [combine([(1, form) for form in forms]) for forms in self._along_axis(e)]
        if kind in ("multiply", "DivExpression"):
            return [self._product(e, kind, *pair) for pair in self._aligned(e)]
        if not e.variables():
            return [{CONSTANT: self._number(value)} for value in dense(self._value(e)).flat]
        if kind in _EXTREMA and self._extremum is not None:
            return self._extrema(e, kind, self._extremum)
        if kind in _PROBED and sum(bool(argument.variables()) for argument in e.args) == 1:
            is_matrix_product = kind == "MulExpression" and {a.ndim for a in e.args} <= {1, 2}
            return self._matrix_product(e) if is_matrix_product else self._probed(e)
        raise self._nonlinear(e)

    def _aligned(self, e: Any) -> Iterator[tuple[Form, ...]]:
        return zip(*[np.broadcast_to(self._expand(part), e.shape).flat for part in e.args])

    def _along_axis(self, e: Any) -> Iterator[list[Form]]:
        forms = self._expand(e.args[0])
        axes = range(forms.ndim) if e.axis is None else np.atleast_1d(e.axis).tolist()
        last = np.moveaxis(forms, list(axes), list(range(-len(axes), 0)))
        return map(list, last.reshape(e.size, -1))

    def _moved(self, e: Any) -> list[Form]:
        """Number the arguments' entries from 1, and see where the atom puts the numbers."""
        pool: list[Form] = [{}]
        labels = []
        for part in e.args:
            labels.append(np.arange(len(pool), len(pool) + part.size, 1.0).reshape(part.shape))
            pool.extend(self._expand(part).flat)
        return [pool[int(label)] for label in dense(e.numeric(labels)).flat]

    def _product(self, e: Any, kind: str, left: Form, right: Form) -> Form:
        if kind == "multiply" and not right.keys() <= {CONSTANT}:
            left, right = right, left
        if not right.keys() <= {CONSTANT}:
            raise self._nonlinear(e)
        factor = right.get(CONSTANT, ZERO)
        if kind == "DivExpression" and not factor:
            raise InputError(f"{self._owner} divides by zero")
        return combine([(factor if kind == "multiply" else 1 / factor, left)])

    def _matrix_product(self, e: Any) -> list[Form]:
        left, right = e.args
        height, inner = (1, *left.shape)[-2:]
        width = e.size // height
        sums: list[list[tuple[Any, Form]]] = [[] for _ in range(e.size)]
        if right.variables():
            forms = self._expand(right).reshape(inner, width)
            for position, a in self._nonzeros(left):
                i, k = divmod(position, inner)
                for j in range(width):
                    sums[i * width + j].append((a, forms[k, j]))
        else:
            forms = self._expand(left).reshape(height, inner)
            for position, a in self._nonzeros(right):
                k, j = divmod(position, width)
                for i in range(height):
                    sums[i * width + j].append((a, forms[i, k]))
        return list(map(combine, sums))

    def _nonzeros(self, constant: Any) -> Iterable[tuple[int, mpq]]:
        """Return positions, counted row by row, with their numbers. A sparse matrix stays so."""
        value = self._value(constant)
        if hasattr(value, "tocoo"):
            entries = value.tocoo()
            positions = entries.row.astype(np.int64) * entries.shape[-1] + entries.col
            numbers = entries.data
        elif constant.args:
            forms = self._expand(constant).flat
            return [(k, form[CONSTANT]) for k, form in enumerate(forms) if form.get(CONSTANT)]
        else:
            positions = np.flatnonzero(value)
            numbers = np.ravel(value)[positions]
        return zip(positions.tolist(), self._intake.numbers(self._owner, numbers.tolist()))

    def _probed(self, e: Any) -> list[Form]:
        """Apply the atom to each unit vector, which gives the columns of its matrix."""
        (varying,) = [part for part in e.args if part.variables()]
        sums: list[list[tuple[Any, Form]]] = [[] for _ in range(e.size)]
        for k, form in enumerate(self._expand(varying).flat):
            unit = np.eye(1, varying.size, k).reshape(varying.shape)
            arguments = [unit if part is varying else dense(self._value(part)) for part in e.args]
            image = dense(e.numeric(arguments)).ravel()
            for position in np.flatnonzero(image):
                sums[position].append((self._number(image[position]), form))
        return list(map(combine, sums))

    def _extrema(
        self, e: Any, kind: str, extremum: Callable[[str, int, list[Form]], Form]
    ) -> list[Form]:
        def both_signs(forms: list[Form]) -> list[Form]:
            return forms + [combine([(-1, form)]) for form in forms]

        if kind == "norm1":
            return [
                combine([(1, extremum("abs", 1, both_signs([form]))) for form in forms])
                for forms in self._along_axis(e)
            ]
        is_entrywise = kind in ("abs", "maximum", "minimum")
        groups = map(list, self._aligned(e)) if is_entrywise else self._along_axis(e)
        if kind in ("abs", "norm_inf"):
            groups = map(both_signs, groups)
        return [extremum(kind, _EXTREMA[kind], forms) for forms in groups]

    def _value(self, constant: Any) -> Any:
        for parameter in constant.parameters():
            if parameter.value is None:
                raise InputError(f"the CVXPY parameter {clipped(parameter.name())} has no value")
        return constant.value

    def _number(self, value: Any) -> Any:
        """An infinite constant stays a float, since it may be a side that limits nothing."""
        if value in (np.inf, -np.inf):
            return float(value)
        return self._intake.numbers(self._owner, [value.item()])[0]

    def _nonlinear(self, e: Any) -> InputError:
        return InputError(
            f"{self._owner} of the CVXPY model has the term {clipped(e.name())} (the atom "
            f"{type(e).__name__}), which is not linear. If CVXPY can rewrite it as a linear "
            "program, solve with exactlp.interop.cvxpy.ExactSolver"
        )


def combine(parts: list[tuple[Any, Form]]) -> Form:
    """Return the sum of the forms, each times its weight."""
    total: Form = {}
    for weight, form in parts:
        for key, a in form.items():
            total[key] = total[key] + weight * a if key in total else weight * a
    return total


def entry_key(variable: Any, index: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
    if variable.attributes["symmetric"]:
        index = (*index[:-2], *sorted(index[-2:]))
    return variable.id, index


def dense(value: Any) -> Any:
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value)
