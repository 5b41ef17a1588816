"""The proof log, and how a tree's entries become the steps of a proof.

How each kind of reasoning is written:

- Branching on a column or a lattice direction: `branch`, the upper half, the lower half.
- A node closed by its relaxation: `close` with the duals, or with the Farkas multipliers.
- Bound propagation: `tighten` with one row. Reduced-cost fixing: with the duals and the cutoff.
- An objective that takes only multiples of some step: a first `branch` on the objective. Its upper
  half is closed at once, and its conclusion is a stronger cutoff.
- A Chvátal-Gomory cut, or a gcd argument: `branch` on the cut's negation, and `close`.
- A Gomory, mixed-integer rounding or cover cut: `lemma`, `branch`, `close`, `close`.
- A row restated without its fixed columns, to shorten later steps: `lemma`, `close`.
- Orbital branching: `symmetry` for each generator, `branch`, the assumed half, `orbit`.
- Orbital fixing: `orbit`, after the bounds that it spreads.
- A SAT solver's refutation: a `clause` for each clause of the encoding and each learnt one,
  `forget` after their last use, `close`. An auxiliary variable of the encoding: `define`.

A proof leaves out the cuts that nothing cites, and a small one also the bounds that no step uses.
"""
