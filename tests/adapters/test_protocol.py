"""What every adapter must do, tried on the real libraries."""

import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import exactlp
from exactlp import InputError, Model
from exactlp.batch import solve_batch
from exactlp.teaching import compare_bits
from tests.adapters import libraries
from tests.adapters.libraries import LIBRARIES, Plain, cases, random_model, spoilt, with_values
from tests.processes import modules_loaded_by

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
every_library = pytest.mark.parametrize("library", cases(LIBRARIES))


def plan(integer=False, cap="88.1"):
    model = Model()
    x = model.add_variable("chairs", lower=None, upper=1234564.125, integer=integer)
    y = model.add_variable("tables", lower=-3, upper=60)
    model.add_constraint(0.4 * x + 1.1 * y <= Fraction(cap), "steel")
    model.add_constraint(-x - y >= -150, "wood")
    model.maximize(300 * x + 500 * y + 7)
    return model


@every_library
def test_a_model_is_solved_as_it_is_under_its_own_names(library):
    built = library(Plain.of(plan()))
    result, (x, y) = exactlp.solve(built.model), built.x
    assert result.objective == Fraction(371249, 7)
    assert result[x] == result["chairs"] == result.values[x] == Fraction(769, 7)
    assert result[[x, y]] == [Fraction(769, 7), Fraction(281, 7)]
    assert result.duals[built.rows[0]] == result.duals["steel"] == Fraction(2000, 7)
    assert result.problem.column_upper == (Fraction("1234564.125"), 60)
    assert exactlp.check(built.model, result.certificate).objective == result.objective
    assert pickle.loads(pickle.dumps(result))[x] == result[x]
    if library is not libraries.Cobra:
        assert result[2 * x + y + 0.5] == Fraction(1819, 7) + Fraction(1, 2)
    with pytest.raises(InputError, match="is not a row"):
        result.duals[x]


@every_library
def test_a_variable_of_another_model_is_not_mistaken(library):
    result = exactlp.solve(library(Plain.of(plan())).model)
    other = library(Plain.of(random_model(0)))
    other.solve()
    with pytest.raises(KeyError, match="not of the model that was solved"):
        result[other.x[2]]


@every_library
@pytest.mark.parametrize("integer", [False, True])
def test_the_librarys_own_answer_is_audited(library, integer):
    built = library(Plain.of(plan(integer)))
    with pytest.raises(InputError, match="holds no answer"):
        exactlp.audit(built.model)
    built.solve()
    report = exactlp.audit(*built.audited)
    assert report and report.claimed_status == "optimal"
    assert report.optimum == exactlp.solve(plan(integer)).objective
    assert report.duals is None or abs(report.duals.gap) < 1e-6
    assert exactlp.audit(built.model, status="infeasible").verdict == "wrong-status"


@pytest.mark.parametrize("library", cases(k for k in LIBRARIES if k is not libraries.MathOpt))
def test_an_answer_for_other_data_is_caught_and_the_difference_named(library):
    built = library(Plain.of(plan(cap="88")))
    built.solve()
    report = exactlp.audit(plan(), built.model)
    assert report.verdict == "wrong-value"
    assert "the upper limit of row steel is 88.1 in the model and 88 in" in str(report.differences)


@every_library
@pytest.mark.parametrize("seed", [0, 1, 3, 8, 38])
def test_right_answers_hold_and_spoilt_ones_do_not(library, seed):
    model = random_model(seed)
    truth, built = exactlp.solve(model), library(Plain.of(model))
    values = built.solve()
    report = exactlp.audit(*built.audited)
    assert report and report.status == truth.status
    assert (values is None) == (seed == 38) == (truth.status == "infeasible")
    if values is not None:
        assert report.optimum == truth.objective
        assert exactlp.audit(built.model, with_values(built, values))
        for wrong in spoilt(built.plain, values, random.Random(seed)):
            verdict = exactlp.audit(built.model, with_values(built, wrong)).verdict
            assert verdict in ("infeasible-point", "wrong-value")


@every_library
def test_a_big_m_leak_is_caught(library):
    model = Model()
    opened = [model.add_variable(f"open{k}", binary=True) for k in range(2)]
    made, sold = ([model.add_variable(f"{n}{k}") for k in range(2)] for n in ("made", "sold"))
    model.add_constraint(made[0] + 2 * made[1] - sum(sold) >= 5)
    model.add_constraint(2 * made[0] + made[1] - sold[0] - 3 * sold[1] >= 5)
    model.add_constraint(sum(made) - 2 * sold[0] - 5 * sold[1] <= 4)
    for k in range(2):
        model.add_constraint(made[k] <= 10**9 * opened[k])
    model.minimize(700 * opened[0] + 800 * opened[1] + 3 * sum(made) - sum(sold))
    built = library(Plain.of(model))
    values = built.solve()
    if values is not None and built.plain.goal(values) == pytest.approx(715.5, rel=1e-3):
        pytest.skip("this version of the solver does not fall for it")
    report = exactlp.audit(*built.audited)
    assert not report and report.optimum == Fraction(1431, 2)
    # CBC calls the model infeasible, and in COBRApy's form the integers are only tied to fluxes.
    if values is not None and library is not libraries.Cobra:
        assert "big-M leak" in report.cause


@every_library
def test_audits_in_four_threads_agree_and_change_nothing(library, monkeypatch):
    built = library(Plain.of(random_model(1)))
    built.solve()
    expected, filters = exactlp.audit(*built.audited).to_dict(), list(warnings.filters)
    # Even a change that is undone again would be seen by the caller's other threads.
    monkeypatch.setattr(warnings, "catch_warnings", None)

    def work(_):
        return exactlp.audit(*built.audited).to_dict()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [expected] * 8
    monkeypatch.undo()
    assert warnings.filters == filters
    exactlp.solve(built.model)
    assert exactlp.audit(*built.audited).to_dict() == expected


@every_library
def test_floats_mean_what_the_caller_says(library):
    third = Plain(True, [1.0], 0.0, [("z", 0.0, 9.0, False)], [("cap", [(0, 1.0)], None, 1 / 3)])
    model = library(third).model
    assert exactlp.solve(model, floats="simplest").objective == Fraction(1, 3)
    assert exactlp.solve(model, floats="binary").objective == Fraction(1 / 3)
    with pytest.warns(exactlp.ExactLPWarning, match="floats='simplest'"):
        assert exactlp.solve(model).objective == Fraction("0.3333333333333333")


def test_explained_runs_and_batches_read_floats_as_solve_does(tmp_path):
    third = Plain(True, [1.0], 0.0, [("z", 0.0, 9.0, False)], [("cap", [(0, 1.0)], None, 1 / 3)])
    model = libraries.Highspy(third).model
    answers = [
        exactlp.explain(model, floats="simplest").result,
        compare_bits(model, "simplex", floats="simplest").runs["simplex"].result,
        solve_batch({"third": model}, tmp_path, jobs=1, floats="simplest")["third"],
    ]
    assert [answer.objective for answer in answers] == [Fraction(1, 3)] * 3


def test_no_library_is_imported_until_one_of_its_objects_comes():
    script = "import exactlp; m = exactlp.Model(); exactlp.solve(m); exactlp.audit(m, [])"
    heavy = {library.package for library in LIBRARIES} - {"highspy"}
    assert heavy.isdisjoint(modules_loaded_by(script))
