"""Bridges to SciPy, SymPy, PuLP and highspy. Each loads its library on use."""
