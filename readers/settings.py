"""The keys that say how to read a file. Most files need only `file`."""

import re
import zoneinfo
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.errors import suggest
from solvarme.readers.file_lists import as_block

SOLAR_TIME = "solar"
MAX_FILES = 1000


def _checked_zone(zone: str | float) -> str | float:
    """Check a time zone. Return a fixed offset in hours, and any other zone by its proper name."""
    if isinstance(zone, str):
        text = zone.strip().lower()
        # A fixed offset, such as utc, gmt+1 or -03:30.
        fixed = re.fullmatch(r"(?:utc|gmt)? *(?:([-+]) *(\d\d?)(?::?([0-5]\d))?)?", text)
        if not fixed:
            names = {name.lower(): name for name in (SOLAR_TIME, *zoneinfo.available_timezones())}
            if text in names:
                return names[text]
            hint = suggest(text, names.values())
            # `suggest` asks "did you mean …?" if a name is close, and else lists every zone.
            hint = hint if hint.endswith("?") else "write UTC, UTC+1 or Europe/Copenhagen"
            raise ValueError(f"is {zone!r}, which is no time zone; {hint}")
        sign, hours, minutes = fixed.groups(default="0")
        zone = (int(hours) + int(minutes) / 60) * (-1 if sign == "-" else 1)
    if not -12 <= zone <= 14:
        raise ValueError(f"is {zone:g} hours from UTC; give -12 to 14")
    return zone


def _checked_year(year: int | str) -> int | str:
    """Check a `year` setting. Return a calendar year as a number, and a first month as text."""
    match = re.fullmatch(r"(\d{1,4})(-(0?[1-9]|1[0-2]))?", str(year).strip())
    if not match:
        raise ValueError(f"is {year!r}; give a year, as in 2024, or a first month, as in 2024-07")
    return match[0] if match[2] else int(match[1])


def _plain_air_unit(unit: Any) -> Any:
    """Spell a unit of temperature as the schema does: 0,1 °c becomes 0.1 C."""
    match = isinstance(unit, str) and re.fullmatch(
        r"(?i)(0[.,]1|1/10)? ?[°º]?([ckf])", unit.strip()
    )
    return ("0.1 " if match[1] else "") + match[2].upper() if match else unit


Column = str | int
"""A column's name, or its number from 1."""


class TableFile(KeyBlock):
    """These keys say how to read a file of weather, demand or another series.

    Most files need only `file`.
    """

    file: str | None = None
    """The name of the file to read. Its format is recognised from its content."""
    sheet: str | None = None
    """The name of the sheet to read, if several sheets of a workbook hold a table."""
    decimal: Literal["point", "comma"] | None = None
    """The file's decimal mark. Give it only if numbers such as 1.234 could be read in two ways."""
    time_column: Column | list[Column] | None = None
    """The column of the time stamps, by name or by number from 1. It can also be a list of columns,
    `[date, time]` or `[year, month, day, hour, minute]`, where the year and the minute may be left
    out. By default it is recognised."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether the day (`dmy`) or the month (`mdy`) comes first in a date. Give it only if the dates
    could be read in both ways."""
    time_zone: Annotated[str | float, AfterValidator(_checked_zone)] | None = None
    """The time zone of the time stamps: UTC, an offset such as UTC+1, a zone with summer time such
    as Europe/Copenhagen, or `solar` for solar time. By default it is what the file says, or else
    the site's time."""
    stamp: Literal["start", "middle", "end"] | None = None
    """Whether a time stamp marks the start, the middle or the end of its time step. By default this
    is worked out from the file."""
    year: Annotated[int | str, AfterValidator(_checked_year)] | None = None
    """The year to read from a longer file, such as 2024, or 2024-07 for the twelve months from
    July. By default it is the latest whole calendar year, or else the first twelve whole months."""
    where: dict[str, str | float] | None = None
    """Read only the rows that have these values in these columns, as in `{PriceArea: DK1}`."""

    _content: bytes | None = PrivateAttr(None)
    """The file's bytes, if it is in memory only, as an upload is."""

    @property
    def file_names(self) -> list[str]:
        """The name of the file, or of each file if `file` is a list."""
        return [settings.file for settings in self.each_file("").values() if settings.file]

    def each_file(self, key: str) -> dict[str, Self]:
        """Return the settings for each file alone, by the dotted path at which they can be set.

        `key` is the path of these settings. The keys of an entry in a list overrule them.
        """
        entries: Any = self.file
        if not isinstance(entries, list):
            return {key: self}
        files = {}
        for number, entry in enumerate(entries):
            own = self.model_copy(update={name: it for name, it in entry if it is not None})
            own._content = entry._content
            files[f"{key}.file.{number}"] = own
        return files


Entry = TypeVar("Entry", bound=TableFile)


def _checked_entry(entry: Entry) -> Entry:
    if not entry.file:
        raise ValueError("names no file; give a file's name, or a block with the key file")
    if entry.year is not None:
        raise ValueError("has a year of its own; give year beside the list, for all its files")
    return entry


FileList = Annotated[
    list[Annotated[Entry, BeforeValidator(as_block), AfterValidator(_checked_entry)]],
    Field(min_length=1, max_length=MAX_FILES),
]


class WeatherColumns(KeyBlock):
    """This block says which column of a weather file holds what.

    Give each column by its name, or by its number from 1.
    """

    ghi: Column | None = None
    """The column of global horizontal irradiance, by name or by number from 1."""
    dni: Column | None = None
    """The column of direct normal irradiance, by name or by number from 1."""
    dhi: Column | None = None
    """The column of diffuse horizontal irradiance, by name or by number from 1."""
    bhi: Column | None = None
    """The column of beam irradiance on the horizontal, by name or by number from 1."""
    air: Column | None = None
    """The column of air temperature, by name or by number from 1."""


class WeatherEntry(TableFile):
    """These keys say how to read one file of weather."""

    latitude_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    """The site's latitude, in degrees, with north positive. By default it is read from the weather
    file."""
    longitude_deg: Annotated[float, Field(ge=-180, le=180)] | None = None
    """The site's longitude, in degrees, with east positive. By default it is read from the weather
    file."""
    columns: WeatherColumns | None = None
    """The columns of the weather file, if they are not recognised from their headers. If you name
    any column of radiation, no other column of radiation is read."""
    radiation_unit: str | None = None
    """The unit of the radiation: W/m2 or kW/m2, or Wh/m2, kWh/m2, J/m2, kJ/m2, MJ/m2 or J/cm2 in
    each time step. By default it is the unit in the header, or else W/m2."""
    air_unit: (
        Annotated[Literal["C", "K", "F", "0.1 C"], BeforeValidator(_plain_air_unit)] | None
    ) = None
    """The unit of the air temperature, where `0.1 C` is tenths of a degree. By default it is the
    unit in the header, or else °C."""


class WeatherFile(WeatherEntry):
    file: str | FileList[WeatherEntry] | None = None  # type: ignore[assignment]
    """The name of the weather file, whose format is recognised from its content. It can also be a
    list of files that follow each other in time, or that each hold some of the columns."""
    source: Literal["pvgis"] | None = None
    """The service from which a typical year for the site is downloaded, in place of a weather file.
    It is downloaded only once."""
    diffuse_model: Literal["dtu", "reindl", "erbs", "dirint"] = "dirint"
    """The model that splits global irradiance into beam and diffuse, if the file has neither of
    them."""


class DemandEntry(TableFile):
    """These keys say how to read one file of heat demand."""

    column: Column | None = None
    """The column of the heat demand, by name or by number from 1. Give it only if several columns
    could be meant."""
    unit: str | None = None
    """The unit of the demand, if the header does not give it. It is a power (W, kW, MW, GW) or an
    energy in each time step (Wh, kWh, MWh, GWh, MJ, GJ)."""


class DemandFile(DemandEntry):
    file: str | FileList[DemandEntry] | None = None  # type: ignore[assignment]
    """The name of the demand file, or a list of files that follow each other in time."""


class SeriesEntry(TableFile):
    """These keys say how to read a column of one file."""

    column: Column | None = None
    """The column to read, by name or by number from 1. It may be left out if only one column can be
    meant."""
    unit: str | None = None
    """The unit of the column, such as kW, EUR/MWh, øre/kWh, g/kWh, K or 0.1 C. By default it is
    the unit in the header, or else the unit of the key that takes the column."""
    exchange_rate: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The value of one unit of the column's currency, in the scenario's currency. You need not give
    it between DKK and EUR."""
    convert: bool | None = None
    """Whether a price is converted from the unit in its header. By default it is converted, unless
    the scenario's factor on that price looks like the same conversion."""


class Series(SeriesEntry):
    """A column gives a value for each time step.

    It is a column of the demand file, which is read with the demand's settings, or of a file of its
    own.
    """

    file: str | FileList[SeriesEntry] | None = None  # type: ignore[assignment]
    """The name of the file to read, or a list of files that follow each other in time."""
