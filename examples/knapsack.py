"""A knapsack whose best packings differ by less than a floating-point solver's default gap."""

import itertools
import tempfile
from pathlib import Path

import exactlp

CAPACITY = 2653
WEIGHTS = [706, 336, 276, 322, 658, 838, 418, 655, 634, 464]
BONUSES = [24, 51, 9, 23, 9, 41, 53, 38, 20, 18]
VALUES = [1000 * weight + bonus for weight, bonus in zip(WEIGHTS, BONUSES)]
ITEMS = range(len(WEIGHTS))

model = exactlp.Model("knapsack")
take = model.add_variables("take", ITEMS, upper=1, integer=True)
model.add_constraint(sum(WEIGHTS[k] * take[k] for k in ITEMS) <= CAPACITY, name="weight")
model.maximize(sum(VALUES[k] * take[k] for k in ITEMS))

result = exactlp.solve(model)
print(f"take items {[k for k in ITEMS if result[take[k]]]} for a value of {result.objective}")
print(f"the relaxation promises {exactlp.solve(model, relax=True).objective}")

# Whoever has the model and one of these files can confirm the answer without solving anything.
with tempfile.TemporaryDirectory() as folder:
    for name in ("proof.json", "proof.vipr"):
        path = exactlp.write_certificate(result, Path(folder) / name)
        print(f"{name} shows that {exactlp.check(model, path)}")

assert result.objective == max(
    sum(itertools.compress(VALUES, chosen))
    for chosen in itertools.product((0, 1), repeat=len(WEIGHTS))
    if sum(itertools.compress(WEIGHTS, chosen)) <= CAPACITY
)
