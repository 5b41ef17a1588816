"""PySCIPOpt. The original problem is read, never the presolved one.

SCIP keeps an indicator as a linear row with a slack column of its own, and the demand that the
slack be 0 when the switch is on. It is read in just that form.
"""

from __future__ import annotations

from typing import Any

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Stated, status_from_words
from exactlp.rational import Floats
from exactlp.text import clipped

_LINEAR = ("linear", "knapsack", "logicor", "setppc", "varbound")  # SCIP's constraint handlers
_SETS = {"SOS1": 1, "SOS2": 2}


class ScipAdapter(Adapter):
    title = "SCIP"
    infinity = 1e20

    def read(self) -> None:
        model, draft = self.model, self.draft
        draft.name = model.getProbName()
        # SCIP lists its variables by type. Their indices give the order in which they were made.
        self._variables = sorted(model.getVars(transformed=False), key=_key)
        for v in self._variables:
            integer = v.vtype() in ("BINARY", "INTEGER")
            draft.add_column(_key(v), v.name, v.getLbOriginal(), v.getUbOriginal(), integer=integer)
        for constraint in model.getConss(transformed=False):
            self._read_constraint(constraint)
        draft.set_objective(
            [(_key(v), v.getObj()) for v in self._variables],
            model.getObjoffset(original=True),
            maximize=model.getObjectiveSense() == "maximize",
        )

    def _read_constraint(self, constraint: Any) -> None:
        model, draft = self.model, self.draft
        name, handler = constraint.name, constraint.getConshdlrName()
        if handler == "bounddisjunction" and name.startswith("semicont"):
            cause = f"PySCIPOpt cannot give back a semi-continuous column ({clipped(name)})"
            raise InputError(f"{cause}; read the model's file with exactlp.read")
        if handler not in (*_LINEAR, *_SETS, "indicator"):
            raise self.refusal(f"a constraint of type '{handler}'", name)
        literals = [self._literal(v, name) for v in model.getConsVars(constraint)]
        if handler in _LINEAR:
            numbers = draft.intake.numbers(name, model.getConsVals(constraint))
            pairs = list(zip(literals, numbers))
            terms = [(key, -a if negated else a) for (key, negated), a in pairs]
            constant = sum(a for (_, negated), a in pairs if negated)
            sides = model.getLhs(constraint), model.getRhs(constraint)
            draft.add_row(_row_key(constraint), name, terms, *sides, constant)
        elif handler == "indicator":
            (switch, negated), slack = literals[0], _key(model.getSlackVarIndicator(constraint))
            draft.add_indicator(name, switch, 0 if negated else 1, [(slack, 1)], None, 0)
        elif any(negated for _, negated in literals):
            raise self.refusal("a special ordered set with a negated variable", name)
        else:  # the members come in the order of their weights
            draft.add_sos(name, _SETS[handler], [(key, k) for k, (key, _) in enumerate(literals)])

    def _literal(self, variable: Any, owner: str) -> tuple[Any, bool]:
        """Return a column's key, and whether `variable` is 1 minus that column."""
        if variable.getStatus() != "NEGATED":
            return _key(variable), False
        # PySCIPOpt does not say which variable is negated, but SCIP names the negation after it.
        keys = [key for key in map(_key, self._variables) if f"{key[1]}_neg" == variable.name]
        if len(keys) != 1:
            raise self.refusal("a negated variable whose name is not unique", owner)
        return keys[0], True

    def answer(self, report: Any) -> Reported:
        model = self.model
        text = model.getStatus()
        if text == "unknown" or model.getStageName() == "PROBLEM":
            raise self.unsolved("call its optimize() first")
        status = Stated.INFEASIBLE_OR_UNBOUNDED if text == "inforunbd" else status_from_words(text)
        said = Reported(status, text, cutoff=model.getObjlimit())
        if model.getNSols() and not status.denies_optimum:
            best = model.getBestSol()
            said.values = {_key(v): model.getSolVal(best, v) for v in self._variables}
            said.objective = model.getSolObjVal(best)
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        if hasattr(thing, "ndim"):  # a matrix is an array of variables or constraints
            return None
        if hasattr(thing, "getConshdlrName"):
            return RowKey(_row_key(thing))
        if not hasattr(thing, "terms") or thing.degree() > 1:
            return None
        pairs = thing.terms.items()
        terms = [(_key(term[0]), a) for term, a in pairs if len(term)]
        return Affine(terms, sum(a for term, a in pairs if not len(term)))


def _key(variable: Any) -> tuple[int, str]:
    return variable.getIndex(), variable.name


def _row_key(constraint: Any) -> tuple[int, str]:
    return hash(constraint), constraint.name  # the hash is of SCIP's own pointer
