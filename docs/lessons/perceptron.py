"""The perceptron on ever thinner cones, with and without rescaling."""

import math
from statistics import median

from figures import BLUE, GREY, ORANGE, panels, save

from exactlp import cones
from exactlp.events.perceptron import Rescaled

F = [0, 1]
while len(F) < 33:
    F.append(F[-1] + F[-2])


def cone(k):
    """The slopes between two neighbouring ratios of Fibonacci numbers."""
    return [(1, 0), (-F[k], F[k + 1]), (F[k + 1], -F[k + 2])]


def width(rows, transform=((1, 0), (0, 1))):
    """Return ρ, the sine of half the angle between the last two rows, after a transform."""
    (p, q), (r, s) = transform
    (a, b), (c, d) = [(u * p + v * r, u * q + v * s) for u, v in rows[1:]]
    return math.sin(math.atan2(float(abs(a * d - b * c)), float(-a * c - b * d)) / 2)


thinness, classical, rescaled = [], [], []
print(" k      1/ρ  classical steps  rounds  steps with rescaling")
for k in (2, 4, 6, 12, 20, 30):
    thinness.append(1 / width(cone(k)))
    runs = [cones.solve(cone(k), shortcut=False, seed=seed).statistics for seed in range(11)]
    rescaled.append(median(run.iterations for run in runs))
    if k <= 6:
        classical.append(cones.solve(cone(k), rescale=False).statistics.iterations)
    steps = f"{classical[-1]:,}" if k <= 6 else "not run"
    rounds = median(run.rescalings for run in runs)
    print(f"{k:2} {thinness[-1]:8.1e} {steps:>16} {rounds:7} {rescaled[-1]:21,}")

figure, left, right = panels("Steps to a point of the cone", "The thinnest cone opens")
left.loglog(thinness[:3], classical, "s-", color=ORANGE, label="classical")
left.loglog(thinness, rescaled, "o-", color=BLUE, label="with rescaling, median")
left.set(xlabel="1/ρ", ylabel="steps")
left.legend(frameon=False)

events = []
cones.solve(cone(30), shortcut=False, observer=events.append)
widths = [width(cone(30), event.transform) for event in events if isinstance(event, Rescaled)]
right.semilogy(
    [width(cone(30)), *widths], ".-", color=BLUE, label="one run, until it finds a point"
)
right.axhline(1 / 8, linestyle="--", color=GREY, label="1/(4n), where success is certain")
right.set(xlabel="round", ylabel="ρ")
right.legend(frameon=False, loc="upper left", bbox_to_anchor=(0, 0.92))
save(figure, __file__)
