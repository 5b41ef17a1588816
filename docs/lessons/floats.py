"""Two ways to fool a floating-point solver: a small gap, and nearly dependent rows."""

from fractions import Fraction

from figures import BLUE, GREY, ORANGE, panels, save
from scipy.optimize import linprog

import exactlp


def both(costs, rows, sides):
    """Minimise costs·x with rows·x <= sides and x >= 0, in doubles and exactly."""
    model = exactlp.Model()
    x = model.add_variables("x", len(costs)).values()
    model.add_constraints(sum(a * v for a, v in zip(row, x)) <= b for row, b in zip(rows, sides))
    model.minimize(sum(c * v for c, v in zip(costs, x)))
    return linprog(costs, A_ub=rows, b_ub=sides), exactlp.solve(model, "simplex")


figure, left, right = panels(
    "x + y ≤ 1 and x + y ≥ 1 + gap", "Hilbert rows: the optimum is all ones"
)

powers = range(1, 14)
pairs = [both([1, 2], [[1, 1], [-1, -1]], [1, -1 - Fraction(1, 10**k)]) for k in powers]
said = ["optimal" if floating.success else "infeasible" for floating, _ in pairs]
truth = [str(exact.status) for _, exact in pairs]
for k in (3, 12):
    print(f"gap 1e-{k}: HiGHS says {said[k - 1]}, and the LP is {truth[k - 1]}")
gaps = [10.0**-k for k in powers]
left.semilogx(gaps, truth, "o", color=BLUE, markersize=10, fillstyle="none", label="exact")
left.semilogx(gaps, said, "x", color=ORANGE, label="HiGHS")
left.axvline(1e-7, linestyle="--", color=GREY, label="its tolerance")
left.set(xlabel="gap", ylim=(-0.5, 1.5))
left.invert_xaxis()
left.legend(frameon=False, loc="upper left")

sizes, point_errors, value_errors = range(2, 13), [], []
for n in sizes:
    rows = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    sums = [sum(row) for row in rows]
    floating, exact = both([-total for total in sums], rows, sums)
    point_errors.append(max(abs(u - v) for u, v in zip(floating.x, exact.values.values())))
    value_errors.append(abs(floating.fun / exact.objective - 1))
print(f"{n} Hilbert rows: the exact optimum has only the values", *set(exact.values.values()))
print(f"HiGHS is off by {value_errors[-1]:.0e} in the objective and {point_errors[-1]:.1f} in x")
for errors, style, colour, label in (
    (point_errors, "s-", ORANGE, "in the point"),
    (value_errors, "o-", BLUE, "in the objective"),
):
    right.semilogy(sizes, [max(error, 1e-16) for error in errors], style, color=colour, label=label)
right.set(xlabel="variables", ylabel="error of HiGHS (at least 1e-16 is drawn)", xticks=sizes)
right.legend(frameon=False, loc="upper left")
save(figure, __file__)
