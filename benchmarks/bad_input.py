"""Bad files under a 2 GiB memory cap.

    python -m benchmarks bad_input

Each must be refused within 10 s of CPU time, with exit code 2 and no traceback.
"""

from __future__ import annotations

import gzip
import random
import resource
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import EXACTLP, print_row, print_table, run_process

MODEL = Path(__file__).parent.parent / "examples" / "workshop.lp"
LP = "Minimize\n x\nSubject To\n x >= {}\nEnd\n"
MPS = "NAME\nROWS\n N cost\nCOLUMNS\n x cost {}\nENDATA\n"


def expanding(start: bytes, filling: bytes) -> bytes:
    """A gzip file of 4 GiB. It repeats one compressed member, so it is quick to make."""
    return gzip.compress(start) + gzip.compress(filling * (2**24 // len(filling))) * 2**8


def cases() -> Iterator[tuple[str, list[str | Path], bytes]]:
    """Yield a title, the command without its last path, and that file's bytes."""
    solve: list[str | Path] = ["solve"]
    for number in ("1e99999999999", "1/0", "nan"):
        yield f"{number} in LP", solve, LP.format(number).encode()
        yield f"{number} in MPS", solve, MPS.format(number).encode()
    for role, command in (
        ("model", solve),
        ("certificate", ["check", MODEL]),
        ("solution", ["audit", MODEL]),
    ):
        yield f"empty {role}", command, b""
        yield f"random bytes as {role}", command, random.Random(0).randbytes(10**6)
        yield f"cut gzip as {role}", command, gzip.compress(MODEL.read_bytes())[:-20]
        yield f"one 4 GiB line as {role}", command, expanding(b"", b"x")
    yield "4 GiB of short lines", solve, expanding(b"NAME\nROWS\n", b" L row1\n")
    yield "4 GiB of empty lines", solve, expanding(b"", b"\n")
    yield "4 GiB of lines with an emoji", solve, expanding(b"min\n", "\\ 🙂 a remark\n".encode())
    for role, command in (("certificate", ["check", MODEL]), ("solution", ["audit", MODEL])):
        yield f"JSON 200,000 deep as {role}", command, b'{"a":' * 200_000 + b"1" + b"}" * 200_000
    yield "VIPR with 10^14 variables", ["check"], b"VER 1.0\nVAR 100000000000000\nx\n"
    yield ".ine with 10^14 columns", solve, b"begin\n1 100000000000000 integer\n1\nend\n"


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))  # the commands inherit it
    print_table(["file", "exit code", "CPU s", "peak MB", "message"])
    failures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file"
        for title, command, data in cases():
            path.write_bytes(data)
            run = run_process([*EXACTLP, *command, path], timeout=60)
            message = run.errors.partition("\n")[0].rpartition(f"{folder}/")[2]
            print_row([title, run.code, run.cpu_seconds, run.megabytes, message])
            if run.code != 2 or run.cpu_seconds > 10 or "Traceback" in run.errors:
                failures.append(title)
    if failures:
        raise SystemExit(f"not refused in time: {', '.join(failures)}")


if __name__ == "__main__":
    main()
