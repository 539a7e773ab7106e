"""A unit that changes between files, or between a header and a column, is never passed over."""

import numpy as np
import pandas as pd
import pytest
from reader_samples import DENMARK, HOURS, SITE, greensboro, saved

from solvarme.base.errors import InputError
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.demand import read_demand
from solvarme.readers.series.prices import Money
from solvarme.readers.settings import DemandFile, Series, WeatherFile
from solvarme.readers.weather.reading import read_weather

DAYS = HOURS[::24]


def table(folder, times, columns, name="table.csv"):
    return saved(folder, pd.DataFrame(columns, index=times.rename("Time")).to_csv(), name)


def prices(file, **settings):
    money = Money("DKK", {"EUR": 7.5})
    return read_series(Series(file=file, **settings), DemandFile(), DENMARK, "price", money)


def load_w(file, **settings):
    return read_demand(DemandFile(file=file, **settings), DENMARK, None).power_w


def weather(folder, year, months, **entry):
    own = year.index.month.isin(months)
    rest, odd = saved(folder, year[~own], "rest.csv"), saved(folder, year[own], "odd.csv")
    return read_weather(WeatherFile(file=[rest, {"file": odd, **entry}], **SITE)).year


@pytest.mark.parametrize("months", [range(7, 13), [1, 2]])
def test_one_file_in_joules_under_the_same_header(tmp_path, months):
    clean = greensboro()[["ghi", "temp_air"]]
    year = clean.assign(ghi=clean["ghi"] * np.where(clean.index.month.isin(months), 0.36, 1))
    with pytest.raises(InputError, match=r"odd\.csv: .*weather\.file\.1\.radiation_unit"):
        weather(tmp_path, year, months)
    mended = weather(tmp_path, year, months, radiation_unit="J/cm2")
    assert mended.ghi_w_m2.sum() == pytest.approx(clean["ghi"].sum(), rel=1e-3)


def test_an_overcast_winter_month_is_weather(tmp_path):
    clean = greensboro()[["ghi", "temp_air"]]
    year = clean.assign(ghi=clean["ghi"] * np.where(clean.index.month == 12, 0.5, 1))
    assert weather(tmp_path, year, [12]).ghi_w_m2.sum() == pytest.approx(year["ghi"].sum())


def test_one_file_in_fahrenheit_under_the_same_header(tmp_path):
    year = greensboro()[["ghi", "temp_air"]]
    air_c = year["temp_air"].clip(upper=17)
    year = year.assign(temp_air=air_c.where(year.index.month > 3, air_c * 1.8 + 32))
    with pytest.raises(InputError, match=r"odd\.csv: .*jumps.*weather\.file\.1\.air_unit"):
        weather(tmp_path, year, [1, 2, 3])
    mended = weather(tmp_path, year, [1, 2, 3], air_unit="F")
    np.testing.assert_allclose(mended.air_c, air_c, atol=0.01)


def test_one_unit_beside_headers_that_differ(tmp_path):
    kroner = table(tmp_path, HOURS[:4800], {"Price [DKK/MWh]": 750.0}, "a.csv")
    euros = table(tmp_path, HOURS[4800:], {"Price [EUR/MWh]": 100.0}, "b.csv")
    with pytest.raises(InputError, match=r"b\.csv: .*leave price\.unit out.*price\.file\.1\.unit"):
        prices([kroner, euros], unit="DKK/MWh")
    np.testing.assert_allclose(prices([kroner, euros]).values, 0.75)
    own = {"file": euros, "unit": "EUR/MWh"}
    np.testing.assert_allclose(prices([kroner, own], unit="DKK/MWh").values, 0.75)


@pytest.mark.parametrize("column", [2, "Hour 1"])
def test_one_hour_does_not_stand_for_the_day(tmp_path, column):
    hours = {f"Hour {hour}": float(hour) for hour in range(1, 25)}
    file = table(tmp_path, DAYS, {**hours, "Mean": 12.5})
    with pytest.raises(InputError, match=r"leave price\.column out"):
        prices(file, column=column, unit="DKK/kWh")
    np.testing.assert_allclose(prices(file, column="Mean", unit="DKK/kWh").values, 12.5)
    hourly = prices(file, column="Values [DKK/kWh]", unit="DKK/kWh")
    assert (hourly.values.min(), hourly.values.max()) == (1, 24)


def halves(first, second):
    return np.where(np.arange(8760) < 4000, first, second)


@pytest.mark.parametrize(
    "columns",
    [
        {"Heat": 3.0, "Unit": halves("Boiler 1", "Boiler 2")},
        {"Heat": 3.0, "Unit": halves("CHP", "HOB")},
        {"Heat [MW]": 3.0, "Fuel": 5.0, "Unit": halves("GJ", "MWh")},
        {"Heat [MW]": 3.0, "Unit": halves("EUR/MWh", "DKK/MWh")},
    ],
)
def test_a_column_named_unit_that_is_not_the_heat_s(tmp_path, columns):
    np.testing.assert_allclose(load_w(table(tmp_path, HOURS, columns), column=2, unit="MW"), 3e6)


def test_a_unit_that_changes_beside_a_header_with_brackets(tmp_path):
    file = table(tmp_path, HOURS, {"Heat (total)": 3.0, "Unit": halves("MWh", "GJ")})
    with pytest.raises(InputError, match=r":4002: Unit is 'GJ', and 'MWh' above"):
        load_w(file, unit="MWh")


def test_a_column_of_units_that_contradicts_the_header(tmp_path):
    file = table(tmp_path, HOURS, {"Heat [MW]": 3.6, "Unit": "GJ"})
    with pytest.raises(InputError, match=r":2: Unit is 'GJ', but .*network\.demand\.unit"):
        load_w(file)
    np.testing.assert_allclose(load_w(file, unit="GJ"), 1e6)
    np.testing.assert_allclose(load_w(table(tmp_path, HOURS, {"Q [MW]": 3.0, "Unit": "MWh"})), 3e6)
    with pytest.raises(InputError, match="Unit is 'EUR/MWh'"):
        prices(table(tmp_path, HOURS, {"Price [DKK/MWh]": 60.0, "Unit": "EUR/MWh"}))


def test_trading_days_beside_a_file_with_every_day(tmp_path):
    daily = pd.Series(1 + np.arange(365) / 1000, DAYS)
    monday = DAYS[DAYS.day_of_week == 0][45]
    parts = daily[(monday > DAYS) & (DAYS.day_of_week < 5)], daily[monday:]
    names = [
        table(tmp_path, part.index, {"Price [DKK/kWh]": part.to_numpy()}, f"{number}.csv")
        for number, part in enumerate(parts)
    ]
    expected = pd.concat(parts).reindex(DAYS).ffill().bfill()
    np.testing.assert_allclose(prices(names).values, np.repeat(expected, 24))
