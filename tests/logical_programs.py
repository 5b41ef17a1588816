"""Seeded models with logical constraints, and their answers by enumeration of the cases."""

import itertools
import random
from fractions import Fraction

import exactlp
from exactlp import Model, between
from tests.lps import answer

KINDS = ("indicator", "sos1", "sos2", "semi")


def random_logical_model(seed, kinds=KINDS):
    """Columns of either sign, many without bounds, so that every status occurs."""
    rng, model = random.Random(seed), Model()

    def number():
        return Fraction(rng.choice([0, *range(-4, 5)]), rng.choice([1, 1, 1, 2, 3]))

    def comparison(columns):
        total = sum(number() * x for x in rng.sample(columns, rng.randint(1, min(3, len(columns)))))
        low, high = number() - 2, number() + 2
        sides = rng.choice([(low, None), (None, high)] * 3 + [(low, high), (low + 2, low + 2)])
        return between(sides[0], total, sides[1])

    xs, semis = [], 2 * ("semi" in kinds)
    for k in range(rng.randint(3, 5)):
        bounds = rng.choice([(0, None), (0, 4), (0, 6), (-3, 5), (None, None), (-2, 0)])
        if is_semi := k < semis and rng.random() < 0.8:
            ranges = [(2, 5), ("4/3", None), (-4, -1), (None, -2), (3, 3), (-1, 2), (3, 2)]
            bounds = rng.choice(ranges)
        is_integer = None not in bounds and rng.random() < 0.3
        xs.append(model.add_variable(None, *bounds, is_integer, semicontinuous=is_semi))
    for x in xs[:semis]:  # a row that tempts the relaxation into the gap
        sign = -1 if (x.upper or 0) < 0 else 1
        model.add_constraint(
            between(*rng.choice([(1, sign * x + xs[-1], None), (None, sign * x - xs[-1], 1)]))
        )
    rng.shuffle(xs)
    zs = [model.add_variable(binary=True) for _ in range(2 * ("indicator" in kinds))]
    for _ in range(rng.randint(1, 4)):
        model.add_constraint(comparison(xs + zs))
    for _ in range(rng.randint(2, 5) * bool(zs)):
        model.add_indicator(rng.choice(zs), comparison(xs + zs), rng.randint(0, 1))
    for kind in (1, 2):
        if f"sos{kind}" in kinds:
            members = rng.sample(xs + zs, rng.randint(kind + 1, len(xs)))
            model.add_sos(members, kind, [Fraction(k, 3) for k in range(len(members))])
    objective = sum(number() * x for x in xs + zs) + number()
    (model.minimize if rng.random() < 0.5 else model.maximize)(objective)
    return model


def cases(problem):
    """Yield problems without logical constraints, whose points together are the model's."""
    triggers = sorted({indicator.column for indicator in problem.indicators})
    choices = [[[(z, 0, 0)], [(z, 1, 1)]] for z in triggers]
    choices += [[[(j, 0, 0)], [(j, low, high)]] for j, low, high in problem.semicontinuous]
    for _, kind, columns, _ in problem.sets:
        places = range(max(len(columns) - kind, 0) + 1)
        choices.append([[(j, 0, 0) for j in columns[:k] + columns[k + kind :]] for k in places])
    for choice in itertools.product(*choices):
        model = Model.from_problem(problem.without_logic())
        x = list(model.variables.values())
        for j, low, high in itertools.chain(*choice):
            model.add_constraint(between(low, x[j], high))
        for _, z, value, row, low, high in problem.indicators:
            if choice[triggers.index(z)][0][1] == value:
                model.add_constraint(between(low, sum(a * x[j] for j, a in zip(*row)), high))
        yield model


def enumerate_cases(problem):
    """Return (status, optimum or None)."""
    values = []
    for model in cases(problem):
        status, value = answer(exactlp.solve(model, "simplex"))
        if status == "unbounded":
            return status, None
        values += [value] * (status == "optimal")
    if not values:
        return "infeasible", None
    return "optimal", (min if problem.sense == "minimize" else max)(values)
