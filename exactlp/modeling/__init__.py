"""Models written with operators: `model.add_constraint(4*x + 11*y <= 880)`."""

from exactlp.modeling.expression import Constraint, Expression, between
from exactlp.modeling.members import Row, Variable
from exactlp.modeling.model import Model

__all__ = ["Constraint", "Expression", "Model", "Row", "Variable", "between"]
