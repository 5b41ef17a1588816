"""HiGHS as a source of guesses. Nothing that it says is trusted."""

from __future__ import annotations

import importlib
import sys
import threading
from functools import cache
from typing import Any

from exactlp.basis import Basis, Place
from exactlp.guided.floats import FloatModel
from exactlp.run import Run

_PLACES = (Place.LOWER, Place.BASIC, Place.UPPER, Place.ZERO, Place.LOWER)  # by HiGHS's code
_POLL_SECONDS = 0.05


@cache
def highs_core() -> Any:
    """Return highspy's compiled module, which has `_Highs`, `HighsLp` and the enumerations.

    The package around it imports NumPy, which takes ten times as long as the module itself and
    longer than most solves. So while NumPy is not loaded, the module is loaded alone.
    """
    if "numpy" not in sys.modules and "highspy" not in sys.modules and sys.platform != "win32":
        from importlib.machinery import PathFinder
        from importlib.util import find_spec, module_from_spec

        package = find_spec("highspy")
        folders = package.submodule_search_locations if package else None
        spec = PathFinder.find_spec("highspy._core", folders) if folders else None
        if spec is not None and spec.loader is not None:
            module = module_from_spec(spec)
            spec.loader.exec_module(module)
            sys.modules.pop(spec.name, None)  # a later `import highspy` then runs as usual
            return module
    return importlib.import_module("highspy._core")


def load_highs(model: FloatModel) -> Any | None:
    """Return a silent HiGHS that holds the model, or `None` if it refuses the model."""
    core = highs_core()
    highs = core._Highs()
    set_options(highs, output_flag=False, small_matrix_value=1e-12)
    # Setting `col_cost_` would import NumPy; columns added one by one come with zero costs.
    for _ in model.costs:
        highs.addVar(0.0, 0.0)
    lp = highs.getLp()
    lp.num_row_ = lp.a_matrix_.num_row_ = len(model.row_lower)
    lp.col_lower_, lp.col_upper_ = model.column_lower, model.column_upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.a_matrix_.format_ = core.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = model.starts, model.indices
    lp.a_matrix_.value_ = model.values
    if highs.passModel(lp) == core.HighsStatus.kError:
        return None
    for j, cost in enumerate(model.costs):
        if cost and highs.changeColCost(j, cost) == core.HighsStatus.kError:
            return None
    return highs


def set_options(highs: Any, **options: bool | int | float | str) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def run_highs(highs: Any, run: Run) -> str:
    """Solve, and return the name of HiGHS's model status, such as "kOptimal".

    HiGHS works in a thread, so that Ctrl-C, the time limit and progress keep working here.
    """
    run.checkpoint()
    done = threading.Event()

    def work() -> None:
        try:
            highs.run()
        except Exception:  # whatever went wrong in there, the guess is merely missing
            highs.clearSolver()
        finally:
            done.set()

    threading.Thread(target=work, name="HiGHS", daemon=True).start()
    try:
        while not done.wait(_POLL_SECONDS):
            run.checkpoint()
    except BaseException:
        highs.setOptionValue("time_limit", 0.0)  # HiGHS reads it as it iterates
        done.wait(0.5)
        raise
    return str(highs.getModelStatus().name)


def read_places(highs: Any) -> tuple[tuple[Place, ...], tuple[Place, ...]] | None:
    """Return where HiGHS left the columns and the rows, if it has a basis."""
    basis = highs.getBasis()
    if not basis.valid:
        return None
    columns, rows = (
        tuple([_PLACES[code] for code in map(int, statuses)])
        for statuses in (basis.col_status, basis.row_status)
    )
    return columns, rows


def write_basis(highs: Any, basis: Basis) -> None:
    """Start HiGHS from a basis, which it repairs if need be."""
    core = highs_core()
    status = {place: core.HighsBasisStatus(_PLACES.index(place)) for place in Place}
    start = core.HighsBasis()
    start.col_status = [status[place] for place in basis.columns]
    start.row_status = [status[place] for place in basis.rows]
    highs.setBasis(start)
