"""Weather services' own names and units, and what a file says of its site and clock."""

import numpy as np
import pandas as pd
import pytest
from reader_samples import SITE, assert_is_greensboro, epw, greensboro, lines, weather_from

from solvarme.base.errors import InputError


def in_utc():
    rows = greensboro()
    rows[:] = np.roll(rows, 5, axis=0)
    return rows


def assert_has_its_sun_and_air(loaded):
    rows = greensboro()
    np.testing.assert_allclose(loaded.year.ghi_w_m2, rows.ghi, atol=1e-3)
    np.testing.assert_allclose(loaded.year.air_c, rows.temp_air, atol=1e-3)
    assert loaded.year.sun_shift_min == 0


@pytest.mark.parametrize(
    "location",
    [
        "Greensboro,NC,USA,TMY3,723170,36.1,-79.95,-5.0,273",
        "Greensboro,Piedmont,NC,USA,TMY3,723170,36.1,-79.95,-5.0,273",
        "Greensboro,0,0,0,0,36.1,-79.95,-5.0,273",
        "Greensboro,-,USA,2021,-999,36.1,-79.95,-5.0,273",
        "Greensboro,USA,723170,36.1,-79.95,-5.0,273",
        "Greensboro,NC,USA,TMY3,723170,36.1,-79.95,-5.0,273,,",
    ],
)
def test_a_sites_line_may_gain_or_lose_fields(tmp_path, location):
    loaded = weather_from(tmp_path, epw(location=location))
    assert (loaded.year.latitude_deg, loaded.year.longitude_deg) == (36.1, -79.95)
    assert_is_greensboro(loaded)


def test_a_time_zone_has_a_range(tmp_path):
    with pytest.raises(InputError, match="zone"):
        weather_from(tmp_path, epw(location="G,NC,USA,TMY3,723170,36.1,-79.95,40,273"))


@pytest.mark.parametrize(
    "head",
    [
        ["# Lat, Lon: 36.1, -79.95"],
        ["# long: 30 year mean", "# Lat: 36.1 Lon: -79.95"],
        ["# Lon/Lat: -79.95 36.1"],
        ["Lat (deg N):,36.1", "Long (deg W):,79.95"],
        ["# Latitude 36°6' N", "# Longitude 79°57' W"],
    ],
)
def test_the_position_above_a_table(tmp_path, head):
    text = lines([*head, "time,ghi,dni,dhi,temp_air"], "{t},{ghi},{dni},{dhi},{air}")
    year = weather_from(tmp_path, text).year
    assert (year.latitude_deg, year.longitude_deg) == pytest.approx((36.1, -79.95))


def test_the_zone_in_a_comment(tmp_path):
    head = ["# Time reference: UTC+0, start of the interval", "time,ghi,dni,dhi,temp_air"]
    text = lines(head, "{t},{ghi},{dni},{dhi},{air}", in_utc())
    assert_is_greensboro(weather_from(tmp_path, text, **SITE))


def test_stamps_that_give_a_start_and_an_end(tmp_path):
    rows = greensboro()
    ends = rows.index + pd.Timedelta(hours=1)
    rows.index = rows.index.strftime("%Y-%m-%dT%H:%M:%S.0/") + ends.strftime("%Y-%m-%dT%H:%M:%S.0")
    assert_is_greensboro(weather_from(tmp_path, rows.rename_axis("Observation period"), **SITE))


def test_knmi_counts_in_tenths_and_joules(tmp_path):
    rows = in_utc()
    rows.ghi, rows.temp_air = rows.ghi * 0.36, rows.temp_air * 10
    head = ["# STN  LON(east)  LAT(north)  ALT(m)  NAME", "# 901  -79.950  36.100  273.0  Example"]
    head.append("# STN,YYYYMMDD,   HH,   DD,    T,    Q,    M")
    text = lines(head, "  901,{t:%Y%m%d},{hour:5},  180,{air:5.0f},{ghi:.4f},    0", rows)
    assert_has_its_sun_and_air(weather_from(tmp_path, text))


@pytest.mark.parametrize("summed", [False, True])
def test_era5_counts_in_kelvin_and_joules_up_to_each_stamp(tmp_path, summed):
    rows = in_utc()
    joules = rows.ghi * 3600
    joules = joules.groupby(rows.index.date).cumsum() if summed else joules
    table = pd.DataFrame({"ssrd": joules, "t2m": rows.temp_air + 273.15}).shift(freq="h")
    assert_has_its_sun_and_air(weather_from(tmp_path, table.rename_axis("valid_time"), **SITE))


@pytest.mark.parametrize(
    "names", ["gre000h0,tre200h0", "cglo,tl", "swgdn,t2m", "H_Gh,Ta", "G_Gh,Ta"]
)
def test_standard_names(tmp_path, names):
    text = lines([f"time (UTC),{names}"], "{t},{ghi},{air}", in_utc())
    assert_has_its_sun_and_air(weather_from(tmp_path, text, **SITE))


def test_no_advice_offers_a_known_column_as_another(tmp_path):
    text = lines(["time,dhi,temp_air,sun"], "{t},{dhi},{air},{ghi}")
    with pytest.raises(InputError) as error:
        weather_from(tmp_path, text, **SITE)
    offered = str(error.value).partition("; ")[2]
    assert "sun" in offered
    assert "temp_air" not in offered


def test_radiation_on_a_tilted_plane_is_refused(tmp_path):
    head = ["Latitude (decimal degrees):\t36.1", "Longitude (decimal degrees):\t-79.95"]
    head += ["Slope: 35 deg.", "time,Gb(i),Gd(i),Gr(i),T2m"]
    with pytest.raises(InputError, match="tilted"):
        weather_from(tmp_path, lines(head, "{t:%Y%m%d:%H}30,{dni},{dhi},0,{air}", in_utc()))


@pytest.mark.parametrize("other", ["ssrd", "cglo", "G(i)"])
def test_a_services_name_beside_the_usual_ones_changes_nothing(tmp_path, other):
    assert_is_greensboro(weather_from(tmp_path, greensboro().assign(**{other: 1.5}), **SITE))


def test_era5_that_someone_has_converted(tmp_path):
    table = in_utc()[["ghi", "temp_air"]].set_axis(["ssrd", "t2m"], axis=1).shift(freq="h")
    assert_has_its_sun_and_air(weather_from(tmp_path, table, **SITE))


def test_an_accuracy_in_the_legend_is_no_unit(tmp_path):
    text = "# temp_air: in °C, accuracy 0.1 °C\n" + greensboro().to_csv()
    assert_is_greensboro(weather_from(tmp_path, text, **SITE))
