"""The one module that calls HiGHS. Nothing that HiGHS says is trusted.

HiGHS keeps a task scheduler for each thread, sized by the first solve there, and refuses a later
solve that asks for another size. So no solve here uses, or leaves, one in the caller's thread.
"""

from __future__ import annotations

import importlib
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from exactlp.basis import Place
from exactlp.errors import warn
from exactlp.guided.floats import FloatModel
from exactlp.pacing import paced
from exactlp.run import Run

Places = tuple[tuple[Place, ...], tuple[Place, ...]]  # of the columns, and of the rows

_PLACES = (Place.LOWER, Place.BASIC, Place.UPPER, Place.ZERO, Place.LOWER)  # by HiGHS's code
_POLL_SECONDS = 0.05
_INTERIOR_STEPS = 200
# HiGHS can move variables between their bounds for ever. No iteration limit or callback sees that,
# so a clock must. It allows a second, and about 200 times the usual for each pivot and entry.
_STUCK_SECONDS = 1.0
_STUCK_SECONDS_PER_WORK = 1e-6


class Highs:
    """A silent HiGHS that holds one model, and works on one core."""

    def __init__(self, solver: Any) -> None:
        self._solver, self._is_abandoned = solver, threading.Event()

    @classmethod
    def load(cls, model: FloatModel) -> Highs | None:
        """Return `None` if HiGHS is missing, or refuses the model."""
        if not is_available():
            return None
        core = highs_core()
        solver = core._Highs()
        highs = cls(solver)
        highs.set_options(output_flag=False, small_matrix_value=1e-12, threads=1)
        # Setting `col_cost_` would import NumPy; columns added one by one come with zero costs.
        for _ in paced(model.costs):
            solver.addVar(0.0, 0.0)
        lp = solver.getLp()
        lp.num_row_ = lp.a_matrix_.num_row_ = len(model.row_lower)
        lp.col_lower_, lp.col_upper_ = model.column_lower, model.column_upper
        lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
        lp.a_matrix_.format_ = core.MatrixFormat.kRowwise
        lp.a_matrix_.start_, lp.a_matrix_.index_ = model.starts, model.indices
        lp.a_matrix_.value_ = model.values
        if solver.passModel(lp) == core.HighsStatus.kError:
            return None
        for j, cost in paced(enumerate(model.costs)):
            if cost and solver.changeColCost(j, cost) == core.HighsStatus.kError:
                return None
        return highs

    def set_options(self, **options: bool | int | float | str) -> None:
        for name, value in options.items():
            self._solver.setOptionValue(name, value)

    def use_interior_points(self) -> None:
        """Solve by the interior-point method, with a crossover to a basis."""
        is_abandoned = self._is_abandoned

        def interrupt(_kind: Any, _message: Any, _state: Any, reply: Any, _data: Any) -> None:
            reply.user_interrupt = is_abandoned.is_set()  # it reads its time limit only once

        self.set_options(solver="ipm", ipm_iteration_limit=_INTERIOR_STEPS)
        self._solver.setCallback(interrupt, None)
        self._solver.startCallback(highs_core().cb.HighsCallbackType.kCallbackIpmInterrupt)

    def solve(self, run: Run, *, is_brief: bool = False) -> str:
        """Solve, and return the name of HiGHS's model status, such as "kOptimal".

        HiGHS works in a thread of its own, so that Ctrl-C, the time limit and progress keep
        working here. That costs 0.1 ms, which a solve that `is_brief` can usually save.
        """
        run.checkpoint()
        self._solver.setOptionValue("time_limit", self._stuck_at())  # the one use of a clock
        if is_brief and self._has_no_scheduler():
            try:
                self._work()
            finally:
                self._solver.resetThreadScheduler(True)
        else:
            self._work_in_thread(run.checkpoint)
        if (status := self.status) != "kTimeLimit":
            return status
        self._solver.clearSolver()  # where it stopped depends on the machine
        return self.status

    def factor(self, checkpoint: Callable[[], None]) -> bool:
        """Factor the basis for `basis_solve`, unscaled. Say whether that worked."""
        self.set_options(
            simplex_scale_strategy=0, factor_pivot_threshold=0.5, simplex_iteration_limit=0
        )
        self._work_in_thread(checkpoint)
        return self.status in ("kOptimal", "kIterationLimit")

    def basis_solve(self, side: Any, *, transposed: bool = False) -> Any:
        """Solve with the basis, whose columns are in the order of `basic_variables`."""
        solver = self._solver
        return (solver.getBasisTransposeSolve if transposed else solver.getBasisSolve)(side)[1]

    def _stuck_at(self) -> float:
        """When the next solve counts as stuck, on HiGHS's clock, which adds up all solves."""
        solver = self._solver
        size = solver.getNumNz() + solver.getNumRow() + solver.getNumCol()
        work = size * (1000 + solver.getOptionValue("simplex_iteration_limit")[1])
        return float(solver.getRunTime() + _STUCK_SECONDS + _STUCK_SECONDS_PER_WORK * work)

    def _has_no_scheduler(self) -> bool:
        """Whether the calling thread is known to have none. An older highspy cannot tell."""
        count = getattr(self._solver, "getThreadSchedulerNumThreads", None)
        return count is not None and count() <= 0

    def _work(self) -> None:
        try:
            self._solver.run()
        except Exception:  # whatever went wrong in there, the guess is merely missing
            self._solver.clearSolver()

    def _work_in_thread(self, checkpoint: Callable[[], None]) -> None:
        done = threading.Event()

        def work() -> None:
            try:
                self._work()
            finally:
                done.set()

        # Not a daemon: if Python shut down around it, the process would abort.
        thread = threading.Thread(target=work, name="HiGHS", daemon=False)
        try:
            thread.start()
            while not done.wait(_POLL_SECONDS):
                checkpoint()
        except BaseException:
            self.set_options(time_limit=0.0)  # HiGHS reads it as it iterates
            self._is_abandoned.set()
            done.wait(0.5)
            raise

    @property
    def status(self) -> str:
        return str(self._solver.getModelStatus().name)

    @property
    def pivots(self) -> int:
        """The simplex iterations of the last solve."""
        status, count = self._solver.getInfoValue("simplex_iteration_count")
        return 0 if int(status) else max(0, int(count))  # else the count is stray memory

    @property
    def largest_violation(self) -> float:
        """Of a limit or of a reduced cost's sign, in the last solution."""
        info = self._solver.getInfo()
        return float(max(info.max_primal_infeasibility, info.max_dual_infeasibility))

    def places(self) -> Places | None:
        """Return where HiGHS left the columns and the rows, if it has a basis."""
        basis = self._solver.getBasis()
        if not basis.valid:
            return None
        columns, rows = (
            tuple([_PLACES[code] for code in map(int, statuses)])
            for statuses in (basis.col_status, basis.row_status)
        )
        return columns, rows

    def start_from(self, places: Places) -> None:
        """Give HiGHS a basis, which it repairs if need be."""
        core = highs_core()
        status = {place: core.HighsBasisStatus(_PLACES.index(place)) for place in Place}
        start = core.HighsBasis()
        start.col_status = [status[place] for place in places[0]]
        start.row_status = [status[place] for place in places[1]]
        # An alien basis is factored twice, first here, where nothing can interrupt it.
        start.alien = sum(line.count(Place.BASIC) for line in places) != len(places[1])
        self._solver.setBasis(start)

    def dual_ray(self) -> list[float] | None:
        """Return row multipliers that show infeasibility, if the last solve left some."""
        solver = self._solver
        return solver.getDualRay()[2].tolist() if solver.getDualRayExist()[1] else None

    def primal_ray(self) -> list[float] | None:
        """Return a direction that shows unboundedness, if the last solve left one."""
        solver = self._solver
        return solver.getPrimalRay()[2].tolist() if solver.getPrimalRayExist()[1] else None

    # What a search over many related LPs needs. Arrays are NumPy's, and indices have 32 bits.

    @property
    def objective(self) -> float:
        return float(self._solver.getObjectiveValue())

    def solution(self) -> tuple[list[float], list[float]]:
        """Return the columns' values and the rows' duals."""
        solution = self._solver.getSolution()
        return solution.col_value, solution.row_dual

    def save_basis(self) -> Any:
        """Return the basis in HiGHS's own form, which is quicker to restore than `places`."""
        return self._solver.getBasis(), self._solver.getNumRow()

    def restore_basis(self, saved: Any) -> None:
        """Rows that were added since it was saved become basic."""
        basis, row_count = saved
        if added := self._solver.getNumRow() - row_count:
            statuses = basis.row_status[:row_count]
            basis.row_status = statuses + [highs_core().HighsBasisStatus.kBasic] * added
        if basis.valid:
            self._solver.setBasis(basis)

    def set_column_bounds(self, columns: Any, lower: Any, upper: Any) -> None:
        self._solver.changeColsBounds(len(columns), columns, lower, upper)

    def set_row_sides(self, i: int, lower: float, upper: float) -> None:
        self._solver.changeRowBounds(i, lower, upper)

    def set_costs(self, costs: Sequence[float]) -> None:
        self._solver.changeColsCost(len(costs), range(len(costs)), costs)

    def add_rows(self, lower: Any, upper: Any, starts: Any, columns: Any, values: Any) -> bool:
        """Say whether HiGHS took them all."""
        expected = self._solver.getNumRow() + len(lower)
        self._solver.addRows(len(lower), lower, upper, len(values), starts, columns, values)
        return bool(self._solver.getNumRow() == expected)

    def remove_rows(self, rows: Sequence[int]) -> None:
        self._solver.deleteRows(len(rows), rows)

    def basic_variables(self) -> list[int]:
        """Return the variable in each place of the basis: column j as j, and row i as ~i."""
        return list(self._solver.getBasicVariables()[1].tolist())

    def inverse_row(self, place: int) -> Any:
        """Return a row of the basis's inverse."""
        return self._solver.getBasisInverseRow(place)[1]

    def search_integers(
        self, columns: Sequence[int], polls: int, run: Run
    ) -> tuple[list[float] | None, int]:
        """Run HiGHS's integer solver. Return its best point, and how often it polled.

        It is stopped by counting, never by the clock: it may ask `polls` times whether to go on.
        It does so twice before its first LP, 50 to 250 times at the root, and twice for a node.
        """
        core, solver, asked = highs_core(), self._solver, 0
        for j in columns:
            solver.changeColIntegrality(j, core.HighsVarType.kInteger)

        def interrupt(_kind: Any, _message: Any, _state: Any, reply: Any, _data: Any) -> None:
            nonlocal asked
            asked += 1
            reply.user_interrupt = asked >= polls

        solver.setCallback(interrupt, None)
        solver.startCallback(core.cb.HighsCallbackType.kCallbackMipInterrupt)
        self.solve(run)
        solution = solver.getSolution()
        return list(solution.col_value) if solution.value_valid else None, asked


def is_available() -> bool:
    """Say whether HiGHS can be loaded, and warn if it cannot."""
    try:
        highs_core()
    except (ImportError, OSError) as error:
        warn(
            f"HiGHS cannot be loaded ({error}), so exactlp solves without its guesses: "
            "the answer is the same, but may take far longer"
        )
        return False
    return True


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
