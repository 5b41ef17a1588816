import gc

import pytest

import exactlp
from exactlp.collector import collector_paused
from tests import generators


def test_a_solve_leaves_the_collector_as_it_was():
    model = generators.transport(1000)
    with collector_paused():
        exactlp.solve(model)
        assert not gc.isenabled()
    exactlp.solve(model)
    assert gc.isenabled()


def test_an_interrupt_ends_the_pause():
    with pytest.raises(KeyboardInterrupt), collector_paused():
        raise KeyboardInterrupt
    assert gc.isenabled()
