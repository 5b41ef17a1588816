"""Write and read a JSON certificate without holding a long proof in memory.

We write one step a line. A JSON string cannot span lines, so a reader can set such lines aside,
and parse the rest with one random word in their place. Any other layout is read whole.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, TextIO

from exactlp.certificate import Certificate
from exactlp.errors import FormatError
from exactlp.formats.certificate_json import (
    certificate_fields,
    json_pieces,
    parse_certificate,
    write_json,
)
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.source import Source, Stream
from exactlp.formats.stored_steps import StoredSteps, step_line, text_of
from exactlp.pacing import paced
from exactlp.proof import Proof

_HELD_BYTES = 1 << 21  # a shorter list of steps is parsed at once
_OPENING = re.compile(r'[ \t]*"steps"[ \t]*:[ \t]*\[[ \t]*')
_PLAIN = re.compile(r'[ \t]*"([ !#-\[\]-~]*+)"[ \t]*(,?)[ \t]*')
_ESCAPED = re.compile(r'[ \t]*("(?:[^"\\]++|\\.)*+")[ \t]*(,?)[ \t]*')
_BETWEEN = '",\n   "'  # two steps, as `write_json` lays them out


def write_certificate_json(certificate: Certificate, file: TextIO) -> None:
    proof = getattr(certificate.outcome, "proof", None)
    if not isinstance(proof, Proof) or not proof.steps:
        write_json(certificate_fields(certificate), file)
        return
    outcome: Any = certificate.outcome
    bare = replace(certificate, outcome=replace(outcome, proof=replace(proof, steps=())))
    data, word = certificate_fields(bare), _random_word()
    data["version"], data["proof"]["steps"] = max(data["version"], proof.version), [word]
    for piece in paced(json_pieces(data)):
        before, is_found, after = piece.partition(word)
        file.write(before)
        for k, text in enumerate(paced(_texts(proof)) if is_found else ()):
            file.write(_BETWEEN * (k > 0) + text.decode()[:-1].replace("\n", _BETWEEN))
        file.write(after)


def read_certificate_json(stream: Stream, limits: ReadLimits = DEFAULT_LIMITS) -> Certificate:
    """A long proof's steps are parsed later, so a misshapen one shows when it is checked."""
    aside: dict[str, StoredSteps] = {}
    kept, size = list[str](), 0
    lines = _without_long_steps(stream.lines(), aside, limits)
    for line in lines:
        size += len(line) + 1
        if size > limits.size + 1:  # the last line may have no end
            number = len(kept) + 1 + sum(map(len, aside.values())) - len(aside)
            raise FormatError(stream.name, number, limits.refusal("size"))
        kept.append(line)
    text = "\n".join([*kept, ""])
    del kept
    return parse_certificate(Source(stream.name, text), limits, partial(_put_back, aside))


def _put_back(aside: dict[str, StoredSteps], data: Any) -> Any:
    for proof in data.values() if aside and isinstance(data, dict) else ():
        listed = proof.get("steps") if isinstance(proof, dict) else None
        if isinstance(listed, list) and set(map(type, listed)) == {str} and listed[0] in aside:
            steps, more = aside[listed[0]], text_of(json.dumps(text)[1:-1] for text in listed[1:])
            proof["steps"] = (
                StoredSteps(chain(steps.blocks(), [more]), steps.limits) if more else steps
            )
    return data


def _texts(proof: Proof) -> Iterator[bytes]:
    if isinstance(proof.steps, StoredSteps):
        return proof.steps.blocks()
    lines = map(step_line, paced(proof.steps))
    return iter(lambda: text_of(islice(lines, 256)), b"")


def _without_long_steps(
    lines: Iterator[str], aside: dict[str, StoredSteps], limits: ReadLimits
) -> Iterator[str]:
    for line in lines:
        yield line
        if not _OPENING.fullmatch(line):
            continue
        ahead, size = [], 0
        for line in lines:
            ahead.append(line)
            size += len(line)
            if size > _HELD_BYTES or not line.rstrip().endswith(","):
                break
        if size <= _HELD_BYTES:
            yield from ahead
            continue
        source, rest = chain(ahead, lines), list[str]()
        steps = StoredSteps(_listed(source, rest), limits)
        if steps:
            aside[word := _random_word()] = steps
            yield "\n" * (len(steps) - 1) + f'"{word}"{rest[0]}'  # later lines keep their numbers
        yield from rest[1:]
        yield from ahead[len(steps) + len(rest) - 1 :]


def _listed(lines: Iterator[str], rest: list[str]) -> Iterator[bytes]:
    """Yield the lines that are one string each. `rest` gets the last one's comma, and any other."""
    rest.append(",")
    for line in lines:
        if match := _PLAIN.fullmatch(line):
            text = match[1]
        elif (match := _ESCAPED.fullmatch(line)) and (string := _string(match[1])) is not None:
            text = json.dumps(string)[1:-1]
        else:
            rest.append(line)
            return
        rest[0] = match[2]
        yield f"{text}\n".encode()
        if not match[2]:
            return


def _string(token: str) -> str | None:
    try:
        return str(json.loads(token))
    except ValueError:
        return None


def _random_word() -> str:
    return os.urandom(16).hex()
