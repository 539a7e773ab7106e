"""Waits out a system that refuses a file for a moment.

On Windows a file cannot be renamed, replaced or deleted while another program has it open, and
neither can its folder. Virus scanners, indexers and sync clients open each new file briefly. A
network drive does the same to other systems, so the waiting is not confined to Windows.
"""

import errno
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

PATIENCE_S = 3.0
OPEN_ELSEWHERE = "is open in another program, or is read-only; close it and try again"
"""What is wrong with a file that stays refused. It reads on from the file's name."""

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.01, 0.25
# A folder counts as not empty until the last reader of a deleted file in it has let go.
_REFUSALS = (errno.EBUSY, errno.ENOTEMPTY)

Result = TypeVar("Result")


def patiently(
    action: Callable[..., Result], *arguments: object, patience_s: float | None = None
) -> Result:
    """Call a function on files again while it is refused, and raise the refusal if it lasts."""
    deadline = time.monotonic() + (PATIENCE_S if patience_s is None else patience_s)
    pause_s = _FIRST_PAUSE_S
    while True:
        try:
            return action(*arguments)
        except OSError as error:
            is_refusal = isinstance(error, PermissionError) or error.errno in _REFUSALS
            if not is_refusal or time.monotonic() >= deadline:
                raise
        time.sleep(pause_s)
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)


def replace_file(new: Path, target: Path) -> None:
    """Move a file onto a target. If that stays refused, the error names the target."""
    try:
        patiently(new.replace, target)
    except PermissionError:
        raise PermissionError(errno.EACCES, OPEN_ELSEWHERE, str(target)) from None


def discard(path: Path) -> None:
    """Remove a file or folder of ours that is of no more use, or leave what cannot be removed."""
    with suppress(OSError):
        if not path.is_dir():
            patiently(path.unlink)
            return
        patiently(shutil.rmtree, path)
    shutil.rmtree(path, ignore_errors=True)
