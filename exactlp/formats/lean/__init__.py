"""An LP's answer as one Lean 4 file: Soundness.lean, the model, the certificate and a theorem.

Lean sees a column's bounds as one more limit, whose weight is the column's reduced cost. Its
kernel runs the check. Names appear only in line comments, which nothing but a line break ends.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files

from gmpy2 import mpq

from exactlp.certificate import Certificate, Infeasible, Optimal, Unbounded
from exactlp.errors import InputError
from exactlp.problem import Problem, Sense, Sparse, reduced_costs, sparse
from exactlp.rational import ONE, ZERO, format_rational
from exactlp.text import clipped
from exactlp.vector import Vector

_BLOCK = 32  # as `point` in Soundness.lean expects
_WIDTH = 96


def lean_text(problem: Problem, certificate: Certificate) -> str:
    """Return a file that Lean accepts only if the certificate proves its claim."""
    if not problem.is_linear and not certificate.relaxed:
        raise InputError("a Lean proof covers linear programs only")
    names = (problem.column_names, problem.row_names)
    if (certificate.column_names, certificate.row_names) != names:
        raise InputError("a Lean proof needs the certificate that solve returned for this model")
    subject = "the LP relaxation of " * certificate.relaxed + "the model"
    subject += f" {clipped(problem.name)}" * bool(problem.name)
    evidence, claim, proof = _argument(problem, certificate)
    lines = [
        f"-- Written by exactlp for {subject}.",
        f"-- The last theorem is the result: {claim}",
        "-- Check it with `lean FILE`.",
        files(__package__).joinpath("Soundness.lean").read_text("utf-8"),
        "open ExactLP",
        "set_option maxRecDepth 1000000",
        "set_option maxHeartbeats 0",
        "",
        "/-! ## The model. `mkRat p q` is p/q. -/",
        "",
        *_model(problem),
        "",
        "/-! ## The certificate and the result -/",
        "",
        *evidence,
        "",
        f"theorem answer : {claim} :=",
        f"  model.{proof} (by decide +kernel)",
        "",
        "#print axioms answer",
    ]
    return "\n".join(lines) + "\n"


def _argument(problem: Problem, certificate: Certificate) -> tuple[list[str], str, str]:
    """Return the certificate's definitions, the claim, and the theorem that yields it."""
    outcome, depth = certificate.outcome, max(0, problem.column_count - 1).bit_length()
    if isinstance(outcome, Optimal) and outcome.dual is not None:
        weights = [problem.sense.sign * w for w in _weights(problem, outcome.dual, problem.costs)]
        return (
            [*_point("primal", outcome.primal), *_numbers("weights", weights)],
            f"model.HasOptimum {_atom(format_rational(outcome.objective))}",
            f"optimal_sound {depth} primal weights",
        )
    if isinstance(outcome, Infeasible) and outcome.farkas is not None:
        weights = _weights(problem, outcome.farkas, (ZERO,) * problem.column_count)
        return _numbers("weights", weights), "model.Infeasible", f"infeasible_sound {depth} weights"
    if isinstance(outcome, Unbounded):
        evidence = [*_point("primal", outcome.primal), *_point("ray", outcome.ray)]
        return evidence, "model.Unbounded", "unbounded_sound primal ray"
    raise InputError(f"Lean cannot express this certificate of status '{outcome.status}'")


def _weights(problem: Problem, multipliers: Vector, costs: Sequence[mpq]) -> list[mpq]:
    """Return y for the rows, then c - Aᵀy for the columns."""
    return [*multipliers, *reduced_costs(problem.rows, costs, multipliers)]


def _model(problem: Problem) -> Iterator[str]:
    """Each limit has its own definition, since Lean is slow on one long term."""
    labels = []
    for i, row in enumerate(problem.rows):
        labels.append(f"row{i}")
        limit = _limit(problem.row_lower[i], row, problem.row_upper[i])
        yield f"noncomputable def row{i} : Limit := {limit}  -- {clipped(problem.row_names[i])}"
    for j, column in enumerate(problem.column_names):
        labels.append(f"column{j}")
        limit = _limit(problem.column_lower[j], ((j,), (ONE,)), problem.column_upper[j])
        yield f"noncomputable def column{j} : Limit := {limit}  -- {clipped(column)}"
    yield ""
    yield "noncomputable def model : LP where"
    yield f"  maximize := {str(problem.sense is Sense.MAXIMIZE).lower()}"
    yield f"  costs := {_terms(sparse(dict(enumerate(problem.costs))))}"
    yield f"  constant := {_number(problem.constant)}"
    yield f"  limits := {_list(labels)}"


def _limit(lower: mpq | None, terms: Sparse, upper: mpq | None) -> str:
    low, high = ("none" if v is None else f"some {_atom(_number(v))}" for v in (lower, upper))
    return f"⟨{low}, {_terms(terms)}, {high}⟩"


def _terms(terms: Sparse) -> str:
    return _list(f"({_number(a)}, {j})" for j, a in zip(*terms))


def _numbers(label: str, values: Iterable[mpq]) -> list[str]:
    return [f"noncomputable def {label} : List Rat := {_list(map(_number, values))}"]


def _point(label: str, vector: Vector) -> list[str]:
    texts = list(map(_number, vector))
    blocks = (_list(texts[k : k + _BLOCK]) for k in range(0, len(texts), _BLOCK))
    return [f"noncomputable def {label} : Point := point {_list(blocks)}"]


def _number(value: mpq) -> str:
    """Lean reads `mkRat p q` several times faster than `p/q`."""
    top, _, bottom = format_rational(value).partition("/")
    return f"mkRat {_atom(top)} {bottom}" if bottom else top


def _atom(term: str) -> str:
    return term if term.isdigit() else f"({term})"


def _list(items: Iterable[str]) -> str:
    parts, used = [], 30
    for item in items:
        if used + len(item) > _WIDTH:
            parts.append(f"\n    {item}")
            used = 4
        else:
            parts.append(f" {item}")
        used += len(item) + 2
    return f"[{','.join(parts).removeprefix(' ')}]"
