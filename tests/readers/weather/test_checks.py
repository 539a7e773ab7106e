"""Faulty weather is mended with a warning, or refused with the setting that mends it."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from reader_samples import (
    HOURS,
    SITE,
    assert_is_greensboro,
    assert_warned,
    epw,
    greensboro,
    weather_from,
)

from solvarme.base.errors import InputError

LIGHT = ["ghi", "dni", "dhi"]


def test_one_year_in_any_zone_gives_one_result(tmp_path):
    local = greensboro().tz_localize("Etc/GMT+5")
    for zone in ("UTC", "Etc/GMT+7", "America/New_York"):
        rows = local.tz_convert(zone)
        assert_is_greensboro(weather_from(tmp_path, rows, **SITE))
        assert_is_greensboro(weather_from(tmp_path, rows.tz_localize(None), time_zone=zone, **SITE))


def test_unmarked_utc_is_found_out_by_the_sun(tmp_path):
    loaded = weather_from(tmp_path, greensboro().shift(5, "h"), **SITE)
    assert_is_greensboro(loaded, ["after solar noon"])


def test_an_epw_with_the_wrong_zone_is_moved_unless_the_settings_insist(tmp_path):
    text = epw(location="x,x,x,x,1,36.1,-79.95,-4,273")
    assert_is_greensboro(weather_from(tmp_path, text), ["the clock disagrees with the sun"])
    kept = weather_from(tmp_path, text, stamp="end")
    np.testing.assert_array_equal(kept.year.ghi_w_m2, np.roll(greensboro()["ghi"], -1))
    assert "the settings were kept" in kept.warnings[0]


@pytest.mark.parametrize("minutes", [0, 30, 60])
def test_the_stamps_convention_shows_in_ghi_alone(tmp_path, minutes):
    rows = greensboro()[["ghi", "temp_air"]].shift(minutes, "min").iloc[3:]
    year = weather_from(tmp_path, rows, **SITE).year
    np.testing.assert_array_equal(year.ghi_w_m2, greensboro()["ghi"])
    assert year.sun_shift_min == 0


def test_daylight_saving_with_24_hours_in_every_day_is_found_out(tmp_path):
    rows = greensboro()
    summer = (HOURS >= "2021-03-09") & (HOURS < "2021-11-02")
    rows[summer] = rows.shift(1)[summer]
    loaded = weather_from(tmp_path, rows, **SITE)
    np.testing.assert_array_equal(loaded.year.ghi_w_m2, greensboro()["ghi"])
    assert_warned(loaded, "daylight saving")


def test_solar_time_follows_the_equation_of_time(tmp_path):
    middles = HOURS + pd.Timedelta("30min")
    declination = pvlib.solarposition.declination_spencer71(middles.day_of_year)
    angle = np.radians(15 * (middles.hour + 0.5 - 12))
    up = np.cos(pvlib.solarposition.solar_zenith_analytical(np.radians(36.1), angle, declination))
    rows = greensboro()[["temp_air"]].assign(ghi=900 * np.maximum(up, 0))
    year = weather_from(tmp_path, rows, time_zone="solar", **SITE).year
    days = year.ghi_w_m2.reshape(365, 24)
    noon_h = days @ (np.arange(24) + 0.5) / days.sum(axis=1) + year.sun_shift_min / 60
    # The sun is due south at 12:34 on 11 February and at 12:03 on 3 November.
    assert noon_h[[41, 306]] == pytest.approx([12 + 34 / 60, 12 + 3.4 / 60], abs=0.02)
    assert year.ghi_w_m2.sum() == pytest.approx(rows["ghi"].sum())


def test_a_leap_day_is_left_out_and_nothing_slides(tmp_path):
    rows = greensboro().set_axis(HOURS - pd.DateOffset(years=1))
    leap_day = rows.loc["2020-02-28"].shift(1, "D") + np.array([0, 0, 0, 9])
    whole = pd.concat([rows, leap_day]).sort_index()
    assert_is_greensboro(weather_from(tmp_path, epw(whole)))
    assert_is_greensboro(
        weather_from(tmp_path, whole.tz_localize("Etc/GMT+5").tz_convert("UTC"), **SITE)
    )
    assert_is_greensboro(weather_from(tmp_path, epw(rows)))


def test_a_typical_year_may_take_february_from_1996(tmp_path):
    starts = pd.DatetimeIndex(
        [t.replace(year=1996 if t.month == 2 else 1980 + t.month) for t in HOURS]
    )
    rows = greensboro().set_axis(starts)
    assert_is_greensboro(weather_from(tmp_path, epw(rows)))
    assert_is_greensboro(weather_from(tmp_path, rows.shift(1, "h"), stamp="end", **SITE))


def test_one_month_is_refused(tmp_path):
    with pytest.raises(InputError, match="covers only 31 days"):
        weather_from(tmp_path, epw(greensboro().iloc[: 31 * 24]))


def test_a_file_without_coordinates_asks_for_them(tmp_path):
    with pytest.raises(InputError, match=r"(?s)weather\.latitude_deg.*weather\.longitude_deg"):
        weather_from(tmp_path, greensboro())


def test_given_coordinates_override_the_files(tmp_path):
    assert weather_from(tmp_path, epw(), latitude_deg=36.0).year.latitude_deg == 36.0


def test_a_short_gap_is_interpolated_and_counted(tmp_path):
    rows = greensboro()
    loaded = weather_from(tmp_path, rows.drop(HOURS[[4331, 4332]]), **SITE)
    expected = np.linspace(rows["ghi"].iloc[4330], rows["ghi"].iloc[4333], 4)
    np.testing.assert_allclose(loaded.year.ghi_w_m2[4330:4334], expected)
    assert_warned(loaded, "radiation is missing for 2 hours", "temperature is missing for 2 hours")


@pytest.mark.parametrize("code", [-999, 9999, 0])
def test_days_of_codes_are_filled_from_their_neighbours(tmp_path, code):
    rows = greensboro()
    rows.loc["2021-06-10":"2021-06-15", LIGHT] = code
    loaded = weather_from(tmp_path, epw(rows))
    days, real = (
        loaded.year.ghi_w_m2.reshape(365, 24),
        greensboro()["ghi"].to_numpy().reshape(365, 24),
    )
    np.testing.assert_allclose(days[160:166, 7:18], real[[159, 158, 157, 168, 167, 166], 7:18])
    assert not days[160:166, :4].any()
    assert "from 10 June" in loaded.warnings[-1]


def test_empty_nights_are_dark_and_no_reason_to_refuse(tmp_path):
    rows = greensboro()
    rows.loc[(HOURS.hour < 4) | (HOURS.hour > 20), LIGHT] = np.nan
    np.testing.assert_array_equal(
        weather_from(tmp_path, rows, **SITE).year.dni_w_m2, greensboro()["dni"]
    )


@pytest.mark.parametrize("missing", [HOURS.month == 6, HOURS.day % 6 == 0])
def test_too_long_or_too_many_gaps_are_refused(tmp_path, missing):
    with pytest.raises(InputError, match="at most 10% of a year and 21 days in a row"):
        weather_from(tmp_path, greensboro()[~missing], **SITE)


@pytest.mark.parametrize("absent", LIGHT)
def test_the_third_component_follows_from_two(tmp_path, absent):
    loaded = weather_from(tmp_path, greensboro().drop(columns=absent), **SITE)
    derived = getattr(loaded.year, f"{absent}_w_m2")
    assert derived.sum() == pytest.approx(greensboro()[absent].sum(), rel=0.01)
    assert not loaded.warnings


def test_an_epw_whose_parts_are_all_codes_is_split_by_the_model(tmp_path):
    loaded = weather_from(
        tmp_path, epw(greensboro().assign(dni=9999, dhi=9999)), diffuse_model="erbs"
    )
    assert loaded.year.dni_w_m2.sum() == pytest.approx(greensboro()["dni"].sum(), rel=0.12)
    assert "by the erbs model" in loaded.description


def test_components_that_disagree_are_reported(tmp_path):
    loaded = weather_from(tmp_path, epw(greensboro().eval("dhi = dhi * 1.3")))
    assert_warned(loaded, "the components disagree")


def test_a_year_with_hardly_any_beam_is_reported(tmp_path):
    rows = greensboro().eval("dhi = ghi - 0.3 * (ghi - dhi)").eval("dni = 0.3 * dni")
    assert_warned(weather_from(tmp_path, epw(rows)), "implausibly low")


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ("ghi = ghi * 3.6", "radiation_unit"),
        ("ghi = ghi * 0.36", "radiation_unit"),
        ("ghi = ghi / 1000", "radiation_unit"),
        ("temp_air = temp_air + 273.15", "air_unit"),
        ("temp_air = temp_air * 1.8 + 32", "air_unit"),
    ],
)
def test_an_unmarked_unit_is_asked_for(tmp_path, change, advice):
    with pytest.raises(InputError, match=rf"set weather\.{advice}"):
        weather_from(tmp_path, greensboro()[["ghi", "temp_air"]].eval(change), **SITE)


def test_the_wrong_hemisphere_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"weather\.latitude_deg"):
        weather_from(tmp_path, epw(), latitude_deg=-36.1)


def test_weather_without_temperature_or_by_the_day_is_refused(tmp_path):
    with pytest.raises(InputError, match="air temperature"):
        weather_from(tmp_path, greensboro()[LIGHT], **SITE)
    with pytest.raises(InputError, match="steps of 24 hours"):
        weather_from(tmp_path, greensboro().resample("D").mean(), **SITE)


def test_a_thermometer_that_stands_still_is_reported(tmp_path):
    rows = greensboro()
    rows.loc["2021-03-01":"2021-03-10", "temp_air"] = 0.0
    assert_warned(weather_from(tmp_path, rows, **SITE), "stays at 0 °C")


def test_normal_beam_is_not_taken_for_beam_on_the_horizontal(tmp_path):
    rows = greensboro().drop(columns="dhi").rename(columns={"dni": "direct_radiation"})
    with pytest.raises(InputError, match=r"weather\.columns\.dni"):
        weather_from(tmp_path, rows, **SITE)
