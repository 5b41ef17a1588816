"""Models from short texts, and problems as short texts that a test can compare."""

import warnings

import pytest

from exactlp.errors import FormatError
from exactlp.formats.models import parse_problem
from exactlp.formats.source import Source


def caught(function, *arguments, **keywords):
    """Return a call's value and the texts of its warnings."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        value = function(*arguments, **keywords)
    return value, [str(warning.message) for warning in seen]


def parse(text, **keywords):
    """Read a model whose lines are joined by `|`."""
    return parse_problem(Source("m", text.replace("|", "\n") + "\n"), **keywords)


def refusal(text, **keywords):
    with pytest.raises(FormatError) as error:
        parse(text, **keywords)
    return error.value


def shown(problem):
    """Such as "max 3x 2y +1; c: 1x 1y [,4]; int x [0,]". Default bounds are left out."""

    def terms(pairs):
        return [f"{value}{problem.column_names[j]}" for j, value in pairs if value]

    def limits(lower, upper):
        return f"[{'' if lower is None else lower},{'' if upper is None else upper}]"

    constant = [f"+{problem.constant}".replace("+-", "-")] if problem.constant else []
    parts = [[problem.sense[:3], *terms(enumerate(problem.costs)), *constant]]
    for name, row, lower, upper in zip(
        problem.row_names, problem.rows, problem.row_lower, problem.row_upper
    ):
        parts.append([f"{name}:", *terms(zip(*row)), limits(lower, upper)])
    for name, lower, upper, is_integer in zip(
        problem.column_names, problem.column_lower, problem.column_upper, problem.integer
    ):
        if is_integer or (lower, upper) != (0, None):
            parts.append(["int"] * is_integer + [name, limits(lower, upper)])
    return "; ".join(map(" ".join, parts))


def meaning(problem):
    """Everything but the names, with each row's two sides apart."""
    sides = [
        (row, sign, side)
        for row, *limits in zip(problem.rows, problem.row_lower, problem.row_upper)
        for sign, side in zip("><", limits)
        if side is not None
    ]
    columns = problem.costs, problem.column_lower, problem.column_upper, problem.integer
    return problem.sense, problem.constant, columns, sides
