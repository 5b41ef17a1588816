"""An explanation as lines of text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from exactlp.report.columns import aligned
from exactlp.teaching.document import (
    NO_BREAK,
    Block,
    Document,
    Heading,
    TextTable,
    gap,
    glued,
    spell,
)

_WIDTH = 100


def terminal_text(document: Document) -> str:
    lines = [spell(document.title), "", *terminal_lines(document.opening)]
    is_apart = True
    for step in document.steps:
        has_table = any(isinstance(block, TextTable) for block in step.blocks)
        space = [""] * (is_apart or has_table)
        lines += [*space, gap(step), *space] if step.skipped else space
        lines += [terminal_fragment(step.title, step.blocks)]
        is_apart = has_table
    notes = ["", *document.notes] if document.notes else []
    return "\n".join([*lines, *terminal_lines(document.closing), *notes])


def terminal_fragment(title: str, blocks: Iterable[Block]) -> str:
    return "\n".join([*_wrapped(title, "", "    "), *terminal_lines(blocks, "  ")])


def terminal_lines(blocks: Iterable[Block], indent: str = "") -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Heading):
            text = spell(block.text)
            yield from ("", text, "=" * len(text))
        elif isinstance(block, TextTable):
            yield from (indent + line for line in _table(block))
        else:
            yield from _wrapped(block, indent, indent)


def _wrapped(line: str, first: str, later: str) -> list[str]:
    wrapper = textwrap.TextWrapper(_WIDTH, first, later, break_long_words=False)
    wrapper.break_on_hyphens = False
    return [part.replace(NO_BREAK, " ") for part in wrapper.wrap(spell(glued(line)))]


def _table(table: TextTable) -> list[str]:
    cells = [list(map(spell, row)) for row in table.rows]
    if table.pivot is not None:
        marked, column = table.pivot
        for p, row in enumerate(cells):
            row[column] = f"[{row[column]}]" if p == marked else f"{row[column]} "
    lines = aligned(cells, table.alignments)
    if table.footer and len(lines) > table.footer:
        lines.insert(-table.footer, "  " + "-" * (min(_WIDTH, max(map(len, lines))) - 2))
    return lines
