"""Which column of a weather table holds what, and in which unit.

The quantities are the air temperature (air) and the irradiances: global (ghi), diffuse (dhi) and
beam (bhi) on the horizontal, and direct normal (dni).

Columns go by their index from 0, and `stamps.columns` are those that hold the time.
`table.matching` returns the columns whose bare names fit a pattern. A bare name is a header in
lower case, without punctuation or a unit in brackets. `table.explained` gives a header together
with what a legend above the table says of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from solvarme.base.errors import Fault, InputError
from solvarme.base.wording.notices import Notice
from solvarme.base.wording.phrases import listing
from solvarme.model.year import Array
from solvarme.readers.settings import WeatherFile
from solvarme.readers.tables import units
from solvarme.readers.tables.jumps import check_pasting
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import Table
from solvarme.readers.time.stamps import Stamps
from solvarme.readers.time.stated import END
from solvarme.readers.time.timeline import step_lengths_s

LIST_BOTH = "alone or beside this one, as in weather.file: [radiation.csv, air.csv]"
RADIATION_UNITS = ("W/m2", "kW/m2", "Wh/m2", "kWh/m2", "J/m2", "kJ/m2", "MJ/m2", "J/cm2")

# For each quantity, patterns for a header's bare name: the well-known names, then looser ones.
_NAMES = {
    "ghi": (
        r"ghi|gh|g h|g gh|globhor|shortwave radiation|radia glob past1h|allsky sfc sw dwn|fg lberg"
        r"|[hg] gh",
        r".*(\bghi\b|glob|shortwave).*",
        r"((solar|sol) ?)?(radiation|irradiance|irradiation|(ind)?straaling|(ein)?strahlung).*",
    ),
    "dni": (
        r"dni|dn|gb n|[hg] bn|bn|bni|direct normal irradiance",
        r".*(\bdni\b|(dire[ck]t|beam).*normal|normal.*(dire[ck]t|beam)).*",
    ),
    "dhi": (
        r"dhi|dif|df|dh|gd h|[hg] dh|diffhor|diffuse radiation|fd lberg",
        r".*(\bdhi\b|diffus).*",
    ),
    "bhi": (
        r"bhi|bh|dirhi|gb h|[hg] bh|beamhor|direct radiation( instant)?",
        r".*(\bbhi\b|(dire[ck]t|beam).*hori[sz]).*",
    ),
    "air": (
        r"t2m|tdry|tamb|t amb|tair|t air|temp air|air temp(erature)?|temperature 2m|dry ?bulb"
        r"|temp mean past1h|temp dry|tt tu|air c",
        r".*(dry ?bulb|(air|ambient|outdoor|outside|luft|ude|aussen|außen).*temp"
        r"|temp.*\b(air|amb)).*",
        r"ta|t|temp|air|ambient|temperature?",
        r"(.* )?temp.*",
    ),
}
# Columns that are never taken unasked: flags, statistics, tilted planes and other temperatures.
_NOT_THESE = (
    r".*(\b(source|uncert\w*|flag|qc|quality|illum\w*|min|max|std|cs|poa|gti|uv)\b|clear ?sky"
    r"|\bg[bdr]? i\b|\b[hg] [gdb]k\b|tilt|inclin|plane|geneigt"
    r"|dew|dug|taup|wet|soil|ground|jord|boden|module|cell|apparent"
    r"|supply|return|fremloeb|retur|vorlauf|ruecklauf).*"
)
# Columns that advice must not offer, since they would give a wrong reading.
_BEAM = r".*(dire[ck]t|beam|\bdir|\b[gh]?b\b).*"
_OTHER_WEATHER = (
    r".*(wind|vind|humid|feucht|fugt|pres|tryk|druck|rain|regn|regen|precip|nedb|cloud|snow|albedo"
    r"|zenith|azimuth|elevation|long ?wave|\bnet\b|reflect|\btoa\b|extraterr|sunshine|solskin"
    r"|\b(rh|ws|wd|lat|lon|latitude|longitude|qn|id|stn)\b).*"
)


@dataclass(frozen=True)
class Known:
    """A format's own columns, and their units where the header gives none."""

    columns: dict[str, int]
    radiation_unit: str = ""
    air_unit: str = ""


@dataclass(frozen=True, eq=False)
class Columns:
    series: dict[str, Array]
    """Some of ghi, dni, dhi and bhi in W/m², and air in °C, with NaN for no value."""
    description: str = ""
    notices: Sequence[Notice] = ()
    lacking: dict[str, Fault] = field(default_factory=dict)
    """The fault to report for air or ghi, if the file lacks it and no other file has it."""
    unfound: dict[str, InputError] = field(default_factory=dict)
    """The error for each quantity whose column the settings name, but the file does not have."""


def _by_name(table: Table, quantity: str, taken: set[int]) -> int | None:
    """Return the column, other than those `taken`, whose header names the quantity, or None.

    The surest pattern that fits any column decides, and it is a fault if it fits several.
    """
    unfit = taken | set(table.matching(_NOT_THESE))
    for tier, pattern in enumerate(_NAMES[quantity]):
        # Under a well-known name, text is a fault to report and no reason to look further.
        kinds = (Kind.NUMBER, Kind.TEXT) if tier == 0 else (Kind.NUMBER,)
        columns = [i for i in table.matching(pattern) if i not in unfit and table.kinds[i] in kinds]
        if len(columns) > 1:
            raise table.file.fault(
                f"several columns could be {quantity}; set {table.file.key}.columns.{quantity} to "
                f"one of {table.choices(columns)}",
                f"{table.file.key}.columns.{quantity}",
            )
        if columns:
            return columns[0]
    return None


def has_usual_ghi(table: Table) -> bool:
    # The third pattern is left out, since it fits any kind of radiation.
    usual = {i for pattern in _NAMES["ghi"][:2] for i in table.matching(pattern)}
    return bool(usual - set(table.matching(_NOT_THESE)))


def _choose_columns(
    table: Table, settings: WeatherFile, stamps: Stamps, fixed: dict[str, int] | None
) -> tuple[dict[str, int], dict[str, InputError]]:
    """Return each quantity's column: by the settings, a format's `fixed` columns or the names.

    With them comes the error for each column that the settings name in vain.
    """
    key = f"{table.file.key}.columns"
    named = settings.columns.model_dump(exclude_none=True) if settings.columns else {}
    chosen, unfound = {}, {}
    for name, wanted in named.items():
        try:
            chosen[name] = table.find(wanted, f"{key}.{name}")
        except InputError as error:
            unfound[name] = error
    # Global comes last, since its loosest pattern fits the other components too.
    sought = ["air"] if set(named) - {"air"} else ["air", "dni", "dhi", "bhi", "ghi"]
    for quantity in sought:
        if quantity in named:
            continue
        if fixed is not None and (quantity in fixed or quantity != "air"):
            column = fixed.get(quantity)
        else:
            column = _by_name(table, quantity, {*chosen.values(), *stamps.columns})
        if column is not None:
            chosen[quantity] = column
    return chosen, unfound


def _lacking(table: Table, stamps: Stamps, chosen: dict[str, int]) -> dict[str, Fault]:
    """Return a fault for the air and for the radiation, if the `chosen` columns lack them."""
    spare = [i for i, kind in enumerate(table.kinds) if kind is Kind.NUMBER]
    spare = [i for i in spare if i not in (*stamps.columns, *chosen.values())]
    has = {"air": "air" in chosen}
    has["ghi"] = "ghi" in chosen or ("dhi" in chosen and bool({"dni", "bhi"} & set(chosen)))
    return {name: _missing_column_fault(table, name, spare) for name in has if not has[name]}


def _unlike_columns(table: Table, quantity: str) -> set[int]:
    """Return the columns whose names show them to hold something other than this quantity."""
    # Only the two surest patterns of each other quantity count against a column.
    patterns = [pattern for name in _NAMES if name != quantity for pattern in _NAMES[name][:2]]
    patterns += [] if quantity in ("dni", "bhi") else [_BEAM]
    unlike = {
        i for pattern in (*patterns, _NOT_THESE, _OTHER_WEATHER) for i in table.matching(pattern)
    }
    return unlike - set(table.matching(_NAMES[quantity][0]))


def _missing_column_fault(table: Table, quantity: str, spare: list[int]) -> Fault:
    """Make the fault for a quantity without a column. It offers the `spare` ones that may fit."""
    key, unlike = f"{table.file.key}.columns", _unlike_columns(table, quantity)
    what = "air temperature" if quantity == "air" else "global horizontal irradiance"
    advice, settings = [], []
    if possible := [i for i in spare if i not in unlike]:
        advice.append(f"if one of {table.choices(possible)} holds it, set {key}.{quantity} to it")
        settings.append(f"{key}.{quantity}")
    if quantity == "ghi" and (beams := [i for i in table.matching(_BEAM) if i in spare]):
        advice.append(
            f"for {table.choices(beams)}, set {key}.dni if it is normal to the sun or {key}.bhi if "
            f"it is on the horizontal, and {key}.dhi to the diffuse light"
        )
        settings += [f"{key}.dni", f"{key}.bhi", f"{key}.dhi"]
    advice.append(f"{'else ' if advice else ''}use a file that has one, {LIST_BOTH}")
    return table.file.message(f"has no column known as {what}; {'; '.join(advice)}", *settings)


def _air_c(table: Table, settings: WeatherFile, column: int, usual: str) -> tuple[Array, str]:
    """Return a column in °C, and the name of its unit, which is `usual` if no other is given."""
    header = table.explained(column)
    if not (units.temperature_unit(header) or units.in_tenths(header)):
        header = f"{header} [{usual}]"
    unit = (settings.air_unit or units.temperature_unit(header) or "C").removeprefix("0.1 ")
    tenths = units.in_tenths(header) or settings.air_unit == "0.1 C"
    values = units.celsius(table.numbers(column) / (10 if tenths else 1), unit)
    return values, ("0.1 " if tenths else "") + (unit if unit == "K" else f"°{unit}")


def read_columns(
    table: Table, settings: WeatherFile, stamps: Stamps, known: Known | None = None
) -> Columns:
    """Read the series in W/m² and °C.

    Columns and units come from the settings, or else from the headers and what is `known` of the
    format.
    """
    set_unit = settings.radiation_unit and units.radiation_unit(settings.radiation_unit)
    if settings.radiation_unit and not set_unit:
        raise table.file.fault(
            f"{table.file.key}.radiation_unit is {settings.radiation_unit!r}; choose from "
            + listing(RADIATION_UNITS),
            f"{table.file.key}.radiation_unit",
        )
    chosen, unfound = _choose_columns(table, settings, stamps, known.columns if known else None)
    usual = known or Known({})
    series, notes, notices = {}, [], []
    for quantity, column in chosen.items():
        header = table.explained(column)
        if quantity == "air":
            series[quantity], unit_name = _air_c(table, settings, column, usual.air_unit)
        elif (
            unit := set_unit
            or units.radiation_unit(header)
            or units.radiation_unit(usual.radiation_unit)
        ):
            values = table.numbers(column)
            step_h = step_lengths_s(stamps.seconds, lead=END) / 3600 if unit.per_step else 1.0
            # A code for no value must stay one, whatever the unit.
            series[quantity] = np.where(values <= -99, values, unit.watts(values, step_h))
            unit_name = unit.name.replace("CM2", "cm²").replace("M2", "m²")
        else:
            series[quantity], unit_name = table.numbers(column), "W/m²"
        # The direct radiation can be next to nothing for weeks, so its level tells too little.
        if quantity in ("ghi", "dhi"):
            notices += check_pasting(table, column, series[quantity], stamps.seconds, "radiation")
        label = table.label(column)
        notes.append(
            f"{'air' if quantity == 'air' else quantity.upper()} from {label} in {unit_name}"
        )
        is_named = getattr(settings.columns, quantity, None) is not None
        if is_named and column in _unlike_columns(table, quantity):
            notices.append(table.file.notice("column_unlike", f"columns.{quantity}", column=label))
    description = ", ".join(notes) if any(table.names) else ""
    return Columns(series, description, notices, _lacking(table, stamps, chosen), unfound)
