"""Starts a program, waits for it, and ends it with all its children if need be.

A `RunError` fails one run of the program, and the search goes on. A `SetupError` means that no run
can succeed until the user changes something.
"""

import math
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import psutil

from solvarme.base.refusals import patiently
from solvarme.base.writing import writing
from solvarme.optimizer.external.errors import RunError, SetupError

MARKER = ".solvarme-run"
"""The file that marks a folder as a run's, and names the process that was started in it."""
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
_GRACE_SECONDS = 1.0
_WAKE_SECONDS = 0.2


class StoppedError(Exception):
    """The search ended while the program ran. That run has neither failed nor finished."""


def _identity(pid: int) -> str:
    """Return a text that tells a process from any later one that gets its number.

    Linux gives a process's start by today's clock, so it shifts when the clock is set. There it is
    counted from the machine's start, which has an identifier of its own.
    """
    try:
        booted_s = psutil.boot_time()
        started_s = psutil.Process(pid).create_time()
    except psutil.Error:
        return ""
    try:
        start = f"{_BOOT_ID.read_text('ascii').strip()}+{started_s - booted_s:.2f}"
    except OSError:
        start = str(started_s)
    return f"{pid} {start} {socket.gethostname()}"


def end_leftover(folder: Path) -> None:
    """End the program that a killed search left running in this folder, if there is one."""
    with suppress(OSError, ValueError, IndexError, psutil.Error):
        noted = (folder / MARKER).read_text("utf-8")
        pid = int(noted.split()[0])
        # Releases 0.1 and 0.2 noted the start by the clock on every system.
        by_clock = f"{pid} {psutil.Process(pid).create_time()} {socket.gethostname()}"
        if noted in (_identity(pid), by_clock):
            _end_family(pid)


def _wait(process: "subprocess.Popen[bytes]", seconds: float | None) -> int:
    """Wait for the exit status. On Windows each wait is short, as Ctrl-C is seen only after it."""
    if sys.platform != "win32":
        return process.wait(seconds)
    deadline = time.monotonic() + (seconds or math.inf)
    while (seconds_left := deadline - time.monotonic()) > _WAKE_SECONDS:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(_WAKE_SECONDS)
    return process.wait(max(seconds_left, 0))


def _end(process: "subprocess.Popen[bytes]") -> None:
    _end_family(process.pid)
    process.wait()


def _ask_to_end(family: list[Any]) -> None:
    """Ask processes to end. The first is the one that was started, and leads the others' group."""
    if sys.platform == "win32":
        # `terminate` would kill at once. Ctrl-Break reaches the whole group, if it has our console.
        for leader in family[:1]:
            with suppress(psutil.Error, OSError, SystemError):
                leader.send_signal(signal.CTRL_BREAK_EVENT)
    else:
        for member in family:
            with suppress(psutil.Error):
                member.terminate()


def _end_family(pid: int) -> None:
    """End a process and its descendants. They are asked first, so a licence can be handed back."""
    family = []
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        family = [parent, *parent.children(recursive=True)]
    _ask_to_end(family)
    deadline = time.monotonic() + _GRACE_SECONDS
    while time.monotonic() < deadline and any(map(_is_alive, family)):
        time.sleep(0.02)
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)  # The group holds orphans too.
    for member in family:
        with suppress(psutil.Error):
            member.kill()


def _is_alive(member: Any) -> bool:
    try:
        return bool(member.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _cannot_start(command: str | list[str], error: OSError) -> SetupError:
    program = command if isinstance(command, str) else command[0]
    if isinstance(error, PermissionError):
        advice = "make it executable, or put its interpreter first"
    elif sys.platform != "win32" and program.lower().endswith(("cmd", ".exe", ".bat")):
        advice = "it is a Windows program, so run the project on Windows, or change the command"
    elif Path(program).is_file():
        advice = "check its first line (#!) and its line ends, or put its interpreter first"
    else:
        advice = "install it, or give its full path"
    return SetupError(f"cannot start {program} ({error.strerror}); {advice}")


class Processes:
    """The programs that are running for one search. A pickled copy starts with none."""

    def __init__(self) -> None:
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def __reduce__(self) -> tuple[type["Processes"], tuple[()]]:
        return Processes, ()

    def run(
        self, command: str | list[str], folder: Path, console: IO[bytes], time_limit_s: float | None
    ) -> None:
        """Run a program to its end. Raises `RunError` if it fails, or exceeds the time limit.

        The program starts in `folder`, and all that it prints goes into the open file `console`.
        """
        with self._lock:
            if self._stopped:
                raise StoppedError
            try:
                # A session of its own: Ctrl-C must not reach it and pass for a failed run.
                process = subprocess.Popen(
                    command,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    stdout=console,
                    stderr=subprocess.STDOUT,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            except OSError as error:
                raise _cannot_start(command, error) from None
            self._running.add(process)
        try:
            with writing(folder / MARKER):
                patiently((folder / MARKER).write_text, _identity(process.pid), "utf-8")
            status = _wait(process, time_limit_s)
        except subprocess.TimeoutExpired:
            _end(process)
            raise RunError(
                f"it was still running at the time limit of {time_limit_s:g} s"
            ) from None
        except BaseException:
            _end(process)
            raise
        finally:
            with self._lock:
                self._running.discard(process)
        if self._stopped:
            raise StoppedError
        if status:
            how = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
            raise RunError(f"the program {how}")

    def stop(self) -> None:
        """End every program, and start no more."""
        with self._lock:
            self._stopped = True
            enders = [threading.Thread(target=_end, args=[process]) for process in self._running]
        for ender in enders:
            ender.start()
        for ender in enders:
            ender.join()
