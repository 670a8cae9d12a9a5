"""Tells an error that is the class's answer from one that says nothing about the class."""

from __future__ import annotations

import os
import shlex
import sys
import traceback

AGENT_FOLDER = os.path.dirname(__file__) + os.sep


class HarnessError(Exception):
    """The harness is at fault, so the run says nothing about the class."""


BREAKS_HARNESS = (HarnessError, ImportError, NameError, MemoryError)


def explain(error: BaseException) -> str:
    if isinstance(error, HarnessError):
        return str(error)
    try:
        return f"{type(error).__name__}: {error}"
    except Exception:  # The exception's own __str__() is broken.
        return type(error).__name__


def install_command(module: str, shared: str) -> str:
    listed = os.path.abspath("requirements.txt")
    what = f"-r {shlex.quote(listed)}" if os.path.exists(listed) else f"PACKAGE-WITH-{module}"
    is_conda = os.path.isdir(os.path.join(sys.prefix, "conda-meta"))
    if sys.prefix != sys.base_prefix or is_conda:
        return f"{shlex.quote(sys.executable)} -m pip install {what}"
    shared = shlex.quote(shared)
    return f"python3 -m venv --system-site-packages {shared} && {shared}/bin/pip install {what}"


def describe_failure(error: BaseException, harness: str, shared: str) -> str:
    """The text of a `fail`, with the cure or the line of the harness. It prints the stack."""
    if isinstance(error, ModuleNotFoundError):
        return f"{explain(error)}; install it with: {install_command(str(error.name), shared)}"
    if isinstance(error, HarnessError):
        return explain(error)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(AGENT_FOLDER)]
    print("".join(traceback.format_list(theirs)), end="")
    places = [f"{harness}:{frame.lineno}: " for frame in theirs if frame.filename == harness]
    return "".join(places[-1:]) + explain(error)
