"""0-1 models of combinatorial questions, each written as a person would first write it."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from typing import Any

from exactlp import Model

Edges = list[tuple[Any, Any]]


def _binaries(model: Model, name: str, keys: Iterable[Any]) -> dict[Any, Any]:
    return {
        key: model.add_variable(f"{name}{k}", upper=1, integer=True) for k, key in enumerate(keys)
    }


def _distance(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(u != v for u, v in zip(a, b))


def _progressions(n: int, length: int) -> list[range]:
    return [range(a, a + length * d, d) for d in range(1, n) for a in range(n - (length - 1) * d)]


def _cover(items: Iterable[Any], groups: Iterable[Iterable[Any]]) -> Model:
    """Choose the fewest items so that every group has one."""
    model = Model()
    x = _binaries(model, "x", items)
    model.add_constraints(sum(x[item] for item in group) >= 1 for group in groups)
    model.minimize(sum(x.values()))
    return model


def _pack(items: Iterable[Any], groups: Iterable[Sequence[Any]], most: int | None = None) -> Model:
    """Choose the most items, with at most `most` of each group, or by default not all of it."""
    model = Model()
    x = _binaries(model, "x", items)
    for group in groups:
        model.add_constraint(sum(x[item] for item in group) <= (most or len(group) - 1))
    model.maximize(sum(x.values()))
    return model


def _avoid(items: Iterable[Any], forbidden: Sequence[Sequence[Sequence[Any]]]) -> Model:
    """Colour the items so that no group of `forbidden[c]` has only the colour c."""
    model, items = Model(), list(items)
    if len(forbidden) == 2:
        x = _binaries(model, "x", items)
        model.add_constraints(sum(x[i] for i in group) <= len(group) - 1 for group in forbidden[0])
        model.add_constraints(sum(x[i] for i in group) >= 1 for group in forbidden[1])
        return model
    colours = range(len(forbidden))
    x = _binaries(model, "x", product(items, colours))
    model.add_constraints(sum(x[i, c] for c in colours) == 1 for i in items)
    for c, groups in enumerate(forbidden):
        model.add_constraints(sum(x[i, c] for i in group) <= len(group) - 1 for group in groups)
    return model


def _cliques(n: int, size: int) -> list[list[tuple[int, int]]]:
    return [list(combinations(clique, 2)) for clique in combinations(range(n), size)]


def _classes(items: Iterable[Any], *keys: Callable[..., Any]) -> list[list[Any]]:
    """Return the groups of two or more items on which one of the keys agrees."""
    groups = defaultdict(list)
    for item in items:
        for k, key in enumerate(keys):
            groups[k, key(*item)].append(item)
    return [group for group in groups.values() if len(group) > 1]


def ramsey(*sizes_and_n: int) -> Model:
    *sizes, n = sizes_and_n
    return _avoid(combinations(range(n), 2), [_cliques(n, size) for size in sizes])


def schur(colours: int, n: int) -> Model:
    sums = [sorted({a, b, a + b}) for a in range(1, n) for b in range(a, n - a + 1)]
    return _avoid(range(1, n + 1), [sums] * colours)


def waerden(*lengths_and_n: int) -> Model:
    *lengths, n = lengths_and_n
    return _avoid(range(n), [_progressions(n, length) for length in lengths])


def progression_free(n: int) -> Model:
    return _pack(range(n), _progressions(n, 3))


def pigeonhole(holes: int) -> Model:
    model, pigeons = Model(), range(holes + 1)
    x = _binaries(model, "x", product(pigeons, range(holes)))
    model.add_constraints(sum(x[p, h] for h in range(holes)) >= 1 for p in pigeons)
    for h in range(holes):
        model.add_constraints(x[p, h] + x[q, h] <= 1 for p, q in combinations(pigeons, 2))
    return model


def _colouring(edges: Edges, colours: int, ordered: bool) -> Model:
    model, vertices = Model(), sorted({v for edge in edges for v in edge})
    x = _binaries(model, "x", product(vertices, range(colours)))
    y = _binaries(model, "y", range(colours))
    model.add_constraints(sum(x[v, c] for c in y) == 1 for v in vertices)
    model.add_constraints(x[u, c] + x[v, c] <= y[c] for u, v in edges for c in y)
    if ordered:
        model.add_constraints(y[c] >= y[c + 1] for c in range(colours - 1))
    model.minimize(sum(y.values()))
    return model


def mycielski(k: int, colours: int) -> Model:
    edges, n = [(0, 1)], 2
    for _ in range(k - 1):
        edges += [pair for u, v in edges for pair in ((u, n + v), (v, n + u))]
        edges += [(n + v, 2 * n) for v in range(n)]
        n = 2 * n + 1
    return _colouring(edges, colours, ordered=True)


def _attacks(a: tuple[int, int], b: tuple[int, int]) -> bool:
    across, down = abs(a[0] - b[0]), abs(a[1] - b[1])
    return across == down or not across or not down


def queen_colouring(n: int, colours: int) -> Model:
    pairs = combinations(product(range(n), repeat=2), 2)
    return _colouring([pair for pair in pairs if _attacks(*pair)], colours, ordered=True)


def kneser(n: int, k: int, colours: int) -> Model:
    pairs = combinations(combinations(range(n), k), 2)
    return _colouring([(a, b) for a, b in pairs if not set(a) & set(b)], colours, ordered=False)


def covering_code(q: int, n: int, radius: int) -> Model:
    words = list(product(range(q), repeat=n))
    return _cover(words, ([a for a in words if _distance(a, b) <= radius] for b in words))


def _code(words: list[tuple[int, ...]], d: int) -> Model:
    return _pack(words, (pair for pair in combinations(words, 2) if _distance(*pair) < d))


def code(q: int, n: int, d: int) -> Model:
    return _code(list(product(range(q), repeat=n)), d)


def constant_weight(n: int, d: int, weight: int) -> Model:
    return _code([word for word in product(range(2), repeat=n) if sum(word) == weight], d)


def steiner(dimension: int) -> Model:
    points = list(product(range(3), repeat=dimension))
    lines = {
        tuple(sorted([a, b, tuple(-(u + v) % 3 for u, v in zip(a, b))]))
        for a, b in combinations(points, 2)
    }
    return _cover(points, sorted(lines))


def design(v: int, k: int, t: int) -> Model:
    blocks = list(combinations(range(v), k))
    subsets = map(set, combinations(range(v), t))
    return _cover(blocks, ([b for b in blocks if subset.issubset(b)] for subset in subsets))


def golomb(marks: int, length: int) -> Model:
    model = Model()
    x = _binaries(model, "x", range(length + 1))
    y = _binaries(model, "y", combinations(x, 2))
    model.add_constraints([x[0] == 1, sum(x.values()) == marks])
    model.add_constraints(x[a] + x[b] - y[a, b] <= 1 for a, b in y)
    for pairs in _classes(y, lambda a, b: b - a):
        model.add_constraint(sum(y[pair] for pair in pairs) <= 1)
    return model


def chvatal(n: int) -> Model:
    """By how much can an intersecting family y in a downset x exceed the largest star?"""
    model, sets = Model(), range(1, 2**n)
    x, y = _binaries(model, "x", sets), _binaries(model, "y", sets)
    model.add_constraints(y[s] <= x[s] for s in sets)
    smaller = [(s, s & ~(1 << e)) for s in sets for e in range(n)]
    model.add_constraints(x[s] <= x[t] for s, t in smaller if 0 < t < s)
    model.add_constraints(y[s] + y[t] <= 1 for s, t in combinations(sets, 2) if not s & t)
    stars = [sum(x[s] for s in sets if s >> e & 1) for e in range(n)]
    model.add_constraints(stars[0] >= star for star in stars[1:])
    model.maximize(sum(y.values()) - stars[0])
    return model


def frankl(n: int) -> Model:
    """A union-closed family in which every element is in fewer than half of the sets."""
    model = Model()
    x = _binaries(model, "x", range(2**n))
    pairs = [(s, t) for s, t in combinations(x, 2) if s | t not in (s, t)]
    model.add_constraints(x[s] + x[t] - x[s | t] <= 1 for s, t in pairs)
    model.add_constraints(sum(x[s] if s >> e & 1 else -x[s] for s in x) <= -1 for e in range(n))
    model.add_constraint(sum(x[s] for s in x if s) >= 1)
    return model


def knapsack_data(n: int) -> tuple[list[int], list[int], int]:
    """Return the weights, profits and capacity of a strongly correlated knapsack."""
    rng = random.Random(n)
    weights = [rng.randint(1, 1000) for _ in range(n)]
    return weights, [weight + 100 for weight in weights], sum(weights) // 2


def knapsack(n: int) -> Model:
    model, (weights, profits, capacity) = Model(), knapsack_data(n)
    x = _binaries(model, "x", range(n))
    model.add_constraint(sum(weights[j] * x[j] for j in x) <= capacity)
    model.maximize(sum(profits[j] * x[j] for j in x))
    return model


def turan(n: int, clique: int) -> Model:
    return _pack(combinations(range(n), 2), _cliques(n, clique))


def square_free(n: int) -> Model:
    cycles = [
        [(min(edge), max(edge)) for edge in zip(cycle, cycle[1:] + cycle[:1])]
        for a, b, c, d in combinations(range(n), 4)
        for cycle in ((a, b, c, d), (a, b, d, c), (a, c, b, d))
    ]
    return _pack(combinations(range(n), 2), cycles)


def zarankiewicz(n: int, size: int) -> Model:
    blocks = product(combinations(range(n), size), repeat=2)
    return _pack(product(range(n), repeat=2), (list(product(*block)) for block in blocks))


def queen_domination(n: int) -> Model:
    cells = list(product(range(n), repeat=2))
    return _cover(cells, ([a for a in cells if _attacks(a, b)] for b in cells))


def no_three_in_line(n: int) -> Model:
    cells = list(product(range(n), repeat=2))
    lines = {
        tuple((u, v) for u, v in cells if (u - a) * (d - b) == (v - b) * (c - a))
        for (a, b), (c, d) in combinations(cells, 2)
    }
    return _pack(cells, sorted(line for line in lines if len(line) > 2), most=2)


def torus_queens(n: int) -> Model:
    cells = list(product(range(n), repeat=2))
    keys = lambda a, b: a, lambda a, b: b, lambda a, b: (a + b) % n, lambda a, b: (a - b) % n
    return _pack(cells, _classes(cells, *keys), most=1)


def transversal(n: int) -> Model:
    """The longest partial transversal of the cyclic Latin square."""
    cells = list(product(range(n), repeat=2))
    keys = lambda a, b: a, lambda a, b: b, lambda a, b: (a + b) % n
    return _pack(cells, _classes(cells, *keys), most=1)


def orthogonal_squares(n: int) -> Model:
    model = Model()
    x = _binaries(model, "x", product(range(n), repeat=4))
    keys = [lambda *cell, i=i, k=k: (cell[i], cell[k]) for i, k in combinations(range(4), 2)]
    model.add_constraints(sum(x[cell] for cell in group) == 1 for group in _classes(x, *keys))
    return model


def bin_packing(items: int, bins: int) -> Model:
    """Every item takes between a quarter and a third of a bin, so a bin holds just three."""
    model, rng = Model(), random.Random(items)
    sizes = [rng.randint(26, 33) for _ in range(items)]
    x = _binaries(model, "x", product(range(items), range(bins)))
    y = _binaries(model, "y", range(bins))
    model.add_constraints(sum(x[i, b] for b in y) == 1 for i in range(items))
    model.add_constraints(sum(a * x[i, b] for i, a in enumerate(sizes)) <= 100 * y[b] for b in y)
    model.minimize(sum(y.values()))
    return model


def max_cut(n: int) -> Model:
    """The largest cut of a complete graph."""
    model = Model()
    x, y = _binaries(model, "x", range(n)), _binaries(model, "y", combinations(range(n), 2))
    for u, v in y:
        model.add_constraints([y[u, v] <= x[u] + x[v], y[u, v] <= 2 - x[u] - x[v]])
    model.maximize(sum(y.values()))
    return model


def _partition(items: Iterable[Any], groups: Iterable[Iterable[Any]]) -> Model:
    """Choose items so that every group has exactly one."""
    model = Model()
    x = _binaries(model, "x", items)
    model.add_constraints(sum(x[item] for item in group) == 1 for group in groups)
    return model


def langford(n: int) -> Model:
    """Arrange 1, 1, 2, 2, ..., n, n with k numbers between the two k's."""
    pairs = [(k, i) for k in range(1, n + 1) for i in range(2 * n - k - 1)]
    places = ([(k, i) for k, i in pairs if p in (i, i + k + 1)] for p in range(2 * n))
    return _partition(pairs, [*_classes(pairs, lambda k, i: k), *places])


def steiner_system(t: int, k: int, v: int) -> Model:
    blocks, subsets = list(combinations(range(v), k)), map(set, combinations(range(v), t))
    return _partition(blocks, ([b for b in blocks if subset.issubset(b)] for subset in subsets))


def paley(p: int) -> Model:
    """The independence number of a Paley graph."""
    squares = {k * k % p for k in range(1, p)}
    return _pack(range(p), ((a, b) for a, b in combinations(range(p), 2) if b - a in squares))


def cycle_power(n: int, power: int) -> Model:
    """The independence number of a strong power of a cycle, which bounds its Shannon capacity."""
    words = list(product(range(n), repeat=power))
    pairs = combinations(words, 2)
    return _pack(words, (p for p in pairs if all((u - v + 1) % n <= 2 for u, v in zip(*p))))


def sidon(n: int) -> Model:
    sums = ((a, b, c, b + c - a) for a in range(n) for b in range(a + 1, n) for c in range(b, n))
    return _pack(range(n), (sorted(set(four)) for four in sums if four[-1] < n))


def intersecting(n: int, k: int) -> Model:
    """The largest family of k-sets of which any two meet (Erdős, Ko and Rado)."""
    sets = list(combinations(range(n), k))
    return _pack(sets, ((a, b) for a, b in combinations(sets, 2) if not set(a) & set(b)))


def diameter(n: int, d: int) -> Model:
    """The most binary words within distance d of each other (Kleitman)."""
    words = list(product(range(2), repeat=n))
    return _pack(words, (pair for pair in combinations(words, 2) if _distance(*pair) > d))


def deletion_code(n: int) -> Model:
    words = list(product(range(2), repeat=n))
    rests = {word: {word[:i] + word[i + 1 :] for i in range(n)} for word in words}
    return _pack(words, ((a, b) for a, b in combinations(words, 2) if rests[a] & rests[b]))


def tetrahedron_free(n: int) -> Model:
    fours = combinations(range(n), 4)
    return _pack(combinations(range(n), 3), (list(combinations(four, 3)) for four in fours))


def hales_jewett(n: int) -> Model:
    """The most points of {0, 1, 2}^n without a combinatorial line."""
    patterns = (word for word in product(range(4), repeat=n) if 3 in word)
    lines = ([tuple(v if a == 3 else a for a in word) for v in range(3)] for word in patterns)
    return _pack(product(range(3), repeat=n), lines)


def arc(q: int, r: int) -> Model:
    """The most points of the projective plane of prime order q with at most r on a line."""
    points = [p for p in product(range(q), repeat=3) if next(filter(None, p), 0) == 1]
    lines = ([p for p in points if sum(a * b for a, b in zip(p, l)) % q == 0] for l in points)
    return _pack(points, lines, most=r)


def leaper_domination(n: int, a: int, b: int) -> Model:
    """The fewest pieces that hold or attack every cell. A knight leaps 1 and 2."""
    cells, leaps = list(product(range(n), repeat=2)), ({0}, {a, b})
    near = ([(u, v) for u, v in cells if {abs(u - i), abs(v - j)} in leaps] for i, j in cells)
    return _cover(cells, near)


def rectangle_free(rows: int, columns: int, colours: int) -> Model:
    corners = product(combinations(range(rows), 2), combinations(range(columns), 2))
    rectangles = [list(product(*sides)) for sides in corners]
    return _avoid(product(range(rows), range(columns)), [rectangles] * colours)


def sparse_ruler(length: int) -> Model:
    """The fewest marks that measure every distance."""
    model = Model()
    x = _binaries(model, "x", range(length + 1))
    y = _binaries(model, "y", combinations(x, 2))
    model.add_constraints(y[pair] <= x[mark] for pair in y for mark in pair)
    for d in range(1, length + 1):
        model.add_constraint(sum(y[a, a + d] for a in range(length + 1 - d)) >= 1)
    model.minimize(sum(x.values()))
    return model


def peaceable_queens(n: int) -> Model:
    model, cells = Model(), list(product(range(n), repeat=2))
    white, black = _binaries(model, "w", cells), _binaries(model, "b", cells)
    model.add_constraints(white[a] + black[b] <= 1 for a in cells for b in cells if _attacks(a, b))
    model.add_constraint(sum(white.values()) == sum(black.values()))
    model.maximize(sum(white.values()))
    return model
