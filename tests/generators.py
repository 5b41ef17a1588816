"""Families of LPs of any size. The first seven are beyond doubles."""

from __future__ import annotations

import random
from fractions import Fraction
from math import comb

from exactlp import Model


def delsarte(length: int, distance: int) -> Model:
    """One more than the optimum bounds the size of a binary code."""
    model = Model("delsarte")
    weights = {w: model.add_variable(f"a{w}") for w in range(distance, length + 1)}
    for k in range(1, length + 1):
        row = sum(_krawtchouk(length, k, w) * a for w, a in weights.items())
        model.add_constraint(row >= -comb(length, k))
    model.maximize(sum(weights.values()))
    return model


def _krawtchouk(n: int, k: int, w: int) -> int:
    return sum((-1) ** i * comb(w, i) * comb(n - w, k - i) for i in range(min(k, w) + 1))


def hilbert(size: int) -> Model:
    """The rows of a Hilbert matrix, all tight at the optimum, where every column is 1."""
    model = Model("hilbert")
    x = [model.add_variable() for _ in range(size)]
    rows = [[Fraction(1, i + j + 1) for j in range(size)] for i in range(size)]
    activities = [sum(a * v for a, v in zip(row, x)) for row in rows]
    for row, activity in zip(rows, activities):
        model.add_constraint(activity <= sum(row))
    model.maximize(sum(activities))
    return model


def minimax(degree: int, points: int) -> Model:
    """The least maximum error of a polynomial for Runge's function on an even grid in [0, 1]."""
    model = Model("minimax")
    coefficients = [model.add_variable(lower=None) for _ in range(degree + 1)]
    error = model.add_variable("error")
    for k in range(points):
        t = Fraction(k, points - 1)
        miss = sum(t**p * c for p, c in enumerate(coefficients)) - 1 / (1 + 25 * (2 * t - 1) ** 2)
        model.add_constraint(miss <= error)
        model.add_constraint(miss >= -error)
    model.minimize(error)
    return model


def klee_minty(size: int) -> Model:
    """The optimum is 100^(size - 1)."""
    model = Model("klee-minty")
    x = [model.add_variable() for _ in range(size)]
    for i in range(size):
        model.add_constraint(2 * sum(10 ** (i - j) * x[j] for j in range(i)) + x[i] <= 100**i)
    model.maximize(sum(10 ** (size - 1 - j) * x[j] for j in range(size)))
    return model


def flux(metabolites: int, seed: int = 0) -> Model:
    """A metabolic network at rest. A fifth of its entries lie anywhere from 1e-8 to 1e5."""
    rng, model = random.Random(seed), Model("flux")
    balances: list[list] = [[] for _ in range(metabolites)]
    rates = []
    for _ in range(7 * metabolites // 4):
        rates.append(model.add_variable(lower=rng.choice([0, -1000]), upper=1000))
        for balance in rng.sample(balances, rng.randint(2, 4)):
            size = Fraction(f"{10 ** rng.uniform(-8, 5):.6g}" if rng.random() < 0.2 else 0)
            balance.append(rng.choice([-1, 1]) * (size or rng.choice([1, 1, 1, 2])) * rates[-1])
    for balance in filter(None, balances):
        model.add_constraint(sum(balance) == 0)
    model.maximize(sum(rates[:5]))
    return model


def markov(states: int, nines: int, seed: int = 0) -> Model:
    """The values of a decision process with three actions, discounted by 1 - 10^-nines."""
    rng, model = random.Random(seed), Model("markov")
    discount = 1 - Fraction(1, 10**nines)
    values = [model.add_variable() for _ in range(states)]
    for value in values:
        for _ in range(3):
            low, high = sorted(rng.sample(range(1, 100), 2))
            shares = zip((low, high - low, 100 - high), rng.sample(values, 3))
            future = sum(Fraction(share, 100) * successor for share, successor in shares)
            model.add_constraint(value - discount * future >= rng.randint(0, 100))
    model.minimize(sum(values))
    return model


def regression(groups: int, digits: int, seed: int = 0) -> Model:
    """Fit by least absolute deviations. Each group has an intercept, and three rounded shares.

    The shares would add up to 1 but for the rounding. All groups have two more slopes in common.
    """
    rng, model = random.Random(seed), Model("regression")
    common, deviations = [model.add_variable(lower=None) for _ in range(2)], []
    for _ in range(groups):
        intercept, *slopes = (model.add_variable(lower=None) for _ in range(4))
        for _ in range(60):
            parts = [rng.randint(1, 50) for _ in slopes]
            shares = [round(Fraction(part, sum(parts)), digits) for part in parts]
            features = zip([*shares, rng.randint(-9, 9), rng.randint(-9, 9)], slopes + common)
            fit = intercept + sum(value * slope for value, slope in features)
            over, under = model.add_variable(), model.add_variable()
            model.add_constraint(fit - over + under == rng.randint(0, 100))
            deviations += [over, under]
    model.minimize(sum(deviations))
    return model


def dense(rows: int, columns: int, seed: int = 0) -> tuple[list[int], list[list[int]], list[int]]:
    """Return (c, A, b) of a feasible, bounded LP: minimise c·x with Ax <= b and x >= 0."""
    rng = random.Random(seed)
    a = [[rng.randint(-20, 100) for _ in range(columns)] for _ in range(rows - 1)]
    a.append([rng.randint(1, 100) for _ in range(columns)])
    costs = [-rng.randint(1, 100) for _ in range(columns)]
    return costs, a, [rng.randint(500, 2000) for _ in range(rows)]


def transport(nonzeros: int, seed: int = 0) -> Model:
    """Each customer can be served by five of the plants."""
    rng, model = random.Random(seed), Model("transport")
    size = nonzeros // 10
    sent: list[list] = [[] for _ in range(size)]
    costs = []
    for customer in range(size):
        plants = {customer, *rng.sample(range(size), 4)}
        flows = {plant: model.add_variable() for plant in sorted(plants)}
        model.add_constraint(sum(flows.values()) >= rng.randint(10, 50))
        for plant, flow in flows.items():
            sent[plant].append(flow)
            costs.append(Fraction(rng.randint(100, 999), 100) * flow)
    for flows_out in sent:
        model.add_constraint(sum(flows_out) <= rng.randint(50, 70))
    model.minimize(sum(costs))
    return model


def staircase(nonzeros: int, seed: int = 0) -> Model:
    """Production and stock of five goods over many periods, with two shared machines."""
    rng, model = random.Random(seed), Model("staircase")
    stock, costs = [0] * 5, []
    for _ in range(nonzeros // 30):
        made, bought, kept = ([model.add_variable() for _ in range(5)] for _ in range(3))
        for before, make, buy, keep in zip(stock, made, bought, kept):
            model.add_constraint(before + make + buy - keep == rng.randint(5, 40))
            costs.append(rng.randint(5, 12) * make + 40 * buy + rng.randint(1, 3) * keep)
        for _ in range(2):
            model.add_constraint(sum(rng.randint(1, 9) * v for v in made) <= rng.randint(400, 900))
        stock = kept
    model.minimize(sum(costs))
    return model
