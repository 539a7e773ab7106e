"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from solvarme.base.errors import InputError

WeatherFlag = Annotated[
    list[Path] | None,
    typer.Option(
        "--weather",
        metavar="FILE",
        help=("Use this weather file in place of the scenario's. Repeat it to join several."),
    ),
]
DemandFlag = Annotated[
    list[Path] | None,
    typer.Option(
        "--demand",
        metavar="FILE",
        help="Use this heat demand file in place of the scenario's. Repeat it to join several.",
    ),
]
SetFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help=(
            "Change one key, as in storage.volume_m3=5000. Repeat the flag to change several keys."
        ),
    ),
]
FileSetFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Say how to read the file, with a key of a scenario, as in the example above. "
        "Repeat the flag to set several keys.",
    ),
]
OutFlag = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="Write the results into this folder.",
        show_default="results/NAME",
    ),
]
XlsxFlag = Annotated[
    bool, typer.Option("--xlsx", help=("Also write the tables as an Excel workbook."))
]
JsonFlag = Annotated[
    bool,
    typer.Option("--json", help=("Print the result as one JSON document, in place of the text.")),
]
SeedFlag = Annotated[
    int | None,
    typer.Option(
        "--seed",
        metavar="N",
        min=0,
        help=("Use this seed for the random numbers in place of the study's."),
    ),
]
ResumeFlag = Annotated[bool, typer.Option("--resume", help="Continue a run that was interrupted.")]
SchedulerFlag = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="URL",
        help=("Evaluate the designs on the workers of the Dask scheduler at this address."),
    ),
]


def flag(option: str) -> str:
    """Return the flag that stands for an argument of the public functions."""
    return "--set" if option == "overrides" else f"--{option}"


def parse_settings(settings: list[str]) -> dict[str, Any]:
    """Read `dotted.path=value` settings. Each value is YAML."""
    from solvarme.base.config.yaml_files import parse_value

    values: dict[str, Any] = {}
    faults: list[str] = []
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals and text):
            faults.append(f"--set {setting}: write PATH=VALUE, as in storage.volume_m3=5000")
            continue
        try:
            # `place` is where a message says that the value was given.
            values[key] = parse_value(text, place=f"--set {key}", key=key)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return values


def overrides(
    settings: list[str] | None, weather: list[Path] | None = None, demand: list[Path] | None = None
) -> dict[str, Any]:
    """Turn `--set`, `--weather` and `--demand` into a dict from dotted paths to values."""
    files = {"weather.file": weather, "network.demand.file": demand}
    names = {key: list(map(str, paths)) for key, paths in files.items() if paths}
    given = {key: listed if len(listed) > 1 else listed[0] for key, listed in names.items()}
    return given | parse_settings(settings or [])
