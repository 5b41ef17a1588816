"""Polytopes of a graph that have exponentially many rows, separated by minimum cuts.

Capacities are the point's coordinates over their common denominator, so networkx computes with
integers alone. Nodes are numbered, since a user's labels need not be comparable.

Sources: Edmonds (1965, 1971) for the polytopes; Padberg and Wolsey (1983) and Padberg and Rao
(1982) for their separation.

A spanning tree has one edge fewer than the graph has nodes, and at most |U| - 1 edges inside any
set U of nodes. A minimum cut for each node finds a violated set. The weaker cut formulation needs
one global minimum cut. A perfect matching has one edge at each node, and at least one that leaves
each odd set. A Gomory-Hu tree finds a violated set.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Set
from dataclasses import dataclass
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.events import Observer
from exactlp.methods.inequalities import whole_multiple
from exactlp.modeling import Constraint, Model, Variable, between
from exactlp.modeling.intake import Intake
from exactlp.oracles.entry import Oracle, OracleResult, solve
from exactlp.result import Values
from exactlp.text import clipped

Capacities = dict[tuple[int, int], int]
# Takes the number of nodes, the capacities and their unit; returns a violated set of nodes.
_Finder = Callable[[int, Capacities, int], Set[int] | None]


@dataclass(frozen=True)
class Formulation:
    """An LP that minimises a graph's weight, with a variable for each edge."""

    model: Model
    oracle: Oracle
    max_entry: int
    variables: Mapping[tuple[Hashable, Hashable], Variable]  # by edge, as the graph lists them

    def solve(
        self, *, time_limit: float | None = None, observer: Observer | None = None
    ) -> OracleResult:
        limits: dict[str, Any] = {"time_limit": time_limit, "observer": observer}
        return solve(self.model, self.oracle, max_entry=self.max_entry, **limits)


def spanning_tree(
    graph: Any, weight: str = "weight", formulation: Literal["edmonds", "cuts"] = "edmonds"
) -> Formulation:
    """Return an LP for a minimum spanning tree of a `networkx.Graph`.

    Args:
        weight: the attribute that holds an edge's weight, which is 1 without it.
        formulation: "edmonds" allows at most |U| - 1 inside each set of nodes U, and its vertices
            are the trees. "cuts" asks for at least 1 across each cut, and has other vertices too.
    """
    if formulation not in ("edmonds", "cuts"):
        raise InputError(
            f"formulation must be 'edmonds' or 'cuts', not {clipped(repr(formulation))}"
        )
    edges = _Edges(graph, weight, "spanning tree")
    size = max(0, len(edges.nodes) - 1)
    edges.model.add_constraint(between(size, sum(edges.variables.values()), size), name="size")
    if formulation == "cuts":
        return edges.formulation(_light_cut, edges.across)
    return edges.formulation(_dense_set, edges.inside)


def perfect_matching(graph: Any, weight: str = "weight") -> Formulation:
    """Return Edmonds' LP for a lightest perfect matching: at least 1 leaves each odd set."""
    edges = _Edges(graph, weight, "perfect matching")
    for k, node in enumerate(edges.nodes):
        degree = sum(x for ends, x in edges.variables.items() if k in ends)
        edges.model.add_constraint(between(1, degree, 1), name=f"degree[{node}]")
    return edges.formulation(_light_odd_cut, edges.across)


class _Edges:
    """A model with a variable from 0 to 1 for each edge. Loops are left out."""

    def __init__(self, graph: Any, weight: str, name: str) -> None:
        import networkx as nx

        if not isinstance(graph, nx.Graph) or graph.is_directed() or graph.is_multigraph():
            raise InputError(f"graph must be a plain networkx.Graph, not a {type(graph).__name__}")
        self.nodes, self.model = list(graph), Model(name)
        self.variables: dict[tuple[int, int], Variable] = {}
        number = {node: k for k, node in enumerate(self.nodes)}
        intake, terms = Intake("decimal"), []
        for u, v, cost in graph.edges(data=weight, default=1):
            if u != v:
                x = self.model.add_variable(f"x[{u},{v}]", upper=1)
                self.variables[number[u], number[v]] = x
                try:
                    terms.append(intake.number(cost) * x)
                except InputError as error:
                    raise InputError(
                        f"the weight of edge {clipped(str((u, v)))}: {error}"
                    ) from None
        self.model.minimize(sum(terms))

    def inside(self, part: Set[int]) -> tuple[str, Constraint]:
        total = sum(x for (u, v), x in self.variables.items() if u in part and v in part)
        return f"inside[{self._label(part)}]", between(None, total, len(part) - 1)

    def across(self, part: Set[int]) -> tuple[str, Constraint]:
        total = sum(x for (u, v), x in self.variables.items() if (u in part) != (v in part))
        return f"across[{self._label(part)}]", between(1, total, None)

    def formulation(
        self, find: _Finder, row: Callable[[Set[int]], tuple[str, Constraint]]
    ) -> Formulation:
        def oracle(point: Values) -> tuple[str, Constraint] | None:
            whole, unit = whole_multiple(tuple([mpq(point[x]) for x in self.variables.values()]))
            part = find(len(self.nodes), dict(zip(self.variables, whole)), unit)
            return None if part is None else row(part)

        by_edge = {(self.nodes[u], self.nodes[v]): x for (u, v), x in self.variables.items()}
        return Formulation(self.model, oracle, max(1, len(self.nodes) - 1), by_edge)

    def _label(self, part: Set[int]) -> str:
        return ",".join(str(self.nodes[k]) for k in sorted(part))


def _network(count: int, capacities: Capacities) -> Any:
    import networkx as nx

    network = nx.empty_graph(count)
    network.add_edges_from((u, v, {"capacity": c}) for (u, v), c in capacities.items() if c)
    return network


def _light_cut(count: int, capacities: Capacities, unit: int) -> Set[int] | None:
    import networkx as nx

    if count < 2:
        return None
    network = _network(count, capacities)
    component: set[int] = nx.node_connected_component(network, 0)
    if len(component) < count:
        return component
    value, (part, _) = nx.stoer_wagner(network, weight="capacity")
    return set(part) if value < unit else None


def _dense_set(count: int, capacities: Capacities, unit: int) -> Set[int] | None:
    """2(|U| - x(inside U)) is x(across U) plus 2 - degree for each node of U: a cut's capacity.

    The row of U is violated when that is under 2. Each node in turn is U's first.
    """
    import networkx as nx

    network, source, sink = _network(count, capacities), count, count + 1
    charges = [2 * unit - degree for _, degree in network.degree(weight="capacity")]
    network = network.to_directed()
    for k, charge in enumerate(charges):
        network.add_edge(source, k, capacity=max(0, -charge))
        network.add_edge(k, sink, capacity=max(0, charge))
    offset = sum(min(0, charge) for charge in charges)
    uncuttable = 1 + sum(map(abs, charges)) + 2 * sum(capacities.values())
    for k in range(count - 1):
        network[source][k]["capacity"] += uncuttable
        value, (part, _) = nx.minimum_cut(
            network, source, sink, flow_func=nx.algorithms.flow.edmonds_karp
        )
        if value + offset < 2 * unit:
            return set(part) - {source}
        network[source][k]["capacity"] -= uncuttable
        network[k][sink]["capacity"] += uncuttable
    return None


def _light_odd_cut(count: int, capacities: Capacities, unit: int) -> Set[int] | None:
    """With an even number of nodes, a lightest odd cut is a cut of the Gomory-Hu tree."""
    import networkx as nx

    if count % 2:
        return set(range(count))
    tree = nx.gomory_hu_tree(_network(count, capacities)) if count else nx.Graph()
    for u, v, value in sorted(tree.edges(data="weight"), key=lambda edge: edge[2]):
        part: set[int] = nx.node_connected_component(nx.restricted_view(tree, [], [(u, v)]), u)
        if value < unit and len(part) % 2:
            return part
    return None
