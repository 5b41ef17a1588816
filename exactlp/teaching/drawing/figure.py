"""Pictures and charts as matplotlib figures. No window is opened, and every setting is restored."""

from __future__ import annotations

import contextlib
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, BinaryIO, NamedTuple

from gmpy2 import mpq

from exactlp.errors import import_extra
from exactlp.pacing import checkpoint
from exactlp.rational import ZERO
from exactlp.teaching.drawing.labels import place_labels
from exactlp.teaching.drawing.marks import Axis, Chart, Mark, Picture, Series, Viewport

_BLUE, _ORANGE, _GREEN, _RED, _PURPLE = "#0072b2", "#e08a00", "#00875f", "#d1440a", "#a8508a"
_INK, _GREY, _PALE = "#222222", "#777777", "#bbbbbb"
_RUN_COLOURS = (_BLUE, _ORANGE, _GREEN, _RED, _PURPLE, _INK)


class _Look(NamedTuple):
    colour: str
    legend: str = ""
    width: float = 1.4
    dashes: str = "-"
    marker: str = "o"
    size: float = 5
    opacity: float = 0.18  # of an area
    layer: int = 3
    outlined: bool = True


_LOOKS = {
    "region": _Look(_GREEN, "feasible", width=5, size=12, opacity=0.25, layer=1, outlined=False),
    "allowed": _Look(_GREY, "allowed by one limit", opacity=0.16, layer=1, outlined=False),
    "row": _Look(_GREY, width=0.9, layer=2),
    "hidden": _Look(_PALE, width=0.7, dashes=":", layer=1),
    "axis": _Look(_PALE, width=0.8, size=3, layer=1),
    "lattice": _Look(_GREY, size=1.8, layer=2),
    "note": _Look(_INK),
    "level": _Look(_PURPLE, "equal objective", width=1, dashes="--", opacity=0.08),
    "answer": _Look(_RED, "optimum", marker="*", size=13, layer=6),
    "found": _Look(_RED, "feasible point", marker="D", layer=6),
    "ray": _Look(_RED, "ray", width=1.8, layer=6),
    "path": _Look(_BLUE, "path", width=2, layer=4),
    "current": _Look(_ORANGE, "current point", width=2, size=8, layer=7),
    "previous": _Look(_GREY, "before", width=1.1, dashes="--", layer=4),
    "ellipse": _Look(_BLUE, "ellipsoid", width=1.1, size=3, layer=4),
    "nested": _Look(_BLUE, "ellipsoid", opacity=0.09, layer=2),
    "kept": _Look(_BLUE, "kept", opacity=0.14, layer=2),
    "cut": _Look(_RED, "cut", opacity=0.1),
    "violated": _Look(_RED, "violated", width=1.8, opacity=0.15),
    "met": _Look(_BLUE, "already met", width=1.8, opacity=0.1),
    "so far": _Look(_ORANGE, "limits so far", opacity=0.13, layer=0, outlined=False),
    "open": _Look(_BLUE, "open node", width=2.5, size=7, opacity=0.25),
    "node": _Look(_ORANGE, "this node", width=3, size=9, opacity=0.45, layer=5),
    "relaxed": _Look(_ORANGE, "relaxed optimum", layer=5),
    "branch": _Look(_BLUE, "branch", dashes="--", opacity=0.08),
    "split": _Look(_GREY, "split", size=6),
    "bounded": _Look(_GREEN, "closed: no better point", marker="s", size=6),
    "empty": _Look(_RED, "closed: infeasible", marker="X", size=7),
    "cone": _Look(_GREEN, "cone", opacity=0.45),
    "earlier cone": _Look(_BLUE, "before rescaling", opacity=0.2, layer=4),
    "behind": _Look(_GREY, "point on the far side", marker="x", size=7, layer=7),
    "measured": _Look(_BLUE, size=3),
    "second": _Look(_ORANGE, size=3),
    "bound": _Look(_RED, dashes="--", size=0),
}
# Names are never read as mathematics, and stay text in SVG and PDF.
_SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.6,
    "legend.labelspacing": 0.35,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
}
_UNDATED: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}


def require_matplotlib() -> None:
    import_extra("matplotlib.figure", "plot", "drawing")


# Matplotlib's settings are global, so two threads would restore each other's, not the user's.
_STYLE_LOCK = threading.RLock()


@contextlib.contextmanager
def _style(salt: str = "") -> Iterator[None]:
    require_matplotlib()
    import matplotlib.style

    settings = _SETTINGS | {"svg.hashsalt": f"exactlp{salt}"}
    with _STYLE_LOCK, matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield


def overview(title: str, pictures: Sequence[Picture], charts: Sequence[Chart]) -> Any:
    """One figure of a whole run."""
    with _style():
        if len(pictures) == 1:
            figure = _figure(10, max(5, 2.1 * len(charts)))
            grid = figure.add_gridspec(len(charts), 2, width_ratios=(7, 5))
            frames, panels = [grid[:, 0]], [grid[k, 1] for k in range(len(charts))]
        else:
            figure = _figure(10, 7.4 if pictures else 3.6)
            grid = figure.add_gridspec(2, 6, height_ratios=(3, 2) if pictures else (1, 1e-3))
            frames, share = [grid[0, :3], grid[0, 3:]], 6 // len(charts)
            panels = [grid[int(bool(pictures)), k : k + share] for k in range(0, 6, share)]
        figure.suptitle(title, fontsize=11)
        for panel, chart in zip(panels, charts):
            _draw_chart(figure.add_subplot(panel), chart, _last_step(charts))
        drawn = [(figure.add_subplot(frame), picture) for frame, picture in zip(frames, pictures)]
        for axes, picture in drawn:
            _draw_view(axes, picture.view, {None: picture.marks})
        _settle(figure)
        for axes, picture in drawn:
            place_labels(axes, [*picture.view.backdrop, *picture.marks])
        return figure


def stepped_view(view: Viewport, steps: Mapping[int, Sequence[Mark]]) -> Any:
    """A view with the marks of several steps. Those of step k have the id "step-k"."""
    with _style():
        # A fixed frame, so that nothing jumps when one view follows another.
        figure = _figure(4.5, 4.3, layout="none")
        axes = figure.add_axes((0.16, 0.25, 0.8, 0.68) if view.framed else (0.04, 0.12, 0.92, 0.82))
        _draw_view(axes, view, dict(steps.items()))
        _settle(figure)
        place_labels(axes, view.backdrop, steps)
        return figure


def stepped_chart(chart: Chart, charts: Sequence[Chart], positions: Sequence[int]) -> Any:
    """One of a run's charts. Each step has a line, and a dot where the chart has its value."""
    with _style():
        figure = _figure(4.5, 2.1)
        axes = figure.add_subplot()
        axis = _draw_chart(axes, chart, _last_step(charts))
        values = {
            k: v for s in chart.series if s.role != "bound" for k, v in s.values if v is not None
        }
        for step, position in enumerate(positions):
            marked: dict[str, Any] = {"color": _ORANGE, "gid": f"step-{step}", "in_layout": False}
            axes.axvline(position, linewidth=1.6, zorder=1, **marked)
            if position in values:
                axes.plot(position, axis.place(mpq(values[position])), "o", markersize=7, **marked)
        return figure


def comparison(title: str, charts: Mapping[str, Chart]) -> Any:
    """Several runs' bits and bounds. They differ so much that both axes are logarithmic."""
    from matplotlib.ticker import NullFormatter, StrMethodFormatter

    with _style():
        figure = _figure(7.5, 4.2)
        axes = figure.add_subplot(title=title, xlabel="steps of each method", ylabel="bits")
        for (label, chart), colour in zip(charts.items(), cycle(_RUN_COLOURS)):
            checkpoint()
            for series in chart.series:
                look = _LOOKS[series.role]
                axes.plot(
                    [step for step, _ in series.values],
                    [float("nan") if v is None else max(1, int(v)) for _, v in series.values],
                    color=colour,
                    linestyle=look.dashes,
                    linewidth=1 if series.role == "bound" else 2,
                    marker="o",
                    markersize=_dot(series, look),
                    label=f"{'_' * (series.role == 'bound')}{label}",  # no legend for a _label
                )
        axes.plot([], [], color=_GREY, linestyle="--", linewidth=1, label="proven bound")
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
        axes.set_yscale("log", base=2)
        axes.set_xlim(-0.1, 1.3 * _last_step(list(charts.values())))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
            axis.set_minor_formatter(NullFormatter())
        axes.spines[["top", "right"]].set_visible(False)
        figure.legend(loc="outside lower center", ncols=3, fontsize=9)
        return figure


def save(figure: Any, file: BinaryIO, kind: str, salt: str = "") -> None:
    """Equal figures give equal bytes. `salt` keeps the ids of one SVG apart from another's."""
    checkpoint()
    with _style(salt):
        figure.savefig(file, format=kind, metadata=_UNDATED.get(kind))


def _figure(width: float, height: float, layout: Any = "constrained") -> Any:
    from matplotlib.figure import Figure

    return Figure((width, height), layout=layout)


def _settle(figure: Any) -> None:
    """Fix the layout, so that labels can be measured against it."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    FigureCanvasAgg(figure)
    if (engine := figure.get_layout_engine()) is not None:
        checkpoint()
        engine.execute(figure)
        checkpoint()
        engine.execute(figure)  # a frame of fixed shape moves in the first pass
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.apply_aspect()


def _draw_view(axes: Any, view: Viewport, steps: Mapping[int | None, Sequence[Mark]]) -> None:
    axes.set(xlim=view.x.limits, ylim=view.y.limits, title=view.title, box_aspect=view.aspect)
    if view.framed:
        axes.set(xlabel=view.x.label, ylabel=view.y.label)
        axes.locator_params(nbins=6)
    else:
        axes.set_axis_off()
    legend: dict[str, Any] = {}
    for step, marks in [(None, view.backdrop), *steps.items()]:
        checkpoint()
        for mark in marks:
            if mark.spots and mark.kind != "label":
                artist = _draw_mark(axes, mark)
                artist.set(gid=None if step is None else f"step-{step}", in_layout=False)
                if _LOOKS[mark.role].legend and mark.kind != "arrow":
                    legend.setdefault(_LOOKS[mark.role].legend, artist)
    if legend:
        below = (0.45, -0.15) if view.framed else (0.5, 0)
        count = 4 if len("".join(legend)) < 36 else 3
        axes.legend(legend.values(), legend, loc="upper center", bbox_to_anchor=below, ncols=count)


def _draw_mark(axes: Any, mark: Mark) -> Any:
    """The artist's label is the mark's role."""
    from matplotlib.patches import FancyArrowPatch, Polygon

    look = _LOOKS[mark.role]
    common: dict[str, Any] = {"label": mark.role, "zorder": look.layer}
    if mark.kind == "area":
        fill, edge = (look.colour, look.opacity), (look.colour, 0.7 * look.outlined)
        return axes.add_artist(Polygon(mark.spots, facecolor=fill, edgecolor=edge, **common))
    common |= {"color": look.colour, "linewidth": look.width}
    if mark.kind == "arrow":
        head: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0}
        return axes.add_artist(FancyArrowPatch(mark.spots[0], mark.spots[1], **head, **common))
    if mark.kind == "line":
        return axes.plot(*zip(*mark.spots), linestyle=look.dashes, **common)[0]
    shape = {"linestyle": "none", "marker": look.marker, "markersize": look.size}
    return axes.plot(*zip(*mark.spots), **shape, **common)[0]


def _last_step(charts: Sequence[Chart]) -> int:
    return max([1, *[k for chart in charts for series in chart.series for k, _ in series.values]])


def _draw_chart(axes: Any, chart: Chart, last_step: int) -> Axis:
    checkpoint()
    values = [mpq(v) for series in chart.series for _, v in series.values if v is not None]
    axis = Axis.holding(chart.y_label, values + [ZERO] * chart.from_zero)
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=axis.label, ylim=axis.limits)
    axes.set_xlim(-last_step / 30, last_step * 31 / 30)
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=6, min_n_ticks=1)
    axes.yaxis.get_major_locator().set_params(integer=chart.y_label == "bits")
    axes.spines[["top", "right"]].set_visible(False)
    for series in chart.series:
        if series.values:
            look = _LOOKS[series.role]
            axes.plot(
                [step for step, _ in series.values],
                [float("nan") if v is None else axis.place(mpq(v)) for _, v in series.values],
                color=look.colour,
                linestyle=look.dashes,
                linewidth=look.width,
                marker="_" if series.role == "bound" and len(series.values) == 1 else "o",
                markersize=12 if len(series.values) == 1 and not look.size else _dot(series, look),
                label=series.label,
            )
    if values:
        # Under the title, where it can hide nothing.
        axes.set_title(chart.title, pad=19)
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0)
    else:
        axes.set(xticks=[], yticks=[])
        axes.text(0.5, 0.5, "nothing to plot in this run", ha="center", transform=axes.transAxes)
    return axis


def _dot(series: Series, look: _Look) -> float:
    return look.size if len(series.values) <= 40 else 0
