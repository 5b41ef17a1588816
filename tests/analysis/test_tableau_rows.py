import random

import pytest
from gmpy2 import mpq

from exactlp.analysis import tableau_rows as module
from exactlp.basis import Basis, Place
from exactlp.methods.simplex.vertex import Vertex
from exactlp.solver import new_run
from tests.lps import make_problem


def random_vertex(seed):
    rng = random.Random(seed)
    m, n = rng.randint(1, 12), rng.randint(1, 16)
    entries = [0] * rng.randint(2, 12) + [1, -1, 2, mpq(3, 10), mpq(-7, 3)]
    problem = make_problem([0] * n, [(0, rng.choices(entries, k=n), 1) for _ in range(m)])
    columns = tuple(rng.choices([Place.BASIC, Place.BASIC, Place.LOWER], k=n))
    return Vertex(problem, new_run(), Basis.of(problem, columns, (Place.LOWER,) * m))


def reduced(line):
    entries, scale = line
    assert scale > 0
    return {k: mpq(entry, scale) for k, entry in entries.items()}


@pytest.mark.parametrize("memory", [0, 8000, module._KEPT_BITS])
def test_each_row_is_the_one_that_a_solve_gives(memory, monkeypatch):
    monkeypatch.setattr(module, "_KEPT_BITS", memory)
    for seed in range(100):
        vertex = random_vertex(seed)
        found = sorted(module.tableau_rows(vertex, lambda: None))
        assert [(j, reduced(line)) for j, line in found] == [
            (j, reduced(vertex.tableau.combine({j: mpq(1)}))) for j in vertex.basic
        ], seed


def test_a_cycle_of_rows_takes_one_solve(monkeypatch):
    size = 9
    rows = [(0, [{i: 2, (i + 1) % size: 3}.get(j, 0) for j in range(size)], 1) for i in range(size)]
    problem = make_problem([0] * size, rows)
    basis = Basis.of(problem, (Place.BASIC,) * size, (Place.LOWER,) * size)
    vertex, solves = Vertex(problem, new_run(), basis), []
    combine = vertex.tableau.combine
    monkeypatch.setattr(vertex.tableau, "combine", lambda w: solves.append(w) or combine(w))
    assert len(list(module.tableau_rows(vertex, lambda: None))) == size
    assert len(solves) == 1
