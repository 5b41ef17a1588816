"""Calls in worker processes."""

import contextlib
import operator
import pickle

import pytest

from exactlp.workers.pool import Call, CallFailed, Pool, Shared


@pytest.fixture
def pool():
    with contextlib.closing(Pool()) as pool:
        yield pool


def test_an_idle_worker_is_retired(pool):
    assert pickle.loads(pool.run(Call(abs, -3))) == 3
    (worker,) = pool._workers
    pool.retire_idle(600)
    assert worker.process.poll() is None
    pool.retire_idle(0)
    assert worker.process.poll() is not None


def test_a_process_keeps_its_latest_shared_values(pool):
    def extended(shared):
        return pickle.loads(pool.run(Call(operator.iadd, [0]), shared))

    values = [Shared([k]) for k in range(1, 6)]
    assert [extended(values[k]) for k in (0, 1, 0)] == [[1, 0], [2, 0], [1, 0, 0]]
    assert [extended(values[k]) for k in (2, 3, 4, 1)] == [[3, 0], [4, 0], [5, 0], [2, 0]]


def test_an_error_comes_back_in_words(pool):
    with pytest.raises(CallFailed, match="ValueError: invalid literal"):
        pool.run(Call(int, "x"))
