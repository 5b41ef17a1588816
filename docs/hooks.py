"""MkDocs hooks that let one set of Markdown files serve both the repository and the site.

A page links to files as they lie in the repository. Those outside docs/ become pages of the site
too, and the links are redirected to them. Formulas become MathML, which needs no script or font.
"""

from __future__ import annotations

import html
import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pygments.formatters import HtmlFormatter

import exactlp

ROOT = Path(__file__).parent.parent
OUTSIDE_PAGES = ("CHANGELOG.md", "CONTRIBUTING.md", "proofs/*.md")
LISTINGS = (
    "examples/*.py",
    "examples/*.lp",
    "examples/*.sol",
    "exactlp/events/[a-z]*.py",
    "exactlp/formats/lean/*.lean",
    "exactlp/formats/*/reader.py",
)
OPAQUE = ("Certificate", "Problem")  # their members are not public
DOWNLOADS = ("examples/*.ipynb",)
PREFACE = "Drawn from the source. [The overview](../docs/api.md) lists what is public."

# Code comes first, so that what looks like a link inside it is left alone.
CODE_OR_LINK = re.compile(r"^```.*?^```$|`[^`\n]*`|\]\((?!\w+:)([^)#\s]+)", re.M | re.S)
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)
MODULE_ROW = re.compile(r"^\| `(exactlp\.[\w.]+)` \| (.*?) \|", re.M)

# Where each file of the repository lies in the site, for those outside docs/.
site_paths: dict[str, str] = {}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(path: str, content: str | bytes) -> None:
        files.append(File.generated(config, path, content=content))

    for path in matching(OUTSIDE_PAGES + DOWNLOADS):
        site_paths[path] = path
        add(path, (ROOT / path).read_bytes())
    for path in matching(LISTINGS):
        site_paths[path] = f"{path}.md"
        language = {".py": "python", ".lean": "lean4"}.get(Path(path).suffix, "text")
        text = (ROOT / path).read_text(encoding="utf-8")
        add(site_paths[path], f"# {path}\n\n````{language}\n{text}````\n")
    for path, text in docstring_pages().items():
        add(path, text)
    add("pygments.css", HtmlFormatter(style="friendly").get_style_defs(".highlight"))
    return files


def matching(patterns: tuple[str, ...]) -> list[str]:
    found = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    return [path.relative_to(ROOT).as_posix() for path in found]


def docstring_pages() -> dict[str, str]:
    """Ask mkdocstrings for each name in `exactlp`, and each in the table of modules in api.md."""
    modules = [f"# Docstrings: modules\n\n{PREFACE}"]
    for module, cell in MODULE_ROW.findall((ROOT / "docs/api.md").read_text(encoding="utf-8")):
        modules.append(f"## {module}")
        for name in re.findall(r"`(\w+)`", cell):
            modules.append(f"::: {module}.{name}\n    options: {{heading_level: 3}}")
    hidden = "\n    options: {members: false, merge_init_into_class: false}"
    names = [
        f"::: exactlp.{name}{hidden if name in OPAQUE else ''}"
        for name in sorted(exactlp.__all__, key=str.lower)
    ]
    return {
        "docstrings/exactlp.md": "\n\n".join([f"# Docstrings: exactlp\n\n{PREFACE}", *names]),
        "docstrings/modules.md": "\n\n".join(modules),
    }


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    folder = posixpath.dirname(page.file.src_uri)
    home = folder if page.file.generated_by else posixpath.join("docs", folder)

    def redirect(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        target = posixpath.normpath(posixpath.join(home, match[1]))
        if target.startswith("docs/"):
            target = target.removeprefix("docs/")
        elif target in site_paths:
            target = site_paths[target]
        else:
            target = f"../{target}"  # not in the site, so the strict build reports it
        return f"]({posixpath.relpath(f'/site/{target}', f'/site/{folder}')}"

    return CODE_OR_LINK.sub(redirect, markdown).replace("\n<BLANKLINE>\n", "\n\n")


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    def mathml(match: re.Match[str]) -> str:
        return convert(html.unescape(match[2]), display="block" if match[1] == "div" else "inline")

    return FORMULA.sub(mathml, content)
