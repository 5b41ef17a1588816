"""The lengths of several methods' numbers on one model, side by side."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.certificate import INTERRUPTED
from exactlp.errors import InputError, MissingExtra
from exactlp.formats.source import Path
from exactlp.options import option_names
from exactlp.pacing import LimitReached
from exactlp.problem import Problem
from exactlp.report.columns import aligned
from exactlp.solver import METHODS, new_run, solve
from exactlp.teaching.drawing import figure
from exactlp.teaching.drawing.marks import Chart
from exactlp.teaching.explanation import Explanation, explain
from exactlp.teaching.output.saving import ensure_output, in_time, save_figure
from exactlp.teaching.stories.ellipsoid import NO_BOUND
from exactlp.text import clipped, printable

if TYPE_CHECKING:
    from exactlp.modeling import Model

FIGURE_SUFFIXES = (".svg", ".png", ".pdf")


def compare_bits(
    model: Model | Problem,
    methods: Iterable[str] | str = ("simplex", "ellipsoid", "perceptron"),
    *,
    time_limit: float | None = None,
    **keywords: Any,
) -> BitComparison:
    """Solve a model by several methods, and compare the lengths of their numbers.

    Args:
        model: what to solve.
        methods: names, each with any options of its own: "ellipsoid:round_matrix=false".
        time_limit: seconds for all runs together. Each gets an equal share of what is left.
        **keywords: keywords of `solve`, for every run.
    """
    problem = any_problem(model, keywords.get("floats", "decimal"))
    clock = new_run(time_limit=time_limit)
    labels = methods.split(",") if isinstance(methods, str) else methods
    plans = {str(label).strip(): _plan(str(label).strip()) for label in labels}
    if not plans:
        raise InputError("name at least one method to compare")
    runs: dict[str, Explanation] = {}
    for label, (method, options) in plans.items():
        left = clock.limit_left
        share = None if left is None else left / (len(plans) - len(runs))
        runs[label] = run = explain(problem, method, time_limit=share, **(keywords | options))
        if getattr(run.result.certificate.outcome, "reason", None) == INTERRUPTED:
            break
    return BitComparison(runs, clock.limit_left)


def _plan(label: str) -> tuple[str, dict[str, Any]]:
    method, *settings = label.split(":")
    if method not in (named := [name for name in METHODS if name != "auto"]):
        raise InputError(f"cannot compare '{clipped(method)}'; choose from {', '.join(named)}")
    reserved = {"model", "method", *option_names(explain), *option_names(solve)} - {"pricing"}
    options = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or (key := key.replace("-", "_")) in reserved:
            raise InputError(
                f"in '{clipped(label)}', each ':' must start an OPTION=VALUE of {method}"
            )
        options[key] = value
    return method, options


class BitComparison:
    """Several runs of one model. `str` gives a table.

    Attributes:
        runs: each method's `Explanation`, under the name that it was given by.
    """

    def __init__(self, runs: Mapping[str, Explanation], seconds: float | None) -> None:
        self.runs, self._seconds = dict(runs), seconds

    def figure(self) -> Any:
        """Return a matplotlib `Figure` with each method's bits by step, and their proven bounds."""
        name = next(iter(self.runs.values())).result.problem.name
        title = "Length of the longest number" + f" on {clipped(name)}" * bool(name)
        with in_time(self._seconds):
            charts = {clipped(label): _proven(run) for label, run in self.runs.items()}
            return figure.comparison(title, charts)

    def save(self, path: Path) -> None:
        """Write the figure as .svg, .png or .pdf."""
        ensure_output(path, FIGURE_SUFFIXES)
        with in_time(self._seconds):
            save_figure(self.figure(), path)

    def __str__(self) -> str:
        lines = [["method", "status", "steps", "most bits", "proven bound"]]
        with in_time(self._seconds):
            for label, run in self.runs.items():
                steps = f"{run.result.statistics.iterations:,}"
                try:
                    sizes = _peaks(_proven(run))
                except LimitReached:
                    sizes = ["out of time"] * 2
                lines.append([printable(label), str(run.result.status), steps, *sizes])
        return "\n".join(aligned(lines, "<<>>>"))

    def __repr__(self) -> str:
        return f"<BitComparison: {clipped(', '.join(self.runs), 200)}>"

    def _repr_svg_(self) -> str | None:
        buffer = io.BytesIO()
        try:
            figure.save(self.figure(), buffer, "svg")
        except MissingExtra:
            return None
        return buffer.getvalue().decode()


def _proven(run: Explanation) -> Chart:
    """The run's chart of bits, without a bound that does not hold for it."""
    chart = run.bits_chart()
    series = [replace(s, values=[]) if s.label == NO_BOUND else s for s in chart.series]
    return replace(chart, series=series)


def _peaks(chart: Chart) -> list[str]:
    peaks = [max([int(v) for _, v in s.values if v is not None], default=0) for s in chart.series]
    return [f"{peak:,}" if peak else "none" for peak in peaks]
