"""The subtour bound for a travelling salesman, from a separation oracle.

A tour leaves every set of cities at least twice. That is exponentially many rows, and one minimum
cut finds a violated one. Here two triangles of cheap roads are joined by three dearer ones.
"""

import networkx as nx

import exactlp
from exactlp import oracles

cheap = {"ab": 2, "bc": 2, "ac": 2, "de": 2, "ef": 2, "df": 2}
lengths = cheap | {"ad": 5, "be": 6, "cf": 7, "ae": 9, "bf": 9}

model = exactlp.Model("subtours")
use = model.add_variables("use", lengths, upper=1)
for city in "abcdef":
    model.add_constraint(sum(use[road] for road in use if city in road) == 2, name=city)
model.minimize(sum(lengths[road] * use[road] for road in use))


def subtour(point):
    graph = nx.Graph()
    graph.add_weighted_edges_from((*road, point[x]) for road, x in use.items())
    crossing, (cities, _) = nx.stoer_wagner(graph)  # exact, since the weights are fractions
    if crossing >= 2:
        return None
    leaving = sum(x for (u, v), x in use.items() if (u in cities) != (v in cities))
    return "leave " + "".join(sorted(cities)), leaving >= 2


result = oracles.solve(model, subtour, max_entry=2)
print("without the oracle's rows:", exactlp.solve(model).objective)
print("with them:", result.objective, "using", *(road for road in use if result[use[road]]))
print(result.statistics.oracle_calls, "calls;", result.note)

exactlp.check(result.problem, result.certificate)
assert result.objective == 19
