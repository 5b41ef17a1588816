"""One search in pieces: on many processes, in bounded memory, and from a checkpoint.

A *piece* is a stretch of the final proof, as text, with a line `open` in the place of each subtree
that it leaves open. Its steps have their final numbers, so joining pieces only copies text. Whoever
makes a piece is a proposer like any other: it counts once the checker accepts the whole proof.
"""
