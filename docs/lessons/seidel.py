"""How often Seidel's algorithm re-solves, in random order and in the worst one."""

from collections import Counter
from itertools import accumulate

from figures import BLUE, GREY, ORANGE, panels, save

import exactlp
from exactlp.events.seidel import Insertion

ROWS, RUNS = 60, 500
# Tangents of a parabola. Each of them, in this order, cuts off the optimum of those before it.
model = exactlp.Model()
x, y = model.add_variable("x", lower=None), model.add_variable("y", lower=None)
tangents = (-ROWS, ROWS, *(sign * t for t in range(ROWS // 2, 0, -1) for sign in (1, -1)))
model.add_constraints(2 * t * x + y <= t * t for t in tangents)
model.maximize(y)


def violated(**options):
    """Return the numbers of the insertions that cost a re-solve."""
    events = []
    exactlp.solve(model, "seidel", observer=events.append, **options)
    return [event.number for event in events if isinstance(event, Insertion) and event.violated]


steps = range(1, ROWS + 1)
counts = Counter(i for seed in range(RUNS) for i in violated(seed=seed))
share = [counts[i] / RUNS for i in steps]
bound = [min(1, 2 / i) for i in steps]
given = violated(order="given")

print(f"re-solves in the given order: {len(given)}")
print(f"in random order, the mean of {RUNS} runs: {sum(share):.1f}")
print(f"the bound on that mean: {sum(bound):.1f}")

figure, left, right = panels("The chance that insertion i is violated", "Re-solves so far")
left.plot(steps, bound, "--", color=GREY, label="2/i")
left.plot(steps, share, ".", color=BLUE, label=f"share of {RUNS} random orders")
left.set(xlabel="insertion i", ylim=0)
right.plot(
    steps, list(accumulate(int(i in given) for i in steps)), color=ORANGE, label="given order"
)
right.plot(steps, list(accumulate(bound)), "--", color=GREY, label="sum of 2/i")
right.plot(steps, list(accumulate(share)), color=BLUE, label="random order, mean")
right.set(xlabel="insertion i", ylim=0)
for panel in (left, right):
    panel.legend(frameon=False)
save(figure, __file__)
