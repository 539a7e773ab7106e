"""Which column of a demand table holds the heat, and in which unit.

Columns go by their index from 0, and `stamps.columns` are those that hold the time.
`table.matching` returns the columns whose headers fit a pattern, and `table.layout.sample` holds
some cells of each column. A `setting` is a dotted key, for messages. A `Quantity` is what a column
holds, such as `LOAD`, the heat demand in W. Its `unit_in` finds a unit in a text, with the factor
that converts it.
"""

import re

import numpy as np

from solvarme.base.wording.notices import Notice, notice
from solvarme.readers.series.quantities import LOAD, Quantity, Unit
from solvarme.readers.settings import DemandFile
from solvarme.readers.tables import units
from solvarme.readers.tables.hour_columns import hour_columns
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import Table
from solvarme.readers.time.stamps import Stamps

# Patterns for a header's words in lower case, in English, Danish and German, with ø as oe.
_HEAT = r".*(heat|load|demand|varme|forbrug|behov|effekt|last\b|waerme|bedarf|leistung|verbrauch).*"
_NETWORK_SIDE = r".*(supply|return|forward|frem|retur|vorlauf|ruecklauf|\bt ?(s|r|vl|rl)\b).*"
_NOT_HEAT = (
    r".*(temp|price|pris|preis|cost|co2|pressure|tryk|druck|volum|m3|\bwind|humid|status|flag).*"
    r"|year|aar|jahr|month|maaned|monat|day|dag|tag|hours?|time|stunde|index|id|nr|no|week|uge"
)
_OTHER_ENERGY = (
    r"\bel\b|\bel(forbrug|prod|koeb|salg|behov|effekt|last)|electri|elektri|strom|stroem|\b\w?wh?e\b"
    r"|\b[pe]el\b|fuel|braendsel|brennstoff|gas\b|\bgas|\boil\b|olie|\b(heiz)?oel\b|flis|chips|pellet"
    r"|cooling|koel|kaelte|kuehl|loss|\btab\b|nettab|verlust"
)
_SURELY_HEAT = r"(heat|varme|waerme)(?! ?(loss|tab|verlust))|therm|\bth\b|\w+wh?th\b"
_HEAT_PUMP = r"heat ?pumps?|varmepumpe[rn]?|waermepumpen?"
_TOTAL = r".*\b(total|sum|i alt|ialt|samlet|gesamt|summe)\b.*"


def temperature_columns(table: Table) -> list[int]:
    return [
        column
        # Supply and return columns are temperatures, unless they hold heat, flow or pressure.
        for column in table.matching(_NETWORK_SIDE)
        if table.kinds[column] is Kind.NUMBER
        and not units.heat_unit(table.names[column])
        and not re.search(r"m3|bar|pa\b|pres|tryk|druck|kg|l/", units.fold(table.names[column]))
    ]


def _is_counter(table: Table, column: int) -> bool:
    if units.heat_unit(table.names[column]):
        return False
    # A counter numbers the rows, and so rises by exactly 1 in each.
    whole = all(cell.isdigit() for cell in table.layout.sample[column])
    return whole and bool((np.diff(table.numbers(column)) == 1).all())


def number_columns(table: Table, stamps: Stamps) -> list[int]:
    """Return the columns of numbers that are neither time stamps nor a count of the rows."""
    numeric = [i for i, kind in enumerate(table.kinds) if kind is Kind.NUMBER]
    return [i for i in numeric if i not in stamps.columns and not _is_counter(table, i)]


def other_energy_columns(table: Table) -> set[int]:
    """Return the columns of electricity, fuel, cooling or losses, unless they are named as heat."""
    names = (re.sub(_HEAT_PUMP, " ", units.bare_name(name)) for name in table.names)
    return {
        i
        for i, name in enumerate(names)
        if re.search(_OTHER_ENERGY, name) and not re.search(_SURELY_HEAT, name)
    }


def _total_of(table: Table, columns: list[int]) -> list[int]:
    """Narrow the columns to one that is named as the others' total and is so, or else keep all."""
    totals = [i for i in table.matching(_TOTAL) if i in columns]
    if len(totals) == 1 and len(columns) > 2:
        parts = sum(np.nansum(table.numbers(i)) for i in columns if i not in totals)
        if np.isclose(parts, np.nansum(table.numbers(totals[0])), rtol=0.005):
            return totals
    return columns


def heat_column(table: Table, stamps: Stamps, settings: DemandFile) -> tuple[int, list[Notice]]:
    """Return the column that the settings name, or else the only one that can be the heat.

    A warning comes with a named column whose header suggests another kind of energy.
    """
    setting, other_energy = f"{table.file.key}.column", other_energy_columns(table)
    if settings.column is not None:
        column = table.find(settings.column, setting)
        doubt = table.file.notice("column_unlike", "column", column=table.label(column))
        return column, [doubt] if column in other_energy else []
    numeric = number_columns(table, stamps)
    # Text under a unit of heat is a fault to report, and no reason to take another column.
    texts = [i for i, kind in enumerate(table.kinds) if kind is Kind.TEXT]
    numeric += [i for i in texts if units.heat_unit(table.names[i])]
    unfit = {*table.matching(_NOT_HEAT), *temperature_columns(table), *other_energy}
    unfit |= {i for i in numeric if units.temperature_unit(table.names[i])}
    possible = [i for i in numeric if i not in unfit]
    named = set(table.matching(_HEAT))
    likely = [i for i in possible if units.heat_unit(table.names[i]) or i in named]
    if len(candidates := _total_of(table, likely or possible)) == 1:
        return candidates[0], []
    if not numeric:
        row = ", ".join(cells[0][:40] for cells in table.layout.sample[:10])
        raise table.fault_at(
            0, f"has no numbers beside its time and its count ({row}); add a column with the heat"
        )
    if hour_columns(table.names):
        raise table.file.fault(
            "has a column for each hour of the day, but no column of dates alone; give each row "
            "its date in one column, as 2024-01-31"
        )
    if not possible:
        raise table.file.fault(
            f"no column looks like the heat demand: by their names, {table.choices(numeric)} hold "
            f"other things; use a file that has it, or set {setting} if a name misleads",
            setting,
        )
    raise table.file.fault(
        "several columns could be the heat demand; "
        f"set {setting} to one of {table.choices(possible)}",
        setting,
    )


def given_unit(
    table: Table, column: int, text: str, setting: str, quantity: Quantity
) -> tuple[Unit, list[Notice]]:
    """Return the unit that a setting gives as `text`, and a warning if the header shows another.

    The text is put in brackets, as a header would have it. For heat, it must be the unit alone.
    """
    unit, header_unit = quantity.unit_in(f"[{text}]"), quantity.unit_in(table.names[column])
    is_exact = unit and unit.name.lower() == units.fold(text).replace(" ", "")
    if unit is None or (quantity.noun == "heat" and not is_exact):
        raise table.file.fault(f"{setting} is {text!r}; choose {quantity.choices}", setting)
    if header_unit is None or header_unit.name == unit.name:
        return unit, []
    values = {"file": str(table.file.path), "unit": unit.name, "column": table.label(column)}
    return unit, [notice("unit_overruled", setting, **values)]


def heat_unit(table: Table, column: int, settings: DemandFile) -> tuple[Unit, list[Notice]]:
    """Return the demand's unit by the setting or else the header, and a warning if they differ.

    No unit is ever assumed, and a multiple such as 1000 kWh is refused. A legend above the table
    counts as part of the header.
    """
    setting, header = f"{table.file.key}.unit", table.explained(column)
    if settings.unit is not None:
        return given_unit(table, column, settings.unit, setting, LOAD)
    if (shown := LOAD.unit_in(header)) is None or units.is_multiple(header):
        label = table.label(column)
        raise table.file.fault(
            f"{label} has no plain unit; set {setting} to {LOAD.choices}", setting
        )
    return shown, []
