"""Make a search go on in pieces at once, with tiny tasks, so that small models show all of it."""

from functools import partial

from exactlp.mip import entry
from exactlp.mip.parameters import Parameters

EAGER = {
    "head_start": 1,
    "shared_work": 0,
    "tree_bytes": 0,
    "least_task": 2000,
    "most_task": 2000,
    "cube_ticks": 5000,
    "tiny_nonzeros": 0,
    "knapsacks": False,
    "sub_mips": False,
    "local_search": False,
    "float_cut_rounds": 1,
}


def split_eagerly(setattr=setattr, **parameters):
    setattr(entry, "Parameters", lambda **given: Parameters(**given | EAGER | parameters))


def eager_fixture(monkeypatch):
    split = partial(split_eagerly, monkeypatch.setattr)
    split()
    return split
