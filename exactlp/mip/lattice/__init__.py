"""Trees that branch on lattice directions, for models on which columns are not enough."""
