import pytest

import exactlp
from exactlp.events.perceptron import Found, Rescaled, Started, Step
from exactlp.methods.perceptron.cone import precision
from tests.generators import dense
from tests.lps import answer, make_problem, random_lp

SLIVER = make_problem([1, 1], [(1, [-55, 89], None), (1, [89, -144], None)])


def traced(problem, **options):
    events = []
    return exactlp.solve(problem, "perceptron", observer=events.append, **options), events


def test_a_spent_work_limit_is_unknown_whatever_the_truth():
    stopped = set()
    for seed in range(120):
        problem = random_lp(seed, 4, 9)
        result = exactlp.solve(problem, "perceptron", max_steps=3)
        truth = exactlp.solve(problem, "simplex")
        if result.status == "unknown":
            assert (result.reason, result.statistics.iterations) == ("step limit reached", 3)
            stopped.add(truth.status)
        else:
            assert answer(result) == answer(truth)
    assert stopped == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("option", ["rescale", "shortcut", "accelerate"])
def test_each_switch_keeps_the_answers(option):
    settled = 0
    for seed in range(60):
        problem = random_lp(seed, 2, 4)
        result = exactlp.solve(problem, "perceptron", max_steps=20_000, **{option: False})
        if result.status != "unknown":
            assert answer(result) == answer(exactlp.solve(problem, "simplex")), seed
            settled += 1
    assert settled >= 50


def test_the_seed_alone_decides_the_run():
    first, again, other = (traced(SLIVER, seed=seed)[1] for seed in (1, 1, 2))
    assert first == again != other


def test_events_add_up_to_the_statistics():
    result, events = traced(SLIVER, shortcut=False)
    count = {kind: sum(isinstance(e, kind) for e in events) for kind in (Started, Step, Rescaled)}
    figures = result.statistics
    assert list(count.values()) == [figures.searches, figures.iterations, figures.rescalings]
    assert figures.rescalings and any(isinstance(event, Found) for event in events)
    assert all(e.bits <= e.bit_bound for e in events if isinstance(e, Rescaled))
    assert (
        figures.iterations
        == exactlp.solve(SLIVER, "perceptron", shortcut=False).statistics.iterations
    )


@pytest.mark.parametrize(("n", "h"), [(2, 1), (3, 10), (15, 64), (100, 1), (2, 100_000)])
def test_the_precision_is_what_the_proof_assumes(n, h):
    attempts = 256 * n * n * ((n + 1) * (h + n.bit_length()) + 64)
    assert 2 ** precision([[1 - 2**h] * n]) >= max(2**24 * n**4, 2 * n * attempts)


def test_a_negative_work_limit_is_refused():
    with pytest.raises(exactlp.InputError, match="max_steps"):
        exactlp.solve(SLIVER, "perceptron", max_steps=-1)


def test_rows_of_unlike_lengths_do_not_make_the_dual_cone_thin():
    """Without balancing, most of these take over 180,000 steps."""
    for seed in range(7, 11):
        costs, rows, sides = dense(15, 5, seed)
        problem = make_problem(costs, [(None, row, side) for row, side in zip(rows, sides)])
        assert exactlp.solve(problem, "perceptron", max_steps=100_000).status == "optimal"
