"""HiGHS leaves the caller's process as it was, and may be missing."""

import threading

import highspy
import pytest

import exactlp
from exactlp.errors import ExactLPWarning
from exactlp.guided import highs
from exactlp.guided.floats import FloatModel
from exactlp.run import Run
from tests.lps import DATA


def chain(size=150):
    model = exactlp.Model()
    x = [model.add_variable(f"x{j}") for j in range(size)]
    for a, b in zip(x, x[1:] + x[:1]):
        model.add_constraint(a + 2 * b <= 3)
    model.maximize(sum(x))
    return model


def callers_solve(threads):
    theirs = highspy.Highs()
    theirs.setOptionValue("output_flag", False)
    theirs.setOptionValue("threads", threads)
    theirs.addVariable(0, 1)
    theirs.run()
    return theirs.getModelStatus().name


@pytest.mark.parametrize("is_brief", [False, True])
@pytest.mark.parametrize("callers_first", [False, True])
def test_the_callers_own_highs_keeps_its_threads(callers_first, is_brief):
    model, statuses = FloatModel.of(chain().to_problem()), []

    def program():  # a new thread has no scheduler yet, whatever other tests did
        if callers_first:
            statuses.append(callers_solve(3))
        statuses.append(highs.Highs.load(model).solve(Run(), is_brief=is_brief))
        statuses.append(callers_solve(3))

    thread = threading.Thread(target=program)
    thread.start()
    thread.join()
    assert statuses == ["kOptimal"] * (2 + callers_first)


def test_a_solve_that_never_ends_is_given_up(monkeypatch):
    """On one tableau of this LP, HiGHS 1.16 swaps bounds for ever and counts no iteration."""
    monkeypatch.setattr(highs, "_STUCK_SECONDS", 0.01)
    assert (
        exactlp.solve(exactlp.read(DATA / "endless_swaps.lp"), time_limit=20).status == "infeasible"
    )


@pytest.mark.parametrize("is_brief", [False, True])
def test_nothing_is_kept_of_a_solve_that_the_clock_stopped(is_brief, monkeypatch):
    monkeypatch.setattr(highs, "_STUCK_SECONDS", 0)
    monkeypatch.setattr(highs, "_STUCK_SECONDS_PER_WORK", 0)
    solver = highs.Highs.load(FloatModel.of(chain().to_problem()))
    solver.set_options(presolve="off")
    assert solver.solve(Run(), is_brief=is_brief) == "kNotset"
    assert solver.places() is None
    assert exactlp.solve(chain()).objective == 150


def test_without_highs_the_answer_comes_with_a_warning(monkeypatch):
    def missing():
        raise ImportError("libhighs.so.1: undefined symbol")

    monkeypatch.setattr(highs, "highs_core", missing)
    with pytest.warns(ExactLPWarning, match="HiGHS cannot be loaded .*undefined symbol"):
        assert exactlp.solve(chain()).objective == 150
