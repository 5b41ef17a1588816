"""One search in pieces: on many processes, in bounded memory, and from a checkpoint.

A *piece* is a stretch of the final proof, as text, with a line `open` in the place of each subtree
that it leaves open. Its steps have their final numbers, so joining pieces only copies text. Whoever
makes a piece is a proposer like any other: it counts once the checker accepts the whole proof.

Pieces cite the value to beat without stating it, so they stay valid when a better point is found.

- Branch and cut: once it is shared, the root gains no more cuts and is not restarted.
- Symmetry: a subtree carries its open assumptions, so orbital branching goes on in it.
- Lattice directions: that tree is shared beside the plain one, and the first to close gives the
  proof.
- Clause learning: cubes share no learnt clauses, so they pay only with several workers. Without a
  checkpoint, one ordinary solver goes on beside them.
- Local search, the knapsack prover, and clause learning on a model that is split by its costs stay
  in the main process, in place of one worker, and are not saved.
"""
