"""Search with indicators, sets and semi-continuous columns (docs/explanation/logic.md)."""
