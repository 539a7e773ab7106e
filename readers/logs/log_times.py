"""When each row of a plant's log was measured. A log may be of any length, and have gaps.

A stamp is a row's time as the file writes it, and `stamps.seconds` counts from 1970 on the logger's
clock. Its `lead` is how far into the row's step it lies: 0 at the start, 0.5 (`MIDDLE`) in the
middle and 1 at the end. `file.key` is the dotted path of the file's settings, for messages.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pvlib import irradiance

from solvarme.base.wording.notices import Notice
from solvarme.model.climate.sun import Sun, sun_vectors
from solvarme.model.year import Array
from solvarme.readers.settings import SOLAR_TIME
from solvarme.readers.tables.table import Table
from solvarme.readers.time.stamps import LEADS, read_stamps
from solvarme.readers.time.stated import MIDDLE
from solvarme.readers.time.timeline import step_lengths_s, usual_lead, usual_step_s
from solvarme.readers.time.zones import Location, read_clock

BRIDGED_S = 600
"""A row lasts until the next one, if that comes within this time."""

_YEARS = (1971, 2100)


@dataclass(frozen=True, eq=False)
class LogTimes:
    """The times of a log's rows, in rising order and without repeats."""

    site: Location
    rows: NDArray[np.intp]
    """The table's row for each time."""
    columns: tuple[int, ...]  # those of the time stamps
    utc_s: Array
    """The middle of each row's step."""
    lengths_s: Array
    """The time that each row stands for."""
    steps_s: Array
    """The time over which each row's amounts were counted. It never bridges a gap."""
    step_s: int  # the commonest time between rows
    description: str
    notices: list[Notice]

    @property
    def days(self) -> NDArray[np.datetime64]:
        """Each row's date in the site's standard time."""
        local_s = self.utc_s + self.site.utc_offset_h * 3600
        return (local_s // 86_400).astype(np.int64).astype("M8[D]")

    def sun(self, later_s: Array | float = 0.0) -> Sun:
        """Return the sun's direction at the middle of each row's step, or `later_s` after that."""
        times = pd.to_datetime(
            ((self.utc_s + later_s) * 1000).astype(np.int64), unit="ms", utc=True
        )
        east, north, up = sun_vectors(times, self.site.latitude_deg, self.site.longitude_deg)
        extra = irradiance.get_extra_radiation(times.day_of_year.to_numpy())
        return Sun(east, north, up, lit=(up > 0) * 1.0, extra_w_m2=np.asarray(extra))


def _step_text(step_s: int) -> str:
    return f"{step_s} s" if step_s < 60 else f"{step_s / 60:g} min"


def read_log_times(table: Table, site: Location, *, means: bool) -> LogTimes:
    """Read when each row of a log was measured.

    With `means`, the rows hold means over their steps. Otherwise they hold readings at the moments
    of their stamps.
    """
    file, settings = table.file, table.file.settings
    if settings.year is not None:
        raise file.fault(
            f"{file.key}.year is not used: a log is read whole; remove it", f"{file.key}.year"
        )
    if settings.time_zone == SOLAR_TIME:
        raise file.fault(
            f"{file.key}.time_zone is solar; give the zone of the logger's clock",
            f"{file.key}.time_zone",
        )
    stamps = read_stamps(table)
    years = stamps.seconds.astype("M8[s]").astype("M8[Y]").astype(int) + 1970
    if not stamps.dated or years.min() < _YEARS[0] or years.max() > _YEARS[1]:
        raise file.fault(
            "needs a full date and time in each row, such as 2024-06-30 13:05; add them, or set "
            f"{file.key}.time_column",
            f"{file.key}.time_column",
        )
    step_s = usual_step_s(stamps.seconds)
    # `clock.ahead_s` is how far the stamps are ahead of UTC, and `clock.exists` is False for rows
    # in the hour that summer time skips.
    clock = read_clock(file, stamps, step_s, site, utc_offset_h=0.0)
    if settings.stamp:
        lead = LEADS[settings.stamp]
    elif means:
        lead = usual_lead(stamps.seconds, step_s) if stamps.lead is None else stamps.lead
    else:
        lead = MIDDLE
    lengths_s = step_lengths_s(stamps.seconds, lead)
    utc_s = stamps.seconds - clock.ahead_s + (MIDDLE - lead) * lengths_s
    existing = np.flatnonzero(np.broadcast_to(clock.exists, len(table)))
    # Sort the rows by time, and keep the first of those that share one.
    rows = existing[np.unique(utc_s[existing], return_index=True)[1]]
    notices = list(clock.notices)
    if (repeats := len(existing) - len(rows)) > max(0.25 * len(existing), 1):
        raise file.fault(
            f"{repeats:,} of its time stamps are repeated; give one row for each time, with a "
            f"column for each sensor, or set {file.key}.time_column to the date and the time of "
            "day",
            f"{file.key}.time_column",
        )
    if repeats:
        notices.append(file.notice("log_stamps_repeat", count=repeats))
    first, last = (stamps.seconds[row].astype("M8[s]").astype("M8[D]") for row in rows[[0, -1]])
    notes = [f"{len(rows):,} rows {_step_text(step_s)} apart, {first} to {last}"]
    notes.append(clock.name if clock.stated else f"{clock.name} (or set {file.key}.time_zone)")
    if means or lead != MIDDLE:
        moment = next(name for name, value in LEADS.items() if value == lead)
        notes.append(f"stamps at the {moment} of each step")
    # An event-driven logger's rows last until the next one; a long gap is no part of any row.
    jumps_s = np.diff(utc_s[rows], append=np.inf)
    steps_s = np.where(jumps_s <= 1.5 * lengths_s[rows], jumps_s, lengths_s[rows])
    lasts_s = np.where(jumps_s <= BRIDGED_S, jumps_s, steps_s)
    description = f"{file.path.name}: {'; '.join(notes)}"
    return LogTimes(
        site, rows, stamps.columns, utc_s[rows], lasts_s, steps_s, step_s, description, notices
    )
