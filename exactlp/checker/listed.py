"""The rule for a complete list of solutions, and what it asks of a map (proofs/solutions.md)."""

from __future__ import annotations

from collections.abc import Mapping

from exactlp.checker.state import ProofState
from exactlp.errors import InvalidCertificate
from exactlp.pacing import paced
from exactlp.proof import Listed


def close(state: ProofState, _: Listed) -> None:
    """Every point of S would be listed, and no counterexample is."""
    columns = _integer_columns(state)
    for j in columns:
        if state.lower[j] is None or state.lower[j] != state.upper[j]:
            raise InvalidCertificate(f"the bounds do not fix {state.name(j)}")
    if tuple([state.lower[j] for j in columns]) not in state.listed:
        raise InvalidCertificate("the bounds fix the integer columns to values that are not listed")
    state.leave()


def require_list_kept(state: ProofState, pi: Mapping[int, int]) -> None:
    """Require that a permutation, which keeps the integer columns, maps the list onto itself."""
    if not state.listed:
        return
    place = {j: k for k, j in enumerate(_integer_columns(state))}
    sources = [place[k] if (k := pi.get(j, j)) >= 0 else ~place[~k] for j in place]
    for entry in paced(state.listed):
        if tuple([entry[k] if k >= 0 else 1 - entry[~k] for k in sources]) not in state.listed:
            raise InvalidCertificate("the map sends a listed solution to one that is not listed")


def _integer_columns(state: ProofState) -> list[int]:
    return [j for j, is_integer in enumerate(state.problem.integer) if is_integer]
