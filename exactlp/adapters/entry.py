"""Choose the adapter for a model, and run it."""

from __future__ import annotations

import threading
from typing import Any

from exactlp.adapters.adapter import Adapter
from exactlp.adapters.draft import Draft
from exactlp.adapters.libraries import adapter_class, is_model, library_of
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Listing
from exactlp.modeling.intake import Intake
from exactlp.problem import Problem
from exactlp.rational import Floats

# Several libraries read through scratch space that they keep in the model.
_READING = threading.RLock()


def read_with_adapter(model: Any, floats: Floats) -> Adapter:
    """Read another library's model. A result for the adapter's `problem` takes its variables."""
    with _READING:
        adapter = _adapter(model, Intake(floats))
        adapter.catch_up()
        adapter.freeze()
        return adapter


def read_solved(
    model: Any, report: Any, floats: Floats, warnings: int = 1
) -> tuple[Problem, Listing]:
    """Return the model and its answer. `report` is what the library's solve returned, or `None`."""
    with _READING:
        adapter = _adapter(model, Intake(floats, warnings))
        adapter.freeze()
        return adapter.problem, adapter.listing(report)


def _adapter(model: Any, intake: Intake) -> Adapter:
    library = library_of(model)
    if library is None or not is_model(model):
        raise InputError(
            f"expected a Model or a Problem, not a {type(model).__name__}; exactlp.read(path) "
            "loads a file, and the models of Pyomo, CVXPY, gurobipy, OR-Tools (pywraplp and "
            "MathOpt), PySCIPOpt, python-mip, COBRApy, PuLP and highspy are taken as they are"
        )
    kind: type[Adapter] = adapter_class(library)
    return kind(model, Draft(kind.title, intake, kind.infinity))
