"""A short, seeded part of `make fuzz`."""

import os
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from fuzz import targets


@pytest.mark.slow
@pytest.mark.parametrize("target", dict.fromkeys(targets.TARGETS))
def test_the_samples_are_sound_before_they_are_damaged(target, tmp_path, monkeypatch):
    for name in ("damaged_file", "damaged_text"):
        monkeypatch.setattr(targets, name, lambda random, sample: sample)
    for seed in range(12):
        target(Random(seed), tmp_path)


@pytest.mark.slow
def test_damaged_input_gives_a_result_or_an_input_error(tmp_path):
    command = [sys.executable, "-m", "fuzz", "--first", "0", "--cases", "200"]
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parent)}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
