"""MPS, free and fixed."""
