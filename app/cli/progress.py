"""A study's progress, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from solvarme.cli import terminal


@contextmanager
def showing_progress() -> Iterator[Callable[[int, int], None]]:
    """Yield a function that shows the evaluations done and planned.

    It draws a bar on a terminal. In a log, it writes a line for each quarter of the work.
    """
    columns = (BarColumn(), MofNCompleteColumn(), "designs", TimeRemainingColumn())
    bar = Progress(*columns, console=terminal.err, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=None)
    quarters_shown = 0

    def show(done: int, planned: int) -> None:
        nonlocal quarters_shown
        if planned == 1:
            return
        if terminal.err.is_terminal:
            bar.update(task, completed=done, total=planned)
            bar.start()
        elif 4 * done // planned > quarters_shown:
            quarters_shown = 4 * done // planned
            terminal.note(f"{done / planned:.0%} of up to {planned:,} designs")

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
