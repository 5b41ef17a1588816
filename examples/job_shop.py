"""Schedule four jobs on three machines, and prove that no schedule ends sooner."""

from fractions import Fraction
from itertools import combinations, pairwise

import exactlp

# Each job visits its machines in this order, for this many minutes.
JOBS = {
    "axle": {"saw": 40, "lathe": 70, "paint": 20},
    "bracket": {"lathe": 30, "saw": 50, "paint": 45},
    "casing": {"paint": 25, "saw": 35, "lathe": 50},
    "drum": {"saw": 20, "paint": 60, "lathe": 40},
}
HOURS = {(job, machine): Fraction(JOBS[job][machine], 60) for job in JOBS for machine in JOBS[job]}
HORIZON = sum(HOURS.values())

model = exactlp.Model("job shop")
start = model.add_variables("start", HOURS, upper=HORIZON)
end = {task: start[task] + hours for task, hours in HOURS.items()}
finish = model.add_variable("finish")
for job, machines in JOBS.items():
    for machine, following in pairwise(machines):
        model.add_constraint(end[job, machine] <= start[job, following])
    model.add_constraint(end[job, following] <= finish)
rivals = [(one, other) for one, other in combinations(HOURS, 2) if one[1] == other[1]]
for one, other in rivals:
    goes_first = model.add_variable(upper=1, integer=True)
    model.add_constraint(end[one] <= start[other] + HORIZON * (1 - goes_first))
    model.add_constraint(end[other] <= start[one] + HORIZON * goes_first)
model.minimize(finish)

result = exactlp.solve(model)
print(f"all is done after {result.objective} hours")
for machine in ("saw", "lathe", "paint"):
    queue = sorted((60 * result[start[job, machine]], job) for job in JOBS)
    print(f"{machine:>6}: " + ", ".join(f"{job} at minute {minute}" for minute, job in queue))

# No tolerance is needed: two tasks on one machine do not overlap at all.
for one, other in rivals:
    assert result[end[one]] <= result[start[other]] or result[end[other]] <= result[start[one]]

finish.upper = result.objective - Fraction(1, 10**20)
sooner = exactlp.solve(model)
print(f"finishing 10^-20 hours sooner is {sooner.status}")
assert sooner.status == "infeasible"
