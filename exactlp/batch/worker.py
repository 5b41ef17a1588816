"""A worker process: pickled jobs come in on standard input, and answers go out on its output.

It ends as soon as its input does, even in the middle of a job, so it cannot outlive its parent.
"""

from __future__ import annotations

import gc
import os
import pickle
import queue
import sys
import threading

from exactlp.batch.entries import FAILED, Entry
from exactlp.batch.work import JobAnswer, work


def serve() -> None:
    gc.set_threshold(200_000, 20, 100)  # models are large and hold no cycles
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library that prints must not mix in
    jobs: queue.SimpleQueue[tuple[str, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    while True:
        pickle.dump(_answer(*jobs.get()), answers)
        answers.flush()


def _listen(jobs: queue.SimpleQueue[tuple[str, bytes]]) -> None:
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(name: str, pickled: bytes) -> JobAnswer:
    try:
        job = pickle.loads(pickled)
    except Exception as error:  # such as a pricing rule whose class this process cannot import
        return JobAnswer(Entry(name, FAILED, message=f"the worker cannot load the job: {error}"))
    return work(job)


if __name__ == "__main__":
    try:
        serve()
    finally:
        os._exit(1)  # a normal exit would wait for the listener's lock on standard input
