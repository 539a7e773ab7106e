"""The tutorial's commands run, and print what it shows."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

WRITER = runpy.run_path(str(Path(__file__).parents[1] / "docs/write_tutorial.py"))
CONVERGED = r"The search converged.*?better\.(\s+In\s+the\s+others.*?design\.)?"
PROGRESS = r"^(\d+% of up to|\S+:) [\d,]+ designs$"
NUMBER = r"-?\d[\d,]*(?:\.\d+)?"
# Another processor rounds otherwise, so a search may end a round later, on a design nearby.
SEARCHED_SHARE = 0.03


def outputs(page):
    """The text of each command's example, without the progress of a search."""
    examples = re.findall(r"(?sm)^```console\n(.*?)^```", page)
    return [re.sub(f"{CONVERGED}|{PROGRESS}", "", text, flags=re.S | re.M) for text in examples]


def words(text):
    return re.findall(r"[^\W\d]+", re.sub(CONVERGED, "", text, flags=re.S))


def other_numbers(printed, shown):
    """The pairs of numbers that differ by more than their last digit, or than a search may."""
    share = SEARCHED_SHARE if shown.startswith("$ solvarme run") else 0
    pairs = zip(re.findall(NUMBER, printed), re.findall(NUMBER, shown), strict=True)
    differing = []
    for new, old in pairs:
        last_digit = 10.0 ** -len(old.partition(".")[2]) if "." in old or "," in old else 0
        new_value, old_value = (float(text.replace(",", "")) for text in (new, old))
        if abs(new_value - old_value) > 1.001 * last_digit + share * abs(old_value):
            differing.append((new, old))
    return differing


def test_a_changed_figure_is_noticed():
    assert other_numbers("$ x\n14.5 and 4,056 in 2025", "$ x\n14.4 and 4,055 in 2025") == []
    assert len(other_numbers("$ x\n14.6 and 4,057 in 2026", "$ x\n14.4 and 4,055 in 2025")) == 3
    assert other_numbers("$ solvarme run\n22.6", "$ solvarme run\n21.6") == [("22.6", "21.6")]


@pytest.mark.slow
def test_the_tutorial_shows_what_its_commands_print(tmp_path, cli):
    shown = WRITER["PAGE"].read_text("utf-8")
    printed = WRITER["page"](tmp_path)
    assert words(printed) == words(shown), "run `make docs`"
    for new, old in zip(outputs(printed), outputs(shown), strict=True):
        assert other_numbers(new, old) == [], "run `make docs`"
    for line in re.findall(r"^solvarme (.*)", shown, re.M):
        assert cli(*shlex.split(line)).status == 0
    assert "exists already" in cli("example").err
