"""A store for results that are slow to make."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")


class Memo(Generic[Result]):
    """Keeps up to `limit` results by key, and drops the one that has been unused for longest.

    Threads may share it, and it can be pickled. `functools.lru_cache` would not do, because it
    belongs to a function and not to an object, and cannot travel to a cluster's workers.
    """

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._results: OrderedDict[Hashable, Result] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], Result]) -> Result:
        """Return the result that is kept under `key`, or else call `make` and keep its result."""
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        result = make()  # Without the lock, so that other threads need not wait for it.
        with self._lock:
            self._results[key] = result
            if len(self._results) > self._limit:
                self._results.popitem(last=False)
        return result

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {"_limit": self._limit, "_results": self._results.copy()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())
