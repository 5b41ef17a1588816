import html
import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import exactlp
from tests.explained import KNAPSACK, ODD_NAMES, WORKSHOP, WORKSHOP_PATH, at_most

pytest.importorskip("matplotlib")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def odd_page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    exactlp.explain(ODD_NAMES).save(path)
    return path


def test_a_page_keeps_names_as_text_and_loads_nothing(odd_page):
    text = odd_page.read_text(encoding="utf-8")
    page = Page(text)
    names = [tag for tag, _ in page.tags]
    assert names.count("script") == 1 and not {"b", "img", "iframe"} & set(names)
    assert page.texts.count("<b>r</b>") >= 3 and "<script>" in page.texts
    assert "//" not in re.sub(r"sha256-\S+", "", text)
    links = [v for _, a in page.tags for key, v in a.items() if key.endswith(("href", "src"))]
    assert all(link.startswith(("#", "data:")) for link in links)
    ids = [attributes["id"] for _, attributes in page.tags if "id" in attributes]
    assert len(ids) == len(set(ids))


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_the_control_steps_in_a_browser(odd_page, tmp_path):
    driver = odd_page.with_name("driver.html")
    driver.write_text("""<iframe src="page.html"></iframe><pre></pre><script>
    onload = () => {
      const page = frames[0].document, seen = [];
      const shown = (kind) => [...page.querySelectorAll(kind + "[data-steps]:not(.off)")];
      for (const button of ["forward", "forward", "back"]) {
        page.getElementById(button).click();
        const steps = new Set([...shown("section"), ...shown("g")].map((e) => e.dataset.steps));
        seen.push([...steps] + " " + shown("section")[0].innerText.slice(0, 7));
      }
      document.querySelector("pre").textContent = seen.join("|");
    };</script>""")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    words = [f"--{flag}" for flag in (*flags.split(), "enable-logging=stderr")]
    command = [CHROMIUM, *words, f"--user-data-dir={tmp_path}", driver.as_uri()]
    env = os.environ | {"TMPDIR": "/tmp"}  # it makes a socket there, whose path must be short
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True, env=env)
    assert "<pre>1 Pivot 2|2 Pivot 3|1 Pivot 2</pre>" in done.stdout
    assert "CONSOLE" not in done.stderr


def test_an_svg_keeps_names_as_text(tmp_path):
    exactlp.explain(ODD_NAMES).save(tmp_path / "a.svg")
    elements = list(ElementTree.parse(tmp_path / "a.svg").iter())
    texts = [element.text for element in elements if element.tag.endswith("}text")]
    assert "<b>r</b>" in texts and "<script>: the simplex method" in texts
    assert not any(element.tag.endswith(("}script", "}b", "}img")) for element in elements)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_the_command_saves_a_figure(suffix, start, cli, tmp_path):
    path = tmp_path / f"a.{suffix}"
    done = cli("explain", WORKSHOP_PATH, "--method", "ellipsoid", "--output", path)
    assert (done.code, done.err) == (0, "") and path.read_bytes().startswith(start)


def test_latex_has_the_tableau_and_no_command_from_a_name(tmp_path):
    exactlp.explain(ODD_NAMES).save(tmp_path / "a.tex")
    text = (tmp_path / "a.tex").read_text(encoding="ascii")
    assert r"\fbox{$-\tfrac{7}{4}$}" in text and r"\frac" not in text
    assert r"\texttt{\'{e}(U+4E2D)$\lambda$" in text


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="LaTeX is not installed")
@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (ODD_NAMES, "simplex"),
        (ODD_NAMES, "ellipsoid"),
        (KNAPSACK.replace(name="]\\end{document}", row_names=("[1ex]", "*")), "simplex"),
        (at_most([1] * 11, (*range(10**25, 10**25 + 11), 10**99)), "dual-simplex"),
    ],
)
def test_latex_compiles(problem, method, tmp_path):
    exactlp.explain(problem, method).save(tmp_path / "a.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


def test_a_notebook_gets_the_page_in_a_frame():
    [(tag, attributes)] = Page(exactlp.explain(KNAPSACK, cuts=False, steps=4)._repr_html_()).tags
    assert (tag, attributes["sandbox"]) == ("iframe", "allow-scripts")
    assert "<svg" in attributes["srcdoc"] and "Why the optimum is 40" in attributes["srcdoc"]


def test_without_matplotlib_only_pictures_are_missing(monkeypatch, cli, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    done = cli("explain", WORKSHOP_PATH, "--output", tmp_path / "a.html")
    assert (done.code, done.out) == (2, "") and "needs the extra 'plot'" in done.err
    assert cli("explain", WORKSHOP_PATH, "--output", tmp_path / "a.tex").code == 0
    page = html.unescape(exactlp.explain(WORKSHOP)._repr_html_())
    assert "Pivot 3" in page and "<svg" not in page
