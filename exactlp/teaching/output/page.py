"""An explanation as one HTML page that loads nothing and runs only its own script."""

from __future__ import annotations

import base64
import hashlib
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

from exactlp.pacing import checkpoint
from exactlp.teaching.document import Document, Slide, gap, spell
from exactlp.teaching.drawing import figure
from exactlp.teaching.drawing.marks import Chart, Mark, Picture, Viewport
from exactlp.teaching.output.fragment import html_blocks, html_line

_CONTROL = """<nav hidden>
<button type="button" id="back" aria-label="Previous step">&#8592;</button>
<button type="button" id="forward" aria-label="Next step">&#8594;</button>
<input type="range" id="slider" min="0" value="0" aria-label="Step">
<output id="counter" for="slider"></output>
</nav>"""


class Drawings(NamedTuple):
    pictures: Sequence[Sequence[Picture]]  # for each step
    charts: Sequence[Chart]  # that of the bits first
    positions: Sequence[int]  # of each step in the charts


def page_text(document: Document, drawings: Drawings | None) -> str:
    css, script = (
        files(__package__).joinpath(f"page.{kind}").read_text("utf-8") for kind in ("css", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    policy += f"; script-src 'sha256-{digest}'"
    views, charts, total = "", [""], len(document.steps)
    if drawings is not None:
        views, charts = _views(drawings.pictures), []
        for k, chart in enumerate(drawings.charts):
            drawn = figure.stepped_chart(chart, drawings.charts, drawings.positions)
            charts.append(f"<figure>{_svg(drawn, chart.title, f'chart{k}', total)}</figure>")
    count = max(map(len, drawings.pictures), default=0) if drawings else 0
    layout = ("plain", "single", "paired")[count]
    steps = "\n".join(_step(k, step) for k, step in enumerate(document.steps))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(spell(document.title))}</title>
<style>{css}</style>
</head>
<body>
<div class="stage">
<header><h1>{html_line(document.title)}</h1>{_CONTROL}</header>
<main class="{layout}">
{f'<div class="views">{views}</div>' if views else ""}
<div class="bits">{charts[0]}</div>
<div class="steps" aria-live="polite" tabindex="0">{steps}</div>
</main>
</div>
<div class="charts">{"".join(charts[1:])}</div>
<h2>The model</h2>
{html_blocks(document.opening)}
{html_blocks(document.closing)}
<p class="gap">{escape(" ".join(document.notes).replace("~", "≈"))}</p>
<script>{script}</script>
</body>
</html>
"""


def _views(pictures: Sequence[Sequence[Picture]]) -> str:
    """Draw each view once. The script shows the marks of one step at a time."""
    by_view: dict[Viewport, dict[int, Sequence[Mark]]] = {}
    places: dict[Viewport, int] = {}
    for k, of_step in enumerate(pictures):
        for place, picture in enumerate(of_step):
            by_view.setdefault(picture.view, {})[k] = picture.marks
            places.setdefault(picture.view, place)
    ordered = sorted(by_view, key=places.__getitem__)
    return "\n".join(_view(k, view, by_view[view], len(pictures)) for k, view in enumerate(ordered))


def _view(k: int, view: Viewport, steps: Mapping[int, Sequence[Mark]], total: int) -> str:
    svg = _svg(figure.stepped_view(view, steps), view.title, str(k), total)
    return f"<figure {_shown_at(steps, total)}>{svg}</figure>"


def _shown_at(steps: Iterable[int], total: int) -> str:
    """Until the script runs, pictures show the last step."""
    numbers = list(steps)
    hidden = "" if total - 1 in numbers else ' class="off"'
    return f'data-steps="{" ".join(map(str, numbers))}"{hidden}'


def _svg(drawn: Any, title: str, salt: str, total: int) -> str:
    """Return inline SVG. Text in it is escaped, so these patterns match only matplotlib's tags."""
    checkpoint()
    buffer = io.BytesIO()
    figure.save(drawn, buffer, "svg", salt)
    text = buffer.getvalue().decode()
    text = text[text.index("<svg") :]
    box = re.findall(r'viewBox="[^"]*"', text)[0]
    text = f'<svg {box} role="img" aria-label="{escape(title)}"{text[text.index(">") :]}'
    text = re.sub(r"<style.*?</style>", "", text, flags=re.DOTALL)
    text = re.sub(r'<g id="step-(\d+)"', lambda g: f"<g {_shown_at([int(g[1])], total)}", text)
    text = re.sub(r'<g id="[^"]*"', "<g", text)
    text = re.sub(r'<path d="[^"]*"', lambda path: _shortened(path[0]), text)
    return re.sub(r"\n *", " ", text)


def _shortened(path: str) -> str:
    return re.sub(r"(\.\d\d)\d+", r"\1", re.sub(r"\s+", " ", path))


def _step(k: int, step: Slide) -> str:
    skipped = f'<p class="gap">{html_line(gap(step))}</p>' * bool(step.skipped)
    return (
        f'<section data-steps="{k}">{skipped}<h3>{html_line(step.title)}</h3>'
        f"{html_blocks(step.blocks)}</section>"
    )
