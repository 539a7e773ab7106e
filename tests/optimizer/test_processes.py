"""Ending a simulator's processes."""

import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest

from solvarme.optimizer.external import processes


def test_windows_asks_with_ctrl_break_before_it_kills(monkeypatch):
    program = Mock(**{"children.return_value": [], "status.return_value": psutil.STATUS_ZOMBIE})
    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("signal.CTRL_BREAK_EVENT", 1, raising=False)
    monkeypatch.setattr("psutil.Process", lambda pid: program)
    processes._end_family(123)
    assert [call[0] for call in program.method_calls] == [
        "children",
        "send_signal",
        "status",
        "kill",
    ]
    program.send_signal.assert_called_once_with(1)


@pytest.mark.skipif(sys.platform != "linux", reason="on the clock of Linux")
def test_a_leftover_is_known_after_the_clock_was_set(tmp_path, monkeypatch):
    line = [sys.executable, "-c", "import time; time.sleep(20)"]
    with subprocess.Popen(line, start_new_session=True) as program:
        (tmp_path / processes.MARKER).write_text(processes._identity(program.pid))
        booted_s, start = psutil.boot_time(), psutil.Process.create_time
        monkeypatch.setattr("psutil.boot_time", lambda: booted_s + 3600)
        monkeypatch.setattr("psutil.Process.create_time", lambda it: start(it) + 3600)
        processes.end_leftover(tmp_path)
        assert program.wait(5) < 0
