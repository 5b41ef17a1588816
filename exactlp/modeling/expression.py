"""Linear expressions and the constraints that comparing them gives.

An expression never changes its value. An operator takes constant time: it only records its
operands, so expressions form an acyclic graph. Asking for the terms walks that graph once, without
recursion, and keeps the answer. A sum of n terms therefore costs O(n) however it is bracketed.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any, NoReturn

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.modeling.display import LATEX, TEXT, Style
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO, to_fraction
from exactlp.vector import Vector

if TYPE_CHECKING:
    from exactlp.modeling.members import Variable
    from exactlp.modeling.model import Model

Terms = dict[int, mpq]  # column -> non-zero coefficient; shared, so never changed

_MINUS_ONE = mpq(-1)


class UsageError(InputError, TypeError):
    """An operation that has no meaning in a linear model."""


class Expression:
    """A linear function of one model's variables, plus a constant."""

    __slots__ = ("_constant", "_model")
    _constant: mpq
    _model: Model
    _depth: int  # more than any operand's, and 0 for a variable

    # NumPy then leaves `array * x` and `scalar <= x` to us, before it converts any number.
    __array_priority__ = 1000

    @property
    def terms(self) -> Mapping[Variable, Fraction]:
        """The non-zero coefficients, by variable."""
        columns = self._model._columns
        return {columns[j]: to_fraction(a) for j, a in sorted(self._terms().items())}

    @property
    def constant(self) -> Fraction:
        return to_fraction(self._constant)

    def evaluate(self, problem: Problem, point: Vector) -> mpq:
        """Return the value at a point of a problem that this expression's model has made."""
        columns, total = self._model._columns, ZERO
        for j, a in self._terms().items():
            total += a * point.numerators[columns[j].position_in(problem)]
        return total / point.denominator + self._constant

    def _terms(self) -> Terms:
        raise NotImplementedError

    def _plus(self, other: Any, sign: mpq = ONE) -> Any:
        """Return self + sign * other."""
        model = self._model
        if isinstance(other, Expression):
            if other._model is not model:
                raise InputError(f"{other} and {self} belong to different models")
            constant = (
                self._constant + sign * other._constant if other._constant else self._constant
            )
            if type(other) is Sum:
                # Taking over a bare product halves the objects that a long sum keeps alive.
                left, right = other._left, other._right
                if left is None and right is not None and other._flat is None:
                    sign, other = other._factor if sign is ONE else -other._factor, right
            return Sum(model, self, sign, other, constant)
        if _is_array(other):
            return _each(lambda entry: self._plus(entry, sign), other)
        return Sum(model, None, ONE, self, self._constant + sign * model._intake.number(other))

    def _times(self, factor: mpq) -> Expression:
        return Sum(self._model, None, factor, self, self._constant and factor * self._constant)

    __add__ = __radd__ = _plus

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, _MINUS_ONE)

    def __rsub__(self, other: Any) -> Any:
        return (-self)._plus(other)

    def __neg__(self) -> Expression:
        return self._times(_MINUS_ONE)

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Any) -> Any:
        if type(other) is int:
            return self._times(mpq(other))
        if isinstance(other, Expression):
            if not other._terms():
                return self._times(other._constant)
            if not self._terms():
                return other._times(self._constant)
            raise UsageError(f"the product of {self} and {other} is not linear")
        if _is_array(other):
            return _each(self.__mul__, other)
        return self._times(self._model._intake.number(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Expression):
            other.__rtruediv__(self)
        if _is_array(other):
            return _each(self.__truediv__, other)
        divisor = self._model._intake.number(other)
        if not divisor:
            raise InputError(f"{self} is divided by zero")
        return self._times(1 / divisor)

    def __rtruediv__(self, other: Any) -> NoReturn:
        raise UsageError(f"a division by {self} is not linear")

    def __pow__(self, other: Any) -> NoReturn:
        raise UsageError(f"a power of {self} is not linear")

    def __abs__(self) -> NoReturn:
        raise UsageError(f"the absolute value of {self} is not linear")

    def _compare(self, other: Any, *, is_lower: bool, is_upper: bool) -> Any:
        if _is_array(other):
            return _each(lambda e: self._compare(e, is_lower=is_lower, is_upper=is_upper), other)
        if other is None:
            return NotImplemented
        left, right = (self - other, ZERO) if isinstance(other, Expression) else (self, other)
        if is_lower and is_upper:
            right = self._model._intake.number(right)
        return Constraint(right if is_lower else None, left, right if is_upper else None)

    def __le__(self, other: Any) -> Any:
        return self._compare(other, is_lower=False, is_upper=True)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, is_lower=True, is_upper=False)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, is_lower=True, is_upper=True)

    def __lt__(self, other: Any) -> NoReturn:
        raise UsageError(f"a strict inequality on {self} is no linear constraint; use <= or >=")

    __gt__ = __lt__

    def __ne__(self, other: object) -> Any:
        if other is None:
            return True
        raise UsageError(f"!= on {self} is no linear constraint; compare variables with `is not`")

    # Distinct objects have distinct hashes, so a dict or a set never asks `==` for its truth.
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return TEXT.linear(self._terms(), self._constant, self._model._column_name)

    def _repr_latex_(self) -> str:
        return f"${LATEX.linear(self._terms(), self._constant, self._model._column_name)}$"


class Sum(Expression):
    """Any expression but a bare variable: the terms of `left + factor * right`, and a constant.

    Once collected, the terms are kept in `_flat` and the operands are let go. Readers take the
    operands first and `_flat` last, so another thread cannot collect them in between unseen.

    `Variable` must not derive from this class: Python would then turn `2*x <= y` into `y >= 2*x`,
    and the row's dual would change its sign.
    """

    __slots__ = ("_depth", "_factor", "_flat", "_left", "_right")

    def __init__(
        self,
        model: Model,
        left: Expression | None,
        factor: mpq,
        right: Expression | None,
        constant: mpq,
    ) -> None:
        self._model = model
        self._left = left
        self._factor = factor
        self._right = right
        self._constant = constant
        self._flat: Terms | None = None
        depth = 0 if right is None else right._depth
        self._depth = 1 + (depth if left is None or left._depth < depth else left._depth)

    @classmethod
    def of(cls, model: Model, terms: Terms, constant: mpq = ZERO) -> Sum:
        expression = cls(model, None, ZERO, None, constant)
        expression._flat = terms
        return expression

    def _terms(self) -> Terms:
        if self._flat is None:
            self._flat = _collect(self)
            self._left = self._right = None
        return self._flat

    def __getstate__(self) -> object:
        self._terms()  # pickle and deepcopy recurse, and a long sum is a deep graph
        return super().__getstate__()


class Constraint:
    """`lower <= expression <= upper`, not yet part of a model. It has no truth value."""

    __slots__ = ("_expression", "_lower", "_upper")

    def __init__(self, lower: Any, expression: Any, upper: Any) -> None:
        # Without a variable there is no model yet to say what a float means.
        self._lower, self._expression, self._upper = lower, expression, upper
        if isinstance(expression, Expression):
            self._lower = expression._model._intake.limit("lower", lower)
            self._upper = expression._model._intake.limit("upper", upper)

    def __bool__(self) -> NoReturn:
        raise UsageError(
            f"the constraint {self} has no truth value; write between(1, x, 3) for 1 <= x <= 3, "
            "and between(lower, array, upper) to compare an array of expressions"
        )

    def _show(self, style: Style) -> str:
        e = self._expression
        if not isinstance(e, Expression):
            return f"between({self._lower!r}, {e!r}, {self._upper!r})"
        middle = style.linear(e._terms(), e._constant, e._model._column_name)
        return style.limited(self._lower, middle, self._upper)

    def __repr__(self) -> str:
        return self._show(TEXT)

    def _repr_latex_(self) -> str | None:
        has_model = isinstance(self._expression, Expression)
        return f"${self._show(LATEX)}$" if has_model else None


def between(lower: Any, expression: Any, upper: Any) -> Any:
    """Return the two-sided constraint `lower <= expression <= upper`; `None` leaves a side out.

    With lists or NumPy arrays it returns an array of constraints, for `Model.add_constraints`.
    """
    if any(type(part) is list or _is_array(part) for part in (lower, expression, upper)):
        return _each(between, lower, expression, upper)
    return Constraint(lower, expression, upper)


def _collect(root: Sum) -> Terms:
    """Pass weights down the graph, deepest node first, so that a shared one is visited once."""
    terms: Terms = {}
    weights = {id(root): ONE}
    queue = [(0, id(root), root)]

    def give(operand: Any, weight: mpq) -> None:
        if not operand._depth:
            j = operand._index
            terms[j] = terms[j] + weight if j in terms else weight
        elif (key := id(operand)) in weights:
            weights[key] += weight
        else:
            weights[key] = weight
            heappush(queue, (-operand._depth, key, operand))

    while queue:
        _, key, node = heappop(queue)
        weight, left, right, flat = weights.pop(key), node._left, node._right, node._flat
        if flat is not None:
            for j, a in flat.items():
                terms[j] = terms.get(j, ZERO) + weight * a
            continue
        give(right, node._factor if weight is ONE else weight * node._factor)
        if left is not None:
            give(left, weight)
    return terms if all(terms.values()) else {j: a for j, a in terms.items() if a}


def _is_array(value: Any) -> bool:
    numpy = sys.modules.get("numpy")
    return isinstance(value, getattr(numpy, "ndarray", ())) and getattr(value, "ndim", 0) > 0


def _each(function: Callable[..., Any], *arguments: Any) -> Any:
    """Apply a function entry by entry, with NumPy's broadcasting."""
    import numpy as np

    try:
        arrays = np.broadcast_arrays(
            *(a if hasattr(a, "dtype") else np.array(a, dtype=object) for a in arguments)
        )
    except ValueError as error:
        raise InputError(f"lower, expression and upper do not fit together: {error}") from None
    results = np.empty(arrays[0].shape, dtype=object)
    for place in np.ndindex(results.shape):
        results[place] = function(*(array[place] for array in arrays))
    return results
