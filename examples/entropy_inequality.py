"""Prove an entropy inequality from Shannon's basic ones, and see another one fail to follow.

There is one symbol for the joint entropy of each set of random variables. An inequality is of
Shannon type when it is a non-negative sum of the elemental inequalities, which is an LP.
"""

from itertools import combinations

from sympy import Expr, Rel, S, Symbol

from exactlp.interop.sympy import prove


def entropy(names: str) -> Expr:
    return Symbol(f"H({''.join(sorted(set(names)))})") if names else S.Zero


def information(a: str, b: str, given: str = "") -> Expr:
    return entropy(a + given) + entropy(b + given) - entropy(a + b + given) - entropy(given)


def elemental(names: str) -> list[Rel]:
    relations = [entropy(names) >= entropy(names.replace(a, "")) for a in names]
    for a, b in combinations(names, 2):
        rest = [name for name in names if name not in (a, b)]
        for size in range(len(rest) + 1):
            relations += [information(a, b, "".join(k)) >= 0 for k in combinations(rest, size)]
    return relations


han = entropy("XY") + entropy("XZ") + entropy("YZ") >= 2 * entropy("XYZ")
proof = prove(han, given=elemental("XYZ"))
print(proof)
assert proof.holds
assert sum(m * (r.gts - r.lts) for r, m in proof.multipliers.items()) == han.lhs - han.rhs

# Zhang and Yeung (1998) proved this one, which no sum of Shannon's inequalities gives.
zhang_yeung = 2 * information("C", "D") <= (
    information("A", "B")
    + information("A", "CD")
    + 3 * information("C", "D", "A")
    + information("C", "D", "B")
)
attempt = prove(zhang_yeung, given=elemental("ABCD"))
print("\nThe Zhang-Yeung inequality does not follow. This point meets Shannon's and breaks it:")
print(attempt.counterexample)
assert not attempt.holds
assert all(relation.xreplace(attempt.counterexample) for relation in elemental("ABCD"))
assert not zhang_yeung.xreplace(attempt.counterexample)
