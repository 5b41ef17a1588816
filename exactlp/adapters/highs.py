"""highspy. Columns and rows go by their positions."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from exactlp.adapters.adapter import Adapter, Reported
from exactlp.adapters.provenance import Affine, RowKey
from exactlp.formats.solutions.highs import BASIS_CODES
from exactlp.formats.solutions.listing import Side, Stated, status_from_words
from exactlp.problem import Sense
from exactlp.rational import Floats

_FEASIBLE = 2  # a `primal_solution_status`


class HighsAdapter(Adapter):
    title = "HiGHS"

    def read(self) -> None:
        highs, draft = self.model, self.draft
        if highs.getHessianNumNz():
            raise self.refusal("a quadratic objective")
        if getattr(highs, "getNumLinearObjectives", int)():
            raise self.refusal("several objectives")
        lp = highs.getLp()
        draft.name = lp.model_name_
        kinds = [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_
        names = _padded(lp.col_names_, lp.num_col_)
        for j, (name, low, high, kind) in enumerate(
            zip(names, lp.col_lower_, lp.col_upper_, kinds)
        ):
            integer, semi = kind in ("kInteger", "kSemiInteger"), kind.startswith("kSemi")
            draft.add_column(j, name, low, high, integer=integer, semicontinuous=semi)
        names = _padded(lp.row_names_, lp.num_row_)
        for i, row in enumerate(zip(names, _rows(lp), lp.row_lower_, lp.row_upper_)):
            draft.add_row(i, *row)
        maximize = lp.sense_.name == "kMaximize"
        draft.set_objective(enumerate(map(float, lp.col_cost_)), lp.offset_, maximize=maximize)

    def answer(self, report: Any) -> Reported:
        highs = self.model
        text = highs.modelStatusToString(highs.getModelStatus())
        if text == "Not Set":
            raise self.unsolved("call its run() first")
        said = Reported(status_from_words(text), text)
        if self.problem.sense is Sense.MINIMIZE:  # HiGHS does not define the option for a maximum
            said.cutoff = highs.getOptions().objective_bound
        solution, basis, info = highs.getSolution(), highs.getBasis(), highs.getInfo()
        is_offered = info.primal_solution_status == _FEASIBLE or said.status is Stated.OPTIMAL
        if solution.value_valid and is_offered:
            said.values = dict(enumerate(solution.col_value))
            said.objective = info.objective_function_value
        if solution.dual_valid:
            said.duals = dict(enumerate(solution.row_dual))
        if basis.valid:
            said.basis = _places(basis.col_status), _places(basis.row_status)
        return said

    @staticmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        kind = type(thing).__name__
        if kind == "highs_linear_expression" and thing.bounds is None:
            return Affine(list(zip(thing.idxs, thing.vals)), thing.constant or 0)
        if kind == "highs_var":
            return Affine([(thing.index, 1)])
        return RowKey(thing.index) if kind == "highs_cons" else None


def _padded(names: list[str], count: int) -> list[str]:
    return names[:count] + [""] * (count - len(names))


def _rows(lp: Any) -> list[list[tuple[int, float]]]:
    matrix = lp.a_matrix_
    by_columns = matrix.format_.name == "kColwise"
    starts = list(matrix.start_)[: (lp.num_col_ if by_columns else lp.num_row_) + 1]
    entries = list(zip(matrix.index_, matrix.value_))
    lines = [entries[start:end] for start, end in pairwise(starts)]
    if not by_columns:
        return lines
    rows: list[list[tuple[int, float]]] = [[] for _ in range(lp.num_row_)]
    for j, column in enumerate(lines):
        for i, value in column:
            rows[i].append((j, value))
    return rows


def _places(codes: list[Any]) -> list[Side]:
    return [BASIS_CODES[str(int(code))] for code in codes]
