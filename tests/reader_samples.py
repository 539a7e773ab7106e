"""Files for the readers' tests, from Greensboro's year (which pvlib ships) or a made-up load."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from solvarme.model.year import WeatherYear
from solvarme.readers.series.demand import read_demand
from solvarme.readers.settings import DemandFile, WeatherFile
from solvarme.readers.weather.reading import read_weather

PVLIB_DATA = Path(pvlib.__file__).parent / "data"
GREENSBORO = PVLIB_DATA / "723170TYA.CSV"
SITE = {"latitude_deg": 36.1, "longitude_deg": -79.95}
HOURS = pd.date_range("2021-01-01", periods=8760, freq="h")
DENMARK = WeatherYear(56.0, 9.0, 1.0, *np.zeros((4, 8760)))

# Every hour differs from its neighbours, so that any slip in time shows.
LOAD_KW = np.round(
    2500 + 2000 * np.cos(np.arange(8760) / 1394) + np.random.default_rng(1).uniform(0, 400, 8760), 1
)


@cache
def _greensboro():
    rows, _ = pvlib.iotools.read_tmy3(GREENSBORO)
    return rows[["ghi", "dni", "dhi", "temp_air"]].astype(float).set_axis(HOURS).rename_axis("time")


def greensboro():
    """As pvlib reads it, by the start of each hour in UTC-5."""
    return _greensboro().copy()


def assert_is_greensboro(loaded, warned=()):
    """The very same year, with one warning for each phrase in `warned`."""
    year, expected = loaded.year, _greensboro()
    read = np.array([year.ghi_w_m2, year.dni_w_m2, year.dhi_w_m2, year.air_c]).T
    np.testing.assert_allclose(read, expected, atol=1e-6)
    assert (year.utc_offset_h, year.sun_shift_min) == (-5, 0)
    assert_warned(loaded, *warned)


def assert_warned(loaded, *phrases):
    assert len(loaded.warnings) == len(phrases), loaded.warnings
    for phrase, warning in zip(phrases, loaded.warnings, strict=True):
        assert phrase in warning


def saved(folder, content, name="data.csv", encoding="utf-8"):
    """The path of a file with this text, or with this table as CSV."""
    path = folder / name
    text = content if isinstance(content, str) else content.to_csv(lineterminator="\n")
    path.write_bytes(text.encode(encoding))
    return str(path)


def weather_from(folder, content, **settings):
    return read_weather(WeatherFile(file=saved(folder, content), **settings))


def demand_from(folder, content, weather=DENMARK, spread=None, **settings):
    return read_demand(DemandFile(file=saved(folder, content), **settings), weather, spread)


def load_table(times=HOURS, values=LOAD_KW, header="load (kW)"):
    return pd.DataFrame({header: values}, index=pd.Index(times, name="time"))


def lines(head, template, rows=None):
    """A head, then `template` for each hour with its start `t`, `hour` from 1 to 24 and values."""
    rows = greensboro() if rows is None else rows
    body = (
        template.format(t=t, hour=t.hour + 1, ghi=ghi, dni=dni, dhi=dhi, air=air)
        for t, (ghi, dni, dhi, air) in zip(rows.index, rows.to_numpy().tolist(), strict=True)
    )
    return "\n".join([*head, *body, ""])


def epw(rows=None, location="Greensboro,NC,USA,TMY3,723170,36.1,-79.95,-5.0,273", minute=60):
    head = [
        f"LOCATION,{location}",
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
        "COMMENTS 1,",
        "COMMENTS 2,",
        "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31",
    ]
    row = f"{{t.year}},{{t.month}},{{t.day}},{{hour}},{minute},?9,{{air}},1,80,99000,0,0,300,"
    return lines(head, row + "{ghi:g},{dni:g},{dhi:g}" + ",0" * 19, rows)


def pvgis_json():
    """Greensboro's year in the form of PVGIS's answer: in UTC, with a moment for each hour."""
    rows = greensboro().rename(
        columns={"ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "temp_air": "T2m"}
    )
    rows[:] = np.roll(rows, 5, axis=0)
    rows.insert(0, "time(UTC)", [f"{2005 + t.month}{t:%m%d:%H%M}" for t in HOURS])
    location = {"latitude": 36.1, "longitude": -79.95, "irradiance_time_offset": 0.5}
    return {
        "inputs": {"location": location},
        "outputs": {"months_selected": [], "tmy_hourly": rows.to_dict("records")},
        "meta": {"inputs": {}},
    }


def type99(longitude=79.95, years=1):
    head = [
        "<userdefined>",
        f"<longitude> {longitude} ! east is negative",
        "<latitude> 36.1",
        "<gmt> -5",
        "<interval> 1",
        "<firsttime> 1",
        "<var> IBEAM_H <col> 0 <interp> 0 <add> 0 <mult> 1 <samp> -1",
        "<var> IGLOB_H <col> 2 <interp> 0 <add> 0 <mult> 1 <samp> -1",
        "<var> IBEAM_N <col> 3 <interp> 0 <add> 0 <mult> 1 <samp> -1",
        "<var> IDIFF_H <col> 4 <interp> 0 <add> 0 <mult> 1 <samp> -1",
        "<var> TAMB <col> 1 <interp> 2 <add> 0 <mult> 0.1 <samp> 0",
        "<data>",
    ]
    rows = [greensboro().eval(f"temp_air = (temp_air + {year}) * 10") for year in range(years)]
    return lines(head, "{air:.0f} {ghi} {dni} {dhi}", pd.concat(rows))
