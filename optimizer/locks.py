"""A lock between processes. It ends with its process, however that ends."""

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solvarme.base.refusals import patiently

_RETRY_S = 0.02
# Windows may take a moment to free the lock of a process that has ended, or a file that is scanned.
_MOMENT_S = 0.5


class HeldError(Exception):
    """Another process, or another thread, has the lock."""


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network drives have no locks, and must be usable all the same.
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise


def _open_locked(path: Path) -> int | None:
    """Lock a file and return its descriptor, or None if another holds it or has just removed it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Windows refuses to open a file that its last holder is just removing.
        descriptor = patiently(os.open, path, os.O_RDWR | os.O_CREAT, 0o666)
    except FileNotFoundError:
        return None
    with suppress(BlockingIOError, PermissionError, FileNotFoundError):
        _lock(descriptor)
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            return descriptor
    os.close(descriptor)
    return None


@contextmanager
def holding(path: Path, wait_s: float = 0) -> Iterator[None]:
    """Hold a lock file, which exists only during the block, or raise `HeldError` after `wait_s`."""
    deadline = time.monotonic() + max(wait_s, _MOMENT_S)
    while (descriptor := _open_locked(path)) is None:
        if time.monotonic() >= deadline:
            raise HeldError
        time.sleep(_RETRY_S)
    try:
        yield
    finally:
        # Windows removes no open file. Elsewhere it must go before another can lock it.
        if sys.platform == "win32":
            os.close(descriptor)
        with suppress(OSError):
            patiently(path.unlink, patience_s=_MOMENT_S)
        if sys.platform != "win32":
            os.close(descriptor)
