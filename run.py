#!/usr/bin/env python3
"""Set up .venv in this checkout if need be, and run a command in it.

usage: python3 run.py [--with-r] COMMAND [ARGUMENT...]

    python3 run.py pyspecies estimate tartuffe
    python3 run.py python -m validation
    python3 run.py pytest

--with-r also installs the rpy2 that suits the R on this machine.
"""

from __future__ import annotations

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")


def step(stamp: str, state: str, message: str, command: list[str]) -> None:
    """Run a set-up command, unless it has succeeded already in this state."""
    done, digest = VENV / f".{stamp}-done", hashlib.sha256(state.encode()).hexdigest()
    if done.exists() and done.read_text() == digest:
        return
    print(message, file=sys.stderr, flush=True)
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode:
        sys.exit(f"{result.stdout}\nrun.py: that step failed, for the reason above.")
    done.write_text(digest)


def set_up(with_r: bool) -> None:
    """Make the environment, and install the project in it."""
    pip = [str(BIN / "python"), "-m", "pip", "install"]
    if not (BIN / "pip").exists() and not (BIN / "pip.exe").exists():
        (VENV / ".venv-done").unlink(missing_ok=True)
        step("venv", "", "Creating .venv ...", [sys.executable, "-m", "venv", str(VENV)])
    state = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text(encoding='utf-8')}"
    step("project", state, "Installing pyspecies in .venv ...", [*pip, "-e", f"{ROOT}[dev]"])
    if with_r:
        installation = runpy.run_path(str(ROOT / "r_bridge" / "installation.py"))
        if problem := installation["missing_r"]():
            sys.exit(f"run.py: {problem}")
        version = installation["r_version"]()
        rpy2 = installation["rpy2_requirement"](version)
        # A cached build may be linked to another R.
        step("rpy2", str(version), f"Installing {rpy2} ...", [*pip, "--no-cache-dir", rpy2])


def main(arguments: list[str]) -> int:
    """Set up, and run the command."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before pip can check
        sys.exit(f"run.py: pyspecies needs Python 3.11 or later, not {sys.version.split()[0]}.")
    with_r = arguments[:1] == ["--with-r"]
    command = arguments[with_r:]
    if not command or command[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if command else 2
    set_up(with_r)
    os.environ["PATH"] = os.pathsep.join([str(BIN), os.environ.get("PATH", "")])
    if (program := shutil.which(command[0])) is None:
        sys.exit(f"run.py: there is no command {command[0]!r}. Try: pyspecies --help")
    if os.name == "posix":
        os.execv(program, [program, *command[1:]])
    return subprocess.call([program, *command[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
