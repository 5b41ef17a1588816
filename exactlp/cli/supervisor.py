"""Under a memory cap (`ulimit -v`), run the command in a child process and explain its death.

Checkpoints stop most work before memory is gone. But one large allocation can still fail inside
GMP, FLINT, HiGHS or OpenBLAS, which then abort or exit with a code of their own. Only another
process can turn that into one line and the code for "undecided".
"""

from __future__ import annotations

import contextlib
import os
import sys

from exactlp.cli.terminal import UNDECIDED, note

_PR_SET_PDEATHSIG, _M_ARENA_MAX = 1, -8  # from Linux's <sys/prctl.h> and glibc's <malloc.h>


def is_memory_capped() -> bool:
    if sys.platform != "linux":  # macOS does not enforce these caps, and Windows has none
        return False
    import resource

    kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


def supervise() -> int:
    """Fork, and return in the child only: a pipe to which it must write its exit code."""
    import signal

    code_in, code_out = os.pipe()
    # Until each process has its handler, either signal would end it.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGUSR1])
    parent, child = os.getpid(), os.fork()
    if not child:
        os.close(code_in)
        _prepare_child(parent)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return code_out
    os.close(code_out)
    # A terminal sends Ctrl-C to both processes, and `kill` to this one. The child must get one.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: os.kill(child, signal.SIGUSR1))
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    code = os.read(code_in, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    ending = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if not code:
        how = f"signal {-ending}" if ending < 0 else f"exit code {ending}"
        note(f"error: out of memory, it seems: under its memory cap, the work ended with {how}")
    os._exit(code[0] if code else UNDECIDED)


def _prepare_child(parent: int) -> None:
    import signal

    signal.signal(signal.SIGUSR1, signal.default_int_handler)
    signal.signal(signal.SIGINT, lambda *_: None)
    with contextlib.suppress(ImportError, AttributeError, OSError):
        import ctypes

        libc = ctypes.CDLL(None)
        libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))  # end with the parent
        libc.mallopt(_M_ARENA_MAX, 1)  # else each thread takes 64 MiB of the cap
    if os.getppid() != parent:
        os._exit(UNDECIDED)
    # Python keeps standard error. The last words of C libraries are replaced by the parent's line.
    if sys.stderr is not None:
        sys.stderr = open(os.dup(2), "w", 1, sys.stderr.encoding)  # noqa: SIM115
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
