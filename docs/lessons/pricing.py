"""Pivots on the Klee-Minty cube, and Beale's cycle, under several pricing rules."""

from fractions import Fraction

from figures import BLUE, GREEN, GREY, ORANGE, panels, save

import exactlp
from exactlp.events.simplex import Pivot


def klee_minty(n):
    model = exactlp.Model()
    x = model.add_variables("x", n)
    for i in range(n):
        model.add_constraint(2 * sum(10 ** (i - j) * x[j] for j in range(i)) + x[i] <= 100**i)
    model.maximize(sum(10 ** (n - 1 - j) * x[j] for j in range(n)))
    return model


def beale():
    model = exactlp.Model()
    a, b, c, d = model.add_variables("x", 4).values()
    model.add_constraint(a / 4 - 60 * b - c / 25 + 9 * d <= 0)
    model.add_constraint(a / 2 - 90 * b - c / 50 + 3 * d <= 0)
    model.add_constraint(c <= 1)
    model.minimize(-Fraction(3, 4) * a + 150 * b - c / 50 + 6 * d)
    return model


figure, left, right = panels("The Klee-Minty cube", "Beale's LP")
sizes = range(1, 11)
for rule, colour in {"dantzig": ORANGE, "bland": BLUE, "lrc": GREEN, "steepest-edge": GREY}.items():
    pivots = [exactlp.solve(klee_minty(n), pricing=rule).statistics.iterations for n in sizes]
    print(f"{rule:13}", *(f"{count:4}" for count in pivots))
    left.semilogy(sizes, pivots, ".-", color=colour, label=rule)
left.set(xlabel="variables", ylabel="pivots", xticks=sizes)
left.yaxis.set_major_formatter("{x:,.0f}")
left.legend(frameon=False)

NAMES = ["a", "b", "c", "d", "r1", "r2", "r3"]  # a row's name stands for its slack
for label, style, options in [
    ("dantzig, guarded", {"color": GREY, "marker": ".", "linestyle": ":"}, {"pricing": "dantzig"}),
    ("dantzig", {"color": ORANGE, "marker": "o"}, {"pricing": "dantzig", "anti_cycling": False}),
    ("bland", {"color": BLUE, "marker": ".", "linestyle": "--"}, {"pricing": "bland"}),
]:
    events = []
    result = exactlp.solve(beale(), ties="index", observer=events.append, **options)
    pivots = [event for event in events if isinstance(event, Pivot)]
    visited = [pivots[0].before, *(pivot.after for pivot in pivots)]
    bases = [" ".join(NAMES[j] for j in sorted(snapshot.basic)) for snapshot in visited]
    print(f"Beale, {label}: {result.status} after {len(pivots)} pivots, at the basis {bases[-1]}")
    right.plot(bases, label=label, **style)
right.set(xlabel="pivot", ylabel="basis")
right.legend(frameon=False, loc="upper left", fontsize=9)
save(figure, __file__)
