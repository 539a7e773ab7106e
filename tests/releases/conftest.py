import lzma
import os
import shutil
import sys
from pathlib import Path

import pytest

RELEASES = sorted(path for path in Path(__file__).parent.glob("v*") if path.is_dir())


def pytest_generate_tests(metafunc):
    """Run a test for each release, or for those that its `releases` mark names."""
    if "release" in metafunc.fixturenames:
        mark = metafunc.definition.get_closest_marker("releases")
        first, last = (mark.kwargs.get(end) if mark else None for end in ("since", "until"))
        names = [path.name for path in RELEASES]
        chosen = RELEASES[names.index(first or names[0]) : names.index(last or names[-1]) + 1]
        metafunc.parametrize("release", chosen, indirect=True, ids=lambda path: path.name)


@pytest.fixture
def release(request, tmp_path, monkeypatch):
    """A release's folder. Its inputs and stored results are copied to the working directory."""
    for part in ("inputs", "stored"):
        shutil.copytree(request.param / part, tmp_path, dirs_exist_ok=True)
    for packed in tmp_path.rglob("*.xz"):
        packed.with_suffix("").write_bytes(lzma.decompress(packed.read_bytes()))
        packed.unlink()
    monkeypatch.chdir(tmp_path)
    # The sample simulator's command is `python`.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    return request.param
