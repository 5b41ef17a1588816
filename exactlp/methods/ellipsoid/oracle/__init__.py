"""Optimisation over rows that only a separation oracle knows."""
