import math
import tracemalloc
from collections import Counter
from fractions import Fraction

import pytest

import exactlp
from exactlp import Model, between, oracles
from exactlp.events.ellipsoid import Cut, Started
from exactlp.methods.ellipsoid.oracle import method
from exactlp.methods.ellipsoid.oracle.guarantee import Guarantee
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.polynomial.system import InequalitySystem
from exactlp.run import Run
from tests.lps import answer, make_problem, random_lp


def hidden(problem):
    """Return the problem without its rows, an oracle for them, and their largest whole entry."""
    model = Model.from_problem(problem)
    rows = [(r.name, r.lower, r.expression, r.upper) for r in model.constraints.values()]
    for name, *_ in rows:
        model.remove_constraint(name)
    returned = []

    def holds(point, lower, expression, upper):
        value = sum(a * point[x] for x, a in expression.terms.items())
        return (lower is None or lower <= value) and (upper is None or value <= upper)

    def oracle(point):
        assert all(holds(point, x.lower, x, x.upper) for x in model.variables.values())
        for name, *row in rows:
            if not holds(point, *row):
                returned.append(name)
                assert returned.count(name) <= 2  # once for each side
                return name, between(*row)
        return None

    form = Inequalities.of(problem)
    return model, oracle, max([1, *(abs(v) for row in (*form.rows, form.sides) for v in row)])


def square():
    model = Model()
    x, y = model.add_variable("x", upper=10), model.add_variable("y", upper=10)
    model.maximize(x + 2 * y)
    return model, x, y


@pytest.mark.parametrize("is_stated", [True, False])
def test_hidden_rows_of_degenerate_problems(is_stated):
    seen = Counter()
    for seed in range(150):
        problem = random_lp(seed, 3, 7)
        model, oracle, largest = hidden(problem)
        result = oracles.solve(model, oracle, max_entry=largest if is_stated else None)
        expected = answer(exactlp.solve(problem, "simplex"))
        seen[expected[0]] += 1
        if expected[0] == "unbounded" and not is_stated:
            assert "give max_entry" in result.reason
            continue
        assert answer(result) == expected, seed
        exactlp.check(result.problem, result.certificate)
        assert result.status == "infeasible" or oracle(result.values) is None
        assert not is_stated or result.statistics.oracle_calls <= result.statistics.call_bound
    assert min(seen.values()) > 20 and len(seen) == 3


def test_the_proven_stage_alone_settles_a_bounded_region(monkeypatch):
    """The bound on calls rests on this: after it, no exact round meets a new row."""
    exact_round, search = method._Stages._exact_round, method.EllipsoidSearch.finish

    def last_round(stages):
        found = exact_round(stages)
        assert found is not None or stages._dimension == 0
        return found

    monkeypatch.setattr(method, "FIRST_LEVEL", 2**10)
    monkeypatch.setattr(method._Stages, "_exact_round", last_round)
    monkeypatch.setattr(
        method._OracleSearch, "finish", lambda self, offer, early: search(self, offer, early=False)
    )
    for seed in range(50):
        problem = random_lp(seed, 2, 6)
        n, low, high = problem.column_count, *make_problem([-5, 5]).costs
        problem = problem.replace(column_lower=(low,) * n, column_upper=(high,) * n)
        model, oracle, largest = hidden(problem)
        result = oracles.solve(model, oracle, max_entry=largest)
        assert answer(result) == answer(exactlp.solve(problem, "simplex")), seed


def test_a_billion_rows_take_few_calls():
    """Chords of y = x² between neighbouring integers, found by rounding."""
    model, limit = Model(), 10**9
    x, y = model.add_variable("x", upper=limit), model.add_variable("y", upper=limit**2)
    model.minimize(y - 1_234_567_890 * x)

    def oracle(point):
        k = min(math.floor(point[x]), limit - 1)
        if point[y] < (2 * k + 1) * point[x] - k * (k + 1):
            return y - (2 * k + 1) * x >= -k * (k + 1)
        return None

    result = oracles.solve(model, oracle, max_entry=limit**2)
    assert (result[x], result[y]) == (617_283_945, 617_283_945**2)
    assert result.statistics.oracle_calls < 1000


def test_the_result_has_the_rows_used_and_says_what_it_assumes():
    model, x, y = square()
    own = model.add_constraint(x - y >= -1)
    events = []

    def oracle(point):
        return ("<b>", x + y <= 4) if point[x] + point["y"] > 4 else None

    result = oracles.solve(model, oracle, observer=events.append)
    assert (result[x], result.duals[own], result.duals["<b>"]) == tuple(
        map(Fraction, ("3/2", "-1/2", "3/2"))
    )
    assert result.problem.row_names == ("r1", "<b>") and len(model.constraints) == 1
    assert repr(result).endswith("that the point meets all other rows rests on the oracle>")
    assert "rests on the oracle" in result._repr_html_() and "<b><b>" not in result._repr_html_()
    assert isinstance(events[0], Started)
    assert "<b>" in {event.halfspace.name for event in events if isinstance(event, Cut)}


def test_a_stopped_run_keeps_an_accepted_point():
    model, x, y = square()
    calls = []

    def disc(point):
        calls.append(point)
        if len(calls) > 40:
            raise KeyboardInterrupt
        u, v = point[x], point[y]
        return u * x + v * y <= (u * u + v * v + 25) / 2 if u * u + v * v > 25 else None

    result = oracles.solve(model, disc)
    assert result.reason == "interrupted" and result[x] ** 2 + result[y] ** 2 <= 25
    assert oracles.solve(model, disc, time_limit=0).reason == "time limit reached"


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (lambda x, y: x + y <= 100, "a row that the point does not violate"),
        (lambda x, y: ("roomy", x >= 0), "the row 'roomy' that the point does not violate"),
        (lambda x, y: False, "must return a constraint"),
        (lambda x, y: ([1, 1], 3), "must return a constraint"),
        (lambda x, y: square()[1] <= -1, "variables of another model"),
        (lambda x, y: x / 7 + y <= -1, "an entry of 7, past max_entry = 5"),
        (lambda x, y: x._model.add_constraint(x <= 1) and None, "changed the model"),
    ],
)
def test_a_bad_reply_is_a_clear_error(reply, message):
    model, x, y = square()
    with pytest.raises(exactlp.InputError, match=message):
        oracles.solve(model, lambda point: reply(x, y), max_entry=5)


def test_an_oracle_that_changes_its_mind():
    model, x, _ = square()
    replies = iter([None, x <= -1])
    with pytest.raises(exactlp.InputError, match="cuts off a point it had accepted"):
        oracles.solve(model, lambda point: next(replies))


def test_bad_arguments():
    model, _, _ = square()
    with pytest.raises(exactlp.InputError, match="needs a Model"):
        oracles.solve(model.to_problem(), print)
    with pytest.raises(exactlp.InputError, match="must be a function"):
        oracles.solve(model, None)
    with pytest.raises(exactlp.InputError, match="an integer of at least 1"):
        oracles.solve(model, print, max_entry=0.5)
    model.add_variable(integer=True)
    with pytest.raises(exactlp.InputError, match="no integer variables"):
        oracles.solve(model, print)


def test_many_variables_do_not_pay_for_the_final_stage_at_the_start():
    """Its tie-breaking costs take over 50 MB here, and no time limit could stop their making."""
    model = exactlp.Model()
    model.maximize(sum(model.add_variables("x", 200, upper=1).values()))
    problem = model.to_problem()
    system = InequalitySystem.of(Inequalities.of(problem, Run()))
    tracemalloc.start()
    try:
        guarantee = Guarantee.of(system, 2**20)
        assert guarantee.call_bound > guarantee.level > 0
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()
