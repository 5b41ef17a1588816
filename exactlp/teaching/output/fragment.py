"""Lines and tables as HTML, for a page or for a notebook's cell."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape

from exactlp.teaching.document import Block, Heading, TextTable, glued, spell

_SIGNS = {"&lt;=": "≤", "&gt;=": "≥", "*": "·", "...": "…", "epsilon": "ε"}
_NOTEBOOK_STYLE = (
    ".exactlp var { font-style: normal; unicode-bidi: isolate; } "
    ".exactlp table { border-collapse: collapse; } "
    ".exactlp td, .exactlp th { padding: 0.15em 0.6em; text-align: left; white-space: nowrap; } "
    ".exactlp .right { text-align: right; } .exactlp .total td { border-top: 1px solid #888; }"
)


def html_fragment(title: str, blocks: Iterable[Block]) -> str:
    """The classes keep MathJax from reading a name between dollar signs."""
    return (
        f'<div class="exactlp tex2jax_ignore mathjax_ignore"><style>{_NOTEBOOK_STYLE}</style>'
        f"<p><b>{html_line(title)}</b></p>{html_blocks(blocks)}</div>"
    )


def html_blocks(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"<h2>{html_line(block.text)}</h2>")
        else:
            parts.append(
                _table(block) if isinstance(block, TextTable) else f"<p>{html_line(block)}</p>"
            )
    return "\n".join(parts)


def _table(table: TextTable) -> str:
    lines = []
    for p, row in enumerate(table.rows):
        tag, cells = "th" if table.header and not p else "td", []
        for j, (cell, alignment) in enumerate(zip(row, table.alignments)):
            classes = " ".join(["right"] * (alignment == ">") + ["pivot"] * ((p, j) == table.pivot))
            start = f'{tag} class="{classes}"' if classes else tag
            cells.append(f"<{start}>{html_line(cell)}</{tag}>")
        start = 'tr class="total"' if p == len(table.rows) - table.footer else "tr"
        lines.append(f"<{start}>{''.join(cells)}</tr>")
    return f'<div class="table"><table>{"".join(lines)}</table></div>'


def html_line(line: str) -> str:
    return spell(glued(line), _prose, lambda name: f"<var>{escape(name)}</var>", _number)


def _prose(text: str) -> str:
    text = re.sub(r"(?<![a-z])-", "−", escape(text))
    for plain, sign in _SIGNS.items():
        text = text.replace(plain, sign)
    return text


def _number(text: str) -> str:
    return re.sub(r"\^(.*)", r"<sup>\1</sup>", text.replace("-", "−").replace("~", "≈"))
