"""The ellipsoid method, the perceptron and the oracles.

    python -m benchmarks polynomial

Times are CPU seconds in process, the check included. Each LP is also solved by simplex, whose
answer it must match and whose time is the yardstick.
"""

from __future__ import annotations

import argparse
import math
import random
import statistics
import time
from collections.abc import Callable, Iterator
from operator import mul
from typing import Any

import networkx as nx
from gmpy2 import fib

import exactlp
from benchmarks.measure import print_table
from exactlp import Model, cones, oracles
from tests import generators

SIZES = {"ellipsoid": [(5, 15), (10, 30), (20, 40)], "perceptron": [(3, 9), (5, 15), (10, 30)]}


def dense(n: int, m: int, seed: int) -> Model:
    """Free variables and entries in [-10, 10]. The costs are a positive sum of all rows."""
    rng, model = random.Random(seed), Model()
    x = model.add_variables("x", n, lower=None).values()
    inside, objective = [rng.randint(-5, 5) for _ in range(n)], 0
    for _ in range(m):
        a = [rng.randint(-10, 10) for _ in range(n)]
        row = sum(u * v for u, v in zip(a, x))
        model.add_constraint(row <= sum(u * v for u, v in zip(a, inside)) + rng.randint(1, 10))
        objective += rng.randint(1, 3) * row
    model.maximize(objective)
    return model


def packing(n: int, m: int, seed: int) -> Model:
    """Non-negative variables, whose bounds are far shorter rows than the others."""
    costs, rows, sides = generators.dense(m, n, seed)
    model = Model()
    x = model.add_variables("x", n).values()
    model.add_constraints(sum(map(mul, row, x)) <= side for row, side in zip(rows, sides))
    model.minimize(sum(map(mul, costs, x)))
    return model


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def dense_rows(seeds: int) -> Iterator[list[object]]:
    for method, sizes in SIZES.items():
        for n, m in sizes:
            seconds, yardsticks, figures = [], [], []
            for model in (make(n, m, seed) for make in (dense, packing) for seed in range(seeds)):
                result, spent = timed(exactlp.solve, model, method)
                expected, yardstick = timed(exactlp.solve, model, "simplex")
                assert result.objective == expected.objective
                seconds.append(spent)
                yardsticks.append(yardstick)
                figures.append(result.statistics)
            middle = statistics.median(seconds)
            yield [
                *(method, n, m, middle, max(seconds), middle / statistics.median(yardsticks)),
                f"{statistics.median_low(run.iterations for run in figures):,}",
                max(run.bits for run in figures),
            ]


def graph_rows(seeds: int) -> Iterator[list[object]]:
    for name, nodes in (("spanning tree", 5), ("spanning tree", 7), ("perfect matching", 8)):
        seconds, figures = [], []
        for seed in range(seeds):
            rng, graph = random.Random(seed), nx.complete_graph(nodes)
            nx.set_edge_attributes(graph, {e: rng.randint(1, 20) for e in graph.edges}, "weight")
            if name == "spanning tree":
                formulation = oracles.spanning_tree(graph)
                best = nx.minimum_spanning_tree(graph).edges
            else:
                formulation, best = oracles.perfect_matching(graph), nx.min_weight_matching(graph)
            result, spent = timed(formulation.solve)
            assert result.objective == sum(graph.edges[edge]["weight"] for edge in best)
            seconds.append(spent)
            figures.append(result.statistics)
        calls, rows = (max(run[key] for run in figures) for key in ("oracle_calls", "oracle_rows"))
        yield [name, nodes, statistics.median(seconds), max(seconds), calls, rows]


def cone_rows() -> Iterator[list[object]]:
    for k in (2, 4, 6, 8, 30, 120):
        a, b, c = (int(fib(k + i)) for i in range(3))
        rows = [(1, 0), (-a, b), (b, -c)]
        width = 1 / (2 * math.hypot(a, b) * math.hypot(b, c))
        runs = [cones.solve(rows, shortcut=False, seed=seed).statistics for seed in range(21)]
        rounds = statistics.median(run.rescalings for run in runs)
        steps = cones.solve(rows, rescale=False).statistics.iterations if k <= 6 else 0
        classical = [f"{steps:,}", steps * width**2] if steps else ["", ""]
        yield [k, f"{1 / width:.3g}", *classical, rounds, rounds / -math.log2(width)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="instances of each kind and size")
    seeds = parser.parse_args().seeds
    for method in (*SIZES, "simplex"):
        exactlp.solve(dense(2, 5, 0), method)  # loads the modules
    times = ["Median (s)", "Slowest (s)"]
    print_table(
        ["Method", "Variables", "Rows", *times, "× simplex", "Cuts or steps", "Bits"],
        dense_rows(seeds),
    )
    print_table(["Complete graph", "Nodes", *times, "Most calls", "Most rows"], graph_rows(seeds))
    print_table(["Cone k", "1/ρ", "Classical steps", "× ρ²", "Rounds", "/ log₂(1/ρ)"], cone_rows())


if __name__ == "__main__":
    main()
