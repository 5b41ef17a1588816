"""The solvers' own elimination, with and without its exact division."""

import random

from figures import BLUE, GREY, ORANGE, panels, save

from exactlp.linalg.dense import Flat, dot
from exactlp.methods.polynomial.bounds import hadamard

N = 12
rng = random.Random(0)
rows = [[rng.randint(-9, 9) for _ in range(N)] for _ in range(N)]
sides = [rng.randint(-9, 9) for _ in range(N)]


def longest_numbers(divide):
    """Solve rows·x = sides, and yield the bits of the longest entry after each step."""
    flat = Flat(rows, sides, N, checkpoint=lambda: None)
    for i in range(N):
        if not divide:
            flat.scale = 1  # the previous pivot, by which the next step would divide
        flat.meet(i)
        yield max(entry.bit_length() for vector in (*flat.axes, flat.origin) for entry in vector)


steps = range(1, N + 1)
naive, bareiss = list(longest_numbers(False)), list(longest_numbers(True))
squares = [dot(row, row) + side * side for row, side in zip(rows, sides)]
bound = [hadamard(squares, step + 1).bit_length() for step in steps]

print("step   naive  fraction-free  Hadamard")
for line in list(zip(steps, naive, bareiss, bound))[1::2]:
    print("{:4} {:7,} {:14} {:9}".format(*line))

figure, panel = panels(f"The longest number while solving {N} equations with one-digit entries")
panel.semilogy(steps, naive, "s-", color=ORANGE, label="naive: never divide")
panel.semilogy(steps, bound, "--", color=GREY, label="Hadamard's bound on minors")
panel.semilogy(steps, bareiss, "o-", color=BLUE, label="fraction-free: divide by the last pivot")
panel.set(xlabel="elimination step", ylabel="bits", xticks=steps)
panel.yaxis.set_major_formatter("{x:,.0f}")
panel.legend(frameon=False)
save(figure, __file__)
