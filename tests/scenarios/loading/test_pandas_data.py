"""Scenarios from dicts, and series from pandas: they give what the same files give."""

import pickle
from copy import deepcopy

import numpy as np
import pandas as pd
import pvlib
import pytest
from reader_samples import (
    GREENSBORO,
    HOURS,
    LOAD_KW,
    PVLIB_DATA,
    SITE,
    epw,
    greensboro,
    load_table,
    saved,
)

from solvarme import InputError, load_scenario, simulate

LOAD_MW = pd.Series(LOAD_KW / 1000, HOURS)
PRICE = "economics.backup_price_per_kwh"


def metrics(overrides=None, **data):
    return simulate(load_scenario("taars", overrides, **data)).metrics


def test_a_dict_is_a_file_and_is_not_changed(tmp_path):
    keys = {"extends": "taars", "Storage": {"volume_m3": np.int64(0)}, "fields": {"foil": None}}
    before = deepcopy(keys)
    file = saved(
        tmp_path, "extends: taars\nstorage: {volume_m3: 0}\nfields: {foil: }", "scenario.yaml"
    )
    assert load_scenario(keys) == load_scenario(file)
    assert keys == before


def test_a_scenario_takes_overrides_and_stays_as_it_was():
    taars = load_scenario("taars")
    assert load_scenario(taars, {"storage.volume_m3": 1}).storage.volume_m3 == 1
    assert load_scenario(taars) == taars == load_scenario("taars")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"extends": "taars", "storage": {"volum_m3": 1}}, "did you mean volume_m3"),
        ({"extends": "taars", "economics": {"currency": "EUR"}}, "inherited in DKK"),
        ({"extends": "taars", 1: 2}, "scenario: 1"),
        ({"scenario": "taars"}, "run_study"),
        (None, "a name, a path or a dict"),
    ],
)
def test_a_fault_in_a_dict_is_named(source, message):
    with pytest.raises(InputError, match=message):
        load_scenario(source)


def test_pvlibs_epw_is_the_file(tmp_path):
    path = saved(tmp_path, epw(), "year.epw")
    assert metrics(weather=pvlib.iotools.read_epw(path)) == metrics(weather=path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "read"),
    [
        (GREENSBORO, pvlib.iotools.read_tmy3),
        (GREENSBORO, lambda path: pvlib.iotools.read_tmy3(path, 1990, map_variables=False)),
        (PVLIB_DATA / "12839.tm2", pvlib.iotools.read_tmy2),
    ],
)
def test_pvlibs_typical_years_are_the_files(path, read):
    ours, theirs = (simulate(load_scenario("taars", weather=it)) for it in (path, read(path)))
    for name in ("ghi_w_m2", "dni_w_m2"):
        np.testing.assert_allclose(theirs.hourly[name], ours.hourly[name])
    assert theirs.hourly["air_c"].mean() == pytest.approx(ours.hourly["air_c"].mean(), abs=0.01)
    assert theirs.metrics["solar_mwh"] == pytest.approx(ours.metrics["solar_mwh"], rel=1e-4)


def test_a_table_without_a_site_is_not_placed_at_taars():
    table, _ = pvlib.iotools.read_tmy3(GREENSBORO)
    with pytest.raises(InputError, match=r"set weather\.latitude_deg"):
        metrics(weather=table)
    site = {"weather.latitude_deg": 36.1, "weather.longitude_deg": -79.95}
    assert simulate(load_scenario("taars", site, weather=table)).latitude_deg == 36.1


@pytest.mark.parametrize(
    "series",
    [
        LOAD_MW,
        LOAD_MW.reset_index(drop=True),
        LOAD_MW.to_frame("heat"),
        LOAD_MW.to_period(),
        LOAD_MW.iloc[::-1],
        (1000 * LOAD_MW).rename("load_kw"),
        LOAD_MW.tz_localize("Etc/GMT-1").tz_convert("Europe/Copenhagen"),
        LOAD_MW.tz_localize("Etc/GMT-1").tz_convert("UTC"),
    ],
)
def test_a_load_in_any_form_meets_the_same_hours(series):
    hourly = simulate(load_scenario("taars", demand=series)).hourly
    np.testing.assert_allclose(hourly["demand_mw"], LOAD_MW)


def test_a_series_gets_the_checks_of_a_file(tmp_path):
    load = LOAD_MW.copy()
    load.iloc[100:102], load.iloc[500] = np.nan, -1
    file = saved(tmp_path, load_table(values=load.to_numpy(), header="MW"))
    ours, theirs = (simulate(load_scenario("taars", demand=it)) for it in (file, load))
    assert [it.code for it in theirs.notices][1:3] == ["gaps_interpolated", "load_negative"]
    assert ours.metrics == theirs.metrics


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demand": LOAD_MW[:4000]}, "whole year"),
        ({"demand": LOAD_MW[:0]}, "0 rows"),
        ({"demand": pd.Series([1.0] * 12)}, "monthly_mwh"),
        ({"demand": LOAD_MW.reset_index(drop=True).where(LOAD_KW > 600)}, "no time stamps"),
        ({"demand": LOAD_KW}, "a pandas Series"),
        ({"weather": LOAD_MW}, "DataFrame"),
        ({"demand": LOAD_MW, "overrides": {"network.demand.annual_mwh": 5}}, "keep one"),
        ({"overrides": {"storage.volume_m3": LOAD_MW}}, "give a number"),
    ],
)
def test_unusable_data_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        metrics(**arguments)


def test_a_price_series_weighs_each_hour():
    price = pd.Series(np.where(HOURS.hour < 12, 0.2, 0.6), HOURS)
    found = metrics({PRICE: price}, demand=LOAD_MW)
    assert found["backup_lcoh"] == pytest.approx(np.average(price, weights=LOAD_MW))


JULY_FIRST = pd.date_range("2021-07-01", periods=12, freq="MS")


@pytest.mark.parametrize("path", [PRICE, "network.demand.monthly_mwh", "weather.monthly.air_c"])
@pytest.mark.parametrize(
    "index",
    [
        JULY_FIRST,
        JULY_FIRST.date,
        JULY_FIRST.month,
        JULY_FIRST.month_name(),
        JULY_FIRST.astype(str),
    ],
)
def test_twelve_labelled_values_keep_their_months(path, index):
    by_month = pd.Series(list(JULY_FIRST.month), index)
    assert load_scenario("taars", {path: by_month}) == load_scenario("taars", {path: range(1, 13)})


def test_a_table_of_ones_own_keeps_every_column(tmp_path):
    table = greensboro().rename(columns={"dni": "dni_w_m2", "dhi": "dhi_w_m2"})
    site = {f"weather.{key}": value for key, value in SITE.items()}
    assert metrics(site, weather=table) == metrics(site, weather=saved(tmp_path, table))


def test_the_site_is_found_in_each_form_of_pvlibs_metadata():
    site = {"latitude": 36.1, "longitude": -79.95}
    for metadata in (site, {"inputs": site}, {"inputs": {"location": site}}):
        assert load_scenario("taars", weather=(greensboro(), metadata)).weather.latitude_deg == 36.1


def test_pvlibs_half_hours_keep_their_places(tmp_path):
    halves = greensboro().loc[HOURS.repeat(2)]
    path = saved(tmp_path, epw(halves), "year.epw")
    assert metrics(weather=pvlib.iotools.read_epw(path)) == metrics(weather=path)


def test_a_scenario_keeps_its_series_when_they_change_and_when_it_is_pickled():
    load = LOAD_MW.copy()
    scenario = load_scenario("taars", demand=load)
    load *= 2
    copy = load_scenario(pickle.loads(pickle.dumps(scenario)), {"storage.volume_m3": 9})
    assert simulate(copy).metrics["demand_mwh"] == pytest.approx(LOAD_MW.sum())
    assert metrics(demand=load)["demand_mwh"] == pytest.approx(2 * LOAD_MW.sum())
