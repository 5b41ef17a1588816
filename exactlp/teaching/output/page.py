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

from exactlp.teaching.document import Block, Document, Heading, Slide, TextTable, gap, glued, spell
from exactlp.teaching.drawing import figure
from exactlp.teaching.drawing.marks import Chart, Mark, Picture, Viewport

_SIGNS = {"&lt;=": "≤", "&gt;=": "≥", "*": "·", "...": "…", "epsilon": "ε"}
_CONTROL = """<nav hidden>
<button type="button" id="back" aria-label="Previous step">&#8592;</button>
<button type="button" id="forward" aria-label="Next step">&#8594;</button>
<input type="range" id="slider" min="0" value="0" aria-label="Step">
<output id="counter" for="slider"></output>
</nav>"""


class Drawings(NamedTuple):
    pictures: Sequence[Sequence[Picture]]  # for each step
    charts: Sequence[Chart]
    positions: Sequence[int]  # of each step in the charts


def page_text(document: Document, drawings: Drawings | None) -> str:
    css, script = (
        files(__package__).joinpath(f"page.{kind}").read_text("utf-8") for kind in ("css", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    policy += f"; script-src 'sha256-{digest}'"
    views, charts, paired, total = "", "", "", len(document.steps)
    if drawings is not None:
        views = _views(drawings.pictures)
        paired = ' class="paired"' * any(len(pictures) > 1 for pictures in drawings.pictures)
        drawn = figure.stepped_charts(drawings.charts, drawings.positions)
        charts = _svg(drawn, "Charts", "charts", total)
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
<h1>{_line(document.title)}</h1>
<details><summary>The model and the method</summary>{_blocks(document.opening)}</details>
{_CONTROL}
<main{paired}>
{f'<div class="views">{views}</div>' if views else ""}
<div class="steps" aria-live="polite">{steps}</div>
</main>
<div class="charts">{charts}</div>
{_blocks(document.closing)}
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
    return f'data-steps="{" ".join(map(str, numbers))}"' + ' class="off"' * (
        total - 1 not in numbers
    )


def _svg(drawn: Any, title: str, salt: str, total: int) -> str:
    """Return inline SVG. Text in it is escaped, so these patterns match only matplotlib's tags."""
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
    skipped = f'<p class="gap">{_line(gap(step))}</p>' * bool(step.skipped)
    return (
        f'<section data-steps="{k}">{skipped}<h3>{_line(step.title)}</h3>'
        f"{_blocks(step.blocks)}</section>"
    )


def _blocks(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h2>{_line(block.text)}</h2>")
        else:
            parts.append(
                _table(block) if isinstance(block, TextTable) else f"<p>{_line(block)}</p>"
            )
    return "\n".join(parts)


def _table(table: TextTable) -> str:
    lines = []
    for p, row in enumerate(table.rows):
        tag, cells = "th" if table.header and not p else "td", []
        for j, (cell, alignment) in enumerate(zip(row, table.alignments)):
            classes = " ".join(["right"] * (alignment == ">") + ["pivot"] * ((p, j) == table.pivot))
            start = f'{tag} class="{classes}"' if classes else tag
            cells.append(f"<{start}>{_line(cell)}</{tag}>")
        start = 'tr class="total"' if p == len(table.rows) - table.footer else "tr"
        lines.append(f"<{start}>{''.join(cells)}</tr>")
    return f'<div class="table"><table>{"".join(lines)}</table></div>'


def _line(line: str) -> str:
    return spell(glued(line), _prose, lambda name: f"<var>{escape(name)}</var>", _number)


def _prose(text: str) -> str:
    text = re.sub(r"(?<![a-z])-", "−", escape(text))
    for plain, sign in _SIGNS.items():
        text = text.replace(plain, sign)
    return text


def _number(text: str) -> str:
    return re.sub(r"\^(.*)", r"<sup>\1</sup>", text.replace("-", "−").replace("~", "≈"))
