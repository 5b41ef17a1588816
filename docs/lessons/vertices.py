"""The bits of optimal vertices of random LPs, against Hadamard's bound."""

import random

from figures import BLUE, GREY, ORANGE, panels, save

import exactlp
from exactlp import bits


def random_lp(n):
    """2n rows with entries up to 99. The objective is their sum, so it is bounded."""
    rng, model = random.Random(n), exactlp.Model()
    x = model.add_variables("x", n, lower=None).values()
    rows = [sum(rng.randint(-99, 99) * v for v in x) for _ in range(2 * n)]
    model.add_constraints(row <= rng.randint(1, 99) for row in rows)
    model.maximize(sum(rows))
    return model


sizes = [2, 4, 8, 12, 16, 24]
reports = [bits.report(model, exactlp.solve(model, "simplex")) for model in map(random_lp, sizes)]
actual = [report.actual["vertex_denominator"] for report in reports]
sharp = [report.sharp.minor.bit_length() for report in reports]
coarse = [report.coarse.minor.bit_length() for report in reports]

print(" n  input bits  denominator  sharp bound  coarse bound")
for line in zip(sizes, [report.encoding_length for report in reports], actual, sharp, coarse):
    print("{:2} {:11,} {:12} {:12} {:13}".format(*line))

figure, panel = panels("The denominator of the optimal vertex")
panel.plot(sizes, coarse, ":", color=GREY, label="coarse bound: from the largest entry")
panel.plot(sizes, sharp, "--", color=ORANGE, label="sharp bound: from the rows' lengths")
panel.plot(sizes, actual, "o-", color=BLUE, label="actual")
panel.set(xlabel="variables", ylabel="bits", xticks=sizes, ylim=0)
panel.legend(frameon=False)
save(figure, __file__)
