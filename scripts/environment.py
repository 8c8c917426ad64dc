"""Builds `.venv` with the standard library alone, for the scripts beside this file."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")


def prepare(*, dev: bool = False) -> None:
    """Install the pinned dependencies, unless that has been done since they last changed."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this is what tells the user of an older one
        sys.exit("alarmreg needs Python 3.11 or later.")
    pins = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    wanted = hashlib.sha256(b"".join([bytes(ROOT), *pins])).hexdigest()
    stamps = [VENV / "installed", VENV / "installed-dev"][: 1 + dev]
    if stamps[-1].exists() and stamps[-1].read_text() == wanted:
        return
    print("Installing into .venv; this takes a minute or two the first time.", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    install = [
        "-m",
        "pip",
        "install",
        "--quiet",
        "--constraint",
        "constraints.txt",
        "--editable",
        ".[dev]" if dev else ".",
    ]
    if subprocess.call([PROGRAMS / "python", *install], cwd=ROOT):
        sys.exit("The installation failed; pip's message is above.")
    for stamp in stamps:
        stamp.write_text(wanted)
