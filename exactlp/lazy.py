"""Rows that a function makes on demand: solve, show it the point, add its rows, and solve again.

The rows so far are a relaxation of the whole. So their bound, or their infeasibility, is true of
the whole, and their optimum is the whole's once the function accepts it.

At a limit the result has the better bound of the last two rounds, with that round's rows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from gmpy2 import mpq

from exactlp.certificate import (
    BOUND_BEATEN,
    Infeasible,
    Optimal,
    Outcome,
    Status,
    Unbounded,
    Unknown,
)
from exactlp.errors import InputError
from exactlp.matrix import clear_denominators
from exactlp.methods.ellipsoid.oracle.kept import Reply, with_replies
from exactlp.modeling import Constraint, Model
from exactlp.modeling.identity import Keys, attach_keys, keys_of, new_key
from exactlp.modeling.model import row_parts
from exactlp.problem import Problem
from exactlp.result import Result, Values
from exactlp.run import STOPS, Run, reason_for
from exactlp.text import clipped, counted
from exactlp.vector import Vector

NamedRow = Constraint | tuple[str, Constraint]
Oracle = Callable[[Values], NamedRow | None]
RowMaker = Callable[[Values], NamedRow | Iterable[NamedRow] | None]

_FARTHEST_BITS = 256  # along a ray, as for the ellipsoid method
_RESTS_ON_THE_ORACLE = {
    Status.OPTIMAL: "that the point meets all other rows rests on the oracle",
    Status.INFEASIBLE: "that these are rows of the region rests on the oracle",
    Status.UNBOUNDED: "that no other row stops the ray rests on the oracle and on max_entry",
    Status.UNKNOWN: "that any point given meets all other rows rests on the oracle",
}


@dataclass(frozen=True, eq=False, repr=False)
class OracleResult(Result):
    """A `Result` whose `problem` is the model with the rows that the oracle returned."""

    @property
    def note(self) -> str:
        """What the certificate covers, and what it cannot."""
        rows = counted(self.statistics["oracle_rows"], "row")
        return f"checked on the model and {rows} of the oracle; {_RESTS_ON_THE_ORACLE[self.status]}"

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; {self.note}>"

    def _repr_html_(self) -> str:
        plain = Result(self.problem, self.certificate, self.method, self.statistics)
        return f"{plain._repr_html_()}\n<p>{escape(self.note)}</p>"


class Questioner:
    """Shows points to the user's function, and reads its rows."""

    def __init__(self, model: Model, oracle: RowMaker, keyword: str) -> None:
        if not isinstance(model, Model):
            kind = f"{type(model).__module__.partition('.')[0]}.{type(model).__name__}"
            raise InputError(
                f"{keyword} needs a Model of exactlp to write its rows in, not a {kind}; "
                "exactlp.interop.to_model(theirs) and Model.from_problem(problem) make one"
            )
        if not callable(oracle):
            raise InputError(f"{keyword} must be a function, not a {type(oracle).__name__}")
        self.problem = model.to_problem()
        self._model, self._oracle = model, oracle

    def one_row(self, x: Sequence[mpq]) -> Reply | None:
        reply = self._ask(x)
        return None if reply is None else self._read(reply)

    def rows(self, x: Sequence[mpq]) -> list[Reply]:
        reply = self._ask(x)
        is_pair = isinstance(reply, tuple) and len(reply) == 2 and isinstance(reply[0], str | None)
        if isinstance(reply, list | tuple) and not is_pair:
            return list(map(self._read, reply))
        return [] if reply is None else [self._read(reply)]

    def keep_keys(self, larger: Problem) -> None:
        """Let the model's variables and rows be keys of a result about the larger problem."""
        keys = keys_of(self.problem)
        added = [new_key() for _ in range(larger.row_count - self.problem.row_count)]
        attach_keys(larger, Keys(keys.columns, [*keys.rows, *added]))

    def _ask(self, x: Sequence[mpq]) -> Any:
        reply: Any = self._oracle(Values("column", self.problem, Vector.of(x)))
        reply = list(reply) if isinstance(reply, Iterator) else reply
        if self._model.to_problem() != self.problem:
            raise InputError("the oracle changed the model; it should only return its row")
        return reply

    def _read(self, reply: Any) -> Reply:
        name, constraint = reply if isinstance(reply, tuple) and len(reply) == 2 else (None, reply)
        if not isinstance(constraint, Constraint) or not isinstance(name, str | None):
            raise InputError(
                "the oracle must return a constraint such as x + y <= 3, (name, constraint) "
                f"or None, not {clipped(repr(reply))}"
            )
        try:
            return Reply(name, *row_parts(self._model, constraint))
        except InputError as error:
            raise InputError(f"the oracle returned a bad {error}") from None


class LazyRows:
    """`problem` is the model with the rows so far. Each outcome is about it, and checked."""

    def __init__(self, questioner: Questioner, run: Run) -> None:
        self.problem = questioner.problem
        self._questioner, self._run = questioner, run
        self._kept: list[Reply] = []
        self._accepted: list[mpq] | None = None  # the latest point, along a ray
        self._last: tuple[Problem, Unknown] | None = None  # the round before, and its bound
        run.statistics |= {"oracle_calls": 0, "oracle_rows": 0}

    def solve(self, solve_once: Callable[[Problem], Outcome]) -> Outcome:
        """A limit may end a round before its bound is as good as the last. Then that one stands."""
        outcome = self._rounds(solve_once)
        if not isinstance(outcome, Unknown) or self._last is None:
            return outcome
        (problem, last), sign = self._last, self.problem.sense.sign
        if last.bound is None or (
            outcome.bound is not None and sign * outcome.bound >= sign * last.bound
        ):
            return outcome
        self._run.statistics["oracle_rows"] -= self.problem.row_count - problem.row_count
        self.problem = problem
        return replace(
            last, reason=outcome.reason, objective=outcome.objective, primal=outcome.primal
        )

    def _rounds(self, solve_once: Callable[[Problem], Outcome]) -> Outcome:
        while not isinstance(outcome := solve_once(self.problem), Infeasible):
            try:
                rows = self._rows_against(outcome)
                is_last = isinstance(outcome, Unknown) and outcome.reason != BOUND_BEATEN
                if not rows and isinstance(outcome, Unbounded):
                    return Unknown(f"the objective still improves 2^{_FARTHEST_BITS} along a ray")
                if not rows:
                    return outcome
                if isinstance(outcome, Unknown) and is_last:
                    return _bound_alone(outcome, outcome.reason)
                self._run.checkpoint()
            except STOPS as stop:
                return _bound_alone(outcome, reason_for(stop))
            self._last = self.problem, _bound_alone(outcome, "")
            self._kept += rows
            self._run.statistics["oracle_rows"] = len(self._kept)
            self.problem = with_replies(self._questioner.problem, self._kept)
            self._questioner.keep_keys(self.problem)
        return outcome

    def _rows_against(self, outcome: Optimal | Unbounded | Unknown) -> list[Reply]:
        for x in self._points(outcome):
            self._run.statistics["oracle_calls"] += 1
            if replies := self._questioner.rows(x):
                return [reply.violated_side(x, self._accepted) for reply in replies]
            self._accepted = x
        return []

    def _points(self, outcome: Optimal | Unbounded | Unknown) -> Iterator[list[mpq]]:
        if outcome.primal is not None:
            yield list(outcome.primal)
        if isinstance(outcome, Unbounded):
            steps, _ = clear_denominators(list(outcome.ray))
            for bits in (0, *[2**k for k in range(_FARTHEST_BITS.bit_length())]):
                yield [x + (step << bits) for x, step in zip(outcome.primal, steps)]


def _bound_alone(outcome: Optimal | Unbounded | Unknown, reason: str) -> Unknown:
    """Leave out a point that the function has not accepted."""
    if isinstance(outcome, Optimal):
        return Unknown(reason, None, None, outcome.objective, outcome.dual, proof=outcome.proof)
    if isinstance(outcome, Unknown):
        return replace(outcome, reason=reason, objective=None, primal=None)
    return Unknown(reason)
