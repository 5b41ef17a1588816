"""What floating-point solvers write. Nearly all use the suffix .sol, so the content decides."""

from __future__ import annotations

import importlib
import re

from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.solutions.cursor import Cursor
from exactlp.formats.solutions.listing import Listing
from exactlp.formats.source import Path, Source, read_source

__all__ = ["Listing", "parse_solution", "read_solution"]

_HEAD = 4096
# How a file opens -> the module and the function that read it. The first match wins.
_LAYOUTS = (
    (r"Model status\b", "highs", "read_raw"),
    (r"Columns\s*\n\s*Index\s", "highs", "read_pretty"),
    (r"HiGHS(?:_basis_file)? v\d", "highs", "read_basis"),
    (r"solution status:|objective value:|no solution available", "scip", "read"),
    (r"(?:Primal|Dual) (?:solution|ray) \(|No (?:primal|dual) .* available", "soplex", "read"),
    (r"Feasible solution - objective (?!value)", "python_mip", "read"),
    (r".* - objective value ", "cbc", "read"),
    (r"c Problem:|(?:c(?: .*)?\n)*+s (?:bas|ipt|mip) ", "glpk", "read_raw"),
    (r"Problem:.*\n\s*Rows:", "glpk", "read_report"),
    (r"<\?xml|<CPLEXSolution", "cplex", "read"),
    (r"\{", "json_values", "read"),
    (
        r"(?:\*.*\s+)*+NAME\b.*(?:\s+\*.*)*+\s+(?:(?:X[LU]|[LU]L|BS)\s|ENDATA|\Z)",
        "mps_basis",
        "read",
    ),
    (r"# Solution for|# Objective value =|# MIP start", "plain", "read_gurobi"),
    (r"(?:#.*\s+)*+=(?:obj|infeas)=", "plain", "read_miplib"),
)
_OTHER_FILES = (
    (r"(?:%.*\s+)*+VER 1\.\d", "this is a VIPR proof: 'exactlp check' judges it"),
    (
        r"(?:\*.*\s+)*+(?:NAME\b.*\s+)?(?:ROWS|OBJSENSE)\s|(?:\\.*\s+)*+(?i:m(?:in|ax)imi[sz]e)\s*\n",
        "this is a model, not a solution: give the model first, then the solver's files",
    ),
)


def read_solution(path: Path, limits: ReadLimits = DEFAULT_LIMITS) -> Listing:
    """Read a file of values, duals or a basis, or standard input for "-"."""
    return parse_solution(read_source(path, limits), limits)


def parse_solution(source: Source, limits: ReadLimits = DEFAULT_LIMITS) -> Listing:
    head = source.text.lstrip()[:_HEAD]
    for pattern, cause in _OTHER_FILES:
        if re.match(pattern, head):
            raise source.error(1, cause)
    module, function = next(
        ((module, function) for pattern, module, function in _LAYOUTS if re.match(pattern, head)),
        ("plain", "read_list"),
    )
    reader = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    listing: Listing = reader(Cursor(source, limits))
    return listing
