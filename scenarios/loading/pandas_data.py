"""Series and tables from pandas. Each becomes a CSV file in memory, for the readers of files.

`path` is the dotted scenario key for which the data were given. `tables` gathers the content of the
files by name, and is added to in place. Data are *stamped* if their index holds times, and not
plain numbers.
"""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.checking import forms_at
from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at
from solvarme.base.errors import InputError
from solvarme.readers.file_lists import mapped_with_files
from solvarme.readers.settings import DemandEntry, TableFile, WeatherEntry
from solvarme.readers.tables import dates, units
from solvarme.readers.tables.table import MAX_ROWS
from solvarme.scenarios.schema.scenario import Scenario

# Each column's names in pvlib's readers, with and without `map_variables`. The first one wins.
_PVLIB_COLUMNS = {
    "ghi": ("ghi", "GHI", "GHI (W/m^2)", "G(h)"),
    "dni": ("dni", "DNI", "DNI (W/m^2)", "Gb(n)"),
    "dhi": ("dhi", "DHI", "DHI (W/m^2)", "Gd(h)"),
    "temp_air": ("temp_air", "DryBulb", "Dry-bulb (C)", "T2m", "Temperature"),
}
_MONTHS = list(range(1, 13))
_COORDINATES = ("latitude", "longitude")


def _is_stamped(data: pd.Series | pd.DataFrame) -> bool:
    return not pd.api.types.is_numeric_dtype(data.index)


def _by_month(series: pd.Series, path: str) -> pd.Series:
    """Put twelve values in order from January, by an index of dates or of months' numbers."""
    index = series.index
    if not _is_stamped(series):
        return series.sort_index() if sorted(index) == _MONTHS else series
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        fields = dates.parse(np.array([str(label) for label in index], object))
        if "month" not in fields:
            return series
        months = fields["month"]
    else:
        months = index.month
    if sorted(months) != _MONTHS:
        raise InputError(f"{path} has 12 values, but not one for each month; check its index")
    return series.iloc[np.argsort(months)]


def _heading(name: Any, default: str) -> str:
    """Turn a column's name into a heading on one line that no spreadsheet takes for a formula."""
    return (" ".join(name.split()).lstrip("=+-@ ") if isinstance(name, str) else "") or default


def _as_file(table: pd.DataFrame, path: str, tables: dict[str, bytes]) -> Data:
    """Add a table to `tables` as a CSV file, and return the scenario's keys for reading it."""
    if not table.size or len(table) > MAX_ROWS:
        raise InputError(f"{path} has {len(table):,} rows; give a year, in at most {MAX_ROWS:,}")
    stamped = _is_stamped(table)
    if isinstance(table.index, pd.MultiIndex) or table.index.hasnans:
        raise InputError(f"{path} needs an index with one time stamp for each row")
    if not stamped and table.isna().all(axis=1).any():
        raise InputError(f"{path} has gaps and no time stamps; give it a DatetimeIndex")
    if isinstance(table.index, pd.PeriodIndex):
        table = table.to_timestamp()
    names = [
        _heading(name, f"column {number}") for number, name in enumerate(table.columns, start=1)
    ]
    text = table.to_csv(header=names, index=stamped, index_label="time", lineterminator="\n")
    content = text.encode(errors="replace")
    key = re.sub(r"\.file\.\d+$", "", path).rpartition(".")[2]
    name = f"{key}-from-python-{hashlib.sha256(content).hexdigest()[:10]}.csv"
    tables[name] = content
    return {"file": name, "decimal": "point"} | ({"time_column": 1} if stamped else {})


def _spread_in_the_hour(index: pd.Index) -> pd.Index:
    """Spread rows with one time stamp over their hour, as pvlib drops an EPW file's minutes."""
    if not isinstance(index, pd.DatetimeIndex) or index.is_unique:
        return index
    hours = index.to_series().groupby(level=0)
    return index + pd.to_timedelta(60 * hours.cumcount() // hours.transform("size"), "min").array


def _weather_keys(value: Any, tables: dict[str, bytes]) -> Data:
    """Store a DataFrame or pvlib's `(data, metadata)`, and return the keys under `weather`."""
    table, metadata, *_ = value if isinstance(value, tuple) else (value, {})
    if not (isinstance(table, pd.DataFrame) and isinstance(metadata, Mapping)):
        raise InputError("weather is not a table; give a DataFrame, or pvlib's (data, metadata)")
    columns = {
        standard_name: name
        for standard_name, names in _PVLIB_COLUMNS.items()
        for name in reversed(names)
        if name in table
    }
    # pvlib's own tables have many more columns, some with names that would mislead the reader.
    if metadata and len(columns) == len(_PVLIB_COLUMNS):
        in_tenths = "WBAN" in metadata and "DryBulbSource" in table  # TMY2 has tenths of a degree.
        table = table[list(columns.values())].set_axis(list(columns), axis=1)
        table = table.assign(temp_air=table["temp_air"] / 10) if in_tenths else table
        table = table.set_axis(_spread_in_the_hour(table.index))
    # pvlib's readers keep the site's position at different depths of the metadata.
    blocks = (value_at(metadata, path) for path in ("inputs.location", "inputs", ""))
    site = next(
        (block for block in blocks if isinstance(block, Mapping) and "latitude" in block), {}
    )
    place = {f"{name}_deg": site[name] for name in _COORDINATES if name in site}
    return _as_file(table, "weather", tables) | place


def _series_keys(data: pd.Series, path: str, tables: dict[str, bytes], *, is_demand: bool) -> Data:
    """Store a Series, and return the keys for reading it. A demand is in MW by default."""
    heading = _heading(data.name, path.rpartition(".")[2])
    if (
        is_demand
        and len(data) == 12
        and not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex)
    ):
        raise InputError(
            f"{path} has 12 values and no time stamps; give them as {path}.monthly_mwh"
        )
    keys = _as_file(data.to_frame(heading), path, tables) | {
        "column": 2 if _is_stamped(data) else 1
    }
    return keys | ({"unit": "MW"} if is_demand and not units.heat_unit(heading) else {})


def with_tables(value: Any, path: str, tables: dict[str, bytes]) -> Any:
    """Copy the value for a scenario's path, with a file's keys in place of each table in it."""

    def replaced(path: str, value: Any) -> Any:
        # A tuple may be pvlib's (data, metadata).
        parts = value[:1] if isinstance(value, tuple) else [value]
        if not any(isinstance(part, pd.Series | pd.DataFrame | np.ndarray) for part in parts):
            return value
        # These are the classes that the schema allows at this path.
        forms = [
            form for form in forms_at(Scenario, path.lower().split(".")) if isinstance(form, type)
        ]
        if any(issubclass(form, WeatherEntry) for form in forms):
            return _weather_keys(value, tables)
        is_demand = any(issubclass(form, DemandEntry) for form in forms)
        if isinstance(value, pd.Series) and len(value) == 12 and not is_demand:
            return _by_month(value, path)
        if isinstance(value, tuple) or not any(issubclass(form, TableFile) for form in forms):
            return value
        if isinstance(value, np.ndarray):
            if is_demand or value.size > 12:
                raise InputError(f"{path} is an array; give a pandas Series with time stamps")
            return value
        if isinstance(value, pd.DataFrame) and value.shape[1] != 1:
            return _as_file(value, path, tables)
        series = value.iloc[:, 0] if isinstance(value, pd.DataFrame) else value
        if len(series) == 12 and not is_demand:
            return _by_month(series, path)
        return _series_keys(series, path, tables, is_demand=is_demand)

    return mapped_with_files(value, replaced, path)
