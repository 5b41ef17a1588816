"""A model's variables and rows, and the catalogue that gives them unique names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.matrix import Sparse, sparse
from exactlp.modeling.display import LATEX, TEXT, Style
from exactlp.modeling.expression import Expression, Sum, Terms
from exactlp.modeling.identity import keys_of
from exactlp.problem import Problem, unique_names
from exactlp.rational import ONE, ZERO, to_fraction
from exactlp.text import clipped, counted, suggestion

if TYPE_CHECKING:
    from exactlp.modeling.model import Model


class Named:
    """What a catalogue needs of its entries: a key and a name."""

    _model: Model
    _key: int
    _given_name: str | None
    _name: str  # valid while the catalogue is settled

    if not TYPE_CHECKING:
        __slots__ = ()


class Limited(Named):
    """What variables and rows share besides: two limits that may be changed."""

    _lower: mpq | None
    _upper: mpq | None

    @property
    def lower(self) -> Fraction | None:
        return None if self._lower is None else to_fraction(self._lower)

    @lower.setter
    def lower(self, value: Any) -> None:
        self._lower = self._model._intake.limit("lower", value)
        self._model._changed()

    @property
    def upper(self) -> Fraction | None:
        return None if self._upper is None else to_fraction(self._upper)

    @upper.setter
    def upper(self, value: Any) -> None:
        self._upper = self._model._intake.limit("upper", value)
        self._model._changed()

    # Without a __dict__, a misspelt `x.uper = 3` is an error.
    if not TYPE_CHECKING:
        __slots__ = ()


_LIMITED_SLOTS = ("_given_name", "_key", "_lower", "_name", "_upper")


class Variable(Limited, Expression):
    """A column of a model. Its bounds and its kind may be changed between solves."""

    __slots__ = (*_LIMITED_SLOTS, "_index", "_integer")
    _depth = 0

    def __init__(
        self,
        model: Model,
        index: int,
        key: int,
        name: str | None,
        lower: mpq | None,
        upper: mpq | None,
        integer: bool,
    ) -> None:
        self._model, self._constant = model, ZERO
        self._index, self._key, self._given_name = index, key, name
        self._lower, self._upper, self._integer = lower, upper, integer

    @property
    def name(self) -> str:
        return self._model._variables.name_of(self)

    @property
    def integer(self) -> bool:
        return self._integer

    @integer.setter
    def integer(self, value: bool) -> None:
        self._integer = truth("integer", value)
        self._model._changed()

    @property
    def semicontinuous(self) -> bool:
        """Whether it may be 0 as well as between `lower` and `upper`."""
        return self._index in self._model._semicontinuous

    @semicontinuous.setter
    def semicontinuous(self, value: bool) -> None:
        columns = self._model._semicontinuous
        (columns.add if truth("semicontinuous", value) else columns.discard)(self._index)
        self._model._changed()

    def _terms(self) -> Terms:
        return {self._index: ONE}

    def position_in(self, problem: Problem) -> int:
        """Return this variable's column in a problem that its model has made."""
        keys = keys_of(problem).columns
        if self._index >= len(keys) or keys[self._index] != self._key:
            raise _stranger("variable", self.name)
        return self._index


class Row(Limited):
    """A constraint in a model. `lower`, `upper` and `expression` may be changed between solves."""

    __slots__ = (*_LIMITED_SLOTS, "_entries", "_model")

    def __init__(
        self,
        model: Model,
        key: int,
        name: str | None,
        entries: Sparse,
        lower: mpq | None,
        upper: mpq | None,
    ) -> None:
        self._model, self._key, self._given_name = model, key, name
        self._entries, self._lower, self._upper = entries, lower, upper
        self._name = name or "(unnamed)"  # stays, if the row is removed before names are settled

    @property
    def name(self) -> str:
        return self._model._rows.name_of(self)

    @property
    def expression(self) -> Expression:
        """The row's terms. A constant in a new expression moves to the sides."""
        return Sum.of(self._model, dict(zip(*self._entries)))

    @expression.setter
    def expression(self, value: Any) -> None:
        self._assign(self._model._own("expression", value))

    def _assign(self, expression: Expression) -> None:
        self._entries = sparse(expression._terms())
        if self._lower is not None:
            self._lower -= expression._constant
        if self._upper is not None:
            self._upper -= expression._constant
        self._model._changed()

    def position_in(self, problem: Problem) -> int:
        """Return this row's place in a problem that its model has made."""
        i = keys_of(problem).row_index.get(self._key)
        if i is None:
            raise _stranger("constraint", self.name)
        return i

    def _show(self, style: Style) -> str:
        middle = style.linear(dict(zip(*self._entries)), ZERO, self._model._column_name)
        return style.limited(self._lower, middle, self._upper)

    def __repr__(self) -> str:
        return f"<Row {clipped(self.name)}: {self._show(TEXT)}>"

    def _repr_latex_(self) -> str:
        return rf"${LATEX.name(self.name)}:\quad {self._show(LATEX)}$"


M = TypeVar("M", bound=Named)


class Catalogue(Mapping[str, M], Generic[M]):
    """A model's variables, its rows, its indicators or its sets, by name and in order.

    Names follow `unique_names`. They are settled when first asked for, and again only after a
    clash or a removal.
    """

    def __init__(self, noun: str, prefix: str) -> None:
        self._noun, self._prefix = noun, prefix
        self._by_key: dict[int, M] = {}
        self._by_name: dict[str, M] | None = None

    def _add(self, member: M) -> M:
        self._by_key[member._key] = member
        if self._by_name is not None:
            member._name = member._given_name or f"{self._prefix}{len(self._by_key)}"
            if self._by_name.setdefault(member._name, member) is not member:
                self._by_name = None
        return member

    def _remove(self, member: M) -> None:
        del self._by_key[member._key]
        self._by_name = None

    def _holds(self, member: M) -> bool:
        return self._by_key.get(member._key) is member

    def _settled(self) -> dict[str, M]:
        if self._by_name is None:
            members = self._by_key.values()
            names = unique_names([member._given_name for member in members], self._prefix)
            self._by_name = dict(zip(names, members))
            for name, member in self._by_name.items():
                member._name = name
        return self._by_name

    def name_of(self, member: M) -> str:
        self._settled()
        return member._name

    def __getitem__(self, name: str) -> M:
        if name not in self:
            hint = suggestion(name, self) if isinstance(name, str) else ""
            raise KeyError(f"the model has no {self._noun} named {clipped(repr(name))}{hint}")
        return self._settled()[name]

    def __contains__(self, name: object) -> bool:
        return name in self._settled()

    def __iter__(self) -> Iterator[str]:
        return iter(self._settled())

    def __len__(self) -> int:
        return len(self._by_key)

    def __repr__(self) -> str:
        shown = [clipped(name) for name, _ in zip(self, range(8))] + ["..."] * (len(self) > 8)
        return f"<{counted(len(self), self._noun)}{': ' if shown else ''}{', '.join(shown)}>"


def truth(argument: str, value: Any) -> bool:
    if type(value) is bool:
        return value
    is_array = getattr(value, "ndim", 0) != 0
    if is_array or isinstance(value, Expression) or value not in (True, False):
        raise InputError(f"{argument} must be True or False, not {clipped(repr(value))}")
    return bool(value)


def _stranger(noun: str, name: str) -> InputError:
    return InputError(
        f"the {noun} '{clipped(name)}' was not in the model that was solved: "
        "it belongs to another model, or was added or removed since"
    )
