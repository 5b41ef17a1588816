"""The changeable model. `to_problem` freezes it, and keeps the result until the next change."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.matrix import Sparse
from exactlp.modeling.display import problem_latex
from exactlp.modeling.expression import Constraint, Expression, Sum, UsageError
from exactlp.modeling.families import Family, keyed
from exactlp.modeling.identity import Keys, attach_keys, keys_of, new_key
from exactlp.modeling.intake import Intake, in_order
from exactlp.modeling.logic import LogicalConstraint, catalogued, contents, ordered_set
from exactlp.modeling.members import Catalogue, Row, Variable, truth
from exactlp.problem import EMPTY_PROBLEM, Problem, Sense
from exactlp.rational import ONE, ZERO, Floats
from exactlp.text import clipped

_FLOAT_WARNINGS = 5


class Model:
    """A linear or integer program that can be built, solved, changed and solved again.

    Args:
        name: a label, which model files keep.
        floats: what a float means. "decimal" takes its shortest decimal, so 0.1 is 1/10;
            "binary" takes the double's exact value; "simplest" takes the simplest fraction nearby.
    """

    def __init__(self, name: str = "", *, floats: Floats = "decimal") -> None:
        self._name, self._intake = _name(name) or "", Intake(floats, _FLOAT_WARNINGS)
        # The variables, rows and objective are made from `_source` when they are first needed.
        self._source = EMPTY_PROBLEM
        self._sense, self._clusters = EMPTY_PROBLEM.sense, EMPTY_PROBLEM.clusters
        self._frozen: Problem | None = None

    @classmethod
    def from_problem(cls, problem: Problem, *, floats: Floats = "decimal") -> Model:
        """Return a model that starts as this problem. It takes constant time."""
        if not isinstance(problem, Problem):
            raise InputError(f"problem must be a Problem, not a {type(problem).__name__}")
        model = cls(problem.name, floats=floats)
        keys_of(problem)  # now, so that copies in other processes agree on them
        model._source = model._frozen = problem
        model._sense, model._clusters = problem.sense, problem.clusters
        return model

    def to_problem(self) -> Problem:
        """Return the model as it now stands, frozen."""
        if self._frozen is None:
            self._frozen = self._freeze()
        return self._frozen

    def copy(self) -> Model:
        """Return an independent model with the same content, and variables of its own."""
        return self.from_problem(self.to_problem(), floats=self._intake.floats)

    __copy__ = copy

    @property
    def name(self) -> str:
        return self._name

    @property
    def floats(self) -> Floats:
        return self._intake.floats

    @property
    def sense(self) -> Sense:
        return self._sense

    @property
    def objective(self) -> Expression:
        return self._objective

    @property
    def variables(self) -> Mapping[str, Variable]:
        """The variables by name, in order."""
        return self._variables

    @property
    def constraints(self) -> Mapping[str, Row]:
        """The rows by name, in order."""
        return self._rows

    @property
    def indicators(self) -> Mapping[str, LogicalConstraint]:
        """The indicators by name, in order."""
        return self._indicators

    @property
    def sets(self) -> Mapping[str, LogicalConstraint]:
        """The special ordered sets by name, in order."""
        return self._sets

    def add_variable(
        self,
        name: str | None = None,
        lower: Any = 0,
        upper: Any = None,
        integer: bool = False,
        *,
        binary: bool = False,
        semicontinuous: bool = False,
    ) -> Variable:
        """Add a column. `None` or an infinity stands for no bound.

        A `binary` one is an integer whose bounds are cut to 0 and 1. A `semicontinuous` one may be
        0 as well as between its bounds.
        """
        return self._add_column(
            _name(name),
            self._intake.limit("lower", lower),
            self._intake.limit("upper", upper),
            truth("integer", integer),
            truth("binary", binary),
            truth("semicontinuous", semicontinuous),
        )

    def add_variables(
        self,
        name: str,
        *keys: int | Iterable[Hashable],
        lower: Any = 0,
        upper: Any = None,
        integer: Any = False,
        binary: Any = False,
        semicontinuous: Any = False,
    ) -> dict[Any, Variable]:
        """Add a variable `name[key]` for each key, and return them by key.

        A number n stands for `range(n)`, and several collections for their product, with tuples
        as keys. Each of the other arguments is one value, a mapping by key, or a list
        or an array in the keys' order, with one dimension for each collection.
        """
        if not isinstance(name, str) or not keys:
            raise InputError('add_variables takes a name and then keys: add_variables("x", 3)')
        family, limit = Family(keys), self._intake.limit
        columns = map(
            self._add_column,
            [_indexed(name, key) for key in family.keys],
            family.values("lower", lower, lambda value: limit("lower", value)),
            family.values("upper", upper, lambda value: limit("upper", value)),
            family.values("integer", integer, lambda value: truth("integer", value)),
            family.values("binary", binary, lambda value: truth("binary", value)),
            family.values("semicontinuous", semicontinuous, lambda v: truth("semicontinuous", v)),
        )
        return dict(zip(family.keys, columns))

    def add_constraint(self, constraint: Constraint, name: str | None = None) -> Row:
        """Add a comparison such as `x + y <= 3`, or `between(1, x + y, 3)`, as a row."""
        return self._add_row(self._new_row(constraint, name))

    def add_constraints(
        self, constraints: Mapping[Any, Constraint] | Iterable[Constraint], name: str | None = None
    ) -> dict[Any, Row]:
        """Add a row `name[key]` for each constraint, and return them by key or by position."""
        if not isinstance(constraints, Iterable):
            raise UsageError("constraints must be a collection; add_constraint takes a single one")
        pairs, stem = keyed(constraints), _name(name)
        rows = {key: self._new_row(c, stem and _indexed(stem, key)) for key, c in pairs}
        return {key: self._add_row(row) for key, row in rows.items()}

    def add_indicator(
        self, z: Variable, constraint: Constraint, value: int = 1, name: str | None = None
    ) -> LogicalConstraint:
        """Require a comparison only where the binary variable `z` equals `value`, 0 or 1."""
        (j,) = self._indices("z", [z])
        if not z._integer or z._lower is None or z._upper is None or z._lower < 0 or z._upper > 1:
            raise InputError(f"z must be a binary variable, and '{clipped(z.name)}' is none")
        content = Indicator(
            _name(name) or "", j, int(truth("value", value)), *row_parts(self, constraint)
        )
        return self._add_logical(content)

    def add_sos(
        self,
        variables: Iterable[Variable] | Mapping[Any, Variable],
        type: int = 1,
        weights: Any = None,
        name: str | None = None,
    ) -> LogicalConstraint:
        """Add a special ordered set: at most `type` (1 or 2) of the variables are non-zero.

        Two must be neighbours in the order of `weights`, or without weights in the order given.
        """
        if isinstance(variables, set | frozenset) and (type != 1 or weights is not None):
            raise InputError("variables must be a list, since a Python set has no order")
        columns = self._indices("variables", variables)
        if isinstance(variables, set | frozenset):
            columns.sort()
        given = in_order(range(1, len(columns) + 1) if weights is None else weights)
        if given is None:
            raise InputError(f"weights must be a list of numbers, not {clipped(repr(weights))}")
        exact = self._intake.numbers("weights", list(islice(given, len(columns) + 1)))
        return self._add_logical(ordered_set(_name(name) or "", type, columns, exact))

    def remove_constraint(self, row: Row | LogicalConstraint | str) -> None:
        """Remove a row, an indicator or a set, given as it was returned when added, or by name."""
        found: Any = row
        if isinstance(row, str):
            catalogues = (self._rows, self._indicators, self._sets)
            found = next((named for named in catalogues if row in named), self._rows)[row]
        is_constraint = isinstance(found, Row | LogicalConstraint)
        if not is_constraint or not self._catalogue_of(found)._holds(found):
            raise InputError(f"row: {clipped(repr(row))} is not a row of this model")
        self._catalogue_of(found)._remove(found)
        self._changed()

    def add_cluster(self, name: str, variables: Iterable[Variable]) -> None:
        """Name a group of columns, as a hint for pricing. The model's meaning stays the same."""
        self._clusters += ((str(name), tuple(sorted(set(self._indices("variables", variables))))),)
        self._changed()

    def minimize(self, objective: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._objective, self._sense = self._own("objective", objective), Sense.MINIMIZE
        self._changed()

    def maximize(self, objective: Any) -> None:
        """Set the objective, in place of any earlier one."""
        self._objective, self._sense = self._own("objective", objective), Sense.MAXIMIZE
        self._changed()

    def __repr__(self) -> str:
        name = f" '{clipped(self._name)}'" if self._name else ""
        return f"<Model{name}: {self._sense}, {self.to_problem().describe_size()}>"

    def _repr_latex_(self) -> str:
        return problem_latex(self.to_problem())

    @cached_property
    def _columns(self) -> list[Variable]:
        p = self._source
        lower, upper, _ = p.stated_bounds()
        fields = zip(keys_of(p).columns, p.column_names, lower, upper, p.integer)
        return [Variable(self, j, *values) for j, values in enumerate(fields)]

    @cached_property
    def _variables(self) -> Catalogue[Variable]:
        catalogue: Catalogue[Variable] = Catalogue("variable", "x")
        for variable in self._columns:
            catalogue._add(variable)
        return catalogue

    @cached_property
    def _rows(self) -> Catalogue[Row]:
        p = self._source
        catalogue: Catalogue[Row] = Catalogue("constraint", "r")
        for values in zip(keys_of(p).rows, p.row_names, p.rows, p.row_lower, p.row_upper):
            catalogue._add(Row(self, *values))
        return catalogue

    @cached_property
    def _semicontinuous(self) -> set[int]:
        return set(self._source.stated_bounds()[2])

    @cached_property
    def _indicators(self) -> Catalogue[LogicalConstraint]:
        return catalogued(self, "indicator", "indicator", self._source.indicators)

    @cached_property
    def _sets(self) -> Catalogue[LogicalConstraint]:
        return catalogued(self, "set", "set", self._source.sets)

    def _catalogue_of(self, member: Row | LogicalConstraint) -> Catalogue[Any]:
        if isinstance(member, Row):
            return self._rows
        return self._indicators if isinstance(member._content, Indicator) else self._sets

    @cached_property
    def _objective(self) -> Expression:
        p = self._source
        return Sum.of(self, {j: cost for j, cost in enumerate(p.costs) if cost}, p.constant)

    def _changed(self) -> None:
        self._frozen = None

    def _column_name(self, j: int) -> str:
        return self._columns[j].name

    def _own(self, argument: str, value: Any) -> Expression:
        """Return a number or an expression as an expression of this model."""
        if isinstance(value, Expression):
            if value._model is not self:
                raise InputError(f"{argument}: {value} has variables of another model")
            return value
        try:
            return Sum.of(self, {}, self._intake.number(value))
        except InputError as error:
            raise InputError(f"{argument} must be an expression or a number: {error}") from None

    def _indices(self, argument: str, variables: Any) -> list[int]:
        if not isinstance(variables, Iterable):
            raise UsageError(f"{argument} must be a collection of variables")
        members = list(variables.values() if isinstance(variables, Mapping) else variables)
        for member in members:
            if not isinstance(member, Variable) or member._model is not self:
                raise InputError(
                    f"{argument}: {clipped(repr(member))} is no variable of this model"
                )
        return [member._index for member in members]

    def _add_column(
        self,
        name: str | None,
        lower: mpq | None,
        upper: mpq | None,
        integer: bool,
        binary: bool = False,
        semicontinuous: bool = False,
    ) -> Variable:
        columns = self._columns
        if binary:
            lower, upper = max(lower or ZERO, ZERO), ONE if upper is None else min(upper, ONE)
            integer = True
        if semicontinuous:
            self._semicontinuous.add(len(columns))
        variable = Variable(self, len(columns), new_key(), name, lower, upper, integer)
        columns.append(self._variables._add(variable))
        self._changed()
        return variable

    def _new_row(self, constraint: Any, name: Any) -> Row:
        if not isinstance(constraint, Constraint):
            raise UsageError(_not_a_constraint(constraint))
        expression = self._own("constraint", constraint._expression)
        lower = self._intake.limit("lower", constraint._lower)
        upper = self._intake.limit("upper", constraint._upper)
        row = Row(self, new_key(), _name(name), ((), ()), lower, upper)
        row._assign(expression)
        return row

    def _add_row(self, row: Row) -> Row:
        self._changed()
        return self._rows._add(row)

    def _add_logical(self, content: Indicator | SpecialOrderedSet) -> LogicalConstraint:
        member = LogicalConstraint(self, content)
        self._catalogue_of(member)._add(member)
        self._changed()
        return member

    def _freeze(self) -> Problem:
        columns, rows = self._columns, list(self._rows._by_key.values())
        costs = self._objective._terms()
        problem = Problem(
            sense=self._sense,
            costs=tuple([costs.get(j, ZERO) for j in range(len(columns))]),
            constant=self._objective._constant,
            rows=tuple([row._entries for row in rows]),
            row_lower=tuple([row._lower for row in rows]),
            row_upper=tuple([row._upper for row in rows]),
            column_lower=tuple([column._lower for column in columns]),
            column_upper=tuple([column._upper for column in columns]),
            integer=tuple([column._integer for column in columns]),
            row_names=tuple(self._rows),
            column_names=tuple(self._variables),
            name=self._name,
            objective_name=self._source.objective_name,
            clusters=self._clusters,
            indicators=contents(self._indicators),
            sets=contents(self._sets),
        ).with_semicontinuous(self._semicontinuous)
        attach_keys(problem, Keys(tuple(self._variables._by_key), tuple(self._rows._by_key)))
        return problem


def row_parts(model: Model, constraint: Constraint) -> tuple[Sparse, mpq | None, mpq | None]:
    """Return the terms and the sides that a constraint would have as a row, without adding it."""
    row = model._new_row(constraint, None)
    return row._entries, row._lower, row._upper


def _name(name: Any) -> str | None:
    if name is not None and not isinstance(name, str):
        raise InputError(f"name must be a string, not {clipped(repr(name))}")
    return str(name) if name else None


def _indexed(name: str, key: Any) -> str:
    return f"{name}[{','.join(map(str, key)) if isinstance(key, tuple) else key}]"


def _not_a_constraint(value: Any) -> str:
    message = f"constraint must be a comparison such as x + y <= 3, not {clipped(repr(value))}"
    if type(value).__name__ in ("bool", "bool_"):
        return f"{message}; where a sum may be empty, write between(lower, total, upper)"
    return f"{message}; add_constraints takes several" if isinstance(value, Iterable) else message
