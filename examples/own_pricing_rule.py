"""A pricing rule of your own, beside built-in ones, on the Klee-Minty cube."""

import exactlp


def greatest_improvement(view):
    """Take the candidate whose pivot gains the most. A gain of None has no end."""
    gains = {j: view.gain(j) for j in view.candidates()}
    endless = [j for j, gain in gains.items() if gain is None]
    return endless[0] if endless else max(gains, key=gains.get, default=None)


SIZE = 9
cube = exactlp.Model("Klee-Minty")
x = [cube.add_variable() for _ in range(SIZE)]
for i in range(SIZE):
    cube.add_constraint(2 * sum(10 ** (i - j) * x[j] for j in range(i)) + x[i] <= 100**i)
cube.maximize(sum(10 ** (SIZE - 1 - j) * x[j] for j in range(SIZE)))

print(f"{'rule':22}pivots  columns priced")
for rule in ("dantzig", "bland", "lrc", "simpri:3,2,2", greatest_improvement):
    result = exactlp.solve(cube, pricing=rule)
    assert result.objective == 100 ** (SIZE - 1)
    name, counts = getattr(rule, "__name__", rule), result.statistics
    print(f"{name:22}{counts.iterations:6}{counts.columns_priced:16}")
