"""Run each library's section of the how-to page, where that library is installed."""

import doctest
import re
from pathlib import Path

import pytest

from tests.adapters.libraries import needs

PAGE = Path(__file__).parents[2] / "docs" / "how-to" / "libraries.md"
SECTIONS = [text for text in PAGE.read_text(encoding="utf-8").split("\n## ") if ">>>" in text]


def package(section):
    return re.search(r">>> (?:import exactlp, |from (?!exactlp))(\w+)", section)[1]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "section",
    [pytest.param(text, id=package(text), marks=needs(package(text))) for text in SECTIONS],
)
def test_a_section_shows_what_happens(section):
    if package(section) == "pulp":
        pytest.importorskip("pulp", minversion="3.3.1")
    if package(section) == "cobra":  # it may choose Gurobi, which greets its first model
        pytest.importorskip("cobra").Model()
    test, report = doctest.DocTestParser().get_doctest(section, {}, "", str(PAGE), 0), []
    assert not doctest.DocTestRunner().run(test, out=report.append).failed, "".join(report)
