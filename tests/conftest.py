import json
from collections import Counter
from dataclasses import dataclass

import pytest
from browser import chromium, programs
from hypothesis import settings
from plants import OTHERS_FILES
from users_files import write_users_files

from solvarme.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every test in a browser is slow."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_terminal_summary(terminalreporter):
    """One line on what was skipped, and why."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    said = "; ".join(f"{count} {reason}" for reason, count in reasons.items())
    terminalreporter.write_line(f"Skipped: {said or 'nothing'}.")


@pytest.fixture(scope="session")
def shared():
    """The folder of real weather, demand and GenOpt files, which is not part of the project."""
    if not (OTHERS_FILES / "data").is_dir():
        pytest.skip("on third-party weather, demand and GenOpt files, which a clone does not have")
    return OTHERS_FILES


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium. `browser.check(folder)` checks the report in a result folder."""
    if not programs():
        pytest.skip("on reports in a browser, for want of Chromium (apt install chromium-driver)")
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="session")
def users_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    write_users_files(folder)
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty working directory."""
    monkeypatch.chdir(tmp_path)

    def run(*args):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
