"""numba's disk cache, changed so that it never serves damaged code and never stops a run.

This module builds on private parts of numba. `compiling.py` does without it if they have changed.
"""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from solvarme.model.kernel import fallback

_log = logging.getLogger(__name__)


class _CheckedFiles:
    """numba's cache files with a checksum, since damaged machine code may still load and run.

    numba keeps an index from each key (the arguments' types and the processor) to a file of code.
    It writes the index first, so after a failed write a key can point to another key's old file.
    Each file therefore holds its own key, under the checksum.
    """

    def __init__(self, files: Any, folder: str) -> None:
        self._load, self._save, self._flush = files.load, files.save, files.flush
        self._folder = folder

    def flush(self) -> None:
        with suppress(OSError):
            self._flush()

    def save(self, key: Any, code: Any) -> None:
        content = dumps((key, code))
        self._save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        """Return the code that was saved under this key, or None if it must be compiled."""
        try:
            if (stored := self._load(key)) is None:
                return None
            checksum, content = stored
            if hashlib.sha256(content).digest() != checksum:
                raise ValueError("its checksum differs")
            saved_key, code = pickle.loads(content)
        except Exception:  # A damaged pickle can raise anything.
            _log.info("The compiled model in %s is damaged, and is made again", self._folder)
            self.flush()
            return None
        return code if saved_key == key else None


class _CheckedCache(FunctionCache):  # type: ignore[misc]
    """A cache that compiles again what it cannot read, and carries on after a failed write."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file, self.cache_path)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        with fallback.on_error(fallback.DISK_CACHE):
            return super().load_overload(*arguments, **keywords)

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        try:
            super().save_overload(*arguments, **keywords)
        except Exception as error:  # Saving reads the index, which may still be damaged.
            _log.info("The compiled model cannot be kept in %s (%s)", self.cache_path, error)


def attach(dispatcher: Any) -> None:
    """Make a function that `numba.njit` returned keep its code on disk, under its name."""
    if not hasattr(dispatcher, "_cache"):  # Setting it would succeed, and do nothing.
        raise AttributeError("a compiled function has no attribute '_cache'")
    with suppress(RuntimeError):  # There is nowhere to write: a read-only install and home.
        dispatcher._cache = _CheckedCache(dispatcher.py_func)
