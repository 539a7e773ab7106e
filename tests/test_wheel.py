import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from import_rule import MAY_IMPORT

ROOT = Path(__file__).parents[1]
LAYERS = {"app": ""} | {layer: layer for layer in MAY_IMPORT}


@pytest.mark.slow
def test_every_module_and_data_file_reaches_the_wheel(tmp_path):
    source = tmp_path / "source"
    expected = set()
    for layer, package in LAYERS.items():
        shutil.copytree(ROOT / layer, source / layer, ignore=shutil.ignore_patterns("__pycache__"))
        files = (path for path in (source / layer).rglob("*") if path.is_file())
        expected |= {Path("solvarme", package, path.relative_to(source / layer)) for path in files}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {Path(name) for name in wheel.namelist() if ".dist-info/" not in name} == expected
