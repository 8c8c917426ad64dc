"""The child processes of `alarmreg serve`: restarted if they die, and never left behind."""

import gc
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

logger = logging.getLogger(__name__)

CHILD_MARK = "ALARMREG_CHILD"
RESTART_DELAY_S = 1


@contextmanager
def supervised(commands: Sequence[Sequence[str]]) -> Iterator[None]:
    """Keep these `alarmreg` commands running."""
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_running, args=(command, stopping), daemon=True) for command in commands]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join()


def _keep_running(command: Sequence[str], stopping: threading.Event) -> None:
    while not stopping.is_set():
        with _start(command) as child:  # leaving the block closes its input, which ends it
            while child.poll() is None and not stopping.wait(0.5):
                pass
        if not stopping.wait(RESTART_DELAY_S):
            logger.error("`alarmreg %s` stopped with status %s; starting it again", " ".join(command), child.returncode)


def _start(command: Sequence[str]) -> "subprocess.Popen[bytes]":
    # A group of its own, so that Ctrl-C reaches only the parent, which then stops the children in good order.
    return subprocess.Popen(
        [sys.executable, "-m", "alarmreg", *command],
        stdin=subprocess.PIPE,
        env={**os.environ, CHILD_MARK: "1", "C_FORCE_ROOT": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def collect_seldom() -> None:
    """For a process that has loaded its libraries and will now build thousands of rows at a time."""
    gc.freeze()
    gc.set_threshold(100_000)


def exit_with_parent() -> None:
    """In a child: end when the parent does, however it does. Work in hand rolls back and is taken up again."""

    def watch(pipe: int) -> None:
        os.read(pipe, 1)
        os._exit(0)

    if os.environ.get(CHILD_MARK):
        # Moved off standard input, where on Windows a pending read stalls any library that loads meanwhile.
        pipe = os.dup(sys.stdin.fileno())
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
        threading.Thread(target=watch, args=(pipe,), daemon=True).start()
