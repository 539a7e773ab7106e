"""`solvarme report`."""

from pathlib import Path
from typing import Annotated

import typer

from solvarme.cli import options


def command(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help=("The file best.csv, pareto.csv or designs.csv in a study's result folder."),
        ),
    ],
    row: Annotated[
        int,
        typer.Option(
            metavar="N",
            help=("Take the design from this row. Row 1 is the first below the heading."),
        ),
    ] = 1,
    weather: options.WeatherFlag = None,
    demand: options.DemandFlag = None,
    settings: options.SetFlag = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the results into this folder.",
            show_default="beside the table",
        ),
    ] = None,
    xlsx: options.XlsxFlag = False,
    as_json: options.JsonFlag = False,
) -> None:
    """Write the full report for one design of a study.

    The command takes the design from one row of a table that "solvarme run"
    wrote, and simulates that plant.

    Example: solvarme report results/storage/best.csv --row 1
    """
    from solvarme.cli.views.plant import show_plant
    from solvarme.results.plant_results import write_plant
    from solvarme.results.study_rows import simulate_row

    folder = out or table.parent / f"{table.stem}-row-{row}"
    # `origin` tells the report which study and row the plant came from.
    result, origin = simulate_row(table, row, options.overrides(settings, weather, demand))
    write_plant(result, folder, xlsx=xlsx, origin=origin)
    show_plant(result, folder, as_json=as_json)
