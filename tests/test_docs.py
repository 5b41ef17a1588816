"""Run what the manual shows: its Python snippets, its terminal sessions, and the examples."""

import doctest
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import exactlp
from exactlp.cli.main import COMMANDS
from tests.released.surface import flags

ROOT = Path(__file__).parent.parent
PAGES = [
    page for part in ("*.md", "docs/**/*.md", "proofs/*.md") for page in sorted(ROOT.glob(part))
]
EXAMPLES = sorted(ROOT.glob("examples/*.py"))
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def label(path):
    return path.relative_to(ROOT).as_posix()


def runnable(page):
    if page.name == "libraries.md":  # tests/adapters runs it, one library at a time
        return []
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, text) for kind, text in blocks if kind in ("pycon", "python", "console")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore::exactlp.errors.ExactLPWarning")
@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=label)
def test_a_page_shows_what_happens(page, folder, cli):
    names = {"__name__": "page"}
    for kind, text in runnable(page):
        if kind == "python":
            exec(compile(text, label(page), "exec"), names)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, label(page), label(page), 0)
            report = []
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            failed = runner.run(test, out=report.append, clear_globs=False).failed
            assert not failed, "".join(report)
            names = test.globs
        else:
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                program, *words = shlex.split(command, comments=True)
                assert program == "exactlp", f"put '{command}' in an sh block"
                done = cli(*words)
                assert any(
                    doctest.OutputChecker().check_output(shown, seen, FLAGS)
                    for seen in (done.err + done.out, done.out + done.err)
                ), f"$ {command}\n{done.err}{done.out}"


@pytest.mark.parametrize("page", PAGES, ids=label)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("script", EXAMPLES, ids=label)
def test_an_example_runs(script, folder, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_lists_every_flag(command):
    page = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")
    names = {flag.rstrip("=") for flag in flags(command)} - {"-h", "--help"}
    assert names <= set(re.findall(r"--[a-z-]+", page))


def test_the_changelog_and_the_citation_have_this_version():
    assert f"\n## {exactlp.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert f"\nversion: {exactlp.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
