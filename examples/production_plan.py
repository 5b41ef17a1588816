"""A production plan, what its scarce resources are worth, and how far those prices hold."""

from fractions import Fraction

import exactlp

PROFIT = {"desk": 60, "table": 35, "chair": 20}
STOCK = {"timber": 120, "joinery": 45, "finishing": 22}
NEEDS = {
    "timber": {"desk": 7, "table": 5, "chair": 1.5},
    "joinery": {"desk": 3.5, "table": 1.5, "chair": 1.25},
    "finishing": {"desk": 1.25, "table": 1, "chair": 0.5},
}

model = exactlp.Model("workshop")
make = model.add_variables("make", PROFIT)
stock = model.add_constraints(
    {r: sum(NEEDS[r][p] * make[p] for p in PROFIT) <= STOCK[r] for r in STOCK}, name="stock"
)
model.maximize(sum(PROFIT[p] * make[p] for p in PROFIT))

result = exactlp.solve(model)
ranges = exactlp.sensitivity(result)
print(f"profit: {result.objective}\n\n{ranges}")

# The price of joinery time holds to the very end of its range, and not beyond.
joinery = ranges.rows[stock["joinery"]]
most = joinery.right_side_range[1]
for hours, price_holds in ((most, True), (most + Fraction(1, 10**30), False)):
    stock["joinery"].upper = hours
    gain = exactlp.solve(model, basis=result.basis).objective - result.objective
    assert (gain == joinery.shadow_price * (hours - STOCK["joinery"])) == price_holds
assert result.objective == sum(STOCK[r] * result.duals[stock[r]] for r in STOCK)
