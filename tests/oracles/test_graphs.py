import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import exactlp
from exactlp import oracles


def random_graph(seed, nodes):
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(nodes, rng.choice([0.4, 0.6, 0.8]), seed=seed)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.randint(-2, rng.choice([3, 20]))
    return graph


def chosen(formulation, result):
    assert set(result.values.values()) <= {0, 1}
    return [edge for edge, x in formulation.variables.items() if result[x]]


@pytest.mark.parametrize("nodes", range(2, 8))
def test_spanning_trees_equal_kruskals(nodes):
    for seed in range(4):
        graph = random_graph(seed, nodes)
        formulation = oracles.spanning_tree(graph)
        result = formulation.solve()
        assert result.status == ("optimal" if nx.is_connected(graph) else "infeasible")
        if result.status == "optimal":
            assert result.objective == nx.minimum_spanning_tree(graph).size("weight")
            assert nx.is_tree(nx.Graph(chosen(formulation, result)))


@pytest.mark.parametrize("nodes", range(1, 9))
def test_matchings_equal_the_blossom_algorithms(nodes):
    for seed in range(5):
        graph = random_graph(seed, nodes)
        formulation = oracles.perfect_matching(graph)
        result, best = formulation.solve(), nx.min_weight_matching(graph)
        assert result.status == ("optimal" if 2 * len(best) == nodes else "infeasible")
        if result.status == "optimal":
            assert result.objective == sum(graph.edges[edge]["weight"] for edge in best)
            assert nx.is_perfect_matching(graph, set(chosen(formulation, result)))


def test_the_cut_formulation_is_not_integral():
    graph = nx.Graph()
    graph.add_edges_from(["ab", "ac", "bc"], weight=0)
    graph.add_edges_from(["ad", "de", "eb"], weight=1)
    assert oracles.spanning_tree(graph, formulation="cuts").solve().objective == Fraction(3, 2)
    assert oracles.spanning_tree(graph).solve().objective == 2


def test_two_free_triangles_need_an_odd_cut():
    graph = nx.barbell_graph(3, 0)
    graph.edges[2, 3]["cost"] = "19/2"
    formulation = oracles.perfect_matching(graph, "cost")
    assert exactlp.solve(formulation.model).objective == 3
    assert formulation.solve().objective == Fraction(23, 2)


def test_separation_finds_a_row_exactly_when_enumeration_does():
    rng, graph = random.Random(0), nx.complete_graph(6)
    sets = [set(s) for size in range(1, 6) for s in itertools.combinations(graph, size)]
    tree, cuts = (oracles.spanning_tree(graph, formulation=name) for name in ("edmonds", "cuts"))
    matching, outcomes = oracles.perfect_matching(graph), set()
    for _ in range(60):
        top = rng.randint(2, 8)
        x = {edge: Fraction(rng.choice([0, rng.randint(0, top)]), 6) for edge in graph.edges}
        inside = [sum(v for edge, v in x.items() if set(edge) <= s) for s in sets]
        across = [sum(v for edge, v in x.items() if len(set(edge) & s) == 1) for s in sets]
        is_dense = sum(x.values()) > 5 or any(v > len(s) - 1 for v, s in zip(inside, sets))
        is_odd_light = any(v < 1 and len(s) % 2 for v, s in zip(across, sets))
        for form, is_violated in (
            (tree, is_dense),
            (cuts, min(across) < 1),
            (matching, is_odd_light),
        ):
            reply = form.oracle({form.variables[edge]: v for edge, v in x.items()})
            assert (reply is not None) == is_violated
            outcomes.add((id(form), is_violated))
    assert len(outcomes) == 6


def test_odd_graphs():
    assert oracles.spanning_tree(nx.Graph()).solve().objective == 0
    assert oracles.perfect_matching(nx.Graph()).solve().objective == 0
    assert oracles.spanning_tree(nx.Graph([(1, "1"), (1, 1), ("1", (2, 3))])).solve().objective == 2


def test_bad_graphs():
    for graph in (nx.DiGraph(), nx.MultiGraph(), [(1, 2)]):
        with pytest.raises(exactlp.InputError, match="must be a plain networkx"):
            oracles.spanning_tree(graph)
    with pytest.raises(exactlp.InputError, match=r"weight of edge \(1, 2\)"):
        oracles.perfect_matching(nx.Graph([(1, 2, {"weight": "heavy"})]))
    with pytest.raises(exactlp.InputError, match="'edmonds' or 'cuts'"):
        oracles.spanning_tree(nx.Graph(), formulation="flow")
