"""One year, written in each format, must come back the same."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest
from reader_samples import (
    GREENSBORO,
    HOURS,
    PVLIB_DATA,
    SITE,
    assert_is_greensboro,
    epw,
    greensboro,
    lines,
    pvgis_json,
    saved,
    type99,
    weather_from,
)

from solvarme.base.errors import InputError
from solvarme.model.climate.sun import sun_path
from solvarme.readers.settings import WeatherFile
from solvarme.readers.weather.reading import read_weather, read_weather_years

SAM_HEAD = ["Source,City,Latitude,Longitude,Time Zone,Elevation", "NSRDB,-,36.1,-79.95,-5,273"]
TMY2_ROW = " 88{t:%m%d}{hour:02}00000000{ghi:04.0f}?0{dni:04.0f}?0{dhi:04.0f}?0" + "0" * 32


def tmy2(head):
    rows = greensboro().eval("temp_air = temp_air * 10")
    return lines([head], TMY2_ROW + "{air:04.0f}A7", rows)


def open_meteo():
    rows = greensboro().shift(6, "h")
    rows.columns = [
        "shortwave_radiation (W/m²)",
        "direct_normal_irradiance (W/m²)",
        "diffuse_radiation (W/m²)",
        "temperature_2m (°C)",
    ]
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone\n36.1,-79.95,273,0,GMT\n\n"
    return head + rows.to_csv(date_format="%Y-%m-%dT%H:%M")


def open_meteo_json():
    rows = greensboro().shift(1, "h")
    names = [
        "shortwave_radiation",
        "direct_normal_irradiance",
        "diffuse_radiation",
        "temperature_2m",
    ]
    hourly = {"time": list(rows.index.strftime("%Y-%m-%dT%H:%M"))} | rows.set_axis(
        names, axis=1
    ).to_dict("list")
    units = dict(zip(hourly, ["iso8601", "W/m²", "W/m²", "W/m²", "°C"], strict=True))
    site = {"latitude": 36.1, "longitude": -79.95, "utc_offset_seconds": -18000}
    return json.dumps(site | {"hourly_units": units, "hourly": hourly})


def pvgis_csv():
    head = (
        "Latitude (decimal degrees): 36.100\nLongitude (decimal degrees): -79.950\n"
        "Elevation (m): 273\nIrradiance Time Offset (h): 0.5\nmonth,year\n"
    )
    months = "".join(f"{month},{2005 + month}\n" for month in range(1, 13))
    rows = pd.DataFrame(pvgis_json()["outputs"]["tmy_hourly"]).to_csv(index=False)
    return f"{head}{months}{rows}\nT2m: 2-m air temperature (degree Celsius)\n\nPVGIS, 2001-2025\n"


def pvgis_epw():
    rows = greensboro()
    rows[:] = np.roll(rows, 5, axis=0)
    return epw(rows).replace("COMMENTS 2,", "COMMENTS 2,Irradiance Time Offset (h):-0.5")


FORMATS = {
    "epw": epw,
    "epw with minute 0": lambda: epw(minute=0),
    "epw of the year 0": lambda: epw().replace("\n2021,", "\n0,"),
    "epw with a quoted city": lambda: epw(location='"Greensboro, NC",NC,USA,x,1,36.1,-79.95,-5,2'),
    "epw saved by a Danish spreadsheet": lambda: epw().replace(",", ";").replace(".", ","),
    "tmy3": GREENSBORO.read_text,
    "tmy2": lambda: tmy2(" 13723 GREENSBORO             NC  -5 N 36  6 W  79 57   273"),
    "tmy2 from Meteonorm": lambda: tmy2(
        " 66600 Some-Place 2              -5   N 36 6 W 79  57  273"
    ),
    "sam": lambda: lines(
        [*SAM_HEAD, "Year,Month,Day,Hour,GHI,DNI,DHI,Tdry,Tdew"],
        "{t.year},{t.month},{t.day},{t.hour},{ghi},{dni},{dhi},{air},0",
    ),
    "nsrdb": lambda: lines(
        [*SAM_HEAD, "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI,DNI,DHI,Dew Point,Temperature,,"],
        "{t.year},{t.month},{t.day},{t.hour},30,900,{ghi},{dni},{dhi},0,{air},,",
    ),
    "open-meteo": open_meteo,
    "open-meteo json": open_meteo_json,
    "pvgis csv": pvgis_csv,
    "pvgis json": lambda: json.dumps(pvgis_json()),
    "pvgis epw": pvgis_epw,
    "type 99": type99,
    "table with minutes of arc": lambda: (
        "Lat: N 36°06'\nLon: 79° 56' 60\" west\n" + greensboro().to_csv()
    ),
    "Danish table": lambda: lines(
        [
            "Breddegrad: 36,1",
            "Længdegrad: 79,95 W",
            "Dato;Time;Globalstråling;Direkte normal;Diffus;Udetemperatur",
        ],
        "{t:%d-%m-%Y};{hour};{ghi};{dni};{dhi};{air}",
    ).replace(".", ","),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_each_format_is_known_by_its_content(tmp_path, name):
    loaded = weather_from(tmp_path, FORMATS[name]())
    assert_is_greensboro(loaded)
    assert (loaded.year.latitude_deg, loaded.year.longitude_deg) == pytest.approx((36.1, -79.95))


@pytest.mark.parametrize("name", ["epw", "tmy3"])
def test_the_sun_is_at_mid_step(tmp_path, name):
    year = weather_from(tmp_path, FORMATS[name]()).year
    sun = sun_path(year.latitude_deg, year.longitude_deg, year.utc_offset_h, 60, year.sun_shift_min)
    error = (year.dni_w_m2 * sun.up + year.dhi_w_m2 - year.ghi_w_m2)[sun.lit > 0]
    assert np.sqrt(np.mean(error**2)) < 3  # half an hour off gives 26


def test_a_real_tmy2_file_agrees_with_pvlib():
    rows, site = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    loaded = read_weather(WeatherFile(file=str(PVLIB_DATA / "12839.tm2")))
    np.testing.assert_allclose(loaded.year.dni_w_m2, rows["DNI"])
    np.testing.assert_allclose(loaded.year.air_c, rows["DryBulb"] / 10)
    assert loaded.year.longitude_deg == pytest.approx(site["longitude"])
    assert not loaded.warnings


@pytest.mark.parametrize(
    ("head", "columns", "row", "position"),
    [
        (
            ["TRY04", "Lage: 52°23'N <- B.  13°04'O <- L.    81 Meter über NN"],
            "RG IS MM DD HH t B D",
            " 4 1",
            (52 + 23 / 60, 13 + 4 / 60),
        ),
        (  # DWD names this grid point's file TRY2015_507931060546
            ["Rechtswert        : 3731500 Meter", "Hochwert          : 2677500 Meter"],
            "  RW HW MM DD HH t B D",
            "3731500 2677500",
            (50.7931, 6.0546),
        ),
    ],
)
def test_dwd_reference_years_give_beam_on_the_horizontal(tmp_path, head, columns, row, position):
    middles = (HOURS + pd.Timedelta("30min")).tz_localize("Etc/GMT-1")
    up = np.cos(np.radians(pvlib.solarposition.ephemeris(middles, *position)["apparent_zenith"]))
    up = np.where(up > 0.15, up, 0)
    rows = greensboro().assign(ghi=600 * up, dhi=300 * up)
    text = lines(
        [*head, "", columns, "***"],
        row + " {t.month} {t.day} {hour} {air} {ghi:.1f} {dhi:.1f}",
        rows,
    )
    year = read_weather(WeatherFile(file=saved(tmp_path, text, encoding="latin-1"))).year
    assert (year.latitude_deg, year.longitude_deg) == pytest.approx(position, abs=1e-4)
    np.testing.assert_allclose(year.ghi_w_m2, 900 * up, atol=0.11)
    np.testing.assert_allclose(year.dni_w_m2[up > 0.25], 600, rtol=0.02)


def test_a_half_hourly_epw_keeps_its_step(tmp_path):
    year = weather_from(tmp_path, epw(greensboro().loc[HOURS.repeat(2)])).year
    assert year.step_min == 30
    np.testing.assert_array_equal(year.ghi_w_m2, greensboro()["ghi"].repeat(2))


def test_a_table_without_a_header_takes_a_mapping_with_units(tmp_path):
    rows = greensboro() * [3.6, 3.6, 3.6, 1.8] + [0, 0, 0, 32]
    text = lines([], "{t.month}\t{t.day}\t{hour}\t{air}\t{dhi}\t{dni}\t{ghi}", rows)
    with pytest.raises(InputError, match=r"one of 4, 5, 6, 7 holds it, set weather\.columns\.ghi"):
        weather_from(tmp_path, text, **SITE)
    columns = {"air": 4, "dhi": 5, "dni": 6, "ghi": 7}
    units = {"radiation_unit": "kJ/m2", "air_unit": "F"}
    assert_is_greensboro(weather_from(tmp_path, text, columns=columns, **units, **SITE))


def test_units_come_from_the_header(tmp_path):
    rows = greensboro() * [0.36, 0.001, 0.0036, 1] + [0, 0, 0, 273.15]
    rows.columns = ["GHI [J/cm²]", "DNI (kW/m2)", "DHI MJ/m^2", "Lufttemperatur [K]"]
    assert_is_greensboro(weather_from(tmp_path, rows, **SITE))


def test_two_columns_for_one_quantity_are_listed(tmp_path):
    rows = greensboro().rename(columns={"ghi": "Global A"}).assign(**{"Global B": 1.0})
    with pytest.raises(InputError, match=r"weather\.columns\.ghi to one of Global A, Global B"):
        weather_from(tmp_path, rows, **SITE)


def test_every_year_of_a_long_file_can_be_had(tmp_path):
    file = saved(tmp_path, type99(years=5))
    warmer = [
        each.year.air_c - greensboro()["temp_air"]
        for each in read_weather_years(WeatherFile(file=file))
    ]
    np.testing.assert_allclose(warmer, np.arange(5).repeat(8760).reshape(5, -1), atol=1e-9)
    assert (
        "year 5 (weather.year chooses from 1, 2, 3, 4, 5)"
        in read_weather(WeatherFile(file=file)).description
    )
    assert_is_greensboro(read_weather(WeatherFile(file=file, year=1)))


def test_a_type_99_longitude_of_the_wrong_sign_is_turned(tmp_path):
    loaded = weather_from(tmp_path, type99(longitude=-79.95))
    assert_is_greensboro(loaded, ["wrong sign"])
    assert loaded.year.longitude_deg == -79.95


@pytest.mark.parametrize("more", [",1", ",1991,2005", ",NREL,3,4,5"])
def test_a_tmy3_site_line_may_have_further_fields(tmp_path, more):
    text = (PVLIB_DATA / "723170TYA.CSV").read_text().replace("\n", f"{more}\n", 1)
    assert_is_greensboro(read_weather(WeatherFile(file=saved(tmp_path, text))))
