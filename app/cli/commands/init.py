"""`solvarme init`: writes a scenario and a study to edit."""

import re
from pathlib import Path
from typing import Annotated

import typer

from solvarme.base.errors import InputError
from solvarme.cli import options, terminal
from solvarme.quoting import quoted


def command(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help="The town's name, which the files get.")
    ] = "town",
    weather: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="The town's weather file. Repeat it to join several."),
    ] = None,
    demand: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="The town's heat demand file. Repeat it to join several."
        ),
    ] = None,
    settings: options.SetFlag = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder to write the files into.")
    ] = Path(),
    as_json: options.JsonFlag = False,
) -> None:
    """Write a first scenario and study for your town, with comments.

    Example: solvarme init mytown --weather weather.epw --demand load.csv
    """
    from solvarme.starter.first_files import write_starter

    # The name becomes part of two file names, so drop a typed .yaml and allow only safe signs.
    stem = re.sub(r"\.ya?ml$", "", name.strip(), flags=re.IGNORECASE)
    if not re.fullmatch(r"\w[\w .,&+()'-]{0,99}", stem):
        raise InputError(
            f"NAME is {name!r}; give a short name of letters and digits, and any folder with --out"
        )
    starter = write_starter(stem, out, options.overrides(settings, weather, demand))
    terminal.warn(starter.warnings)
    if as_json:
        files = {"scenario": str(starter.scenario), "study": str(starter.study)}
        terminal.print_json(files | {"warnings": starter.warnings})
        return
    # The notes say what was read from the weather and demand files.
    for note in starter.notes:
        terminal.say(note)
    terminal.say(
        f"\nWrote {starter.scenario} and {starter.study}. What you did not give, prices above all, "
        f"is that of Taars until you change them in {starter.scenario.name}. Then:"
    )
    terminal.say(f"  solvarme simulate {quoted(starter.scenario)}")
    terminal.say(f"  solvarme run {quoted(starter.study)}")
