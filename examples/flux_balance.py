"""Flux balance with badly scaled rows: is a gene essential?

In this toy network, growth needs much ATP and a trace of a cofactor. Without the reaction that
makes the cofactor, the cell cannot grow. But the cofactor's row then fails by less than a
floating-point solver's tolerance, so such a solver may still report healthy growth.
"""

from fractions import Fraction

from scipy.optimize import linprog

import exactlp

# Reaction -> what one unit of it makes (positive) and uses (negative).
REACTIONS = {
    "uptake": {"glucose": 1},
    "glycolysis": {"glucose": -1, "pyruvate": 2, "atp": 2},
    "respiration": {"pyruvate": -1, "atp": "12.5"},
    "fermentation": {"pyruvate": -1},
    "synthesis": {"pyruvate": -3, "atp": -40_000, "cofactor": 1},
    "maintenance": {"atp": -1},
    "growth": {"pyruvate": "-8.2", "atp": "-59.81", "cofactor": "-2e-10"},
}
METABOLITES = ("glucose", "pyruvate", "atp", "cofactor")
MOST = {"uptake": 10, "respiration": 6}

model = exactlp.Model("cell")
flux = model.add_variables("flux", REACTIONS, upper={r: MOST.get(r, 1000) for r in REACTIONS})
flux["maintenance"].lower = "8.39"
model.add_constraints(
    {m: sum(REACTIONS[r].get(m, 0) * flux[r] for r in REACTIONS) == 0 for m in METABOLITES},
    name="balance",
)
model.maximize(flux["growth"])

healthy = exactlp.solve(model).objective
flux["synthesis"].upper = 0
knocked_out = exactlp.solve(model).objective
print(f"growth: {healthy} (about {float(healthy):.6f})")
print(f"growth without the synthesis: {knocked_out}, proven")

in_floats = linprog(
    [-(r == "growth") for r in REACTIONS],
    A_eq=[[float(REACTIONS[r].get(m, 0)) for r in REACTIONS] for m in METABOLITES],
    b_eq=[0] * len(METABOLITES),
    bounds=[(v.lower, v.upper) for v in flux.values()],
)
print(f"the same in floating point (SciPy): {-in_floats.fun:.6f}")

# ATP is the limit: 20 from glycolysis and 75 from respiration, less maintenance.
assert healthy == (95 - Fraction("8.39")) / (Fraction("59.81") + 40_000 * Fraction("2e-10"))
assert knocked_out == 0
