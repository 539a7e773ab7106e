"""Tables with a row for each day and a column for each hour or quarter of an hour.

A layout's `names` are the columns' headers, `lead` is the column that every row of data fills, and
`sample` holds some cells of each column. `body` is the slice of the text with the rows of data.
"""

import re
from itertools import pairwise

import numpy as np

from solvarme.readers.tables import dates, numbers, units
from solvarme.readers.tables.layout import Kind, Layout, LayoutError, split
from solvarme.readers.tables.wrappers import tabbed

VALUES = "Values"
"""The name of the one column that the hours' columns become."""

# As "1", "kl 13", "13:00-14:00" or "Hour 3B Q2", without punctuation. B is the repeated hour.
_HOUR = re.compile(
    r"(?:(?:kl|he?|hr|hour|time|stunde|std) ?)?(?P<hour>\d\d?) ?(?:a|(?P<again>b))?"
    r"(?: ?q[1-4]|(?: \d\d?){0,5})(?: uhr| h)?"
)


def hour_columns(names: list[str]) -> dict[int, re.Match[str]]:
    """Return the columns that are named as hours, or none if they are too few for a day."""
    matches = {
        i: m for i, name in enumerate(names) if (m := _HOUR.fullmatch(units.bare_name(name)))
    }
    return matches if len(matches) >= 24 else {}


def _start_times(layout: Layout) -> dict[int, str]:
    """Return the time of day at which the step of each hour's column begins."""
    columns = hour_columns(layout.names)
    hours = [int(match["hour"]) for match in columns.values() if not match["again"]]
    per_hour = len(hours) // 24
    # The last column may be named by the midnight that ends it.
    rising = all(b - a in (0, 1) for a, b in pairwise(hours[:-1] if hours[-1:] == [0] else hours))
    if len(hours) not in (24, 25, 48, 96) or hours[0] > 1 or hours[-2] < 22 or not rising:
        first, last = (layout.names[i] for i in (min(columns), max(columns)))
        raise LayoutError(
            f"has a column for each hour, but its {len(columns)} columns from {first!r} to "
            f"{last!r} do not run from midnight to midnight; give one row for each step"
        )
    times, step = {}, 0
    repeated = 0
    for column, match in columns.items():
        if match["again"]:
            minutes = 120 + repeated * 60 // per_hour
            repeated += 1
        else:
            minutes = step * 60 // per_hour
            step += 1
        times[column] = f"{minutes // 60:02}:{minutes % 60:02}"
    return times


def _runs_backwards(days: list[str]) -> bool:
    # Whichever field holds the day, it falls by one from most rows to the next.
    fields = dates.parse(np.array(days, object)).values()
    return bool(sum(np.sign(np.diff(field.astype(int))).sum() for field in fields) < 0)


def as_steps(text: str, layout: Layout, set_unit: str | None) -> tuple[str, list[int]] | None:
    """Rewrite a table of days and hours with a row for each step, or return None for any other.

    The result also has the line of the file that each new row comes from. The values take the unit
    that the headers or the titles name, or else `set_unit`. Columns after the hours are left out.
    """
    if not hour_columns(layout.names) or layout.kinds[layout.lead] is not Kind.DATE:
        return None
    clock = dates.parse(np.array(layout.sample[layout.lead], object)).get("hour", np.zeros(1))
    if clock.max() > 0 or Kind.TIME_OF_DAY in layout.kinds:
        return None
    times = _start_times(layout)
    kept = [i for i in range(len(layout.names)) if i < min(times) or i == layout.lead]
    lines = enumerate(text[layout.body].split("\n"), layout.first_line)
    days = {n: split(line, layout.separator) + [""] * len(layout.names) for n, line in lines}
    days = {
        n: row
        for n, row in days.items()
        if row[layout.lead][:1].isdigit() or dates.is_date(row[layout.lead])
    }
    # The hours follow the days' direction, which shows the order of the hour that comes twice.
    direction = -1 if _runs_backwards([row[layout.lead] for row in days.values()]) else 1
    rows, origins = [], []
    for line, row in days.items():
        if any(map(numbers.is_value, filter(None, row[len(layout.names) :]))):
            raise LayoutError("has more values than the header has names; name every column", line)
        # An hour that the clock skips or does not repeat is empty, and gets no row.
        for column, time in list(times.items())[::direction]:
            if not numbers.is_blank(row[column]):
                rows.append([*(row[i] for i in kept), time, row[column]])
                origins.append(line)
    titles = [" ".join(row) for row in layout.preamble[:-1]]
    shown = units.named_in(" ".join(layout.names[i] for i in times))
    shown = shown or units.named_in(" ".join([*titles, *(layout.names[i] for i in kept)]))
    unit = shown.pop() if len(shown) == 1 else set_unit
    header = [*(layout.names[i] for i in kept), "Start", f"{VALUES} [{unit}]" if unit else VALUES]
    return tabbed([*([title] for title in titles), header, *rows]), origins
