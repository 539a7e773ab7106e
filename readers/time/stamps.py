"""The time of each row of a table, as the file writes it.

A stamp's lead is how far into its step it lies: `START` is 0, `MIDDLE` 0.5 and `END` 1. `fields`
are arrays with a value for each row, under the names year, month, day, hour, minute, second and
offset_min (from UTC), with the negative number `ABSENT` where a row lacks one. The fields `first`
and `other` are the two numbers of a date such as 01/02/2024, before it is known which is the day.
`parts` gives the column of each part of a time, in a file that has a column for each.

Columns go by their index from 0. `table.kinds` says what each mostly holds, `table.layout.sample`
has some cells of each, and `table.matching` returns those whose headers fit a pattern.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solvarme.base.config.yaml_writing import yaml_value
from solvarme.model.year import DAYS, STEPS_MIN, Array
from solvarme.readers.tables import dates, numbers
from solvarme.readers.tables.dates import ABSENT, Cells, Integers
from solvarme.readers.tables.hour_columns import hour_columns
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import Table
from solvarme.readers.time import stated
from solvarme.readers.time.stated import END, MIDDLE, START

DAY_S = 86_400
LEADS = {"start": START, "middle": MIDDLE, "end": END}

_MOST_GROUPS = 30
# Patterns for the names of columns that each hold one part of a time.
_PARTS = {
    "year": "year|yr|yyyy|aar|jahr",
    "month": "month|mo|mon|mm|maaned|monat|m",
    "day": "day|dy|dd|dag|tag|dm",
    "hour": "hour|hours|hr|hh|h|time|stunde|std|klokken|kl|uhrzeit|tid|zeit|hour .*|time .*",
    "minute": "minute|min|minut|mi",
}
_TIME_NAME = r".*(time|date|dato|datum|tid|zeit|epoch|unix|period|month|maaned|monat).*|ts|t|dt"
_TIME_NAME += "|(yyyy|jjjj|aaaa)mm(dd|tt)(hh)?(mm)?"
_RANGES = {"month": (1, 12), "day": (1, 31), "minute": (0, 60)}


@dataclass(frozen=True, eq=False)
class Stamps:
    seconds: Integers
    """Each row's time in seconds since 1970, on the file's own clock."""
    columns: tuple[int, ...] = ()
    """The columns that the times were read from. There are none if the rows were counted."""
    dated: bool = True
    """False if the file has no years; they then count from 1."""
    offsets_s: Integers | None = None
    """Each row's offset from UTC, if each stamp states it."""
    zone_h: float | None = None
    """The clock's offset from UTC, if the file states it once."""
    lead: float | None = None
    """How far into its step a stamp lies, from 0 to 1, if the file shows it."""
    zone_name: str | None = None
    """The name of a zone with daylight saving, if the file states one."""
    groups: tuple[str, ...] = ()
    """The `where` setting that would pick each area or meter, if the rows are those of several."""


def day_numbers(year: Cells | int, month: Cells | int, day: Cells | int) -> Integers:
    """Return dates as days since 1970. A day past the end of its month runs into the next."""
    months = (np.asarray(year, np.int64) - 1970) * 12 + month - 1
    return np.asarray(months.astype("M8[M]").astype("M8[D]").astype(np.int64) + day - 1)


def counted_stamps(rows: int, step_s: int, first_s: int = 0) -> Stamps:
    """Make stamps for rows at even steps from 1 January: one leap year, or years of 365 days.

    The first is `first_s` after midnight. The years count from 1, and a leap year is the year 4.
    """
    elapsed = first_s + np.arange(rows, dtype=np.int64) * step_s
    if rows * step_s == (DAYS + 1) * DAY_S:
        return Stamps(day_numbers(4, 1, 1) * DAY_S + elapsed, dated=False)
    years, within = np.divmod(elapsed, DAYS * DAY_S)
    # January and February have 59 days. Counting from 1 March skips any 29 February.
    from_march = within - 59 * DAY_S
    days = np.where(from_march < 0, day_numbers(years + 1, 1, 60), day_numbers(years + 1, 3, 1))
    return Stamps(days * DAY_S + from_march, dated=False)


def _settle_day_and_month(table: Table, column: int, fields: dict[str, Cells]) -> None:
    """Turn the fields `first` and `other` into `day` and `month`, in place.

    The setting gives their order, or else the dates must show it.
    """
    leading, trailing = fields.pop("first"), fields.pop("other")
    has_pair = leading != ABSENT
    order = table.file.settings.date_order
    if order is None and (leading.max() > 12) != (trailing.max() > 12):
        order = "dmy" if leading.max() > 12 else "mdy"
    elif order is None and leading.max() <= 12:
        # Monthly totals are all dated the first, and nobody writes the month first with dots.
        is_monthly = has_pair.sum() >= 12 and not fields.get("hour", leading * 0)[has_pair].any()
        if (is_monthly and (leading[has_pair] == 1).all()) or "." in table.layout.sample[column][0][
            :3
        ]:
            order = "dmy"
        elif is_monthly and (trailing[has_pair] == 1).all():
            order = "mdy"
    if order is None:
        row = int(np.argmax(trailing > 12 if trailing.max() > 12 else has_pair))
        raise table.fault_at(
            row,
            f"the dates, such as {table.cells(column)[row]}, do not show whether the day or the "
            f"month comes first; write them all alike, or set {table.file.key}.date_order to dmy "
            "or mdy",
            f"{table.file.key}.date_order",
        )
    day, month = (leading, trailing) if order == "dmy" else (trailing, leading)
    for name, values in (("day", day), ("month", month)):
        fields[name] = np.where(has_pair, values, fields.get(name, ABSENT))


def _integers_or_absent(values: Array) -> Integers:
    return np.where(np.abs(values) < 1e6, np.round(values), ABSENT).astype(np.int64)


def _time_of_day(table: Table, column: int) -> dict[str, Cells]:
    """Read a column of times such as 13:30, 1330 or 13.5 into fields such as hour and second."""
    sample = table.layout.sample[column]
    # 13.05 is a time with a dot, but 13.25 and 13.50 may be decimal hours.
    dotted = any(re.fullmatch(r"\d\d?\.(?!00|25|50)[0-5]\d", cell) for cell in sample)
    if table.kinds[column] is not Kind.NUMBER or dotted:
        cells = table.cells(column)
        # A spreadsheet stores 24:00 as the first day of its calendar.
        cells = np.where(np.isin(cells, ["1900-01-01 00:00:00"]), "24:00", cells)
        return {"hour": np.full(len(table), ABSENT)} | dates.parse(cells, time_of_day=True)
    hours = table.numbers(column)
    if (hours >= 100).any() and not (hours % 100 >= 60).any():  # 0130
        hours = hours // 100 + hours % 100 / 60
    seconds = _integers_or_absent(hours * 3600)
    return {"hour": seconds // 3600, "second": seconds % 3600}


def _serial_stamps(table: Table, column: int) -> Stamps | None:
    """Read a column as Unix time in seconds or milliseconds, or as a spreadsheet's count of days.

    Return None if it is none of these.
    """
    example = table.layout.sample[column]
    # A date such as 2024013113 is a number too.
    if all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d\d){0,3}", cell) for cell in example):
        return None
    values = table.numbers(column)
    # Each count has its likely range, its unit, and its value on 1 January 1970.
    for low, high, unit_s, epoch in (
        (2e4, 8e4, DAY_S, 25_569),
        (3e8, 5e9, 1, 0),
        (3e11, 5e12, 1e-3, 0),
    ):
        if ((low < values) & (values < high)).all():
            seconds = np.round((values - epoch) * unit_s).astype(np.int64)
            if epoch:  # five decimals of a day are not whole seconds
                return Stamps((seconds + 2) // 5 * 5, (column,))
            return Stamps(seconds, (column,), offsets_s=np.zeros_like(seconds))
    return None


def _numbered_hours(days: Integers, hour: Cells) -> Cells:
    """Return clock hours, where a file numbers a day's hours up to 23 or 25 at a clock change.

    Any other file's hours are returned as they are.
    """
    first, last = hour.min(), hour.max()
    if last - first != 24 or np.count_nonzero(hour == last) > len(hour) / 1000:
        return hour
    _, day, rows_in_day = np.unique(days, return_inverse=True, return_counts=True)
    hours_in_day = np.zeros(len(rows_in_day), np.int64)
    np.maximum.at(hours_in_day, day, hour - first + 1)
    short, long = (
        (hours_in_day == n) & (rows_in_day * 24 == n * np.median(rows_in_day)) for n in (23, 25)
    )
    return np.asarray(hour + (short[day] & (hour - first >= 2)) - (long[day] & (hour - first >= 3)))


def from_fields(table: Table, columns: list[int], fields: dict[str, Cells]) -> Stamps:
    """Make stamps from arrays of year, month, day, hour and so on. Only the month is needed.

    `columns` are those that the fields were read from.
    """
    zeros = np.zeros(len(table), np.int16)
    month, day = fields.get("month", zeros), fields.get("day", zeros + 1)
    hour, minute, second = (fields.get(name, zeros) for name in ("hour", "minute", "second"))
    if len(columns) == 1:  # spreadsheets leave out 00:00
        hour = np.maximum(hour, 0)
    minute, second = np.maximum(minute, 0), np.maximum(second, 0)
    year = fields.get("year")
    if year is None:
        # Count the years from 1, and move them so that any 29 February falls in a leap year.
        # A fall of 11 in the month is New Year.
        year = np.cumsum(np.diff(month, prepend=month[0]) == -11) + 1
        year += np.where((month == 2) & (day == 29), -year % 4, 0).max()
    days = day_numbers(year, month, day)
    hour = _numbered_hours(days, hour)
    valid = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (hour >= 0) & (hour <= 24)
    valid &= (days < day_numbers(year, month + 1, 1)) & (minute <= 60)
    offsets = fields.get("offset_min")
    zone_name = None
    # An offset in only a few rows may name a zone with summer time.
    if offsets is not None and (offsets == ABSENT).mean() > 0.5:
        # Only the rows at the clock's changes are marked, as CET or CEST.
        marked = np.unique(offsets[offsets != ABSENT]).tolist()
        zone_name = (
            stated.SUMMER_TIME_ZONES.get(marked[0]) if marked[1:] == [marked[0] + 60] else None
        )
        offsets = None if zone_name else offsets
    if offsets is not None:
        valid &= np.abs(offsets) <= 14 * 60
    if not valid.all():
        row = int(np.argmin(valid))
        written = " ".join(table.cells(column)[row][:40] for column in columns)
        raise table.fault_at(
            row,
            f"{written!r} is no valid time, or is written unlike the other rows; correct it, or "
            f"set {table.file.key}.time_column to other columns",
            f"{table.file.key}.time_column",
        )
    seconds = days * DAY_S + hour.astype(np.int64) * 3600 + minute.astype(np.int64) * 60 + second
    return Stamps(
        seconds,
        tuple(columns),
        dated="year" in fields,
        offsets_s=None if offsets is None else offsets.astype(np.int64) * 60,
        lead=END if hour.max() == 24 else None,
        zone_name=zone_name,
    )


def from_columns(table: Table, columns: list[int]) -> Stamps:
    """Read stamps from the columns [stamp], [date, time] or [year, month, day, hour, minute]."""
    if len(columns) > 2:
        parts = list(_PARTS)[1:] if _starts_with_month(table, columns) else list(_PARTS)
        return _from_parts(table, dict(zip(parts, columns, strict=False)))
    if table.kinds[columns[0]] is Kind.NUMBER and (serial := _serial_stamps(table, columns[0])):
        if len(columns) == 1:
            return serial
        cells = serial.seconds.astype("M8[s]").astype(str)
    else:
        cells = table.cells(columns[0])
    fields: dict[str, Cells] = dict(dates.parse(cells))
    if "first" in fields:
        _settle_day_and_month(table, columns[0], fields)
    if len(columns) == 2:
        fields |= _time_of_day(table, columns[1])
    return from_fields(table, columns, fields)


def _starts_with_month(table: Table, columns: list[int]) -> bool:
    # Three columns are month, day and hour. Four begin with the month or with the year.
    return len(columns) == 3 or (
        len(columns) == 4 and bool((table.numbers(columns[0]) <= 12).all())
    )


def _from_parts(table: Table, parts: dict[str, int]) -> Stamps:
    fields: dict[str, Cells] = {}
    for name, column in parts.items():
        if name == "hour":
            fields |= _time_of_day(table, column)
        elif table.kinds[column] is Kind.DATE:
            fields[name] = dates.parse(table.cells(column)).get(name, np.zeros(len(table), int))
        else:
            fields[name] = _integers_or_absent(table.numbers(column))
    return from_fields(table, list(parts.values()), fields)


def _counts_like(table: Table, column: int, part: str) -> bool:
    """Whether a column's values fit this part of a time. M may be fog, and DD a wind direction."""
    if part not in _RANGES or table.kinds[column] is not Kind.NUMBER:
        return True
    values = [numbers.readings(cell)[0] for cell in table.layout.sample[column]]
    low, high = _RANGES[part]
    return sum(low <= value <= high for value in values) > 0.9 * len(values)


def _named_parts(table: Table) -> dict[str, int]:
    """Return the column of each part of a time, such as the month, or none if too few are there."""
    parts = {}
    for name, pattern in _PARTS.items():
        if columns := [
            column for column in table.matching(pattern) if _counts_like(table, column, name)
        ]:
            parts[name] = columns[0]
    if hour_columns(table.names):
        parts.pop("hour", None)
    if not any(table.names):
        # Without a header: the first columns, if they count as months, days and hours do.
        month_column = int(bool(re.fullmatch(r"(19|20)\d\d", table.layout.sample[0][0])))
        if table.kinds[month_column : month_column + 3] == [Kind.NUMBER] * 3:
            maxima = [np.nanmax(table.numbers(month_column + i), initial=0) for i in range(3)]
            if maxima in ([12, 31, 23], [12, 31, 24]):
                parts = dict(zip(list(_PARTS)[1 - month_column : 4], range(4), strict=False))
    complete = "month" in parts and ("day" in parts or "hour" not in parts)
    return parts if complete and len(table) >= 12 and ("day" in parts or len(table) < DAYS) else {}


def _has_time_of_day(table: Table, column: int) -> bool:
    fields = dates.parse(np.array(table.layout.sample[column], object))
    return bool(fields.get("hour", np.zeros(1)).max() > 0)


def _find_stamps(table: Table) -> Stamps | None:
    """Recognise the columns of time and read them, or return None if the table has none.

    Unix time is preferred, then a date with its time of day, then a column for each part of the
    time, and last a date with any column of hours beside it.
    """
    named = [column for column in table.matching(_TIME_NAME) if table.kinds[column] is Kind.NUMBER]
    # Unix time comes first, as the only kind that no clock can have shifted.
    for column in sorted(named, key=lambda i: stated.lead_in(table.names[i]) == END):
        if (serial := _serial_stamps(table, column)) and serial.offsets_s is not None:
            return serial
    date_columns = [column for column, kind in enumerate(table.kinds) if kind is Kind.DATE] or [
        column
        for column in named
        if all(map(dates.is_date, table.layout.sample[column])) or _serial_stamps(table, column)
    ]
    timed = [column for column in date_columns if _has_time_of_day(table, column)]
    # Of several such columns, one whose header names its time zone is the safest.
    if timed:
        return from_columns(
            table, [min(timed, key=lambda i: stated.zone_h_in(table.names[i]) is None)]
        )
    parts = _named_parts(table)
    month_names = date_columns and not any(
        re.search(r"\d", cell) for cell in table.layout.sample[date_columns[0]]
    )
    if parts and (not date_columns or (month_names and parts["month"] == date_columns[0])):
        return _from_parts(table, parts)
    if not date_columns:
        return None
    clocks = [column for column, kind in enumerate(table.kinds) if kind is Kind.TIME_OF_DAY]
    if not hour_columns(table.names):  # such columns hold each hour's value, and not a time
        clocks += [i for i in table.matching(_PARTS["hour"]) if table.kinds[i] is Kind.NUMBER]
    return from_columns(table, date_columns[:1] + [i for i in clocks if i != date_columns[0]][:1])


def _by_count(table: Table) -> Stamps:
    """Make stamps for a table that has none. Its rows must then be one year from 1 January."""
    labels = table.layout.sample[0]
    if table.kinds[0] is Kind.TEXT and len(set(labels)) > len(labels) / 2:
        raise table.fault_at(
            0,
            f"{labels[0][:40]!r} is no time that can be read; write times as 2024-01-31 13:00 and "
            "months as 1 to 12, or remove that column if the rows are one year from 1 January",
        )
    if len(table) == 12:
        return Stamps(day_numbers(1, np.arange(1, 13), 1) * DAY_S, dated=False, lead=START)
    for days in (DAYS, DAYS + 1):
        for step_min in (*STEPS_MIN, 1440):
            if len(table) * step_min == days * 1440:
                return replace(counted_stamps(len(table), step_min * 60), lead=START)
    raise table.file.fault(
        f"has no column of dates that can be read, and its {len(table):,} rows are not one year "
        f"(such as 12, 365 or 8,760); set {table.file.key}.time_column, or add time stamps such "
        "as 2024-01-31 13:00",
        f"{table.file.key}.time_column",
    )


def _on_whole_minutes(stamps: Stamps) -> Stamps:
    """Round off a logger's stray seconds. 13:59 and 13:59:59 close the step that ends at 14:00.

    Steps of under 4 minutes are left as they are. Stamps that all lie a second or a minute before a
    multiple of 5 minutes are moved up to it.
    """
    seconds = stamps.seconds
    if len(seconds) < 2 or np.median(np.abs(np.diff(seconds[:1000]))) < 240:
        return stamps
    if np.isin(-seconds % 300, (1, 60)).all() and (-seconds % 3600 <= 60).any():
        return replace(stamps, seconds=seconds + -seconds % 300, lead=END)
    if np.ptp(seconds % 60):
        return replace(stamps, seconds=(seconds + 30) // 60 * 60)
    return stamps


def _groups(table: Table, stamps: Stamps) -> tuple[str, ...]:
    """Return a `where` setting for each area or meter, if the rows are those of several.

    They come from a column whose few values tell apart the rows that share their stamps.

    Each is YAML text such as `{PriceArea: DK1}`, which makes the reader keep only those rows.
    """
    repeats = pd.Index(stamps.seconds).duplicated().sum()
    if repeats <= 0.01 * len(table):
        return ()
    for column in range(len(table.names)):
        if column in stamps.columns or len(set(table.layout.sample[column])) > _MOST_GROUPS:
            continue
        codes, values = pd.factorize(table.cells(column))
        repeats_left = pd.MultiIndex.from_arrays([stamps.seconds, codes]).duplicated().sum()
        if len(values) <= _MOST_GROUPS and repeats_left < repeats / 2:
            name = table.names[column] or str(column + 1)
            return tuple(yaml_value({name: value.strip()}) for value in sorted(values))
    return ()


def read_stamps(table: Table, usual: list[int] | None = None) -> Stamps:
    """Read the rows' times, with what the header and the comments say of their clock.

    The columns are those that the settings name, or else a format's `usual` ones, or else the
    likely ones.
    """
    wanted, setting = table.file.settings.time_column, f"{table.file.key}.time_column"
    if wanted is None:
        stamps = from_columns(table, usual) if usual else (_find_stamps(table) or _by_count(table))
    else:
        names = wanted if isinstance(wanted, list) else [wanted]
        if not 1 <= len(names) <= len(_PARTS):
            raise table.file.fault(
                f"{setting} lists {len(names)} columns; give one to five", setting
            )
        stamps = from_columns(table, [table.find(name, setting) for name in names])
    stamps = _on_whole_minutes(stamps)
    header = " ".join(table.names[column] for column in stamps.columns)
    comment = stated.clock_comment(table.comments) if stamps.columns else ""
    clock = header if stated.names_zone(header) else comment
    ranges = any(dates.is_range(table.layout.sample[column][0]) for column in stamps.columns)
    leads = (
        stamps.lead,
        START if ranges else stated.lead_in(header),
        stated.lead_in_comment(comment),
    )
    return replace(
        stamps,
        zone_h=stated.zone_h_in(clock),
        zone_name=stamps.zone_name or stated.zone_name_in(clock),
        lead=next((lead for lead in leads if lead is not None), None),
        groups=_groups(table, stamps),
    )
