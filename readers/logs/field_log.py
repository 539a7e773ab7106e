"""A collector field's log: which column holds what, and in which unit.

A quantity goes by its key in `_NAMES`, such as "inlet" or "gti", and a column by its index from 0.
`table.matching` returns the columns whose bare names fit a pattern. A bare name is a header in
lower case, without punctuation or a unit in brackets. `times.rows` lists the table's rows in the
order of time, and `times.columns` are the columns of the time stamps.
"""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice, Warned
from solvarme.model.field.logged_light import SENSOR_SETS
from solvarme.model.year import Array
from solvarme.readers.logs.log_times import LogTimes, read_log_times
from solvarme.readers.settings import Column, TableFile
from solvarme.readers.tables import units
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import File, Table, read_table
from solvarme.readers.time.zones import Location

KEY = "log"
RADIATION = ("gti", "bti", "dti", "dni", "ghi", "dhi")

_T = r"(?:te?|temp\w*)"
_PLANE = r"(?:poa|tilt\w*|plane|inclined|geneigt\w*)"
# For each quantity: what it is, and patterns for a header's bare name, the surest first.
_NAMES = {
    "air": (
        "air temperature",
        rf"ta|{_T} ?(amb\w*|air)( c| k)?",
        r".*(\b(air|amb|ambient|outdoor|outside)\b|luft ?temp|ude ?temp|(aussen|umgebung)).*",
    ),
    "inlet": (
        "inlet temperature",
        rf"{_T} ?in( c| k)?",
        rf".*(inlet|indloeb|eintritt|\b{_T} in\b).*",
    ),
    "outlet": (
        "outlet temperature",
        rf"{_T} ?out( c| k)?",
        rf".*(outlet|udloeb|austritt|\b{_T} out\b).*",
    ),
    "flow": ("flow", r"vf|mf|[vm] ?dot|flow", r".*(flow|durchfluss|volumenstrom|massenstrom).*"),
    "heat": ("heat", r"q|heat|power", r".*\b(heat|power|effekt|leistung)\b.*"),
    "dni": ("direct normal irradiance", r".*(\bdni\b|(dire[ck]t|beam).*normal).*"),
    "bti": (
        "beam irradiance on the aperture",
        rf"g ?b|.*\bbti\b.*|(?=.*(beam|direct)).*{_PLANE}.*",
    ),
    "dti": ("diffuse irradiance on the aperture", rf"g ?d|.*\bdti\b.*|(?=.*diffus).*{_PLANE}.*"),
    "dhi": ("diffuse horizontal irradiance", r".*(\bdhi\b|diffus.*hori).*"),
    "ghi": ("global horizontal irradiance", r".*(\bghi\b|glob.*hori).*"),
    "gti": ("global irradiance on the aperture", rf"g ?t|.*\b(gti|{_PLANE})\b.*"),
    "skip": ("a mark of rows to skip", r"skip|exclude\w*|(is )?(shaded|shadowed|defocus(s?ed)?)"),
}
# Columns that are never taken unasked: set points, statistics and other sensors.
_NOT_THESE = (
    r".*\b(set|setpoint|sp|(?<!l )min|max|std|flag|qc|rh|humid\w*|pressure|wind|angle|pump)\b.*"
    r"|flow temp.*|tilt"
)
# A flow's unit is an amount, here in m³ or kg, over a time, here in seconds. A Danish hour is t.
_AMOUNTS = {"m3": 1.0, "l": 1e-3, "kg": 1.0, "t": 1000.0}
_SECONDS = {"s": 1, "sec": 1, "min": 60, "h": 3600, "hr": 3600, "t": 3600}
_FLOW = re.compile(r"(?<![^\W_])(m3|l|kg|t)(?: ?/ ?|_per_|_| per )(sec|s|min|hr|h|t)(?![^\W_])")
_POSSIBLE = {"air": (-70, 65), "inlet": (-50, 650), "outlet": (-50, 650)}
_POSSIBLE |= dict.fromkeys(RADIATION, (-50, 2000))
_SPIKE = 10  # times the usual peak
_KELVIN_ABOVE = 200
_NO_VALUE_CODES = (-99, -999, -9999, -99.9, -999.9, 9999, 99999, -32768, 32767, 65535)


class LogColumns(KeyBlock):
    inlet: Column | None = None
    """The fluid's temperature into the field."""
    outlet: Column | None = None
    """The fluid's temperature out of the field."""
    air: Column | None = None
    """The air temperature."""
    flow: Column | None = None
    """The fluid's flow, by volume or by mass."""
    heat: Column | None = None
    """The field's power, or its energy in each step. It can stand in for the flow."""
    gti: Column | None = None
    """The global irradiance on the aperture's plane."""
    bti: Column | None = None
    """The beam irradiance on the aperture's plane."""
    dti: Column | None = None
    """The diffuse irradiance on the aperture's plane."""
    dni: Column | None = None
    """The direct normal irradiance."""
    ghi: Column | None = None
    """The global horizontal irradiance."""
    dhi: Column | None = None
    """The diffuse horizontal irradiance."""
    skip: Column | None = None
    """A mark that is not zero in rows to keep out of the fit, such as shaded or defocused ones."""


class FieldLogFile(TableFile):
    columns: LogColumns = LogColumns()
    """The columns, by name or by number from 1. If an irradiance is named, no other is read."""
    flow_unit: str | None = None
    """The flow's unit, if the header has none: m3/h, m3/s, l/s, l/min, l/h, kg/s, kg/h or t/h."""
    heat_unit: str | None = None
    """The heat's unit, if the header has none: W, kW or MW, or for each step Wh, kWh or MWh."""
    radiation_unit: str | None = None
    """The unit of the irradiance. By default it is the header's, or else W/m2."""
    temperature_unit: Literal["C", "K", "F"] | None = None
    """The temperatures' unit. By default it is the header's, or C, or K if the air is above 200."""
    flow_meter: Literal["inlet", "outlet"] = "inlet"
    """Where a volume flow is measured, which sets its density."""


@dataclass(frozen=True, eq=False)
class FieldLog(Warned):
    file: File
    times: LogTimes
    series: dict[str, Array]
    """Each quantity's values in °C, W/m², W, and m³/s or kg/s, with NaN where there is none."""
    by_mass: bool
    """Whether the flow is in kg/s, and not in m³/s."""
    description: str
    notices: list[Notice]


def _candidates(table: Table, quantity: str, taken: set[int]) -> list[int]:
    # The surest pattern that fits any free column decides, and columns of numbers are preferred.
    unfit = taken | set(table.matching(_NOT_THESE))
    for pattern in _NAMES[quantity][1:]:
        if columns := [i for i in table.matching(pattern) if i not in unfit]:
            return [i for i in columns if table.kinds[i] is Kind.NUMBER] or columns
    return []


def _choose_columns(table: Table, settings: FieldLogFile, times: LogTimes) -> dict[str, int]:
    """Return the column of each quantity that is needed, by the settings or else by the headers.

    All quantities that have no column, or several, are reported in one error.
    """
    key, named = f"{KEY}.columns", settings.columns.model_dump(exclude_none=True)
    candidates = {name: [table.find(column, f"{key}.{name}")] for name, column in named.items()}
    for name in _NAMES:
        # If the user names one irradiance, or one of flow and heat, its rivals are not sought.
        rivals = next(
            (set(group) for group in (RADIATION, ("flow", "heat")) if name in group), {name}
        )
        taken = {*times.columns, *(i for columns in candidates.values() for i in columns)}
        if not rivals & set(named) and (columns := _candidates(table, name, taken)):
            candidates[name] = columns
    # `SENSOR_SETS` lists the sets of irradiances that are enough to tell the light on the aperture.
    # The first that the log has is used.
    light = next((names for names in SENSOR_SETS if set(names) <= set(candidates)), ("gti",))
    output = "heat" if "heat" in candidates and "flow" not in candidates else "flow"
    wanted = ["inlet", "outlet", "air", output, *light, *(["skip"] if "skip" in candidates else [])]
    used = {
        *times.columns,
        *(candidates[name][0] for name in wanted if len(candidates.get(name, ())) == 1),
    }
    spare = [i for i, kind in enumerate(table.kinds) if kind is Kind.NUMBER and i not in used]
    faults = []
    for name in wanted:
        setting = f"{key}.{name}"
        instead = {"flow": " (or heat)", "gti": " (or dni, or ghi)"}.get(name, "")
        if name not in candidates:
            advice = f"set {setting}{instead} to one of {table.choices(spare)}"
            text = f"has no column known as {_NAMES[name][0]}; {advice if spare else 'add it'}"
            faults.append(table.file.message(text, setting) if spare else table.file.message(text))
        elif len(candidates[name]) > 1:
            advice = f"set {setting} to one of {table.choices(candidates[name])}"
            faults.append(table.file.message(f"several columns could be {name}; {advice}", setting))
    if faults:
        raise InputError(*faults)
    return {name: candidates[name][0] for name in wanted}


def _flow_unit(table: Table, settings: FieldLogFile, column: int) -> tuple[str, str]:
    """Return the amount and the time of the flow's unit, such as m3 and h."""
    text = units.fold(settings.flow_unit or table.names[column]).replace("^", "")
    if match := _FLOW.search(text):
        return match[1], match[2]
    problem = f"is {settings.flow_unit!r}" if settings.flow_unit else "is missing"
    raise table.file.fault(
        f"{KEY}.flow_unit {problem}; give that of {table.label(column)}: m3/h, m3/s, l/s, l/min, "
        "l/h, kg/s, kg/h or t/h",
        f"{KEY}.flow_unit",
    )


def _rate_unit(table: Table, column: int, setting: str | None, kind: str) -> units.Rate:
    """Return a column's unit by the setting, or else by the header. `kind` is heat or radiation."""
    parse = units.heat_unit if kind == "heat" else units.radiation_unit
    if unit := parse(setting or table.names[column]):
        return unit
    if kind == "radiation" and not setting:
        return units.Rate("W/m2", factor=1.0, per_step=False)
    choices = "W, kW, MW, kWh or MWh" if kind == "heat" else "W/m2, kW/m2, Wh/m2 or kJ/m2"
    problem = f"is {setting!r}" if setting else "is missing"
    raise table.file.fault(
        f"{KEY}.{kind}_unit {problem}; give that of {table.label(column)}: {choices}",
        f"{KEY}.{kind}_unit",
    )


def numbers_of(table: Table, column: int, times: LogTimes) -> Array:
    """Read a column in the order of time, with NaN for loggers' codes for no value."""
    values = table.numbers(column)[times.rows]
    return np.where(np.isin(values, _NO_VALUE_CODES) | (np.abs(values) > 1e15), np.nan, values)


def _without_impossible(
    table: Table, column: int, name: str, values: Array, notices: list[Notice]
) -> Array:
    """Return the `values` of the quantity `name` with NaN for those that cannot be real.

    Flow and heat have no fixed range, so they lose only their spikes. A warning is added to
    `notices`. A column that is empty, or out of range in over a tenth of its values, is refused.
    """
    known = np.count_nonzero(~np.isnan(values))
    if not known:
        raise table.file.fault(
            f"{table.label(column)} is empty; set {KEY}.columns.{name} to another",
            f"{KEY}.columns.{name}",
        )
    if name not in _POSSIBLE:
        spikes = np.abs(values) > _SPIKE * (np.nanquantile(np.abs(values), 0.995) or np.inf)
        if spikes.any():
            peaks = {"column": table.label(column), "times": _SPIKE, "count": spikes.sum()}
            notices.append(table.file.notice("log_spikes", **peaks))
        return np.where(spikes, np.nan, values)
    low, high = _POSSIBLE[name]
    wrong = (values < low) | (values > high)
    if wrong.any():
        unit, kind = ("W/m²", "radiation") if name in RADIATION else ("°C", "temperature")
        label, count = table.label(column), wrong.sum()
        if count > 0.1 * known:
            problem = f"{label} is outside {low} to {high} {unit} in {count:,} rows"
            settings = f"{KEY}.{kind}_unit", f"{KEY}.columns.{name}"
            raise table.file.fault(f"{problem}; check {' and '.join(settings)}", *settings)
        notices.append(
            table.file.notice(
                "log_out_of_range", column=label, low=low, high=high, unit=unit, count=count
            )
        )
    return np.where(wrong, np.nan, values)


def read_field_log(settings: FieldLogFile, site: Location) -> FieldLog:
    """Read a log's temperatures, irradiances and flow or heat, in the units of `FieldLog.series`.

    Each row is a mean over its step. `site` gives the time zone of stamps that state none.
    """
    table = read_table(settings, KEY)
    times = read_log_times(table, site, means=True)
    if times.step_s > 3600:
        raise table.file.fault(
            f"has rows {times.step_s / 3600:g} hours apart; give hourly or finer"
        )
    chosen = _choose_columns(table, settings, times)
    series = {name: numbers_of(table, column, times) for name, column in chosen.items()}
    kelvin = np.count_nonzero(series["air"] > _KELVIN_ABOVE) > np.count_nonzero(series["air"] < 100)
    notes, notices, by_mass = [], list(times.notices), False
    for name, column in chosen.items():
        values, unit = series[name], ""
        if name in ("inlet", "outlet", "air"):
            unit = settings.temperature_unit or units.temperature_unit(table.names[column]) or ""
            unit = unit or ("K" if kelvin else "C")
            values = units.celsius(values, unit)
        elif name == "flow":
            amount, time = _flow_unit(table, settings, column)
            values, unit = values * _AMOUNTS[amount] / _SECONDS[time], f"{amount}/{time}"
            by_mass = amount in ("kg", "t")
        elif name != "skip":
            kind = "heat" if name == "heat" else "radiation"
            rate = _rate_unit(table, column, getattr(settings, f"{kind}_unit"), kind)
            values, unit = rate.watts(values, times.steps_s / 3600), rate.name
        # A few rises could be chance, so only a column with many is suspected of being a counter.
        if name in ("flow", "heat") and (np.diff(values[values > 0]) > 0).sum() > 20:
            _refuse_counter(table, column, values)
        series[name] = (
            values if name == "skip" else _without_impossible(table, column, name, values, notices)
        )
        notes.append(f"{name} = {table.label(column)}" + (f" in {unit}" if unit else ""))
    description = f"{times.description}; {', '.join(notes)}"
    return FieldLog(table.file, times, series, by_mass, description, notices)


def _refuse_counter(table: Table, column: int, values: Array) -> None:
    # A meter's running total never falls, whereas a flow or a power does.
    if (np.diff(values[~np.isnan(values)]) >= 0).all():
        raise table.file.fault(
            f"{table.label(column)} never falls, like a meter's running total; give the rate, or "
            "the amount in each step"
        )
