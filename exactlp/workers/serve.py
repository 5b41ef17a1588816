"""A worker process: pickled calls come in on standard input, and answers go out on its output.

It ends as soon as its input does, even in the middle of a call, so it cannot outlive its parent.
"""

from __future__ import annotations

import gc
import os
import pickle
import queue
import sys
import threading
from typing import Any

# The call; the keys of the shared values to keep, the call's own last; and that one if it is new.
Message = tuple[bytes, list[str], bytes | None]


def serve() -> None:
    gc.set_threshold(200_000, 20, 100)  # models are large and hold no cycles
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library that prints must not mix in
    messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(messages,), daemon=True).start()
    shared: dict[str, Any] = {}
    while True:
        pickle.dump(_answer(shared, *messages.get()), answers)
        answers.flush()


def _listen(messages: queue.SimpleQueue[Message]) -> None:
    try:
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(shared: dict[str, Any], call: bytes, keys: list[str], new: bytes | None) -> bytes | str:
    """Return the pickled result, or in words what went wrong."""
    for key in shared.keys() - keys:
        del shared[key]
    try:
        if new is not None:
            shared[keys[-1]] = pickle.loads(new)
        function, argument = pickle.loads(call)
    except Exception as error:  # such as a pricing rule whose class this process cannot import
        return f"the worker cannot load the job: {error}"
    try:
        return pickle.dumps(function(*[shared[key] for key in keys[-1:]], argument))
    except Exception as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    try:
        serve()
    finally:
        os._exit(1)  # a normal exit would wait for the listener's lock on standard input
