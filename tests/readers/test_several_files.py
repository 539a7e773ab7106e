"""Weather and series from several files give what one clean file gives, or name the cause."""

import itertools

import numpy as np
import pandas as pd
import pytest
from reader_samples import (
    DENMARK,
    HOURS,
    LOAD_KW,
    SITE,
    assert_is_greensboro,
    assert_warned,
    greensboro,
    load_table,
    saved,
)

from solvarme.base.errors import InputError
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.demand import read_demand
from solvarme.readers.series.prices import Money
from solvarme.readers.series.quantities import WATER
from solvarme.readers.settings import DemandFile, Series, WeatherFile
from solvarme.readers.weather.reading import read_weather, read_weather_years

KRONER = Money("DKK", {"EUR": 7.44})
LIGHT = ["ghi", "dni", "dhi"]


def files(folder, *contents):
    return [saved(folder, content, f"part{number}.csv") for number, content in enumerate(contents)]


def demand(file, weather=DENMARK, **settings):
    return read_demand(DemandFile(file=file, **settings), weather, None)


def prices(file, **settings):
    return read_series(Series(file=file, **settings), DemandFile(), DENMARK, "price", KRONER)


def weather(file, **settings):
    return read_weather(WeatherFile(file=file, **SITE | settings))


@pytest.mark.slow
def test_each_file_is_read_by_its_own_header_in_any_order(tmp_path):
    table = load_table()
    megawatts = (table[3000:6100] / 1000).set_axis(["Varme [MW]"], axis=1)
    quarters = pd.date_range(HOURS[6000], periods=4 * 2760, freq="15min")
    energy = load_table(quarters, np.repeat(LOAD_KW[6000:], 4) / 4, "heat (kWh)")
    names = files(tmp_path, table[:3000], megawatts.to_csv(sep=";", decimal=","), energy)
    for order in itertools.permutations(names):
        loaded = demand(list(order))
        np.testing.assert_allclose(loaded.power_w, np.repeat(LOAD_KW, 4) * 1000)
        assert_warned(loaded)
        assert list(loaded.checksums) == list(order)


@pytest.mark.parametrize("zone", ["Europe/Copenhagen", "UTC"])
@pytest.mark.slow
def test_monthly_downloads_of_a_leap_year(tmp_path, zone):
    """The file of July shows no change of the clock, and March in UTC begins on 29 February."""
    times = pd.date_range("2023-12-31 23:00", periods=8784, freq="h", tz="UTC")
    values = np.insert(LOAD_KW, 59 * 24, np.full(24, 7.0))
    table = load_table(times.tz_convert(zone).tz_localize(None), values)
    months = [rows for _, rows in table.groupby(times.tz_convert("Europe/Copenhagen").month)]
    loaded = demand(files(tmp_path, *months), time_zone="UTC" if zone == "UTC" else None)
    np.testing.assert_allclose(loaded.power_w, LOAD_KW * 1000)
    assert_warned(loaded)


@pytest.mark.parametrize("site", [DENMARK, None])
def test_an_entry_has_settings_of_its_own(tmp_path, site):
    late = load_table(HOURS[4000:] - pd.Timedelta("1h"), LOAD_KW[4000:] / 1000, "x")
    first, second = files(tmp_path, load_table()[:4000], late)
    entry = {"file": second, "unit": "MW", "time_zone": "UTC"}
    loaded = demand([entry, first], site, time_zone="UTC+1")
    np.testing.assert_allclose(loaded.power_w, LOAD_KW * 1000)
    with pytest.raises(InputError, match=r"part1.csv: .* set network.demand.file.1.unit"):
        demand([first, second])


def test_files_that_disagree_are_named(tmp_path):
    table = load_table()
    few = demand(files(tmp_path, table[:4002], table[4000:] * 2))
    assert_warned(few, "part0.csv and part1.csv give other values for the load in 2 hours")
    with pytest.raises(InputError, match=r"part0.csv and part1.csv .* first on 16 June 2021"):
        demand(files(tmp_path, table, table[4000:] * 2))


def test_a_gap_between_files_is_a_gap(tmp_path):
    table = load_table()
    assert_warned(demand(files(tmp_path, table[:4000], table[4048:])), "48 hours")
    with pytest.raises(InputError, match="missing for 1,000 hours"):
        demand(files(tmp_path, table[:4000], table[5000:]))
    with pytest.raises(InputError, match=r"list them all, as in network.demand.file: \["):
        demand(saved(tmp_path, table[:4000]))


def test_a_column_of_the_demand_files_may_stand_in_one_of_its_own(tmp_path):
    back = load_table(values=40 + LOAD_KW / 1000, header="return [°C]")
    settings = DemandFile(file=files(tmp_path, load_table()[:99], back, load_table()[99:]))
    np.testing.assert_allclose(read_demand(settings, DENMARK, None).power_w, LOAD_KW * 1000)
    loaded = read_series(Series(column="return"), settings, DENMARK, "return_c", WATER)
    np.testing.assert_allclose(loaded.values, 40 + LOAD_KW / 1000)


def test_prices_in_two_currencies_and_steps(tmp_path):
    quarters = pd.date_range(HOURS[6552], periods=4 * 2208, freq="15min")
    early = load_table(HOURS[:6552], 744.0, "Price [DKK/MWh]")
    late = load_table(quarters, np.tile([90.0, 110], 2 * 2208), "Price [EUR/MWh]")
    expected = np.r_[np.full(4 * 6552, 0.744), np.tile([0.6696, 0.8184], 2 * 2208)]
    np.testing.assert_allclose(prices(files(tmp_path, late, early)).values, expected)
    with pytest.raises(InputError, match=r"part1.csv: .* set price.file.1.unit"):
        prices(files(tmp_path, early, late.set_axis(["Price"], axis=1)), column="Price")


def test_weather_in_time_and_side_by_side(tmp_path):
    year = greensboro()
    kelvin = (year[["temp_air"]] + 273.15).set_axis(["Air temperature [K]"], axis=1)
    late = (year[LIGHT[::-1]][5000:] * 3.6).add_suffix(" [kJ/m2]")
    assert_is_greensboro(weather(files(tmp_path, kelvin, late, year[LIGHT][:5100])))


@pytest.mark.parametrize("month", range(1, 13))
def test_the_sun_does_not_move_one_sound_month(tmp_path, month):
    year = greensboro()[["ghi", "temp_air"]]
    own = year.index.month == month
    loaded = weather(files(tmp_path, year[~own], year[own].rename(columns={"ghi": "Global"})))
    np.testing.assert_allclose(loaded.year.ghi_w_m2, year["ghi"], atol=1e-6)


def test_the_sun_checks_the_clock_of_each_layout(tmp_path):
    year = greensboro()
    in_utc = year[4380:].shift(5, freq="h").rename(columns=str.upper)
    assert_is_greensboro(weather(files(tmp_path, year[:4380], in_utc)), ["part1.csv"])


def test_a_wrong_unit_in_one_file_is_refused(tmp_path):
    year = greensboro()
    dim = (year[6000:] / [1000, 1000, 1000, 1]).rename(columns=str.upper)
    with pytest.raises(InputError, match=r"part1.csv: .* weather.file.1.radiation_unit"):
        weather(files(tmp_path, year[:6000], dim))


def test_named_columns_are_sought_in_every_file(tmp_path):
    year = greensboro()
    names = files(tmp_path, year[LIGHT], year[["temp_air"]].set_axis(["x"], axis=1))
    assert_is_greensboro(weather(names, columns={"air": "x"}))
    with pytest.raises(InputError, match="'y', which is no column"):
        weather(names, columns={"air": "y"})
    with pytest.raises(InputError, match=r"part1.csv: .* set weather.file.1.columns.air"):
        weather(names)
    with pytest.raises(InputError, match=r"weather.file: \[radiation.csv, air.csv\]"):
        weather(names[0])


def test_an_entry_s_named_column_overrules_another_file_s(tmp_path):
    year = greensboro()
    warm, station = files(tmp_path, year.eval("temp_air = temp_air + 3"), year[["temp_air"]])
    with pytest.raises(InputError, match="other values for the air temperature"):
        weather([warm, station])
    assert_is_greensboro(weather([warm, {"file": station, "columns": {"air": "temp_air"}}]))


def test_named_columns_overrule_only_their_own_time(tmp_path):
    year = greensboro()
    early, middle, late = files(tmp_path, year[:3000], year[3000:6000], year[6000:])
    named = [{"file": file, "columns": {"air": "temp_air"}} for file in (early, late)]
    assert_is_greensboro(weather([*named, middle]))


@pytest.mark.slow
def test_monthly_weather_in_clock_time(tmp_path):
    year = greensboro().tz_localize("Etc/GMT+5").tz_convert("America/New_York").tz_localize(None)
    months = [rows for _, rows in year.groupby(year.index.month)]
    assert_is_greensboro(weather(files(tmp_path, *months)))


def test_every_year_of_several_files(tmp_path):
    year = greensboro()
    names = files(tmp_path, year.shift(365, freq="D"), year)
    first, second = read_weather_years(WeatherFile(file=names, **SITE))
    assert ("year 2021" in first.name, "year 2022" in second.name) == (True, True)
    assert_is_greensboro(second)


@pytest.mark.slow
def test_dwd_s_station_files_need_no_settings(tmp_path):
    year = greensboro().shift(5, freq="h")
    ends = pd.date_range(year.index[0], periods=6 * 8760 + 1, freq="10min")[1:]
    # 1 W/m² for ten minutes is 0.06 J/cm².
    sums = {
        name: np.repeat(year[own].to_numpy(), 6) * 0.06
        for name, own in [("DS_10", "dhi"), ("GS_10", "ghi")]
    }
    solar = {"STATIONS_ID": 9, "MESS_DATUM": ends.strftime("%Y%m%d%H%M"), "  QN": 3} | sums
    air = {"STATIONS_ID": 9, "MESS_DATUM": year.index.strftime("%Y%m%d%H"), "QN_9": 3}
    air |= {"TT_TU": year["temp_air"].to_numpy(), "RF_TU": 80.0}
    texts = (pd.DataFrame(it).assign(eor="eor").to_csv(sep=";", index=False) for it in (air, solar))
    loaded = weather(files(tmp_path, *texts))
    assert loaded.year.ghi_w_m2.mean() == pytest.approx(year["ghi"].mean(), rel=1e-3)
    np.testing.assert_allclose(loaded.year.air_c[::6], year["temp_air"])
    assert_warned(loaded)


@pytest.mark.parametrize("unit", ["0.1 C", "0,1 °c"])
def test_air_in_tenths(tmp_path, unit):
    file = saved(tmp_path, greensboro().eval("temp_air = temp_air * 10"))
    with pytest.raises(InputError, match=r"air_unit to C, K, F or 0\.1 C"):
        weather(file)
    assert_is_greensboro(weather(file, air_unit=unit))


@pytest.mark.parametrize(("unit", "value"), [("0.1 C", 410), ("0.1 K", 3141.5)])
def test_water_in_tenths(tmp_path, unit, value):
    series = Series(
        file=saved(tmp_path, load_table(values=value, header="T")), column="T", unit=unit
    )
    np.testing.assert_allclose(read_series(series, DemandFile(), DENMARK, "key", WATER).values, 41)


def test_a_dead_sensor_s_zeros_are_a_gap(tmp_path):
    back = load_table(values=np.where(np.arange(8760) // 200 == 20, 0, 41), header="return [°C]")
    loaded = read_series(Series(file=saved(tmp_path, back)), DemandFile(), DENMARK, "key", WATER)
    np.testing.assert_allclose(loaded.values, 41)
    assert_warned(loaded, "dead sensor", "200 hours")


@pytest.mark.parametrize("blank_rows", [False, True])
def test_a_price_holds_over_weekends_and_holidays(tmp_path, blank_rows):
    days = pd.date_range("2023-01-01", "2023-12-31")
    closed = pd.to_datetime(["2023-04-07", "2023-04-10", "2023-12-25", "2023-12-26"])
    table = load_table(days, np.arange(365.0), "Price [DKK/kWh]")
    table[(days.day_of_week > 4) | days.isin(closed)] = np.nan
    loaded = prices(saved(tmp_path, table if blank_rows else table.dropna()), year=2023)
    np.testing.assert_allclose(loaded.values[::24], table.ffill().bfill().iloc[:, 0])
    assert_warned(loaded)
    assert_warned(prices(saved(tmp_path, table.drop(days[156:166]))), "missing")


@pytest.mark.parametrize("hourly", [8760, 6552])
def test_an_hourly_market_in_a_download_of_quarters(tmp_path, hourly):
    quarters, row = pd.date_range(HOURS[0], periods=4 * 8760, freq="15min"), np.arange(4 * 8760)
    expected = np.where(row < 4 * hourly, row // 4 % 24, row % 7).astype(float)
    shown = np.where((row < 4 * hourly) & (row % 4 > 0), np.nan, expected)
    loaded = prices(saved(tmp_path, load_table(quarters, shown, "DKK/kWh").to_csv(na_rep="-")))
    np.testing.assert_allclose(loaded.values, expected)
    assert_warned(loaded)
