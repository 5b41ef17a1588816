"""A model and a certificate that we wrote check together, whichever of them went through a file."""

import itertools

import pytest

import exactlp
from exactlp import Model, between
from tests.lps import DATA

pytestmark = pytest.mark.filterwarnings("ignore::exactlp.errors.ExactLPWarning")

NAMES = {
    "indexed": ["x[0]", "x[1]", "x[-1]", "x[1,2]"],
    "alike": ["a b", "a-b", "a+b", "a_b"],
    "taken": ["x[0]", "x(0)", "end", "1st"],
    "odd": ["é*" * 200, "é*" * 201 + "!", "*\n~20~'", "RHS"],
}


def built(names, integer):
    """Two of the columns stay 0, and each side of a range is tight."""
    model = Model()
    x = [model.add_variable(name, upper=9, integer=integer) for name in names]
    model.add_constraint(between(3, 2 * x[1] + x[0], 8), name=names[0])
    model.add_constraint(between(1, 2 * x[2] + x[3], 7), name=names[2])
    model.minimize(3 * x[0] + x[1] - x[2] + x[3])
    return model


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("kind", NAMES)
def test_any_model_file_checks_with_any_certificate(kind, integer, tmp_path):
    models = [built(NAMES[kind], integer)]
    for name in ("m.lp", "m.mps"):
        exactlp.write(models[0], tmp_path / name)
        models.append(exactlp.read(tmp_path / name))
    pairs = [(0, 1), (0, 2), (1, 0), (2, 0), *[(1, 2), (2, 1)] * (kind == "indexed")]
    for (solved, checked), name in itertools.product(pairs, ("c.json", "c.vipr")):
        result = exactlp.solve(models[solved])
        path = exactlp.write_certificate(result, tmp_path / name)
        assert exactlp.check(models[checked], path).objective == result.objective


def test_names_are_matched_without_the_files_comments(tmp_path):
    model = built(NAMES["indexed"], True)
    exactlp.write(model, tmp_path / "a.lp")
    exactlp.write(exactlp.read(tmp_path / "a.lp"), tmp_path / "b.mps")
    assert exactlp.check(exactlp.read(tmp_path / "b.mps"), exactlp.solve(model)).objective == -1


@pytest.mark.parametrize(
    "names", [("r[0]", "r(0)"), ("r", "r_lo"), ("r[0]_lo", "r[0]"), ("a b", "a-b")]
)
@pytest.mark.parametrize("suffixes", [("lp", "mps"), ("mps", "lp")])
def test_names_that_a_range_frees_or_resembles_survive_two_files(names, suffixes, tmp_path):
    model = Model()
    x, y = (model.add_variable(name, integer=True) for name in names)
    model.add_constraint(between(3, 2 * y, 9), name=names[1])
    model.add_constraint(x >= 1, name=names[0])
    model.minimize(x + 2 * y)
    results, copy = [exactlp.solve(model), exactlp.solve(model, relax=True)], model
    for suffix in suffixes:
        exactlp.write(copy, tmp_path / f"m.{suffix}")
        copy = exactlp.read(tmp_path / f"m.{suffix}")
        assert [exactlp.check(copy, result).objective for result in results] == [5, 4]
        assert exactlp.check(model, exactlp.solve(copy)).objective == 5


def test_a_half_whose_usual_name_is_taken_is_traced_to_its_range(tmp_path):
    model = Model()
    x = model.add_variable("x")
    model.add_constraint(between(3, x, 9), name="r[0]")
    model.add_constraint(x >= 1, name="r(0)")
    model.add_constraint(x >= 2, name="r[0]_lo")
    model.minimize(x)
    exactlp.write(model, tmp_path / "m.lp")
    copy = exactlp.read(tmp_path / "m.lp")
    for solved, checked in ((model, copy), (copy, model)):
        assert exactlp.check(checked, exactlp.solve(solved)).objective == 3


def test_logical_constraints_are_matched_too(tmp_path):
    model = Model()
    z, y = model.add_variable("z[0]", binary=True), model.add_variables("y", 3, upper=4)
    model.add_indicator(z, between(1, y[0] + y[1], 2), value=0, name="if[0]")
    model.add_sos(list(y.values()), 2, name="set[0]")
    model.maximize(2 * y[0] + y[1] + y[2] - 20 * z)
    exactlp.write(model, tmp_path / "m.lp")
    other = exactlp.read(tmp_path / "m.lp")
    for solved, checked in ((model, other), (other, model)):
        assert exactlp.check(checked, exactlp.solve(solved)).objective == 6


def test_rows_that_only_look_like_halves_are_not_joined():
    whole, halves = Model(), Model()
    x, y = whole.add_variable("x"), whole.add_variable("y")
    whole.add_constraint(between(1, x, 2), name="r")
    whole.maximize(x)
    x, y = halves.add_variable("x"), halves.add_variable("y")
    halves.add_constraint(x >= 1, name="r_lo")
    halves.add_constraint(y <= 2, name="r_up")
    halves.maximize(x)
    with pytest.raises(exactlp.InvalidCertificate, match="no row named 'r'"):
        exactlp.check(halves, exactlp.solve(whole))


def test_the_files_of_release_0_1_check_together(cli):
    run = cli("check", *[DATA / "certificates" / f"renamed.{end}" for end in ("lp", "json")])
    assert (run.code, run.out) == (0, "valid: the optimal objective of the model is -1\n")
