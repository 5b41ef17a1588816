"""An answer as one Lean 4 file: definitions, the model, a checker with its proof, and a theorem.

Lean's kernel runs the check. It sees a column's bounds as one more limit, whose weight is the
column's reduced cost. An integer proof is first translated into a far smaller calculus, which
proofs/lean.md describes. Nothing in this package has to be trusted but `model.py`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import compress

from gmpy2 import mpq

from exactlp.certificate import Certificate, Infeasible, Optimal, Unbounded, Unknown
from exactlp.errors import InputError
from exactlp.formats.lean.cost import BeyondLean, Budget
from exactlp.formats.lean.model import grouped, limits_of, listing, model_lines, number
from exactlp.formats.lean.refutation import refutation_of
from exactlp.formats.lean.state import Thesis
from exactlp.formats.lean.tables import refutation_lines
from exactlp.matrix import clear_denominators, reduced_costs
from exactlp.problem import Problem
from exactlp.proof import Omitted, Proof
from exactlp.rational import ZERO, format_rational
from exactlp.text import clipped
from exactlp.vector import Vector

__all__ = ["BeyondLean", "lean_text"]

_BLOCK = 32  # as `point` in Soundness.lean expects
_CHECKER_SECONDS = 10  # to prove the checker sound
_DECIDE = "(by decide +kernel)"


def lean_text(problem: Problem, certificate: Certificate) -> str:
    """Return a file that Lean accepts only if the certificate proves its claim."""
    names = (problem.column_names, problem.row_names)
    if (certificate.column_names, certificate.row_names) != names:
        raise InputError("a Lean proof needs the certificate that solve returned for this model")
    subject = "the LP relaxation of " * certificate.relaxed + "the model"
    subject += f" {clipped(problem.name)}" * bool(problem.name)
    problem = problem.relaxation() if certificate.relaxed else problem
    evidence = _Evidence(problem)
    claim, proof = evidence.argument(certificate)
    sources = ["Soundness", *["Forms", "Refutation", "Integer"] * evidence.has_refutation]
    seconds = _CHECKER_SECONDS + evidence.budget.spent // 10**6
    duration = f", which takes about {seconds:,} seconds" * evidence.has_refutation
    lines = [
        f"-- Written by exactlp for {subject}.",
        f"-- The last theorem is the result: {clipped(claim, 200)}",
        f"-- Check it with `lean FILE`{duration}.",
        "set_option maxRecDepth 1000000",
        "set_option maxHeartbeats 0",
        "",
        _source("Statement"),
        "/-! ## The model. `mkRat p q` is p/q. -/",
        "open ExactLP",
        "",
        *model_lines(problem),
        *evidence.statement,
        "",
        "/-! # From here to the last theorem, nothing has to be read -/",
        "",
        *map(_source, sources),
        "/-! ## The certificate -/",
        "set_option Elab.async false  -- one part at a time, to bound the memory",
        "",
        *evidence.lines,
        "",
        "/-! ## The result -/",
        "",
        f"theorem answer : {claim} :=",
        f"  {proof}",
        "",
        "#print axioms answer",
    ]
    return "\n".join(lines) + "\n"


def _source(name: str) -> str:
    return files(__package__).joinpath(f"{name}.lean").read_text("utf-8")


class _Evidence:
    """Each method adds the definitions that it needs to `lines`, and returns a proof term."""

    def __init__(self, problem: Problem) -> None:
        self.lines: list[str] = []
        self.statement: list[str] = []  # definitions that the theorem mentions
        self.has_refutation = False
        self._problem, self.budget = problem, Budget(problem)
        self._depth = max(0, problem.column_count - 1).bit_length()

    def argument(self, certificate: Certificate) -> tuple[str, str]:
        """Return the claim and its proof."""
        outcome = certificate.outcome
        if isinstance(outcome, Infeasible):
            return "model.Infeasible", self._infeasible(outcome)
        if isinstance(outcome, Unbounded):
            steps = [step for step, whole in zip(outcome.ray, self._problem.integer) if whole]
            _, scale = clear_denominators(steps)
            self._define("primal", "Point", _point(outcome.primal))
            self._define("ray", "Point", _point(scale * step for step in outcome.ray))
            return "model.Unbounded", f"model.unbounded_sound primal ray {_DECIDE}"
        if isinstance(outcome, Optimal) and certificate.solutions is not None:
            return self._solutions(
                outcome, certificate.solutions.points, certificate.solutions.proof
            )
        claims = []
        if outcome.primal is not None:
            self.budget.add_point()
            self._define("primal", "Point", _point(outcome.primal))
            claims.append(
                (f"Attains {_value(outcome.objective)}", f"model.point_sound primal {_DECIDE}")
            )
        bound = outcome.bound if isinstance(outcome, Unknown) else outcome.objective
        if bound is not None:
            claims.append((f"HasBound {_value(bound)}", self._bound(outcome, bound)))
        if not claims:
            raise InputError("this certificate has neither a point nor a bound to give to Lean")
        proof = claims[0][1] if len(claims) == 1 else f"⟨{claims[0][1]},\n    {claims[1][1]}⟩"
        if isinstance(outcome, Optimal):
            return f"model.HasOptimum {_value(bound)}", proof
        return " ∧ ".join([f"model.{claim}" for claim, _ in claims]), proof

    def _infeasible(self, outcome: Infeasible) -> str:
        problem = self._problem
        pairs = ((low, high) for low, _, high in limits_of(problem))
        if any(low is not None and high is not None and low > high for low, high in pairs):
            self._weights(Vector.zeros(problem.row_count), (ZERO,) * problem.column_count, 1)
        elif outcome.farkas is not None:
            self._weights(outcome.farkas, (ZERO,) * problem.column_count, 1)
        else:
            return self._refuted("infeasible", "clauses []", outcome.proof, Thesis(None))
        return f"model.infeasible_sound {self._depth} weights {_DECIDE}"

    def _bound(self, outcome: Optimal | Unknown, bound: mpq) -> str:
        if outcome.dual is not None:
            self._weights(outcome.dual, self._problem.costs, self._problem.sense.sign)
            return f"model.bound_sound {self._depth} weights {_DECIDE}"
        return self._refuted("bound", f"beating {_value(bound)}", outcome.proof, Thesis(bound))

    def _solutions(
        self, outcome: Optimal, points: Sequence[Vector], proof: Proof | Omitted | None
    ) -> tuple[str, str]:
        integer = self._problem.integer
        points = sorted(points, key=lambda point: list(compress(point, integer)))
        entries = [list(compress(point, integer)) for point in points]
        # As digits in this base, the sorted entries are ascending numbers.
        base = 1 + max([max(values) - min(values) for values in zip(*entries)], default=ZERO)
        self.budget.add_points(len(points))
        value, bound = _value(outcome.objective), self._bound(outcome, outcome.objective)
        thesis = Thesis(outcome.objective, entries)
        complete = self._refuted("solutions", f"unlisted {value} solutions", proof, thesis)
        self.statement.append("")
        for k, (entry, point) in enumerate(zip(entries, points)):
            self.statement.append(f"def entry{k} : List Rat := {listing(map(number, entry))}")
            self._define(f"point{k}", f"model.Witness {value}", f"⟨{_point(point)}, {_DECIDE}⟩")
        entry_list, point_list = (
            listing(f"{label}{k}" for k in range(len(points))) for label in ("entry", "point")
        )
        self.statement.append(f"def solutions : List (List Rat) := {entry_list}")
        self._define("points", f"List (model.Witness {value})", point_list)
        return (
            f"model.HasSolutions {value} solutions",
            f"{complete}\n    ({bound})\n    points {_DECIDE} {_value(base)} {_DECIDE}",
        )

    def _refuted(
        self, rule: str, clauses: str, proof: Proof | Omitted | None, thesis: Thesis
    ) -> str:
        """Show that no point meets these clauses of the model, and apply `Checked.<rule>`."""
        if not isinstance(proof, Proof):
            raise BeyondLean("Lean cannot express a claim that has no complete proof")
        self.budget.require_small_model()
        deduction = refutation_of(self._problem, proof, thesis, self.budget)
        axiom_stops, stops, widths = self.budget.schedule(deduction, len(proof.steps))
        label, self.has_refutation = "completeness" if thesis.listed else "proof", True
        self.lines += refutation_lines(label, deduction, widths)
        stated, checked = f"{label}.unstated", f"{label}.start"
        for start, stop in zip([0, *axiom_stops], axiom_stops):
            chosen = sum([1 << k for k in deduction.chosen[start:stop]])
            self.lines.append(
                f"theorem {label}.axioms{stop} : {label}.Stated (model.{clauses}) {stop} :="
            )
            self.lines.append(f"  {stated}.more {stop} {chosen:#x} {_DECIDE}")
            stated = f"{label}.axioms{stop}"
        for stop in stops:
            self.lines.append(f"theorem {label}.steps{stop} : {label}.Checked {stop} :=")
            self.lines.append(f"  {checked}.more {stop} {_DECIDE}")
            checked = f"{label}.steps{stop}"
        return f"{checked}.{rule} model {len(deduction.clauses) - 1} {stated} {_DECIDE}"

    def _weights(self, multipliers: Vector, costs: Sequence[mpq], sign: int) -> None:
        """Define y for the rows, and then c - Aᵀy for the columns."""
        weights = [*multipliers, *reduced_costs(self._problem.rows, costs, multipliers)]
        texts = listing(number(sign * weight) for weight in weights)
        self._define("weights", "List Rat", texts)

    def _define(self, label: str, kind: str, text: str) -> None:
        self.lines.append(f"noncomputable def {label} : {kind} := {text}")


def _point(values: Iterable[mpq]) -> str:
    texts = list(map(number, values))
    return f"point {listing(listing(texts[k : k + _BLOCK]) for k in range(0, len(texts), _BLOCK))}"


def _value(value: mpq | None) -> str:
    assert value is not None
    return grouped(format_rational(value))
