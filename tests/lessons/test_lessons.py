"""Each lesson's script prints what its page shows, and its figure makes the lesson's point."""

import doctest
import re
import runpy
import sys
from itertools import pairwise
from pathlib import Path

import pytest

pytest.importorskip("matplotlib")

FOLDER = Path(__file__).parents[2] / "docs" / "lessons"


def vertices(lines):
    assert all(u <= v <= w < 1.3 * u for u, v, w in zip(*map(lines, ("actual", "sharp", "coarse"))))


def elimination(lines):
    assert all(after > 1.7 * before for before, after in pairwise(lines("naive")))
    assert all(u <= v for u, v in zip(lines("fraction-free"), lines("Hadamard")))


def perturbation(lines):
    (x,), (y,) = lines("recovered", axis=0), lines("recovered")
    assert 3 * x + 3 * y == pytest.approx(2)
    assert 0 < abs(3 * lines("centres", axis=0)[-1] + 3 * lines("centres")[-1] - 2) <= 1 / 4


def rounding(lines):
    assert max(lines("rounded")) <= lines("proven")[0] < 100_000 < lines("matrix")[-1]


def pricing(lines):
    assert lines("dantzig") == [2**n - 1 for n in range(1, 11)]
    guarded = lines("dantzig, guarded")
    assert guarded[0] == guarded[6] != guarded[-1]


def seidel(lines):
    assert lines("given") == list(range(1, 61))
    assert all(abs(u - v) < 0.05 for u, v in zip(lines("share")[3:], lines("2/i")[3:]))


def perceptron(lines):
    assert all(1.9 < after / before < 2.1 for before, after in pairwise(lines("one run")))
    assert lines("classical")[-1] > 100 * lines("with rescaling")[-1]


def floats(lines):
    assert set(lines("exact")) == {"infeasible"} and lines("HiGHS")[-1] == "optimal"
    assert max(lines("in the objective")) < 1e-5 and max(lines("in the point")) > 0.01


LESSONS = [vertices, elimination, perturbation, rounding, pricing, seidel, perceptron, floats]


@pytest.mark.parametrize("check", LESSONS, ids=lambda check: check.__name__)
def test_a_lesson(check, tmp_path, monkeypatch, capsys):
    script = FOLDER / f"{check.__name__}.py"
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(FOLDER)
    monkeypatch.setattr(sys, "argv", [str(script)])
    figure = runpy.run_path(str(script), run_name="__main__")["figure"]

    page = script.with_suffix(".md").read_text(encoding="utf-8")
    (shown,) = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed

    for folder in (tmp_path, FOLDER):
        drawing = (folder / f"{script.stem}.svg").read_text(encoding="utf-8")
        assert all(panel.get_title() in drawing for panel in figure.axes)

    def lines(label, axis=1):
        """The plotted coordinates of the first line whose label starts so."""
        drawn = (line for panel in figure.axes for line in panel.lines)
        return list(next(li for li in drawn if li.get_label().startswith(label)).get_data()[axis])

    check(lines)


def test_the_index_lists_every_lesson():
    index = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\((\w+)\.md\)", index) == [check.__name__ for check in LESSONS]
    assert len(list(FOLDER.glob("*.md"))) == len(LESSONS) + 1
