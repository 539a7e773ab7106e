"""A scenario's key that names a column: which column, in which unit, and for which year.

`series` holds the user's settings for the column, and `key` is their dotted path, for messages.
`demand` holds the settings of the heat demand's file, which is read if the series names no file.

A `Quantity` is what the column is to hold, such as `HEAT` or the temperature of `WATER`. Its `unit`
is the one that the key wants, and its `unit_in` finds a unit of it in a text. A `Unit` is a name
with the factor that converts to the wanted unit. `Money` is the scenario's currency with its
exchange rates. A unit of price is `plain` if it can be converted, as EUR/MWh can and EUR/m³ cannot.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from solvarme.base.errors import InputError, asking_for
from solvarme.base.wording.notices import Notice, notice
from solvarme.model.year import DAYS, WeatherYear
from solvarme.readers.series import demand as demand_reader
from solvarme.readers.series.demand_columns import (
    given_unit,
    number_columns,
    other_energy_columns,
)
from solvarme.readers.series.prices import (
    Money,
    price_quantity,
    set_unit,
    shown_unit,
)
from solvarme.readers.series.quantities import EMISSION, HEAT, WATER, Quantity, Unit
from solvarme.readers.series.reading import (
    LoadedSeries,
    Placed,
    cut_year,
    joined,
    place_column,
    read_periods,
)
from solvarme.readers.settings import DemandFile, Series, TableFile
from solvarme.readers.tables.table import Table, read_table
from solvarme.readers.time import holding
from solvarme.readers.time.stamps import Stamps, read_stamps

_NO_MONEY = Money("", {})
_HELD = "held over weekends and holidays"
# A header that seems to hold a unit: brackets, a slash, or a multiple such as 1000 kW.
_LIKE_A_UNIT = re.compile(r"\[.+\]|\([^)]{1,4}\)|/|\b10+ ?[kKMG]?[WJ]")


def _tables(series: Series, demand: DemandFile, key: str) -> list[tuple[Table, Series, str]]:
    """Read the series' own files, or else the demand's, each with the column's settings and key.

    A demand file is read with the demand's settings, but for those that the series gives.
    """
    if series.file:
        return [(read_table(own, path), own, path) for path, own in series.each_file(key).items()]
    if not demand.file:
        settings = f"{key}.file", f"{demand_reader.KEY}.file"
        raise InputError(asking_for(f"{key} names no file; set {' or '.join(settings)}", *settings))
    overrides = {
        name: value
        for name in TableFile.model_fields
        if (value := getattr(series, name)) is not None
    }
    return [
        (read_table(own.model_copy(update=overrides), path), series, key)
        for path, own in demand.each_file(demand_reader.KEY).items()
    ]


def _lacks_column(table: Table, series: Series) -> bool:
    """Whether this is a demand file without the series' column, which another of them may hold."""
    if series.file or series.column is None:
        return False
    try:
        table.find(series.column, "")
    except InputError:
        return True
    return False


def _choose_column(
    table: Table, stamps: Stamps, series: Series, key: str, quantity: Quantity
) -> int:
    """Return the column that the series names, or else the only one with a unit of the quantity."""
    if series.column is not None:
        return table.find(series.column, f"{key}.column")
    numeric = number_columns(table, stamps)
    header_units = {i: unit for i in numeric if (unit := quantity.unit_in(table.names[i]))}
    likely = [
        i for i in header_units if quantity is not HEAT or i not in other_energy_columns(table)
    ]
    # Energinet gives one price in two currencies.
    if len(likely) == 2 and table.matching("(spot|dayahead)pricedkk"):
        likely = [i for i in likely if header_units[i].name == quantity.unit] or likely
    # One column is taken unasked only if its header shows a unit of this quantity.
    if len(likely) != 1 or not series.file:
        problem = f"does not show which column holds the {quantity.noun}"
        raise table.file.fault(
            f"{problem}; set {key}.column to one of {table.choices(likely or numeric)}",
            f"{key}.column",
        )
    return likely[0]


def _check_kind(table: Table, column: int, key: str, quantity: Quantity) -> None:
    """Refuse a column whose header, which lacks a unit of this quantity, has one of another."""
    header = table.names[column]
    for rival in (EMISSION, price_quantity(_NO_MONEY), HEAT, WATER):
        # Only in brackets is a word surely a unit.
        if rival.noun != quantity.noun and (unit := rival.unit_in(header)) and header[-1] in ")]":
            # A header such as "Price (MWh)" only says which energy the price is for.
            if rival is HEAT and quantity.noun == "price":
                return
            raise table.file.fault(
                f"{table.label(column)} is in {unit.name}, which is no {quantity.noun}; set "
                f"{key}.column to another column, or {key}.unit to {quantity.choices}",
                f"{key}.column",
                f"{key}.unit",
            )


def _non_price_unit(
    table: Table, column: int, series: Series, key: str, quantity: Quantity
) -> tuple[Unit, list[Notice]]:
    """Return a column's unit and any warnings: by the setting, the header, or else the key."""
    if series.unit is not None:
        return given_unit(table, column, series.unit, f"{key}.unit", quantity)
    # `explained` is the header together with what a legend above the table says of it.
    if shown := quantity.unit_in(table.explained(column)):
        return shown, []
    _check_kind(table, column, key, quantity)
    return Unit(quantity.unit, assumed=True), _unknown_unit(table, column, key, quantity)


def _unknown_unit(table: Table, column: int, key: str, quantity: Quantity) -> list[Notice]:
    """Return a warning if a header or a comment seems to name a unit that was not used."""
    comments = table.comments if quantity.noun == "price" else []
    if not _LIKE_A_UNIT.search(table.names[column]) and not any(map(quantity.unit_in, comments)):
        return []
    values = {"file": str(table.file.path), "column": table.label(column), "unit": quantity.unit}
    return [notice("unit_unknown", key, **values)]


def _price_unit(
    table: Table, column: int, series: Series, key: str, money: Money
) -> tuple[Unit, list[Notice]]:
    """Return the conversion of a column of prices to the scenario's currency per kWh.

    Any warnings come with it. The `unit` setting overrules the unit that the file shows. With
    neither, the prices are taken to be per kWh already, and only `exchange_rate` applies.
    """
    quantity, label = price_quantity(money), table.label(column)
    unit = shown_unit(table, column, money)
    notices: list[Notice] = []
    if series.unit is not None:
        if (chosen := set_unit(series.unit, money)) is None:
            raise table.file.fault(
                f"{key}.unit is {series.unit!r}; choose {quantity.choices}", f"{key}.unit"
            )
        if unit and unit.plain and unit.energy and unit.name != chosen.name:
            values = {"file": str(table.file.path), "unit": chosen.name, "column": label}
            notices = [notice("unit_overruled", f"{key}.unit", **values)]
        unit = chosen
    elif unit is None:
        _check_kind(table, column, key, quantity)
        notices = [] if series.exchange_rate else _unknown_unit(table, column, key, quantity)
    elif series.convert is False:
        values = {"file": str(table.file.path), "column": label, "unit": unit.name}
        unconverted = Unit(f"{unit.name}, not converted", assumed=True)
        return unconverted, [notice("converted_by_hand", key, **values)]
    if unit is None:
        return Unit(quantity.unit, series.exchange_rate or 1.0, assumed=True), notices
    if not unit.plain:
        raise table.file.fault(
            f"{label} is not in a known currency per kWh, MWh or GJ; set {key}.unit to "
            f"{quantity.choices}, with exchange_rate for another currency. For a price by volume "
            "or weight, let the scenario's scale for this price convert it",
            f"{key}.unit",
        )
    if (rate := unit.rate(money, series.exchange_rate)) is None:
        raise table.file.fault(
            f"{label} is in {unit.name}, and the scenario in {money.currency}; set "
            f"{key}.exchange_rate to what one {unit.currency} is worth in {money.currency}",
            f"{key}.exchange_rate",
        )
    at_rate = "" if rate == 1 else f", at {rate:.4g} {money.currency} for one {unit.currency}"
    return Unit(unit.name + at_rate, rate * unit.per_kwh()), notices


def _check_units(units: Sequence[tuple[Unit, Table, str]]) -> None:
    """Refuse numbers that would be taken as they are, beside a file that shows another unit.

    `units` holds each file's unit, its table, and the dotted key of its settings.
    """
    for unit, table, key in units:
        others = (
            f"{it.file.path.name} is in {own.name}" for own, it, _ in units if own.name != unit.name
        )
        if unit.assumed and (other := next(others, None)):
            raise table.file.fault(
                f"would be read in {unit.name}, but {other}; set {key}.unit to its unit",
                f"{key}.unit",
            )


def _header_unit(table: Table, column: int, holds: Quantity | Money) -> tuple[str | None, ...]:
    """Return the parts of the unit that a file shows: its name, or a currency and an energy."""
    if isinstance(holds, Money):
        price = shown_unit(table, column, holds)
        return (price.currency, price.energy) if price else (None, None)
    unit = holds.unit_in(table.explained(column))
    return (unit.name if unit else None,)


def _check_shared_unit(
    series: Series, key: str, chosen: Sequence[tuple[Table, int]], holds: Quantity | Money
) -> None:
    """Refuse one `unit` for several files whose headers show different units.

    `chosen` holds each file's table and column. A file whose entry has a unit is passed over.
    """
    if series.unit is None:
        return
    if isinstance(series.file, list):
        chosen = [it for it, entry in zip(chosen, series.file, strict=True) if entry.unit is None]
    shown = [(table, column, _header_unit(table, column, holds)) for table, column in chosen]
    for (first, first_column, ours), (table, column, theirs) in combinations(shown, 2):
        if any(a and b and a != b for a, b in zip(ours, theirs, strict=True)):
            advice = f"leave {key}.unit out, so that each file is read by its own header"
            if series.file:
                advice += f", or give each file's unit in its entry, as {table.file.key}.unit"
            raise table.file.fault(
                f"{table.label(column)} shows another unit than {first.label(first_column)} in "
                f"{first.file.path.name}, but {key}.unit is {series.unit} for both; {advice}",
                f"{key}.unit",
            )


def _is_on_trading_days(column: Placed) -> bool:
    """Whether a column has a value for each day that an exchange is open, and none on weekends."""
    periods = column.periods
    is_daily = column.timeline.per_day == 1 and periods.stamps.dated and not periods.monthly
    return is_daily and holding.are_trading_days(periods.stamps.seconds[column.has_value])


def _held_beside(column: Placed, columns: Sequence[Placed]) -> Placed:
    """Hold a file's prices over its closed days, but for those that the other `columns` cover."""
    own = column.timeline
    known = ~np.isnan(own.values[0])
    lines = [other.timeline for other in columns]
    days = np.unique(np.hstack([it.steps[~np.isnan(it.values[0])] // it.per_day for it in lines]))
    # Infinity marks the days of the other files, which end a hold and are then dropped.
    prices = np.full((1, len(days)), np.inf)
    prices[0, np.searchsorted(days, own.steps[known])] = own.values[0, known]
    held = holding.over_closed_days(replace(own, steps=days, values=prices))
    kept = np.isfinite(held.values[0])
    timeline = replace(held, steps=held.steps[kept], values=held.values[:, kept])
    return replace(column, timeline=timeline, what=f"{column.what}, {_HELD}")


def read_series(
    series: Series, demand: DemandFile, weather: WeatherYear, key: str, holds: Quantity | Money
) -> LoadedSeries:
    """Read a column as a mean for each step of the year, in the unit of its `key`.

    `holds` is the column's quantity, or for a price the scenario's currency and exchange rates. A
    column of the demand file is read for the demand's year.
    """
    quantity = price_quantity(holds) if isinstance(holds, Money) else holds
    tables = _tables(series, demand, key)
    # Each of `files` holds a table and the time that each of its rows covers.
    files = read_periods([table for table, _, _ in tables], weather)
    lacking = [_lacks_column(table, series) for table, _, _ in tables]
    columns, chosen, units, notices = [], [], [], []
    for periods, (table, own, own_key), lacks in zip(files, tables, lacking, strict=True):
        if lacks and not all(lacking):
            continue
        column = _choose_column(table, periods.stamps, own, own_key, quantity)
        if isinstance(holds, Money):
            unit, doubts = _price_unit(table, column, own, own_key, holds)
        else:
            unit, doubts = _non_price_unit(table, column, own, own_key, quantity)
        columns.append(place_column(periods, column, unit, quantity))
        chosen.append((table, column))
        units.append((unit, table, own_key))
        notices += doubts
        noun = table.label(column)
    _check_units(units)
    _check_shared_unit(series, key, chosen, holds)
    trading = [isinstance(holds, Money) and _is_on_trading_days(it) for it in columns]
    if not all(trading):
        pairs = zip(columns, trading, strict=True)
        columns = [_held_beside(it, columns) if closes else it for it, closes in pairs]
    if series.file:
        timeline = joined(columns, series, key, noun)
    else:
        dated = demand.model_copy(update={"year": series.year or demand.year})
        timeline = joined(columns, dated, demand_reader.KEY, noun)
    if all(trading):
        timeline = holding.over_closed_days(timeline)
        columns = [replace(column, what=f"{column.what}, {_HELD}") for column in columns]
    if series.file:
        start = timeline.chosen_start()
    else:
        _, load = demand_reader.place_load(files, dated)
        start = load.chosen_start() * timeline.per_day // load.per_day
    loaded = cut_year(columns, timeline, start, noun)
    # Daily values are repeated for each hour.
    values = np.repeat(loaded.values, 24) if len(loaded.values) == DAYS else loaded.values
    return replace(loaded, values=values, notices=notices + loaded.notices)


def is_converted_by_hand(
    series: Series, demand: DemandFile, key: str, money: Money, scale: float
) -> bool:
    """Whether the user's factor on a column of prices looks like a conversion of its unit.

    It does if that factor, `scale`, is nearer by ratio to the header's conversion than to 1, as
    0.001 is for a price per MWh. It also does if only the user can convert the unit.
    """
    return all(
        _looks_converted(table, own, own_key, money, scale)
        for table, own, own_key in _tables(series, demand, key)
        if not _lacks_column(table, series)
    )


def _looks_converted(table: Table, series: Series, key: str, money: Money, scale: float) -> bool:
    """Whether the factor `scale` looks like the conversion of one table's column of prices."""
    column = _choose_column(table, read_stamps(table), series, key, price_quantity(money))
    if (unit := shown_unit(table, column, money)) is None:
        return False
    if not unit.plain:
        return True
    rate = unit.rate(money, series.exchange_rate)
    # A header that names only its currency may still be for a MWh.
    factors = [(rate or 1.0) * unit.per_kwh(energy) for energy in ("kwh", "mwh")]
    if rate is None and 1 in factors:
        return True
    return any(abs(math.log(scale / factor)) < abs(math.log(scale)) for factor in factors)
