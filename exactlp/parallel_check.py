"""Share the check of a long proof among processes of this machine (`checker/stretches.py`).

This process cuts the stretches and makes their outlines, so no worker says what it has checked.
The workers do run the checker, and their verdicts count. That is why a cluster's are never used.
"""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import wait
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactlp.checker.integer import SHARED_CHECK
from exactlp.checker.state import ProofState
from exactlp.checker.stretches import check_stretch, follow, outline
from exactlp.errors import InputError, InvalidCertificate
from exactlp.formats.limits import ReadLimits
from exactlp.formats.stored_steps import StoredSteps, line_parser, lines_of, nesting
from exactlp.pacing import checkpoint
from exactlp.problem import Problem
from exactlp.proof import Proof
from exactlp.workers.crew import LocalCrew
from exactlp.workers.pool import Call, CallFailed, Shared, WorkerLost

_LEAST_BYTES = 1 << 20  # a shorter proof is checked before a process has started
_MOST_BYTES = 1 << 23  # of a stretch, and of an outline
_STRETCHES_PER_PROCESS = 6


class _Stretch(NamedTuple):
    before: list[str | None]  # the outline
    text: bytes
    first: int
    is_last: bool


@contextlib.contextmanager
def checking_crew(jobs: int) -> Iterator[LocalCrew]:
    """Let this many processes check each long proof inside. They may do other work before."""
    with contextlib.closing(LocalCrew(jobs)) as crew:
        token = SHARED_CHECK.set(partial(_check, crew))
        try:
            yield crew
        finally:
            SHARED_CHECK.reset(token)


def _check(crew: LocalCrew, problem: Problem, proof: Proof, bound: mpq | None) -> bool:
    """Say whether the proof was checked. If not, one process must do it."""
    steps = proof.steps
    if not isinstance(steps, StoredSteps) or steps.size < _LEAST_BYTES:
        return False
    claim = Shared((problem, replace(proof, steps=()), bound, steps.limits))
    size = min(_MOST_BYTES, steps.size // (_STRETCHES_PER_PROCESS * crew.size()))
    futures: deque[Any] = deque()
    try:
        for stretch in _stretches(steps, size):
            if sum([len(line or "") for line in stretch.before]) > min(_MOST_BYTES, steps.size / 3):
                return False  # its steps are mostly in one case, so each process would do them all
            futures.append(crew.submit(Call(_verdict, stretch), claim))
            while len(futures) > 2 * crew.size() * (not stretch.is_last):
                while not wait([futures[0]], timeout=0.05).done:
                    checkpoint()
                # In order, since only the first fault is sure to be a fault of the proof.
                if (fault := crew.result(futures.popleft())) is not None:
                    raise fault
    except (CallFailed, WorkerLost):
        return False
    finally:
        if futures:
            crew.close()
    return True


def _stretches(steps: StoredSteps, size: int) -> Iterator[_Stretch]:
    before: list[str | None] = []
    blocks, first = [], 1
    for block in steps.blocks():
        blocks.append(block)
        if sum(map(len, blocks)) >= size:
            text, blocks = b"".join(blocks), []
            yield _Stretch(before, text, first, is_last=False)
            checkpoint()
            before = outline(chain(before, lines_of(text)), nesting)
            first += text.count(b"\n")
    yield _Stretch(before, b"".join(blocks), first, is_last=True)


def _verdict(
    claim: tuple[Problem, Proof, mpq | None, ReadLimits], stretch: _Stretch
) -> Exception | None:
    problem, names, bound, limits = claim
    before, text, first, is_last = stretch
    parse = line_parser(limits)
    steps = (
        (parse(number, line), nesting(line)) for number, line in enumerate(lines_of(text), first)
    )
    try:
        state = ProofState(problem, names, bound)
        follow(state, (None if line is None else parse(0, line) for line in before))
        check_stretch(state, steps, first, is_last=is_last)
    except (InvalidCertificate, InputError) as fault:
        return fault
    return None
