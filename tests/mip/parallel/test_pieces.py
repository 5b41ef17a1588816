"""A search in pieces gives the answers of brute force, with one ordinary proof."""

import gc
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

import exactlp
from exactlp.certificate import NODE_LIMIT
from exactlp.mip.parallel import farm
from exactlp.mip.tree import Node
from exactlp.proof import Clause, Orbit
from tests.integer_programs import (
    enumerate_answer,
    facility_location,
    fixed_charge_network,
    kinds,
    knapsack,
    random_integer_program,
)
from tests.logical_programs import enumerate_cases, random_logical_model
from tests.lps import answer, make_problem
from tests.symmetric_programs import line_cover, pigeonhole, ramsey


def by_small_steps(problem, folder, nodes, **keywords):
    """Stop and resume until the search ends. Each stop has a checked bound."""
    for runs in range(1, 12):
        result = exactlp.solve(problem, checkpoint=folder, node_limit=nodes, **keywords)
        nodes *= 2
        if result.status != "unknown":
            return result, runs
        assert result.certificate.outcome.reason == NODE_LIMIT
    raise AssertionError("the runs make no progress")


@pytest.mark.parametrize("method", ["auto", "dual-simplex"])
def test_a_lone_process_goes_on_in_pieces_once_its_tree_is_large(method, recheck):
    problem = knapsack(1, items=14)
    result = exactlp.solve(problem, method)
    assert result.objective == exactlp.solve(problem, observer=id).objective
    assert result.statistics["closed_subtrees"] > 2
    recheck(result)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.certificate == result.certificate
    assert exactlp.check(problem, copy).objective == result.objective


def test_an_open_node_is_pickled_solved_in_another_process_and_joined(monkeypatch, recheck):
    def elsewhere(labourer, order, _):
        sent.append(order[0].openings)
        return pool.submit(labourer.do, order[0]).result(), [b""] * len(sent[-1])

    sent, problem = [], knapsack(1, items=10)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        monkeypatch.setattr(farm, "_do", elsewhere)
        result = exactlp.solve(problem)
    assert sent and result.objective == enumerate_answer(problem)[1]
    recheck(result)


def test_a_worker_keeps_no_node_of_its_pieces():
    """Even if the cycle collector never comes, as it hardly does in a worker process."""

    def nodes():
        return sum([type(thing) is Node for thing in gc.get_objects()])

    gc.collect()
    gc.disable()
    try:
        before, result = nodes(), exactlp.solve(knapsack(1, items=14), cuts=False)
        assert nodes() - before < result.statistics["nodes"] / 4
    finally:
        gc.enable()


def test_an_observer_sees_the_whole_tree():
    assert "workers" not in exactlp.solve(knapsack(1, items=12), observer=id).statistics


@pytest.mark.parametrize("problem", [facility_location(2)[0], fixed_charge_network(0, 7, 18)])
def test_continuous_columns(problem, tmp_path, eager, recheck):
    eager(cuts=False)
    result, runs = by_small_steps(problem, tmp_path / "saved", 6)
    assert runs > 1
    assert answer(result) == answer(exactlp.solve(problem, observer=id))
    recheck(result)


def test_random_programs(tmp_path, eager, recheck):
    eager(cuts=False, presolve=False, strong_branching=False, clauses=False)
    resumed = 0
    for seed in range(30):
        problem = random_integer_program(seed, continuous=seed % 2, most=5)
        result, runs = by_small_steps(problem, tmp_path / str(seed), 1)
        assert answer(result) == enumerate_answer(problem), seed
        if runs > 1:
            resumed += 1
            recheck(result)
    assert resumed >= 3


def test_logical_constraints(tmp_path, eager):
    resumed = 0
    for seed in range(30):
        eager(cuts=False, linearisation=seed % 2, strong_branching=False)
        problem = random_logical_model(seed).to_problem()
        result, runs = by_small_steps(problem, tmp_path / str(seed), 1)
        if runs > 1:
            resumed += 1
            assert answer(result) == enumerate_cases(problem), seed
    assert resumed >= 3


def test_subtrees_keep_their_symmetry(tmp_path, eager):
    eager(clauses=False, cuts=False, part_bounds=False)
    result, runs = by_small_steps(line_cover(3), tmp_path, 10)
    assert result.objective == 18
    assert 1 < runs < 6  # without symmetry it takes thousands of nodes
    assert Orbit in kinds(result)


def test_a_lattice_tree_is_shared_too(tmp_path, eager, recheck):
    eager(shared_work=10**9, cuts=False, first_turn=1, clauses=False, least_task=300)
    problem = make_problem(
        [0] * 5, [(89643481, [12223, 12224, 36674, 61119, 85569], 89643481)], integer=range(5)
    )
    result, _ = by_small_steps(problem, tmp_path / "saved", 4)
    assert result.status == "infeasible"
    assert b'"fills": "lattice"' in (tmp_path / "saved" / "pieces.txt").read_bytes()
    recheck(result)


@pytest.mark.parametrize(("seed", "items"), [(1, 12), (2, 14), (3, 16)])
def test_a_sub_mip_may_start_from_a_lattice_tree(seed, items, tmp_path, eager, monkeypatch):
    """Such a tree has a column for each direction, besides the model's own."""
    eager(shared_work=10**9, cuts=False, first_turn=1, clauses=False, small_lattice_model=0)
    task = farm.Task
    monkeypatch.setattr(farm, "Task", lambda *fields: task(*fields)._replace(wants_point=True))
    problem = knapsack(seed, items=items)
    result, _ = by_small_steps(problem, tmp_path, 100)
    assert b'"fills": "lattice"' in (tmp_path / "pieces.txt").read_bytes()
    assert result.objective == exactlp.solve(problem, observer=id).objective


@pytest.mark.parametrize(
    ("problem", "symmetry"), [(ramsey(3, 4, 9), True), (pigeonhole(6), False)], ids=["on", "off"]
)
def test_cube_and_conquer(problem, symmetry, tmp_path, eager, monkeypatch):
    eager(cuts=False, presolve=False, clique_merging=False, setup_ticks=10**9, cube_depth=2)
    add_cubes = farm.Farm.add_cubes
    monkeypatch.setattr(farm.Farm, "add_cubes", lambda self, _: add_cubes(self, 10**6))
    result = exactlp.solve(problem, checkpoint=tmp_path, symmetry=symmetry)
    assert result.status == "infeasible"
    assert Clause in kinds(result) and (Orbit in kinds(result)) == symmetry
    monkeypatch.setattr(farm.Cuber, "conquer", None)
    again = exactlp.solve(problem, checkpoint=tmp_path, symmetry=symmetry)
    assert again.certificate == result.certificate


def test_a_stopped_search_has_a_bound_that_grows(tmp_path):
    problem = knapsack(2, items=16, rows=3)
    bounds = [exactlp.solve(problem, checkpoint=tmp_path, node_limit=40) for _ in range(3)]
    assert [result.statistics["nodes"] for result in bounds] == [40] * 3
    values = [problem.sense.sign * result.bound for result in bounds]
    assert values == sorted(values) and values[0] < values[-1]
