"""A big-M model on which a floating-point solver reports a false optimum.

A plant may produce only if it is open: made <= M·open. With M = 5·10⁹, open = 10⁻⁹ lets five units
through, and is near enough to 0 to pass as an integer. So the plant works without being paid for.
"""

import tempfile
from pathlib import Path

import highspy

import exactlp

BIG = 5 * 10**9
PLANTS = {"north": (900, 2), "south": (700, 3)}  # the cost of opening, and of a unit

model = exactlp.Model("plants")
is_open = model.add_variables("open", PLANTS, upper=1, integer=True)
made = model.add_variables("made", PLANTS)
bought, wasted = model.add_variable("bought"), model.add_variable("wasted")
model.add_constraint(sum(made.values()) + bought - wasted == 5, name="need")
model.add_constraints({plant: made[plant] <= BIG * is_open[plant] for plant in PLANTS}, name="gate")
model.add_constraint(wasted <= made["north"] / 2 + made["south"] / 4, name="waste")
model.minimize(
    sum(opening * is_open[p] + unit * made[p] for p, (opening, unit) in PLANTS.items())
    + 400 * bought
)

highs = highspy.Highs()
highs.silent()
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "plants.mps"
    exactlp.write(model, path)
    highs.readModel(str(path))
highs.run()
result = exactlp.solve(model)

status = highs.modelStatusToString(highs.getModelStatus())
print(f"{'':12}{'HiGHS':>14}{'exactlp':>10}")
print(f"{'status':12}{status.lower():>14}{result.status:>10}")
print(f"{'cost':12}{highs.getObjectiveValue():>14.9g}{result.objective!s:>10}")
for (name, value), guess in zip(result.values.items(), highs.getSolution().col_value):
    print(f"{name:12}{guess:>14.9g}{value!s:>10}")
print(f"\nthe audit's verdict on HiGHS: {exactlp.audit(highs).verdict}")

assert result.objective == 700 + 3 * 5
