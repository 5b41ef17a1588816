"""The parabola whose largest error over many measurements is least, found exactly.

    python examples/minimax_fit.py 100000

fits 100,000 points: an LP with 4 variables and 200,000 rows. The default is 5,000 points.
"""

import random
import sys
from itertools import pairwise

import exactlp

count = int(sys.argv[1]) if len(sys.argv) > 1 else 5_000

# The height of a thrown ball in micrometres, each tick of a clock, read to within 500.
rng = random.Random(0)
points = [
    (t, 20_000_000 * t * (count - t) // count**2 + rng.randint(-500, 500)) for t in range(count)
]

model = exactlp.Model()
a, b, c, error = (model.add_variable(name, lower=None) for name in ("a", "b", "c", "error"))
for t, height in points:
    fitted = t * t * a + t * b + c
    model.add_constraint(fitted - error <= height)
    model.add_constraint(fitted + error >= height)
model.minimize(error)

result = exactlp.solve(model, "seidel")
print(f"{count:,} points: height = a*t^2 + b*t + c")
for name, value in result.values.items():
    print(f"  {name:5} = {value} (about {float(value):.6g})")

# The rows with a non-zero dual mark the points that hold the fit in place. By Chebyshev's
# alternation theorem, a parabola is best if its largest error occurs four times with
# alternating signs.
duals = result.duals.values()
critical = [points[row // 2] for row, dual in enumerate(duals) if dual]
misses = [result[t * t * a + t * b + c] - height for t, height in critical]
print("The error is reached at t =", ", ".join(str(t) for t, _ in critical))
assert len(misses) == 4 and abs(misses[0]) == result.objective <= 501
assert all(first == -second for first, second in pairwise(misses))
