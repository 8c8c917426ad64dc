"""The child processes of `alarmreg serve`: restarted if they die, and never left behind."""

import gc
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import TypeAlias

logger = logging.getLogger(__name__)

CHILD_VARIABLE = "ALARMREG_CHILD"
RESTART_DELAY_S = 1
GRACE_S = 10

Child: TypeAlias = "subprocess.Popen[bytes]"


@contextmanager
def supervised(commands: Sequence[Sequence[str]]) -> Iterator[None]:
    """Keep these `alarmreg` commands running."""
    with ExitStack() as running:
        for command in commands:
            running.enter_context(restarting(command))
        yield


@contextmanager
def restarting(command: Sequence[str], child: "Child | None" = None, *, is_graceful: bool = False) -> Iterator[None]:
    """Keep one command running, which `child` may be doing already. A graceful one may finish its work at the end."""
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_running, args=(command, child, stopping, is_graceful), daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _keep_running(command: Sequence[str], child: "Child | None", stopping: threading.Event, is_graceful: bool) -> None:
    while True:
        try:
            status = _watch(child or start_child(command), stopping, is_graceful)
            cause = f"stopped with status {status}"
        except OSError as error:  # such as for want of memory, which passes
            cause = f"could not be started: {error}"
        if stopping.wait(RESTART_DELAY_S):
            return
        logger.error("`alarmreg %s` %s; starting it again", " ".join(command), cause)
        child = None


def _watch(child: Child, stopping: threading.Event, is_graceful: bool) -> int:
    """Wait for the child to end or for the order to stop it, and give its exit status."""
    with child:  # leaving the block closes its input, which ends it
        while child.poll() is None and not stopping.wait(0.5):
            pass
        if is_graceful:
            child.terminate()
            with suppress(subprocess.TimeoutExpired):
                child.wait(GRACE_S)
    return child.returncode


def start_child(command: Sequence[str], variables: Mapping[str, str] | None = None) -> Child:
    # A group of its own, so that Ctrl-C reaches only the parent, which then stops the children in good order.
    return subprocess.Popen(
        [sys.executable, "-m", "alarmreg", *command],
        stdin=subprocess.PIPE,
        env={**os.environ, **(variables or {}), CHILD_VARIABLE: "1", "C_FORCE_ROOT": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def tune_gc() -> None:
    """Collect garbage less often, in a process that has loaded its libraries and will build thousands of rows."""
    gc.freeze()
    gc.set_threshold(100_000)


def exit_with_parent() -> None:
    """In a child: end when the parent does, however it does. Work in hand rolls back and is taken up again."""

    def watch(pipe: int) -> None:
        os.read(pipe, 1)
        os._exit(0)

    if os.environ.get(CHILD_VARIABLE):
        # Moved off standard input, where on Windows a pending read stalls any library that loads meanwhile.
        pipe = os.dup(sys.stdin.fileno())
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
        threading.Thread(target=watch, args=(pipe,), daemon=True).start()
