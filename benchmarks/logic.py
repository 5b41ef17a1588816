"""Models with logical constraints, beside SCIP.

    python -m benchmarks logic [FAMILY...]

SCIP runs in floating point, since its exact mode takes no logical constraints. It reads the MPS
file that exactlp writes, so an equal optimum checks the writer too. Times are CPU seconds.
"""

from __future__ import annotations

import argparse
import itertools
import random
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import exactlp
from benchmarks.measure import print_row, print_table, run_process
from exactlp import Model, between


def job_shop(rng: random.Random, jobs: int = 5, machines: int = 5) -> Model:
    """Indicators on start times that have no upper bound."""
    model = Model()
    start, end = model.add_variables("start", jobs, machines), model.add_variable("end")
    length = {key: rng.randint(1, 30) for key in start}
    for job in range(jobs):
        route = [(job, machine) for machine in rng.sample(range(machines), machines)]
        for step, following in zip(route, [*map(start.get, route[1:]), end]):
            model.add_constraint(start[step] + length[step] <= following)
    for machine in range(machines):
        for a, b in itertools.combinations([(job, machine) for job in range(jobs)], 2):
            first = model.add_variable(binary=True)
            model.add_indicator(first, start[a] + length[a] <= start[b])
            model.add_indicator(first, start[b] + length[b] <= start[a], value=0)
    model.minimize(end)
    return model


def network_design(rng: random.Random, nodes: int = 12, arcs: int = 45) -> Model:
    """Fixed charges on arcs without a capacity."""
    model = Model()
    ring = [(k, (k + 1) % nodes) for k in range(nodes)]
    pairs = sorted({*ring, *rng.sample(list(itertools.permutations(range(nodes), 2)), arcs)})
    flow, is_open = model.add_variables("f", pairs), model.add_variables("y", pairs, binary=True)
    for node in range(1, nodes):
        net = sum(f * ((b == node) - (a == node)) for (a, b), f in flow.items())
        model.add_constraint(net == rng.randint(0, 9))
    for pair in pairs:
        model.add_indicator(is_open[pair], flow[pair] <= 0, value=0)
    model.minimize(
        sum(rng.randint(1, 9) * flow[p] + rng.randint(20, 80) * is_open[p] for p in pairs)
    )
    return model


def facility_location(rng: random.Random, sites: int = 25, customers: int = 80) -> Model:
    """A closed site ships nothing, and an open one any amount."""
    model = Model()
    is_open = model.add_variables("y", sites, binary=True)
    ships = model.add_variables("x", sites, customers)
    for customer in range(customers):
        model.add_constraint(sum(ships[site, customer] for site in is_open) >= 1)
    for (site, _), amount in ships.items():
        model.add_indicator(is_open[site], amount <= 0, value=0)
    fixed = sum(rng.randint(100, 300) * y for y in is_open.values())
    model.minimize(fixed + sum(rng.randint(1, 60) * x for x in ships.values()))
    return model


def feasible_subsystem(rng: random.Random, rows: int = 40, columns: int = 5) -> Model:
    """Drop the fewest inequalities over free columns."""
    model = Model()
    x = model.add_variables("x", columns, lower=None).values()
    dropped = model.add_variables("y", rows, binary=True).values()
    for y in dropped:
        model.add_indicator(y, sum(rng.randint(-9, 9) * v for v in x) <= rng.randint(-9, 12), 0)
    model.minimize(sum(dropped))
    return model


def capacity_repair(rng: random.Random, nodes: int = 64, commodities: int = 4) -> Model:
    """Lift the fewest shared capacities of a network, so that every commodity gets through."""
    model = Model()
    ring = [(k, (k + 1) % nodes) for k in range(nodes)]
    arcs = sorted({*ring, *rng.sample(list(itertools.permutations(range(nodes), 2)), 2 * nodes)})
    flows = [model.add_variables(f"f{k}", arcs) for k in range(commodities)]
    for flow in flows:
        ends = rng.sample(range(nodes), 8)
        supply = {node: 40 if k % 2 else -40 for k, node in enumerate(ends)}
        for node in range(nodes):
            net = sum(flow[a, b] * (1 if a == node else -1) for a, b in arcs if node in (a, b))
            model.add_constraint(net == supply.get(node, 0))
    lifted = model.add_variables("y", rng.sample(arcs, 3 * len(arcs) // 4), binary=True)
    for arc, y in lifted.items():
        model.add_indicator(y, sum(flow[arc] for flow in flows) <= rng.randint(10, 40), value=0)
    model.minimize(sum(lifted.values()))
    return model


def sparse_solution(rng: random.Random, rows: int = 9, columns: int = 18) -> Model:
    """The most zeros in a solution: each free column is in a set with a binary."""
    model = Model()
    x = model.add_variables("x", columns, lower=None).values()
    is_zero = model.add_variables("z", columns, binary=True).values()
    for _ in range(rows):
        side = rng.randint(-20, 20)
        model.add_constraint(between(side - 5, sum(rng.randint(-4, 4) * v for v in x), side + 5))
    for pair in zip(x, is_zero):
        model.add_sos(pair)
    model.maximize(sum(is_zero))
    return model


def multiple_choice(rng: random.Random, groups: int = 40, rows: int = 5) -> Model:
    """A continuous knapsack that may use one item of each group."""
    model = Model()
    x = model.add_variables(
        "x", groups, 5, upper=[[rng.randint(1, 5) for _ in range(5)] for _ in range(groups)]
    )
    for _ in range(rows):
        model.add_constraint(sum(rng.randint(5, 20) * v for v in x.values()) <= 30 * groups)
    for group in range(groups):
        model.add_sos([x[group, k] for k in range(5)])
    model.maximize(sum(rng.randint(10, 25) * v for v in x.values()))
    return model


def piecewise_transport(rng: random.Random, size: int = 5, pieces: int = 8) -> Model:
    """Concave costs, as weights on breakpoints in sets of type 2."""
    model, flow, cost = Model(), {}, 0
    for pair in itertools.product(range(size), repeat=2):
        weights = model.add_variables(f"w{pair[0]}_{pair[1]}", pieces + 1).values()
        slopes = sorted([rng.randint(1, 40) for _ in range(pieces)], reverse=True)
        model.add_constraint(sum(weights) == 1)
        model.add_sos(weights, type=2)
        flow[pair] = sum(5 * k * w for k, w in enumerate(weights))
        cost += sum(c * w for c, w in zip(itertools.accumulate(slopes, initial=0), weights))
    amounts = [rng.randint(10, 5 * pieces) for _ in range(size)]
    for k, (supply, demand) in enumerate(zip(amounts, rng.sample(amounts, size))):
        model.add_constraint(sum(flow[k, other] for other in range(size)) <= supply + 3)
        model.add_constraint(sum(flow[other, k] for other in range(size)) == demand)
    model.minimize(cost)
    return model


def minimum_lots(rng: random.Random, items: int = 3, periods: int = 12) -> Model:
    """Lot sizing in which a lot is 0 or has a least size, and no greatest."""
    model = Model()
    least = {(i, t): 25 + 5 * i for i in range(items) for t in range(periods)}
    made = model.add_variables("made", items, periods, lower=least, semicontinuous=True)
    stock = model.add_variables("stock", items, periods)
    for i, t in made:
        before = stock[i, t - 1] if t else 20
        model.add_constraint(before + made[i, t] - stock[i, t] == rng.randint(3, 25))
    for t in range(periods):
        model.add_constraint(sum(made[i, t] for i in range(items)) <= 75)
    model.minimize(sum(rng.randint(1, 4) * stock[k] + rng.randint(3, 6) * made[k] for k in made))
    return model


FAMILIES: dict[str, Callable[[random.Random], Model]] = {
    family.__name__: family
    for family in (
        job_shop,
        network_design,
        facility_location,
        feasible_subsystem,
        capacity_repair,
        sparse_solution,
        multiple_choice,
        piecewise_transport,
        minimum_lots,
    )
}


def _scip(model: Model, seconds: float) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        exactlp.write(model, path)
        run = run_process(["scip", "-c", f'read "{path}" optimize quit'], seconds)
    value = re.search(r"Primal Bound\s*: (\S+)", run.output)
    return [f"{float(value[1]):.6g}", run.cpu_seconds] if value else ["-", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=", ".join(FAMILIES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    print_table(["Model", "Optimum", "CPU s", "Nodes", "SCIP's optimum", "CPU s"])
    for name, seed in itertools.product(arguments.families or FAMILIES, arguments.seeds):
        model, started = FAMILIES[name](random.Random(seed)), time.process_time()
        result = exactlp.solve(model, time_limit=arguments.time_limit)
        seconds = time.process_time() - started
        value = f"{float(result.objective):.6g}" if result.status == "optimal" else result.status
        peer = _scip(model, arguments.time_limit) if shutil.which("scip") else ["", ""]
        print_row([f"{name} {seed}", value, seconds, result.statistics.nodes, *peer])


if __name__ == "__main__":
    main()
