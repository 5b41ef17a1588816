from fractions import Fraction

import pytest

import exactlp
from exactlp import gallery
from tests.lps import answer

ANSWERS = {
    "workshop": 53000,
    "chvatal": 13,
    "two-phases": 9,
    "degenerate": 7,
    "beale": Fraction(-1, 20),
    "chvatal-cycle": 1,
    "klee-minty-3": 10_000,
    "unbounded": "unbounded",
    "infeasible": "infeasible",
    "triangle": 0,
    "thin-cone-3": 55,
    "hilbert-6": 36,
    "knapsack": 40,
}


def test_every_listed_model_has_its_known_answer(cli, tmp_path):
    assert list(gallery.contents()) == list(ANSWERS)
    listing = cli("gallery").out
    for name, expected in ANSWERS.items():
        assert f"  {name} " in listing
        (tmp_path / "a.lp").write_text(cli("gallery", name).out, encoding="utf-8")
        for model in (gallery.load(name), exactlp.read(tmp_path / "a.lp")):
            assert expected in answer(exactlp.solve(model, "simplex")), name


def test_the_degenerate_vertex_stalls_a_pivot():
    assert exactlp.solve(gallery.load("degenerate"), textbook=True).statistics.degenerate_pivots


def test_a_family_takes_a_size():
    assert exactlp.solve(gallery.load("hilbert-11"), "simplex").objective == 11**2
    assert gallery.load("Klee_Minty").to_problem().row_count == 3


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("baele", "did you mean 'beale'"),
        ("beale-3", "no model"),
        ("hilbert-0", "1 to 100"),
        ("", "it has"),
    ],
)
def test_a_wrong_name_is_bad_input(name, cause, cli):
    done = cli("solve", f"gallery:{name}")
    assert done.code == 2 and cause in done.err
