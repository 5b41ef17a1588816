"""An open node can be solved in another process, and its fragment joined to the proof."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

from exactlp.certificate import Optimal
from exactlp.checker import check_outcome
from exactlp.errors import InvalidCertificate
from exactlp.mip.entry import guided_lp
from exactlp.mip.forest import Forest
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.parameters import Parameters
from exactlp.mip.reporter import Reporter
from exactlp.mip.strategy import Strategy
from exactlp.mip.subtrees import detach, fragment_of, plant_subtree
from exactlp.run import Run
from tests.integer_programs import facility_location, fixed_charge_network, knapsack, solve_with


def new_forest(problem):
    reporter = Reporter(problem, Run())
    incumbent = Incumbent(problem, guided_lp, reporter)
    return Forest(problem, guided_lp, Parameters(float_cut_rounds=1), incumbent, reporter)


def solve_elsewhere(message):
    problem, subtree = pickle.loads(message)
    forest = new_forest(problem)
    search = plant_subtree(forest, subtree)
    while not search.step():
        pass
    return fragment_of(search), forest.incumbent.best


def joined(problem, mapping=map, spoil=lambda fragments: fragments):
    forest = new_forest(problem)
    search = forest.plant(floats=True)
    list(forest.grow(search, 3))
    nodes = list(iter(search.open.pop, None))
    assert len(nodes) >= 2
    messages = [pickle.dumps((problem, detach(search, node))) for node in nodes]
    fragments, points = zip(*mapping(solve_elsewhere, messages))
    for node, fragment in zip(nodes, spoil(fragments)):
        search.kernel.log.attach(node, fragment)
    for _, point in filter(None, points):
        forest.incumbent.offer_exact(list(point), "relaxation")
    return Strategy(forest).outcome()


def test_a_node_is_solved_in_another_process():
    problem = knapsack(0, items=14)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        outcome = joined(problem, pool.map)
    assert isinstance(outcome, Optimal)
    assert outcome.objective == solve_with(problem).objective
    check_outcome(problem, outcome)


@pytest.mark.parametrize(
    "problem", [facility_location(2)[0], fixed_charge_network(0, 10, 30), knapsack(3, items=12)]
)
def test_fragments_fit_with_cuts_and_continuous_columns(problem):
    outcome = joined(problem)
    assert (outcome.status, outcome.objective) == ("optimal", solve_with(problem).objective)
    check_outcome(problem, outcome)


def test_fragments_for_the_wrong_nodes_are_refused():
    problem = knapsack(0, items=14)
    with pytest.raises(InvalidCertificate):
        check_outcome(problem, joined(problem, spoil=lambda fragments: fragments[::-1]))
