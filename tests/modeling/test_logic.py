"""Logical constraints in a `Model`, and the places that must not lose them."""

import pickle

import pytest
from gmpy2 import mpq

import exactlp
from exactlp import InputError, Model
from exactlp.logic import Indicator, SemiContinuous, SpecialOrderedSet
from tests.logical_programs import random_logical_model
from tests.lps import DATA


@pytest.fixture
def model():
    model = Model()
    z = model.add_variable("z", binary=True)
    x, y = model.add_variable("x", 2, 5, semicontinuous=True), model.add_variable("y")
    model.add_indicator(z, x + 1 <= 2 * y, value=0)
    model.add_sos([x, y, z], 2, weights=[0.5, 7, -1], name="s")
    return model


def test_the_frozen_form(model):
    problem = model.to_problem()
    assert problem.indicators == (Indicator("indicator1", 0, 0, ((1, 2), (1, -2)), None, -1),)
    assert problem.sets == (SpecialOrderedSet("s", 2, (0, 1, 2), (-1, mpq(1, 2), 7)),)
    assert problem.semicontinuous == (SemiContinuous(1, 2, 5),)
    assert (problem.column_lower, problem.column_upper) == ((0, 0, 0), (1, 5, None))
    assert problem.relaxation().is_linear
    assert "1 indicator, 1 special ordered set, 1 semi-continuous column" in repr(model)
    assert r"\Rightarrow" in model._repr_latex_()


def test_they_can_be_changed_and_removed(model):
    model.variables["x"].semicontinuous = False
    model.remove_constraint("s")
    model.remove_constraint(model.indicators["indicator1"])
    assert not model.to_problem().has_logic
    assert model.to_problem().column_lower[1] == 2


def test_a_copy_that_is_changed_keeps_them():
    for seed in range(20):
        original = random_logical_model(seed)
        for copy in (original.copy(), pickle.loads(pickle.dumps(original))):
            getattr(copy, copy.sense)(copy.objective)
            assert copy.to_problem() == original.to_problem()


def test_a_problem_pickled_by_the_first_release_takes_them():
    problem = pickle.loads((DATA / "pickles" / "problem.0.1.0.pickle").read_bytes())
    assert not problem.has_logic
    model = Model.from_problem(problem)
    model.add_sos(model.variables)
    assert model.to_problem().has_logic


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m, z, x, y: m.add_indicator(y, x <= 1), "'y' is none"),
        (lambda m, z, x, y: m.add_indicator(1 - z, x <= 1), "no variable of this model"),
        (lambda m, z, x, y: m.add_indicator(z, x <= 1, 2), "value must be"),
        (lambda m, z, x, y: m.add_indicator(z, x), "must be a comparison"),
        (lambda m, z, x, y: m.add_sos([x, y], 3), "type must be 1 or 2"),
        (lambda m, z, x, y: m.add_sos([x, x]), "distinct"),
        (lambda m, z, x, y: m.add_sos({x, y}, 2), "no order"),
        (lambda m, z, x, y: m.add_sos([x, y], weights=[1]), "one number for each"),
        (lambda m, z, x, y: m.add_sos([x, y], weights=[1, 1]), "must differ"),
        (lambda m, z, x, y: (setattr(z, "upper", 2), m.to_problem()), "needs a binary column"),
    ],
)
def test_mistakes_are_named(model, call, words):
    with pytest.raises(InputError, match=words):
        call(model, *model.variables.values())


@pytest.mark.parametrize(
    "call",
    [
        lambda model, _: exactlp.sensitivity(model),
        lambda model, _: exactlp.dual(model),
        lambda model, _: exactlp.bits.encoding_length(model),
        lambda model, _: exactlp.oracles.solve(model, lambda point: None),
        lambda model, folder: exactlp.write(model, folder / "m.ine"),
        lambda model, folder: exactlp.write_certificate(exactlp.solve(model), folder / "p.vipr"),
    ],
)
def test_what_cannot_take_them_says_so(call, tmp_path):
    with pytest.raises(InputError, match="logical constraints"):
        call(exactlp.read(DATA / "logical" / "sos1.lp"), tmp_path)


def test_a_proof_about_the_rows_alone_is_not_taken_for_one_about_the_model(tmp_path):
    model = exactlp.read(DATA / "logical" / "sos1.lp")
    plain = exactlp.solve(model.to_problem().without_logic())
    with pytest.raises(exactlp.InvalidCertificate, match="set s1"):
        exactlp.check(model, plain)
    with pytest.raises(InputError, match="logical constraints"):
        exactlp.check(model, exactlp.write_certificate(plain, tmp_path / "p.vipr"))
    relaxed = exactlp.write_certificate(exactlp.solve(model, relax=True), tmp_path / "r.vipr")
    assert exactlp.check(model, relaxed).relaxed
