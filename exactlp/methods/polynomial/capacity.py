"""Telling users, before the work starts, that a model is beyond a method."""

from __future__ import annotations

from exactlp.errors import warn
from exactlp.problem import Problem
from exactlp.run import LimitReached

# Past these, the dense matrices alone would take gigabytes, and one step would take seconds.
_MAX_COLUMNS = 1000
_MAX_ENTRIES = 5_000_000
TOO_LARGE = "the model is too large for this method"


def check_capacity(
    problem: Problem, method: str, practical_dimension: int, advice: str = "use method 'auto'"
) -> None:
    """Warn if the work is past that of a dense model of this dimension with 3 rows a variable."""
    n = problem.column_count
    lowers = problem.row_lower + problem.column_lower
    uppers = problem.row_upper + problem.column_upper
    equations = sum(low is not None and low == high for low, high in zip(lowers, uppers))
    m = sum(side is not None for side in lowers + uppers)
    dimension = max(n - equations, n // 10)
    is_hopeless = n > _MAX_COLUMNS or m * n > _MAX_ENTRIES
    if is_hopeless or dimension**3 * (dimension + m) > 4 * practical_dimension**4:
        warn(
            f"this model ({problem.describe_size()}) is far too large for method '{method}', "
            f"which is practical up to about {practical_dimension} variables with "
            f"{3 * practical_dimension} rows; {advice}"
        )
    if is_hopeless:
        raise LimitReached(TOO_LARGE)
