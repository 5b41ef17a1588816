"""A certificate is never replaced by one that proves less about the same model."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

import exactlp
from exactlp.certificate import BOUND_HOLDS, Certificate, SolutionList, Unknown
from exactlp.vector import Vector
from tests.lps import make_problem


def model(side=7):
    return make_problem([1], [(None, [2], side)], [(0, 9)], sense="maximize", integer=[0])


def partial(point=None, bound=None):
    """A point's value, and a bound of 7/2 or 7 with its multiplier."""
    outcome = Unknown(
        "time limit reached",
        None if point is None else mpq(point),
        None if point is None else Vector.of([point]),
        None if bound is None else mpq(bound),
        None if bound is None else Vector.of([mpq(bound) / 7]),
    )
    return SimpleNamespace(problem=model(), certificate=Certificate.of(model(), outcome))


def claim(bound):
    result = partial(bound=bound)
    outcome = replace(result.certificate.outcome, reason=BOUND_HOLDS)
    return SimpleNamespace(problem=model(), certificate=Certificate.of(model(), outcome))


def listed(count=None):
    """Three optimal points, or the first few of them without the proof that none is missing."""
    problem = make_problem(
        [1, 1], [(None, [2, 2], 5)], [(0, 9)] * 2, sense="maximize", integer=[0, 1]
    )
    certificate = exactlp.solutions(problem).certificate
    if count is not None:
        points = certificate.solutions.points[:count]
        certificate = replace(certificate, solutions=SolutionList(points) if count else None)
    return SimpleNamespace(problem=problem, certificate=certificate)


RESULTS = {
    "list": listed,
    "most of the list": lambda: listed(2),
    "one of the list": lambda: listed(1),
    "no list": lambda: listed(0),
    "tight claim": lambda: claim(4),
    "loose claim": lambda: claim(7),
    "proof": lambda: exactlp.solve(model()),
    "relaxed": lambda: exactlp.solve(model(), relax=True),
    "other model": lambda: exactlp.solve(model(9)),
    "nothing": partial,
    "poor point": lambda: partial(1),
    "good point": lambda: partial(2),
    "poor bound": lambda: partial(2, 7),
    "good bound": lambda: partial(2, "7/2"),
}


@pytest.mark.parametrize(
    ("strong", "weak", "name"),
    [
        ("proof", "nothing", "p.json"),
        ("proof", "good bound", "p.json.gz"),
        ("proof", "relaxed", "p.json"),
        ("proof", "relaxed", "p.vipr"),
        ("proof", "relaxed", "p.lean"),
        ("proof", "tight claim", "p.lean"),
        ("tight claim", "loose claim", "p.lean"),
        ("list", "no list", "p.lean"),
        ("list", "no list", "p.json.gz"),
        ("list", "most of the list", "p.json"),
        ("most of the list", "one of the list", "p.json"),
        ("most of the list", "no list", "p.json"),
        ("good point", "poor point", "p.json"),
        ("poor bound", "good point", "p.json"),
        ("good bound", "poor bound", "p.json"),
    ],
)
def test_the_weaker_goes_beside_and_the_stronger_replaces(strong, weak, name, tmp_path):
    path = tmp_path / name
    exactlp.write_certificate(RESULTS[weak](), path)
    assert exactlp.write_certificate(RESULTS[strong](), path) == path
    before = path.read_bytes()
    for _ in range(2):
        with pytest.warns(exactlp.ExactLPWarning, match="proves more than this run"):
            written = exactlp.write_certificate(RESULTS[weak](), path)
        assert written.name == name.replace("p.", "p.weaker.") and written.exists()
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ["p.json", "p.lean"])
def test_a_list_of_another_model_is_replaced(name, tmp_path):
    exactlp.write_certificate(listed(), tmp_path / name)
    assert exactlp.write_certificate(RESULTS["proof"](), tmp_path / name).name == name


def test_a_certificate_of_another_model_is_replaced(tmp_path):
    path = exactlp.write_certificate(RESULTS["other model"](), tmp_path / "p.json")
    assert exactlp.write_certificate(partial(), path) == path


def test_the_file_beside_is_guarded_too(tmp_path):
    path = exactlp.write_certificate(RESULTS["proof"](), tmp_path / "p.json")
    with pytest.warns(exactlp.ExactLPWarning):
        exactlp.write_certificate(partial(2), path)
        assert exactlp.write_certificate(partial(1), path).name == "p.weaker-2.json"
        assert exactlp.write_certificate(partial(2), tmp_path / "p.vipr").name == "p.weaker.json"
    assert exactlp.check(model(), path).objective == 3


def test_the_command_says_that_it_kept_the_proof(cli, tmp_path):
    exactlp.write(model(), tmp_path / "m.lp")
    words = ("solve", tmp_path / "m.lp", "--certificate", tmp_path / "p.json")
    assert cli(*words).code == 0
    done = cli(*words, "--time-limit", 0)
    assert (done.code, "p.weaker.json" in done.err) == (3, True)
    assert cli("check", tmp_path / "m.lp", tmp_path / "p.json").code == 0
