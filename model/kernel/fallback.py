"""Reports what the model does without, if a private part of numba is not as it was tested."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numba

# What the user loses with each feature. The text ends the warning.
TUNING = "is compiled without its tuning, and runs more slowly"
DISK_CACHE = "cannot use its disk cache, and is compiled at each start"
NOTE = "cannot tell when it is being compiled"

_reported: dict[str, Exception] = {}
_log = logging.getLogger(__name__)


def report(loss: str, error: Exception) -> None:
    """Warn of one of the losses above, in one line and once for each process."""
    if _reported.setdefault(loss, error) is error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        _log.warning(
            "numba %s does not work as solvarme expects (%s). The model %s.",
            numba.__version__,
            cause,
            loss,
        )


@contextmanager
def on_error(loss: str) -> Iterator[None]:
    """Leave the `with` block at any error, report this loss, and carry on after the block."""
    try:
        yield
    except Exception as error:  # There is no telling how a changed numba fails.
        report(loss, error)
