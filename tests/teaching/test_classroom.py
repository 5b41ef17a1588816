import json
import re
from pathlib import Path

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import gallery
from exactlp.pacing import LimitReached, watched
from exactlp.teaching.output.trace import TraceWriter
from tests.explained import KNAPSACK, METHODS, WORKSHOP, words
from tests.lps import random_lp

LONG = mpq(1, 3**1000)
NOTEBOOK = Path(__file__).parents[2] / "examples" / "simplex_and_bits.ipynb"


def test_every_output_has_the_dictionary(cli, tmp_path):
    path = tmp_path / "a.tex"
    done = cli("explain", "gallery:chvatal", "--style", "dictionary", "--output", path)
    assert "z = 13 - 3 x2 - s[r1] - s[r3]" in words(done.out)
    assert r"\texttt{z} & = & $13$ & $-$ $3$ \texttt{x2}" in path.read_text(encoding="ascii")
    page = exactlp.explain(gallery.load("chvatal"), style="dictionary")._page(drawn=False)
    assert "z=13− 3 x2− s[r1]− s[r3]" in words(re.sub("<[^>]*>", "", page))


def test_the_first_phase_shows_its_artificial_variables_until_they_leave():
    text = words(exactlp.explain(gallery.load("two-phases"), textbook=True))
    assert "basis x1 x2 a[least] a[lead] s[least] s[lead] s[most] value" in text
    assert "artificials 0 -2 0 0 1 1 0 4" in text
    assert "x2 is stopped by a[lead] after 1, a[least] after 3, s[most] after 7" in text
    assert "a[" not in text.partition("Phase 2")[2]


@pytest.mark.parametrize("method", METHODS[:2])
def test_any_textbook_run_can_be_told_and_keeps_within_its_bound(method):
    for seed in range(60):
        run = exactlp.explain(random_lp(seed), method, textbook=True, style="dictionary")
        assert f"Why the {'optimum' if run.result.status == 'optimal' else 'model'}" in str(run)
        measured, bound = run.bits_chart().series
        assert all(u <= v for (_, u), (_, v) in zip(measured.values, bound.values))


def test_an_optimum_shows_complementary_slackness():
    table = "limit slack dual value row steel 0 200/7 row wood 0 1300/7 x 110 0 y 20 0"
    assert table in words(exactlp.explain(WORKSHOP))


def test_plain_branch_and_bound_shows_its_tree():
    run = exactlp.explain(KNAPSACK, textbook=True)
    steps, _, tree = words(run).partition("The tree ====")
    assert steps.startswith("Branch and bound") and "Cut" not in steps and "propag" not in steps
    assert "0: the root 165/4 (9/4, 15/4) split | 1: x1 <= 2 370/9 (2, 35/9) split" in tree
    assert "x2 >= 5 40 (0, 5) integer" in tree and "x1 >= 2 infeasible" in tree


def test_a_comparison_has_each_runs_bits_in_one_panel(cli):
    pytest.importorskip("matplotlib")
    methods = ["simplex", "ellipsoid", "ellipsoid:round_matrix=false"]
    compared = exactlp.compare_bits(WORKSHOP, methods)
    [axes] = compared.figure().axes
    peaks = {line.get_label(): max(line.get_ydata(), default=0) for line in axes.lines}
    assert peaks["simplex"] == (1300).bit_length() < peaks["_simplex"]
    assert peaks["ellipsoid"] == compared.runs["ellipsoid"].result.statistics.bits
    assert peaks[methods[2]] > 100 * peaks["_ellipsoid"]
    assert re.search(r"simplex optimal 3 11 27 .*false optimal [\d, ]+ none$", words(compared))
    assert cli("explain", "gallery:workshop", "--compare", "simplex,seidel").code == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["simplex,auto"], "cannot compare 'auto'"),
        (["simplex:seed=1"], "OPTION=VALUE"),
        (["simplex", "--output", "a.html"], "must end in .svg, .png or .pdf"),
        (["simplex", "--method", "seidel"], "does not go with --method"),
    ],
)
def test_a_bad_comparison_is_refused(flags, cause, cli):
    done = cli("explain", "gallery:workshop", "--compare", *flags)
    assert (done.code, done.out) == (2, "") and cause in done.err


def time_is_up():
    raise LimitReached("time limit reached")


def test_an_output_that_runs_out_of_time_keeps_the_answer(tmp_path):
    pytest.importorskip("matplotlib")
    run = exactlp.explain(gallery.load("klee-minty-3").to_problem().replace(constant=LONG))
    with watched(time_is_up):
        text = str(run)
        run.save(tmp_path / "a.html")
        with pytest.raises(exactlp.NotAvailable, match="no figure: time limit"):
            run.save(tmp_path / "a.png")
    for shown in (text, (tmp_path / "a.html").read_text(encoding="utf-8")):
        assert "The status is optimal." in shown and "left out: time limit reached" in shown
    assert [path.name for path in tmp_path.iterdir()] == ["a.html"]
    assert "left out" not in str(run)


def test_a_trace_that_runs_out_of_time_is_whole_and_says_so(tmp_path):
    run = exactlp.explain(WORKSHOP)
    with open(tmp_path / "a.json", "w", encoding="utf-8") as file:
        writer = TraceWriter(file)
        writer(run.events[0])
        with watched(time_is_up):
            writer(run.events[1])
        writer(run.events[2])
        writer.finish(run.result)
    trace = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    assert (len(trace["events"]), trace["events_omitted"]) == (1, 2)


def test_the_notebook_runs_and_each_cell_displays():
    """Its cells assert what its text says."""
    pytest.importorskip("matplotlib")
    names, displays = {}, []
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            *body, last = cell["source"]
            exec("".join(body), names)
            shown = eval(last, names)
            rich = getattr(shown, "_repr_html_", None) or getattr(shown, "_repr_svg_", None)
            displays.append(rich() if rich else repr(shown))
    assert [sum(tag in text for text in displays) for tag in ("<table", "<iframe")] == [7, 1]
    assert "<svg" in displays[-1]


def test_the_knapsack_proof_opens_as_a_course_would(cli):
    text = " ".join(cli("explain", "gallery:knapsack", "--option", "textbook=true").out.split())
    assert "Suppose that one does. Its values are whole, so 5 x1 + 8 x2 >= 41" in text
    assert "1. Suppose that x" in text and "Suppose that 5 x1" not in text
