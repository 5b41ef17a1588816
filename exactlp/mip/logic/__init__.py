"""Search with indicators, sets and semi-continuous columns (docs/explanation/integer.md).

The rows, bounds and integrality alone are a relaxation, so all that branch and cut proves without
the logical constraints stays true. A broken indicator splits a node on its binary, a broken set
where `violations` cuts it, and a column in its gap into 0 and its range. All compete with the
integer columns by pseudocosts.
"""
