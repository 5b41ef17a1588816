"""Delsarte's linear programming bound on the size of a binary code.

A code of length n and minimum distance d has, on average, a[i] words at distance i from each of
its words. Delsarte (1973) showed that the Krawtchouk transform of these numbers is non-negative.
The coefficients grow like 2^n, and a bound is only a theorem if the LP is solved exactly.
"""

from fractions import Fraction
from math import comb, floor

import exactlp


def krawtchouk(n: int, k: int, i: int) -> int:
    return sum((-1) ** j * comb(i, j) * comb(n - i, k - j) for j in range(k + 1))


def delsarte_bound(n: int, d: int) -> Fraction:
    model = exactlp.Model(f"A({n}, {d})")
    a = model.add_variables("a", range(d, n + 1))
    model.add_constraints(
        {k: sum(krawtchouk(n, k, i) * a[i] for i in a) >= -comb(n, k) for k in range(1, n + 1)},
        name="transform",
    )
    model.maximize(1 + sum(a.values()))
    return exactlp.solve(model).objective


bounds = {(n, d): delsarte_bound(n, d) for n, d in [(7, 3), (23, 7), (24, 8), (40, 12)]}
for (n, d), bound in bounds.items():
    print(f"A({n}, {d}) <= {floor(bound):,}  (the LP's optimum is {bound})")

# The Hamming code and the two binary Golay codes meet the bound, so no larger code exists.
assert (bounds[7, 3], bounds[23, 7], bounds[24, 8]) == (2**4, 2**12, 2**12)
