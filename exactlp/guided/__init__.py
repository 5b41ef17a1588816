"""Exact answers from floating-point guesses. A guess is a basis; only the checker accepts it."""
