"""Ends a study at Ctrl-C or a kill, so that it can be resumed."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from solvarme.cli import terminal
from solvarme.optimizer.interrupts import ENDING_SIGNALS


@contextmanager
def resumable() -> Iterator[None]:
    """End the command at Ctrl-C with advice on resuming.

    A polite kill or a closed terminal acts as Ctrl-C does, so that no simulator is left running.
    """
    handled_signals = []
    if threading.current_thread() is threading.main_thread():
        handled_signals = [
            number for number in ENDING_SIGNALS if signal.getsignal(number) == signal.SIG_DFL
        ]
    for number in handled_signals:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        terminal.note("Stopped. The same command with --resume continues the run.")
        raise typer.Exit(1) from None
    finally:
        for number in handled_signals:
            signal.signal(number, signal.SIG_DFL)
