"""A study on the terminal."""

from collections.abc import Sequence
from pathlib import Path

from solvarme.base.wording.phrases import counted
from solvarme.cli import terminal
from solvarme.cli.tables import show_tables
from solvarme.quoting import quoted
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.study_page import main_tables, study_answer
from solvarme.reports.study.study_tables import lead_options
from solvarme.reports.study.study_words import how_it_ended
from solvarme.studies.output.result import StudyOutput

_MOST_WARNINGS = 12


def _show_study(result: StudyOutput, folder: Path) -> None:
    # `study` is the result as the report sees it, so the terminal prints the report's own
    # sentences: whether the search converged, the answer, and which prices are built in.
    study = study_of(result)
    terminal.say(f"{result.summary['name']}: {counted(result.summary['evaluations'], 'design')}")
    if ended := how_it_ended(study):
        terminal.prose(ended)
    terminal.prose(study_answer(study))
    if prices := study.prices():
        terminal.prose(prices)
    terminal.say()
    show_tables(main_tables(study))
    if study.has_plants and result.summary["kind"] != "uncertainty":
        # Suggest a command, quoted for the shell. `lead_options` gives the --row and any --set that
        # pick the plant of the answer.
        table = quoted(folder / "best.csv")
        terminal.say(
            f"For one of these plants in full: solvarme report {table} {lead_options(study)}"
        )


def show_result(result: StudyOutput, *, as_json: bool, already_shown: Sequence[str] = ()) -> None:
    """Print a study's answer or its JSON, and the warnings that are not `already_shown`."""
    assert result.folder, "a command always writes one"
    if as_json:
        terminal.print_json(result.summary)
    else:
        _show_study(result, result.folder)
    warnings = [text for text in result.summary["warnings"] if text not in already_shown]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"{more:,} more warnings are in summary.json"]
    terminal.sign_off(warnings, result.folder, as_json=as_json)
