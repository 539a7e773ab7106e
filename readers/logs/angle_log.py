"""A log of inclinometers: a column of angles for each row of troughs, and perhaps the DNI.

A row of troughs is a line of parabolic mirrors that turn together to follow the sun, and the DNI is
the direct normal irradiance. `KEY` is "log", the block of settings that messages name. Columns go
by their index from 0. `table.matching` returns those whose headers fit a pattern, and `table.find`
the one that a setting names.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice
from solvarme.model.year import Array
from solvarme.readers.logs.field_log import KEY, numbers_of
from solvarme.readers.logs.log_times import LogTimes, read_log_times
from solvarme.readers.settings import Column, TableFile
from solvarme.readers.tables import units
from solvarme.readers.tables.layout import Kind
from solvarme.readers.tables.table import File, Table, read_table
from solvarme.readers.time.zones import Location

MAX_ANGLE_COLUMNS = 2000

_DNI = r".*(\bdni\b|(dire[ck]t|beam).*normal).*"
# A controller's own target follows the sun too, but is no row.
_NOT_ANGLES = r".*(\b(sp|sun|ghi|dhi)\b|set ?point|target|ideal|theor|calc|wind|temp|flow).*"


class AngleLogFile(TableFile):
    rows: Annotated[list[Column], Field(min_length=1, max_length=MAX_ANGLE_COLUMNS)] | None = None
    """The columns of angles in degrees, by name or by number from 1. By default all that can be
    angles are read."""
    dni: Column | None = None
    """The column of direct normal irradiance, if there is one."""
    level_deg: Annotated[float, Field(ge=-360, le=360)] | None = None
    """The reading when a trough faces up. By default the best of 0, 90, 180 and -90 is taken."""
    rises_towards: Literal["east", "west", "north", "south"] | None = None
    """The way that a trough turns as the reading grows. By default the best fit is taken."""


@dataclass(frozen=True, eq=False)
class AngleLog:
    file: File
    times: LogTimes
    angles_deg: dict[str, Array]
    dni_w_m2: Array | None
    notices: list[Notice]


def _likely_angles(table: Table, taken: set[int]) -> tuple[list[int], list[int]]:
    """Return the columns that may hold angles, and the named ones that are passed over.

    The columns in `taken` are known to hold the time or the DNI, and are in neither list.
    """
    rest = [i for i in range(len(table.names)) if i not in taken]
    unfit = set(table.matching(_NOT_ANGLES))
    likely = [i for i in rest if table.kinds[i] is Kind.NUMBER and i not in unfit]
    return likely, [i for i in rest if i not in likely and table.names[i]]


def read_angle_log(settings: AngleLogFile, site: Location) -> AngleLog:
    """Read each row of troughs' angles, and the DNI in W/m² if the log has it.

    The angles go by their column's name. Each array has a value for each of the log's times, with
    NaN where there is none. `site` gives the time zone of stamps that state none.
    """
    table = read_table(settings, KEY)
    # An angle is a reading at the moment of its stamp, and no mean over a step.
    times = read_log_times(table, site, means=False)
    dni_columns = (
        table.matching(_DNI) if settings.dni is None else [table.find(settings.dni, f"{KEY}.dni")]
    )
    if len(dni_columns) > 1:
        choices = table.choices(dni_columns)
        raise table.file.fault(
            f"several columns could be DNI; set {KEY}.dni to one of {choices}", f"{KEY}.dni"
        )
    notices = list(times.notices)
    if settings.rows:
        columns = list(dict.fromkeys(table.find(name, f"{KEY}.rows") for name in settings.rows))
    else:
        columns, unread = _likely_angles(table, {*times.columns, *dni_columns})
        if unread:
            notices.append(
                table.file.notice("angles_unread", "rows", columns=table.choices(unread))
            )
    if not 1 <= len(columns) <= MAX_ANGLE_COLUMNS:
        advice = f"list 1 to {MAX_ANGLE_COLUMNS} columns of plain numbers in {KEY}.rows"
        problem = f"has {len(columns)} columns known as angles"
        raise InputError(
            table.file.message(f"{problem}; {advice}", f"{KEY}.rows"), *map(str, notices)
        )
    labels = [table.label(column) for column in columns]
    # Columns that share a name are told apart by their number from 1.
    angles = {
        label if labels.count(label) == 1 else f"{label} ({i + 1})": numbers_of(table, i, times)
        for label, i in zip(labels, columns, strict=True)
    }
    dni = numbers_of(table, dni_columns[0], times) if dni_columns else None
    if dni is not None and np.isnan(dni).all():
        raise table.file.fault(
            f"{table.label(dni_columns[0])} is empty; remove it, or set {KEY}.dni", f"{KEY}.dni"
        )
    if dni is not None and (unit := units.radiation_unit(table.names[dni_columns[0]])):
        # A unit of energy, such as Wh/m², is divided by each row's hours.
        dni = unit.watts(dni, times.steps_s / 3600)
    return AngleLog(table.file, times, angles, dni, notices)
