"""Remembers a Ctrl-C, in case a library swallows it with a bare `except`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

ENDING_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]


@contextmanager
def noting_interrupts(noted: list[BaseException]) -> Iterator[None]:
    """Add to the list whatever a signal's handler raises during the block."""
    # Handlers run in the main thread only.
    in_main = threading.current_thread() is threading.main_thread()
    installed: dict[int, Any] = {
        number: signal.getsignal(number) for number in ENDING_SIGNALS if in_main
    }
    handlers = {number: handler for number, handler in installed.items() if callable(handler)}

    def noting(number: int, frame: Any) -> None:
        try:
            handlers[number](number, frame)
        except BaseException as error:
            noted.append(error)
            raise

    try:
        for number in handlers:
            signal.signal(number, noting)
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
