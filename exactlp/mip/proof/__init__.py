"""The proof log, and how a tree's entries become the steps of a proof."""
