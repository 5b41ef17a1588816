"""The exact value of a zero-sum game: Colonel Blotto with 4 regiments against 3, at two posts.

The side with more regiments at a post wins it, for 1 point, and takes the other side's regiments
there, for 1 point each. One LP gives both optimal strategies: the opponent's is the dual.
"""

from fractions import Fraction

import exactlp


def payoff(ours: tuple[int, int], theirs: tuple[int, int]) -> int:
    return sum(b + 1 if a > b else -(a + 1) if a < b else 0 for a, b in zip(ours, theirs))


plans = [(k, 4 - k) for k in range(5)]
replies = [(k, 3 - k) for k in range(4)]

model = exactlp.Model("blotto")
chance = model.add_variables("chance", plans)
value = model.add_variable("value", lower=None)
model.add_constraint(sum(chance.values()) == 1)
guarantee = model.add_constraints(
    {
        reply: value <= sum(payoff(plan, reply) * chance[plan] for plan in plans)
        for reply in replies
    },
    name="against",
)
model.maximize(value)
result = exactlp.solve(model)

blotto = {plan: result[chance[plan]] for plan in plans}
enemy = {reply: result.duals[guarantee[reply]] for reply in replies}
print("value of the game:", result.objective)
for side, strategy in (("Blotto", blotto), ("enemy", enemy)):
    print(f"{side}:", ", ".join(f"{split} with chance {p}" for split, p in strategy.items() if p))

# Each strategy holds the other side to the value.
worst = min(sum(p * payoff(plan, reply) for plan, p in blotto.items()) for reply in replies)
best = max(sum(q * payoff(plan, reply) for reply, q in enemy.items()) for plan in plans)
assert worst == best == result.objective == Fraction(14, 9)
assert sum(enemy.values()) == 1
