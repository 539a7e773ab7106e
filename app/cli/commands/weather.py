"""`solvarme weather`: what was read from a weather file, and what looks wrong."""

from pathlib import Path
from typing import Annotated

import typer

from solvarme.cli import terminal
from solvarme.cli.options import FileSetFlag, JsonFlag, overrides


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help=("The weather file, such as EPW, TMY, CSV or xlsx. Several are joined."),
        ),
    ],
    settings: FileSetFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Check a weather file, and show what is read from it.

    The command prints the site, the clock and the monthly radiation, and warns
    of what looks wrong. GHI is the global horizontal, DNI the direct normal and
    DHI the diffuse horizontal irradiation.

    Example: solvarme weather weather.csv --set weather.time_zone=UTC
    """
    from calendar import month_abbr

    from solvarme.base.wording.labels import Label
    from solvarme.cli.file_settings import file_settings
    from solvarme.cli.tables import show_tables
    from solvarme.model.year import MONTH_DAYS, monthly_sums
    from solvarme.readers.weather.reading import read_weather
    from solvarme.reports.page import Table

    # The file and the --set keys are checked as a scenario's `weather` block would be.
    loaded = read_weather(
        file_settings(overrides(settings, weather=files), block="weather").weather
    )
    year = loaded.year
    terminal.warn(loaded.warnings)
    # `monthly_sums` integrates over each month's hours, so W/m² becomes Wh/m².
    monthly_kwh_m2 = [
        monthly_sums(part) / 1000 for part in (year.ghi_w_m2, year.dni_w_m2, year.dhi_w_m2)
    ]
    if as_json:
        names = ("ghi_kwh_m2", "dni_kwh_m2", "dhi_kwh_m2")
        terminal.print_json(
            {
                "latitude_deg": year.latitude_deg,
                "longitude_deg": year.longitude_deg,
                "step_min": year.step_min,
                **{
                    name: float(months.sum())
                    for name, months in zip(names, monthly_kwh_m2, strict=True)
                },
                "mean_air_c": float(year.air_c.mean()),
                "description": loaded.description,
                "warnings": loaded.warnings,
            }
        )
        return
    terminal.say(loaded.description)
    terminal.say(
        f"Latitude {year.latitude_deg:.3f}°, longitude {year.longitude_deg:.3f}°, standard time "
        f"UTC{year.utc_offset_h:+g}, steps of {year.step_min} min\n"
    )
    # Degree-hours over the month's hours give its mean temperature.
    air_c = monthly_sums(year.air_c) / 24 / MONTH_DAYS
    rows = [
        [month_abbr[month + 1], *(column[month] for column in (*monthly_kwh_m2, air_c))]
        for month in range(12)
    ]
    rows.append(["Year", *(part.sum() for part in monthly_kwh_m2), year.air_c.mean()])
    # A label holds a column's heading, its unit and its number of decimals.
    columns = [Label("Month"), *(Label(name, "kWh/m²", 1) for name in ("GHI", "DNI", "DHI"))]
    show_tables([Table("Weather", [*columns, Label("Air", "°C", 1)], rows)])
