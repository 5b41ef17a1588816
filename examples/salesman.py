"""The shortest tour through 24 towns, with a proof. Its subtour rows are made on demand.

python examples/salesman.py
"""

import math
import random
from itertools import combinations

import networkx as nx

import exactlp

rng = random.Random(1)
towns = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(24)]
roads = list(combinations(range(len(towns)), 2))

model = exactlp.Model("salesman")
use = model.add_variables("use", roads, binary=True)
model.minimize(sum(round(math.dist(towns[a], towns[b])) * use[a, b] for a, b in roads))
for town in range(len(towns)):
    model.add_constraint(sum(use[road] for road in roads if town in road) == 2, name=f"at{town}")


def chosen(point):
    return nx.Graph([road for road in roads if point[use[road]]])


def subtour_rows(point):
    """Of the roads within a part of the towns, a tour uses fewer than there are towns in it."""
    for part in nx.connected_components(chosen(point)):
        if len(part) < len(towns):
            yield sum(use[road] for road in combinations(sorted(part), 2)) <= len(part) - 1


result = exactlp.solve(model, lazy=subtour_rows)
print(f"The shortest tour has length {result.objective}:")
print(*[town for town, _ in nx.find_cycle(chosen(result.values), 0)])
print(f"It took {result.statistics.oracle_rows} of the {2 ** (len(towns) - 1):,} subtour rows.")
print("With those,", exactlp.check(result.problem, result.certificate))
