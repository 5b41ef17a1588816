"""Probing, and the implied bound cuts that it gives (Savelsbergh, 1994).

Fix a fractional binary column and propagate. If that fails, the column takes its other value. If
it moves a bound, as in "z = 0 gives x <= 3" for x <= 10, then x <= 3 + 7z holds.
"""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from exactlp.mip.cuts.point import FractionalPoint
from exactlp.mip.cuts.rounding import UNIT
from exactlp.mip.domain import Change, plain
from exactlp.mip.proof.fragment import ProvenRow, assume, conclude, own
from exactlp.mip.proof.trimming import Sides, probe_steps, sides_used
from exactlp.mip.rows import WholeRow, sorted_terms
from exactlp.mip.tree import Node
from exactlp.proof import Close, Lemma


def implied_bound_cuts(point: FractionalPoint) -> Iterator[ProvenRow]:
    kernel, probes = point.kernel, point.memory.probes
    limit = kernel.reporter.work + point.parameters.probing_work
    for z in filter(kernel.domain.is_binary, point.fractional):
        for fixing in (Change(z, True, 0), Change(z, False, 1)):
            if kernel.reporter.work > limit:
                return
            if fixing not in probes:
                probes[fixing] = point.memory.propagator.probe(fixing)
            yield from _cuts(point, probes[fixing])


def _cuts(point: FractionalPoint, probe: Node) -> Iterator[ProvenRow]:
    z, is_zero, _ = fixing = probe.branch
    if point.kernel.tree.is_closed(probe):
        failure = probe.safe_bound.step()
        needed = sides_used(point.rows.combine(*failure[:2], in_full=True))
        row = WholeRow((z,), (1,), 1, None) if is_zero else WholeRow((z,), (-1,), 0, None)
        yield _proven(point, probe, row, needed, failure)
        return
    truth = UNIT - point.values[z] if is_zero else point.values[z]
    latest = {change[:2]: change.value for change, _ in probe.changes[1:]}
    point.kernel.reporter.work += 2 + len(latest)
    violated = []
    for (j, is_upper), value in latest.items():
        sign, old = (-1, point.domain.upper[j]) if is_upper else (1, point.domain.lower[j])
        if old is not None and j != z and (gain := sign * (value - old)) > 0:
            violation = gain * truth - sign * (point.values[j] - old * UNIT)
            if 100 * violation > gain * UNIT:
                violated.append((mpq(violation) / gain, j, sign, old, mpq(gain)))
    for _, j, sign, old, gain in sorted(violated)[-point.parameters.cuts_per_probe :]:
        # sign·x - gain·(z, or 1 - z) >= sign·old
        p, q = int(gain.numerator), int(gain.denominator)
        terms = sorted_terms([(j, sign * q), (z, p if fixing.is_upper else -p)])
        row = WholeRow(*terms, plain(mpq(sign * old * q + p * is_zero)), None)
        yield _proven(point, probe, row, {(j, sign < 0)}, Close((), (), 1))


def _proven(
    point: FractionalPoint, probe: Node, row: WholeRow, needed: Sides, last: Close
) -> ProvenRow:
    chain = probe_steps(point.kernel, probe, needed)
    opening = Lemma(row.columns, row.coefficients, row.lower), *assume(probe.branch, own(0))
    return ProvenRow(
        row, (*opening, *chain, last, *conclude(probe.branch, own(0)), Close((), (), 1))
    )
