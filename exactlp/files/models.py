"""Models from and to files."""

from __future__ import annotations

from exactlp.adapters import any_problem
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.models import read_problem, write_problem
from exactlp.formats.source import Path
from exactlp.modeling import Model
from exactlp.problem import Problem


def read(
    path: Path,
    *,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Model:
    """Read a model in MPS, CPLEX LP or cdd/lrs `.ine` format, with every number exact.

    `path` may be compressed with gzip, bzip2 or xz; "-" is standard input. The format is told from
    the content unless `format` is "mps", "lp" or "ine". With `literal`, a limit such as 1e30 is
    that number and not infinity.

    Raises `FormatError` for a file that cannot be read. Where solvers read a line in different
    ways, an `ExactLPWarning` says which way was taken.
    """
    return Model.from_problem(read_problem(path, format=format, literal=literal, limits=limits))


def write(
    model: Model | Problem,
    path: Path,
    *,
    format: str | None = None,
    integer_rows: bool = False,
    constant_column: bool = False,
) -> None:
    """Write a model as MPS or CPLEX LP, with every number exact.

    The suffix picks the format unless `format` is "mps" or "lp", and a further .gz, .bz2 or .xz
    compresses. A number with no finite decimal is written as p/q, which floating-point solvers
    misread: for those, `integer_rows` scales each row to integers and keeps the optimum.
    Solvers disagree on an objective's constant, but all read `constant_column`, which makes it the
    cost of a column that is fixed at 1.

    An `ExactLPWarning` reports replaced names and split rows. The file appears whole or not at all.
    """
    write_problem(
        any_problem(model),
        path,
        format=format,
        integer_rows=integer_rows,
        constant_column=constant_column,
    )
