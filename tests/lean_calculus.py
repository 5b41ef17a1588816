"""The check of Refutation.lean in Python, so that the translation is tested without Lean."""

from collections import Counter

from exactlp.formats.lean.calculus import (
    CONSTANT,
    Cancellation,
    Chain,
    Definition,
    Invariance,
    cited,
)


def check_steps(integer, definitions, atoms, clauses, reasons):
    """Assert what Lean checks of each clause that has a reason. `reasons` are the last clauses'."""
    own = len(integer) - len(definitions)
    reasons = [None] * (len(clauses) - len(reasons)) + list(reasons)

    def is_whole(literal):
        return all(j == CONSTANT or integer[j] for j, _ in atoms[literal // 2])

    def denial(literal):
        if literal % 2:
            return atoms[literal // 2]
        return [*[(j, -a) for j, a in atoms[literal // 2]], (CONSTANT, -is_whole(literal))]

    def rest_after_image(pi, source, target):
        assert len(source) <= len(target)
        for old, new in zip(source, target):
            image = Counter()
            for j, a in atoms[old // 2]:
                assert j < own
                if j in pi and pi[j] < 0:
                    image.update({CONSTANT: a, ~pi[j]: -a})
                else:
                    image[pi.get(j, j)] += a
            image.subtract(dict(atoms[new // 2]))
            assert old % 2 == new % 2 and not any(image.values())
        return set(target[len(source) :])

    def settles(literal, z, value):
        if literal == 2 * definitions[z - own] + 1 - value:
            return True
        form = dict(atoms[literal // 2])
        is_true = form.pop(CONSTANT, 0) + form.pop(z, 0) * value >= 0
        return not form and is_true == (literal % 2 == 0)

    for k, (clause, reason) in enumerate(zip(clauses, reasons)):
        assert all(earlier < k for earlier in cited(reason))
        false = set(clause)
        for literal, hint in getattr(reason, "hints", ()):
            assert set(clauses[hint]) <= false | {literal}
            false.add(literal ^ 1)
        if isinstance(reason, Chain):
            assert set(clauses[reason.last]) <= false
        elif isinstance(reason, Cancellation):
            total = Counter({CONSTANT: reason.slack})
            for weight, literal in reason.weights:
                assert weight > 0 and literal in false
                for j, a in denial(literal):
                    total[j] += weight * a
            assert not any(total.values()) and reason.slack >= 0
            assert reason.slack or any(k % 2 == 0 and not is_whole(k) for _, k in reason.weights)
        elif isinstance(reason, Definition):
            assert all(j < reason.column for j, _ in atoms[definitions[reason.column - own]])
            assert all(any(settles(k, reason.column, v) for k in clause) for v in (0, 1))
        elif isinstance(reason, Invariance):
            assert clause == (0, 1) and len(reason.witnesses) == reasons.count(None)
            assert all(integer[max(k, ~k)] for j, k in reason.map.items() if integer[j])
            for axiom, witness in zip(clauses, reason.witnesses):
                assert rest_after_image(reason.map, axiom, clauses[witness]) <= set(reason.escape)
        elif reason is not None:
            pi, escape, _ = reasons[reason.invariance]
            assert rest_after_image(pi, clauses[reason.source], clause) >= set(escape)
