"""Reads the files of one weather source, each by its own header, and finds their site.

A `Part` is one file with what it states: its time stamps, its series and perhaps its site. The
series are the air temperature (air) and the components of the radiation, such as ghi.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvarme.base.errors import InputError
from solvarme.base.wording.notices import Notice
from solvarme.model.year import Array
from solvarme.readers.settings import WeatherFile
from solvarme.readers.tables.table import File, open_file
from solvarme.readers.time.stamps import DAY_S
from solvarme.readers.time.zones import Location
from solvarme.readers.weather import checks
from solvarme.readers.weather.formats import read_source
from solvarme.readers.weather.timing import Part

KEY = "weather"
# The limit of each coordinate, and its positive direction.
_COORDINATES = {"latitude_deg": (90, "north"), "longitude_deg": (180, "east")}
_SAME_SITE_DEG = 0.5


def _read_part(settings: WeatherFile, key: str) -> Part:
    file, text = open_file(settings, key)
    return Part(file, read_source(file, text, settings))


def _with_series(part: Part, series: dict[str, Array]) -> Part:
    return replace(
        part, source=replace(part.source, columns=replace(part.source.columns, series=series))
    )


def _check_columns(parts: Sequence[Part], own_names: Sequence[set[str]]) -> None:
    """Refuse a named column that no file has, a file without weather, and weather that lacks some.

    `own_names` are the quantities whose columns each file's own entry in the list names.
    """
    columns = [part.source.columns for part in parts]
    for own, names in zip(columns, own_names, strict=True):
        for name, error in own.unfound.items():
            if name in names or not any(name in other.series for other in columns):
                raise error
    found = {name for own in columns for name in own.series}
    has = {"air": "air" in found, "ghi": checks.gives_ghi(found) or {"bhi", "dhi"} <= found}
    # A file without any known column is where the missing one most likely is.
    for own in sorted(columns, key=lambda own: len(own.series)):
        faults = [fault for name, fault in own.lacking.items() if not has[name]]
        if faults or (own.lacking and not own.series):
            raise InputError(*(faults or own.lacking.values()))


def _without_overruled(
    part: Part, names: set[str], others: Sequence[tuple[Part, set[str]]]
) -> Part:
    """Drop a file's air or radiation, if another file's entry names a column of it for that time.

    `names` are the quantities that this file's own entry names, and `others` holds every file so.
    """
    seconds, series = part.source.stamps.seconds, part.source.series
    for kind in ({"air"}, {"ghi", "dni", "dhi", "bhi"}):
        rivals = [other.source.stamps.seconds for other, own in others if own & kind]
        covered = np.zeros(len(seconds), bool)
        for rival in rivals:
            covered |= (rival.min() - DAY_S <= seconds) & (seconds <= rival.max() + DAY_S)
        named = {name for _, own in others for name in own & kind}
        if covered.all() and not names & kind:
            dropped = kind if checks.gives_ghi(named) else named
            series = {name: values for name, values in series.items() if name not in dropped}
    return _with_series(part, series)


def read_parts(settings: WeatherFile) -> tuple[list[Part], list[Notice]]:
    """Read every file that the settings name, with NaN for impossible values, and the warnings."""
    parts = [_read_part(own, key) for key, own in settings.each_file(KEY).items()]
    entries = settings.file if isinstance(settings.file, list) else [settings]
    own_names = [
        set(entry.columns.model_dump(exclude_none=True)) if entry.columns else set()
        for entry in entries
    ]
    _check_columns(parts, own_names)
    named = list(zip(parts, own_names, strict=True))
    clean, notices = [], []
    for part, names in named:
        stated = _without_overruled(part, names, named).source
        series, codes = checks.without_codes(part.file, stated.series)
        clean.append(_with_series(part, series))
        notices += [*stated.columns.notices, *codes]
    return clean, notices


def site_of(file: File, parts: Sequence[Part]) -> Location:
    """Return the site by the settings, or else by the files, of which those with radiation lead.

    `file` stands for all the files in messages.
    """
    position, faults = [], []
    for name, (most, positive) in _COORDINATES.items():
        stated = {}
        for part in parts:
            setting = getattr(part.file.settings, name)
            if (value := getattr(part.source, name) if setting is None else setting) is not None:
                stated[part] = value
        lit = [value for part, value in stated.items() if part.source.series.keys() - {"air"}]
        values = sorted(lit or stated.values())
        if values and values[-1] - values[0] <= _SAME_SITE_DEG and abs(values[0]) <= most:
            position.append(values[0])
            continue
        shown = " and ".join(f"{value:g}" for value in dict.fromkeys(values))
        problem = f"states {shown} as its" if values else "does not state its"
        advice = f"set {KEY}.{name} ({positive} is positive)"
        faults.append(
            file.message(f"{problem} {name.removesuffix('_deg')}; {advice}", f"{KEY}.{name}")
        )
    if faults:
        raise InputError(*faults)
    return Location(*position)
