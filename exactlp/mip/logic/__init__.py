"""Indicators, special ordered sets and semi-continuous columns in the search (docs/logic.md)."""
