"""Write random mixed-integer models of the textbook kinds into a folder, for `compare`.

    python -m benchmarks mixed FOLDER [--seeds 1 2]

Seed 0 was looked at while tuning, so the default ones are the fair test.
"""

from __future__ import annotations

import argparse
import math
from itertools import combinations, pairwise, permutations, product
from pathlib import Path
from random import Random

import exactlp
from exactlp import Model


def _distances(rng: Random, n: int) -> dict[tuple[int, int], int]:
    places = [(rng.randint(0, 100), rng.randint(0, 100)) for _ in range(n)]
    return {(i, j): round(math.dist(places[i], places[j])) for i in range(n) for j in range(n)}


def set_cover(rng: Random, rows: int = 400, columns: int = 800) -> Model:
    model = Model()
    x = model.add_variables("x", columns, binary=True)
    for _ in range(rows):
        model.add_constraint(sum(x[j] for j in rng.sample(range(columns), columns // 20)) >= 1)
    model.minimize(sum(rng.randint(1, 100) * x[j] for j in range(columns)))
    return model


def auction(rng: Random, goods: int = 70, bids: int = 350) -> Model:
    model, values = Model(), [rng.randint(10, 100) for _ in range(goods)]
    bundles = [rng.sample(range(goods), rng.randint(2, 6)) for _ in range(bids)]
    x = model.add_variables("x", bids, binary=True)
    for good in range(goods):
        model.add_constraint(sum(x[b] for b in range(bids) if good in bundles[b]) <= 1)
    prices = [sum(values[good] + rng.randint(0, 40) for good in bundle) for bundle in bundles]
    model.maximize(sum(price * x[b] for b, price in enumerate(prices)))
    return model


def facility_location(rng: Random, sites: int = 30, clients: int = 60) -> Model:
    model, distance = Model(), _distances(rng, sites + clients)
    demand = {c: rng.randint(5, 35) for c in range(sites, sites + clients)}
    y = model.add_variables("open", sites, binary=True)
    x = model.add_variables("share", product(range(sites), demand), upper=1)
    model.add_constraints(sum(x[s, c] for s in range(sites)) == 1 for c in demand)
    model.add_constraints(x[s, c] <= y[s] for s, c in x)
    cost = sum(distance[s, c] * demand[c] * x[s, c] for s, c in x)
    for s in range(sites):
        capacity = rng.randint(40, 250)
        model.add_constraint(sum(a * x[s, c] for c, a in demand.items()) <= capacity * y[s])
        cost += (rng.randint(0, 900) + 1000 * math.isqrt(capacity)) * y[s]
    model.minimize(cost)
    return model


def assignment(rng: Random, agents: int = 8, tasks: int = 60) -> Model:
    model = Model()
    x = model.add_variables("x", product(range(agents), range(tasks)), binary=True)
    model.add_constraints(sum(x[a, t] for a in range(agents)) == 1 for t in range(tasks))
    for a in range(agents):
        sizes = [rng.randint(5, 25) for _ in range(tasks)]
        room = 4 * sum(sizes) // (5 * agents)
        model.add_constraint(sum(size * x[a, t] for t, size in enumerate(sizes)) <= room)
    model.minimize(sum(rng.randint(10, 50) * x[key] for key in x))
    return model


def lot_sizing(rng: Random, items: int = 8, periods: int = 12) -> Model:
    model, keys = Model(), list(product(range(items), range(periods)))
    demand = {key: rng.randint(0, 120) for key in keys}
    made, kept = model.add_variables("made", keys), model.add_variables("kept", keys)
    setup, capacity = model.add_variables("setup", keys, binary=True), 110 * items
    for i, t in keys:
        model.add_constraint(kept.get((i, t - 1), 0) + made[i, t] == demand[i, t] + kept[i, t])
        model.add_constraint(made[i, t] <= capacity * setup[i, t])
    for t in range(periods):
        model.add_constraint(sum(made[i, t] + 15 * setup[i, t] for i in range(items)) <= capacity)
    costs = [(rng.randint(1, 4), rng.randint(200, 800)) for _ in range(items)]
    model.minimize(sum(costs[i][0] * kept[i, t] + costs[i][1] * setup[i, t] for i, t in keys))
    return model


def network_design(rng: Random, nodes: int = 30) -> Model:
    model, distance = Model(), _distances(rng, nodes)
    ring = [(u, (u + 1) % nodes) for u in range(nodes)]
    near = [(u, v) for u, v in permutations(range(nodes), 2) if distance[u, v] < 30]
    arcs, demand = sorted({*ring, *near}), [rng.choice((0, rng.randint(1, 20))) for _ in ring]
    flow, built = model.add_variables("flow", arcs), model.add_variables("built", arcs, binary=True)
    model.add_constraints(flow[arc] <= sum(demand) * built[arc] for arc in arcs)
    for v in range(1, nodes):
        net = sum(flow[arc] if arc[1] == v else -flow[arc] for arc in arcs if v in arc)
        model.add_constraint(net == demand[v])
    model.minimize(sum(distance[arc] * (flow[arc] + 40 * built[arc]) for arc in arcs))
    return model


def knapsacks(rng: Random, rows: int = 5, items: int = 40) -> Model:
    model = Model()
    x = model.add_variables("x", items, binary=True)
    weights = [[rng.randint(1, 1000) for _ in range(items)] for _ in range(rows)]
    for row in weights:
        model.add_constraint(sum(a * x[j] for j, a in enumerate(row)) <= sum(row) // 2)
    profits = [sum(column) // rows + rng.randint(0, 500) for column in zip(*weights)]
    model.maximize(sum(profit * x[j] for j, profit in enumerate(profits)))
    return model


def job_shop(rng: Random, jobs: int = 6, machines: int = 6) -> Model:
    model, keys = Model(), list(product(range(jobs), range(machines)))
    length = {key: rng.randint(1, 30) for key in keys}
    start, end = model.add_variables("start", keys), model.add_variable("end")
    horizon = sum(length.values())
    for j in range(jobs):
        route = rng.sample(range(machines), machines)
        model.add_constraints(start[j, a] + length[j, a] <= start[j, b] for a, b in pairwise(route))
        model.add_constraint(start[j, route[-1]] + length[j, route[-1]] <= end)
    for (i, j), m in product(combinations(range(jobs), 2), range(machines)):
        first = model.add_variable(f"first_{i}_{j}_{m}", binary=True)
        model.add_constraint(start[i, m] + length[i, m] <= start[j, m] + horizon * (1 - first))
        model.add_constraint(start[j, m] + length[j, m] <= start[i, m] + horizon * first)
    model.minimize(end)
    return model


def salesman(rng: Random, cities: int = 16) -> Model:
    """With the ordering rows of Miller, Tucker and Zemlin."""
    model, distance = Model(), _distances(rng, cities)
    x = model.add_variables("x", permutations(range(cities), 2), binary=True)
    place = model.add_variables("place", cities, upper=cities - 1)
    for city, end in product(range(cities), (0, 1)):
        model.add_constraint(sum(x[arc] for arc in x if arc[end] == city) == 1)
    model.add_constraints(place[u] - place[v] + cities * x[u, v] <= cities - 1 for u, v in x if v)
    model.minimize(sum(distance[arc] * x[arc] for arc in x))
    return model


def unit_commitment(rng: Random, units: int = 12, hours: int = 24) -> Model:
    model, keys = Model(), list(product(range(units), range(hours)))
    on, power = model.add_variables("on", keys, binary=True), model.add_variables("power", keys)
    starts, cost = model.add_variables("starts", keys, binary=True), 0
    sizes = [rng.randint(50, 400) for _ in range(units)]
    for u, size in enumerate(sizes):
        price, idle, start_up = rng.randint(15, 30), rng.randint(200, 900), rng.randint(500, 4000)
        for t in range(hours):
            model.add_constraint(power[u, t] <= size * on[u, t])
            model.add_constraint(3 * power[u, t] >= size * on[u, t])
            model.add_constraint(starts[u, t] >= on[u, t] - on.get((u, t - 1), 0))
            model.add_constraint(sum(starts.get((u, t - k), 0) for k in range(4)) <= on[u, t])
            if t:
                model.add_constraint(2 * (power[u, t] - power[u, t - 1]) <= size)
            cost += price * power[u, t] + idle * on[u, t] + start_up * starts[u, t]
    for t in range(hours):
        load = sum(sizes) * (75 - 3 * abs(t - 14) + rng.randint(0, 8)) // 100
        model.add_constraint(sum(power[u, t] for u in range(units)) == load)
        model.add_constraint(sum(a * on[u, t] for u, a in enumerate(sizes)) >= load * 11 // 10)
    model.minimize(cost)
    return model


def production(rng: Random, resources: int = 12, products: int = 40) -> Model:
    """General integers: how many of each product to make from scarce resources."""
    model = Model()
    x = model.add_variables("x", products, upper=20, integer=True)
    uses = [
        [rng.choice((0, rng.randint(1, 30))) for _ in range(products)] for _ in range(resources)
    ]
    for row in uses:
        model.add_constraint(sum(a * x[j] for j, a in enumerate(row)) <= 4 * sum(row))
    model.maximize(sum((sum(use) + rng.randint(0, 40)) * x[j] for j, use in enumerate(zip(*uses))))
    return model


FAMILIES = (
    set_cover,
    auction,
    facility_location,
    assignment,
    lot_sizing,
    network_design,
    knapsacks,
    job_shop,
    salesman,
    unit_commitment,
    production,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2], metavar="N")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for family, seed in product(FAMILIES, arguments.seeds):
        exactlp.write(family(Random(seed)), arguments.folder / f"{family.__name__}_{seed}.mps")


if __name__ == "__main__":
    main()
