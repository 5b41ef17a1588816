"""An explanation as a LaTeX document that needs only the standard packages."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from exactlp.report.tex import typewriter
from exactlp.teaching.document import Block, Document, Heading, TextTable, gap, spell

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,graphicx}
% A table, shrunk if it is wider than the page.
\newsavebox{\exactbox}
\newenvironment{exacttable}[1]
  {\begin{lrbox}{\exactbox}\renewcommand{\arraystretch}{1.35}\begin{tabular}{#1}}
  {\end{tabular}\end{lrbox}\par\nopagebreak\centerline{\ifdim\wd\exactbox>\linewidth
   \resizebox{\linewidth}{!}{\usebox{\exactbox}}\else\usebox{\exactbox}\fi}\smallskip}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\raggedright
\begin{document}"""

_SIGNS = {
    "<=": r"$\le$",
    ">=": r"$\ge$",
    "*": r"$\cdot$",
    "...": r"\dots{}",
    "epsilon": r"$\varepsilon$",
}
_SIGNS |= {"-": "$-$", "<": "$<$", ">": "$>$", "|": "$|$"}
_SIGN = re.compile(r"<=|>=|\.\.\.|epsilon|(?<![a-z])-|[*<>|#$%&_{}~^\\]")


def latex_text(document: Document) -> str:
    lines = [_PREAMBLE, rf"\section*{{{_line(document.title)}}}", *_blocks(document.opening)]
    for step in document.steps:
        if step.skipped:
            lines.append(rf"\medskip\emph{{{_line(gap(step))}}}")
        lines += [rf"\medskip\textbf{{{_line(step.title)}}}\nopagebreak", *_blocks(step.blocks)]
    return "\n\n".join([*lines, *_blocks(document.closing), "\\end{document}\n"])


def latex_fragment(title: str, blocks: Sequence[Block]) -> str:
    """Text to paste, so with no environment of our own."""
    start = rf"\begingroup\renewcommand{{\arraystretch}}{{1.35}}\textbf{{{_line(title)}}}"
    return "\n\n".join([start, *_blocks(blocks, "tabular"), "\\endgroup\n"])


def _blocks(blocks: Sequence[Block], environment: str = "exacttable") -> Iterator[str]:
    for block, following in zip(blocks, [*blocks[1:], None]):
        if isinstance(block, Heading):
            yield rf"\subsection*{{{_line(block.text)}}}"
        elif isinstance(block, TextTable):
            yield _table(block, environment)
        else:
            yield _line(block) + r"\nopagebreak" * isinstance(following, TextTable)


def _table(table: TextTable, environment: str) -> str:
    columns = table.alignments.replace("<", "l").replace(">", "r")
    if table.header:
        columns = f"{columns[0]}|{columns[1:-1]}|{columns[-1]}"
    lines = [rf"\begin{{{environment}}}{{{columns}}}"]
    for p, row in enumerate(table.rows):
        cells = [
            rf"\fbox{{{_line(cell)}}}" if (p, j) == table.pivot else _line(cell)
            for j, cell in enumerate(row)
        ]
        is_ruled = p and (p == len(table.rows) - table.footer or (table.header and p == 1))
        lines.append(r"\hline " * bool(is_ruled) + " & ".join(cells) + r" \\")
    return "\n".join([*lines, rf"\end{{{environment}}}"])


def _line(line: str) -> str:
    return spell(line, _prose, typewriter, _number)


def _prose(text: str) -> str:
    return _SIGN.sub(lambda sign: _SIGNS.get(sign[0]) or typewriter(sign[0]), text)


def _number(text: str) -> str:
    text = re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)
    text = re.sub(r"\^(-?\d+)", r"^{\1}", text)
    text = re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot10^{\1\2}", text)
    return "$" + text.replace("~", r"{\approx}") + "$"
