"""A model's indicators and special ordered sets, as `add_indicator` and `add_sos` return them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.modeling.display import TEXT
from exactlp.modeling.identity import new_key
from exactlp.modeling.members import Catalogue, Named
from exactlp.rational import format_short
from exactlp.text import clipped

if TYPE_CHECKING:
    from exactlp.modeling.model import Model


class LogicalConstraint(Named):
    """An indicator or a set in a model. `Model.remove_constraint` takes it out again."""

    __slots__ = ("_content", "_given_name", "_key", "_model", "_name")

    def __init__(self, model: Model, content: Indicator | SpecialOrderedSet) -> None:
        self._model, self._key, self._content = model, new_key(), content
        self._given_name, self._name = content.name or None, content.name

    @property
    def name(self) -> str:
        return self._model._catalogue_of(self).name_of(self)

    def __repr__(self) -> str:
        text = TEXT.logical(self._content, self._model._column_name)
        return f"<LogicalConstraint {clipped(self.name)}: {text}>"


def catalogued(
    model: Model, noun: str, prefix: str, entries: Iterable[Indicator | SpecialOrderedSet]
) -> Catalogue[LogicalConstraint]:
    catalogue: Catalogue[LogicalConstraint] = Catalogue(noun, prefix)
    for entry in entries:
        catalogue._add(LogicalConstraint(model, entry))
    return catalogue


def contents(catalogue: Catalogue[LogicalConstraint]) -> tuple[Any, ...]:
    """Return the entries as a `Problem` holds them, under their settled names."""
    return tuple([member._content._replace(name=name) for name, member in catalogue.items()])


def ordered_set(
    name: str, kind: object, columns: Sequence[int], weights: Sequence[mpq]
) -> SpecialOrderedSet:
    """Validate a user's set, and put its members in the order of their weights."""
    if not hasattr(kind, "__index__") or kind not in (1, 2):
        raise InputError(f"type must be 1 or 2, not {clipped(repr(kind))}")
    if len(set(columns)) != len(columns):
        raise InputError("variables must be distinct")
    if len(weights) != len(columns):
        raise InputError(f"weights must have one number for each of the {len(columns)} variables")
    members = sorted(zip(weights, columns))
    for (weight, _), (following, _) in pairwise(members):
        if weight == following:
            raise InputError(
                f"weights give the order, so they must differ; {format_short(weight)} is repeated"
            )
    columns, weights = tuple([j for _, j in members]), tuple([w for w, _ in members])
    return SpecialOrderedSet(name, kind.__index__(), columns, weights)
