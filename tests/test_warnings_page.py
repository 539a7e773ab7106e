"""Each warning can be looked up in the manual."""

import runpy
from pathlib import Path

from solvarme.base.wording.notice_texts import TEXTS

DOCS = Path(__file__).parents[1] / "docs"
WRITER = runpy.run_path(str(DOCS / "write_warnings.py"))
POINTER = 'The page "Warnings" in the manual'


def test_every_code_has_advice_and_all_advice_has_a_code():
    entries = [entry for topic in WRITER["advice"]().values() for entry in topic.items()]
    assert sorted(code for code, _ in entries) == sorted(TEXTS)
    for code, (meaning, action) in entries:
        assert meaning.endswith("."), code
        assert action.endswith("."), code


def test_the_page_is_up_to_date():
    assert (DOCS / "warnings.md").read_text("utf-8") == WRITER["page"](), "run `make docs`"


def test_a_text_is_shown_as_the_terminal_prints_it():
    template = "{count:,} of `{key}|its rows`; write {{column: NAME}}.` See {key}.|`"
    assert WRITER["shown"](template) == "… of *key*; write {column: NAME}. See *key*."


def test_a_command_that_warns_points_to_the_page_once(cli):
    outcome = cli("simulate", "taars", "--set", "backup.capacity_mw=2")
    assert outcome.err.count(POINTER) == 1
    assert outcome.err.rindex("warning: ") < outcome.err.index(POINTER)
    assert POINTER not in outcome.out


def test_a_command_without_warnings_does_not(cli, tmp_path):
    (tmp_path / "load.csv").write_text("Heat [MW]\n" + "2\n3\n" * 4380)
    outcome = cli("demand", "load.csv")
    assert (outcome.status, outcome.err) == (0, "")
