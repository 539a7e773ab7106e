"""Demand and other series on the one calendar."""

import numpy as np
import pandas as pd
import pytest
from reader_samples import DENMARK, HOURS, LOAD_KW, assert_warned, demand_from, load_table, saved

from solvarme.base.errors import InputError
from solvarme.model.year import resample
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.prices import Money
from solvarme.readers.series.quantities import WATER
from solvarme.readers.settings import DemandFile, Series

LOAD_W = LOAD_KW * 1000
CLOCK = HOURS.tz_localize("Etc/GMT-1").tz_convert("Europe/Copenhagen").tz_localize(None)


def assert_is_the_load(loaded):
    np.testing.assert_allclose(resample(loaded.power_w, 60), LOAD_W, rtol=1e-9)
    assert not loaded.warnings


def unspread(totals_wh):
    return totals_wh


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "per_kw"),
    [
        ("Q [W]", 1e3),
        ("heat_mw_abvaerk", 1e-3),
        ("Last in GW", 1e-6),
        ("Varme (K W)", 1),
        ("Effekt MJ/s", 1e-3),
        ("Wärme [GJ/h]", 3.6e-3),
        ("kWh", 0.25),
        ("Forbrug, MWh", 0.25e-3),
        ("energy_gj", 0.9e-3),
        ("load (MWh/d)", 24e-3),
        ("kWh per 15 min", 0.25),
        ("kWh/5min", 1 / 12),
        ("heat_kw_s", 1),
    ],
)
def test_power_and_energy_per_step(tmp_path, header, per_kw):
    quarters = pd.date_range("2021-01-01", periods=4 * 8760, freq="15min")
    assert_is_the_load(
        demand_from(tmp_path, load_table(quarters, LOAD_KW.repeat(4) * per_kw, header))
    )


@pytest.mark.parametrize("header", ["load", "heat (1000 kWh)", "Varme DKK/MWh", "Heat, MWh/år"])
def test_a_unit_is_asked_for_and_not_guessed(tmp_path, header):
    with pytest.raises(InputError, match=r"set network\.demand\.unit"):
        demand_from(tmp_path, load_table(header=header))


def test_a_given_unit_wins_over_the_header_with_a_warning(tmp_path):
    loaded = demand_from(tmp_path, load_table(header="load (MW)"), unit="kw")
    np.testing.assert_allclose(loaded.power_w, LOAD_W)
    assert_warned(loaded, "though the header")
    with pytest.raises(InputError, match="unit is 'therms'"):
        demand_from(tmp_path, load_table(), unit="therms")


def test_a_meter_may_change_from_hours_to_quarters(tmp_path):
    quarters = pd.date_range(HOURS[5000], periods=4 * 3760, freq="15min")
    energy = np.r_[LOAD_KW[:5000], LOAD_KW[5000:].repeat(4) / 4]
    assert_is_the_load(
        demand_from(tmp_path, load_table(HOURS[:5000].append(quarters), energy, "kWh"))
    )


def test_steps_of_several_hours_keep_their_energy(tmp_path):
    energy = LOAD_KW.reshape(-1, 3).sum(axis=1)
    loaded = demand_from(tmp_path, load_table(HOURS[::3], energy, "kWh"))
    np.testing.assert_allclose(loaded.power_w, energy.repeat(3) / 3 * 1000)


@pytest.mark.parametrize("zone", [None, "Europe/Copenhagen"])
@pytest.mark.parametrize("order", [1, -1])
def test_days_of_23_and_25_hours_keep_their_heat(tmp_path, zone, order):
    assert (CLOCK.normalize() == "2021-03-28").sum() == 23
    assert (CLOCK.normalize() == "2021-10-31").sum() == 25
    assert_is_the_load(demand_from(tmp_path, load_table(CLOCK).iloc[::order], time_zone=zone))


def test_clock_time_may_stamp_the_ends_of_hours_or_number_them(tmp_path):
    assert_is_the_load(demand_from(tmp_path, load_table(CLOCK + pd.Timedelta("1h"))))
    rows = load_table(CLOCK.normalize()).rename_axis("Dato")
    rows.insert(0, "Time", rows.groupby("Dato").cumcount() + 1)
    assert_is_the_load(demand_from(tmp_path, rows))


@pytest.mark.parametrize(
    "seconds",
    [3540, 3599, np.random.default_rng(0).integers(-20, 20, 8760)],
    ids=["59", "59:59", "stray"],
)
def test_stamps_need_not_fall_on_the_hour(tmp_path, seconds):
    assert_is_the_load(demand_from(tmp_path, load_table(HOURS + pd.to_timedelta(seconds, "s"))))


def test_a_load_in_utc_meets_local_weather(tmp_path):
    in_utc = load_table(HOURS - pd.Timedelta("1h"))
    assert_is_the_load(demand_from(tmp_path, in_utc, time_zone="UTC"))
    assert_is_the_load(demand_from(tmp_path, in_utc.rename_axis("HourUTC")))
    assert_is_the_load(
        demand_from(
            tmp_path, in_utc.set_axis(in_utc.index.as_unit("s").asi8).rename_axis("unixtime")
        )
    )


def test_a_zone_half_an_hour_away_keeps_the_energy(tmp_path):
    loaded = demand_from(tmp_path, load_table(), time_zone="UTC+01:30")
    np.testing.assert_allclose(loaded.power_w, (LOAD_W + np.roll(LOAD_W, -1)) / 2)


def test_a_leap_year_is_aligned_by_date(tmp_path):
    hours = pd.date_range("2020-01-01", periods=8784, freq="h")
    loaded = demand_from(tmp_path, load_table(hours, np.insert(LOAD_KW, 59 * 24, [1000] * 24)))
    assert_is_the_load(loaded)
    assert "29 February (24.0 MWh) is left out" in loaded.description


@pytest.mark.parametrize("first", [181 * 24, 73 * 24 + 9])
def test_any_twelve_months_make_a_year(tmp_path, first):
    hours = pd.date_range(HOURS[first], periods=8760, freq="h")
    assert_is_the_load(demand_from(tmp_path, load_table(hours, np.roll(LOAD_KW, -first))))


def test_several_years_have_a_stated_default(tmp_path):
    hours = pd.date_range("2021-01-01", periods=2 * 8760 + 1000, freq="h")
    rows = load_table(hours, np.r_[2 * LOAD_KW, LOAD_KW, LOAD_KW[:1000]])
    loaded = demand_from(tmp_path, rows)
    assert_is_the_load(loaded)
    assert "year 2022 (network.demand.year chooses from 2021, 2022)" in loaded.description
    mixed = demand_from(tmp_path, rows, year="2021-02").power_w
    np.testing.assert_allclose(mixed, np.r_[LOAD_W[:744], 2 * LOAD_W[744:]])
    with pytest.raises(InputError, match="choose from 2021, 2022"):
        demand_from(tmp_path, rows, year=2023)


def test_several_candidate_columns_are_listed(tmp_path):
    rows = load_table(header="North kW").assign(**{"South kW": 1.0, "Air temperature": 5.0})
    with pytest.raises(InputError, match=r"network\.demand\.column to one of North kW, South kW$"):
        demand_from(tmp_path, rows)
    assert_is_the_load(demand_from(tmp_path, rows, column="north kw"))
    assert_is_the_load(demand_from(tmp_path, rows, column=2))
    with pytest.raises(InputError, match="did you mean North kW"):
        demand_from(tmp_path, rows, column="Nort kW")


def test_rows_without_stamps_begin_on_1_january(tmp_path):
    assert_is_the_load(demand_from(tmp_path, load_table().to_csv(index=False)))
    assert_is_the_load(demand_from(tmp_path, load_table(range(1, 8761)).rename_axis("hour")))
    commas = "\n".join(f"{value:.1f}".replace(".", ",") for value in LOAD_KW)
    assert_is_the_load(demand_from(tmp_path, f"Load, kW\n{commas}"))
    assert_is_the_load(demand_from(tmp_path, f"Load, net\n{commas}", unit="kW"))
    with_sum = demand_from(tmp_path, load_table().to_csv(index=False) + f"{LOAD_KW.sum():.0f}")
    assert_is_the_load(with_sum)
    assert "taken to begin on 1 January" in with_sum.description
    with pytest.raises(InputError, match="8,000 rows are not one year"):
        demand_from(tmp_path, load_table()[:8000].to_csv(index=False))


@pytest.mark.parametrize(("name", "labels"), [("hour", HOURS.hour + 1), ("", [""] * 8760)])
def test_two_whole_numbers_are_not_one_with_a_decimal_comma(tmp_path, name, labels):
    rows = load_table(labels, LOAD_KW.astype(int), "kW").rename_axis(name)
    np.testing.assert_allclose(demand_from(tmp_path, rows).power_w, np.floor(LOAD_KW) * 1000)


def test_a_total_below_the_header_is_no_header(tmp_path):
    text = load_table().to_csv(sep=";").replace("\n", "\nI alt;23456789\n", 1)
    assert_is_the_load(demand_from(tmp_path, text))


@pytest.mark.parametrize(
    "months",
    [
        ["januar", "feb", "März", "Apr", "Maj", "JUNI", "jul", "aug", "Sept.", "Okt", "Nov", "Dez"],
        range(1, 13),
        [f"2020-{month:02}" for month in range(1, 13)],
        [f"01/{month:02}/2020" for month in range(1, 13)],
        [f"{month:02}.2020" for month in range(1, 13)],
        [f"1 {day:%b} 2020" for day in pd.date_range("2020", periods=12, freq="MS")],
        pd.date_range("2020", periods=12, freq="ME"),
    ],
)
def test_twelve_monthly_totals_are_kept_exactly(tmp_path, months):
    rows = load_table(months, np.arange(101, 113), "MWh").rename_axis("Month")
    loaded = demand_from(tmp_path, rows.to_csv() + "Total,1278\n", spread=unspread)
    np.testing.assert_allclose(loaded.power_w, np.arange(101, 113) * 1e6)


def test_a_heating_year_of_months_is_put_in_calendar_order(tmp_path):
    rows = load_table(np.roll(np.arange(1, 13), 6), np.roll(np.arange(101, 113), 6), "MWh")
    loaded = demand_from(tmp_path, rows.rename_axis("month"), spread=unspread)
    np.testing.assert_allclose(loaded.power_w, np.arange(101, 113) * 1e6)


@pytest.mark.parametrize(("header", "hours"), [("kWh", 1), ("kW", 24)])
def test_daily_totals_or_means(tmp_path, header, hours):
    loaded = demand_from(tmp_path, load_table(HOURS[::24], LOAD_KW[::24], header), spread=unspread)
    np.testing.assert_allclose(loaded.power_w, LOAD_W[::24] * hours)


@pytest.mark.parametrize(
    ("places", "value", "used", "warned"),
    [
        (100, -5, 0, ["negative for 1 hour, first on 5 January"]),
        (100, -999, LOAD_W[[99, 101]].mean(), ["missing-value codes", "missing for 1 hour"]),
        (100, np.nan, LOAD_W[[99, 101]].mean(), ["missing for 1 hour"]),
        (100, 50_000, 5e7, ["peaks at 50 MW"]),
        (slice(96, 120), 0, 0, ["0 all day"]),
        (slice(96, 120), np.nan, LOAD_W[76], ["neighbouring days"]),
    ],
)
def test_doubtful_values_are_reported(tmp_path, places, value, used, warned):
    values = LOAD_KW.copy()
    values[places] = value
    loaded = demand_from(tmp_path, load_table(values=values))
    assert loaded.power_w[100] == pytest.approx(used)
    assert_warned(loaded, *warned)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (load_table(values=LOAD_KW.cumsum(), header="kWh"), "a meter's reading"),
        (load_table(values=-LOAD_KW), "mostly negative"),
        (load_table(HOURS.strftime("day %j, hour %H")), "is no time that can be read"),
        (pd.DataFrame(LOAD_KW.reshape(-1, 24), HOURS[::24]), "a column for each hour"),
        (load_table()[:4000], "covers only 167 days"),
        (load_table()[HOURS.month != 5], "21 days in a row"),
        (pd.concat([load_table(), load_table() * 2]), "are repeated with other values"),
    ],
)
def test_what_cannot_be_a_year_of_heat_is_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        demand_from(tmp_path, rows)


def test_temperatures_come_from_the_demands_own_year(tmp_path):
    hours = pd.date_range("2021-01-01", periods=2 * 8760, freq="h")
    rows = load_table(hours, np.r_[LOAD_KW, LOAD_KW * np.nan])
    rows["Fremløb [°C]"] = np.r_[70 + LOAD_KW / 1000, np.full(8760, 90)]
    rows["Rücklauf [K]"] = 313.15
    loaded = demand_from(tmp_path, rows)
    assert_is_the_load(loaded)
    assert loaded.temperature_columns == ["Fremløb [°C]", "Rücklauf [K]"]
    demand = DemandFile(file=saved(tmp_path, rows))
    np.testing.assert_allclose(
        read_series(Series(column="fremløb"), demand, DENMARK, "supply_c", WATER).values,
        70 + LOAD_KW / 1000,
    )
    back = read_series(Series(column=4), demand, DENMARK, "return_c", WATER)
    np.testing.assert_allclose(back.values, 40)


def test_prices_may_be_negative_and_have_a_file_of_their_own(tmp_path):
    prices = LOAD_KW / 1000 - 1
    series = Series(file=saved(tmp_path, load_table(CLOCK, prices, "spot")), column="spot")
    read = read_series(series, DemandFile(), DENMARK, "price", Money("DKK", {}))
    np.testing.assert_allclose(read.values, prices)


@pytest.mark.parametrize(
    "other", ["Electricity [kW]", "Elforbrug [kW]", "Stromverbrauch [kW]", "Gas (kWh)"]
)
def test_another_energy_is_not_taken_for_the_heat(tmp_path, other):
    rows = load_table(header="Q").assign(**{other: LOAD_KW / 40})
    with pytest.raises(InputError, match=r"network\.demand\.unit"):
        demand_from(tmp_path, rows)
    assert_is_the_load(demand_from(tmp_path, rows, unit="kW"))
    with pytest.raises(InputError, match="other things"):
        demand_from(tmp_path, rows[[other]])


@pytest.mark.parametrize("header", ["Wärme/kWh", "Q / kW"])
def test_a_unit_after_a_slash(tmp_path, header):
    assert_is_the_load(demand_from(tmp_path, load_table(header=header)))


def test_a_header_of_two_rows_keeps_both(tmp_path):
    rows = pd.DataFrame({"a": LOAD_KW / 4, "b": LOAD_KW * 0.75, "c": LOAD_KW}, HOURS)
    text = "Time,East,West,Total\n,Heat (kW),Heat (kW),Heat (kW)\n" + rows.to_csv(header=False)
    assert_is_the_load(demand_from(tmp_path, text))
    east = demand_from(tmp_path, text, column="East")
    np.testing.assert_allclose(east.power_w, LOAD_W / 4)


def test_lines_that_a_spreadsheet_took_for_one_cell(tmp_path):
    quoted = load_table().to_csv(quoting=2).splitlines()
    text = "\n".join('"' + line.replace('"', '""') + '"' for line in quoted)
    assert_is_the_load(demand_from(tmp_path, text))


def test_a_number_too_large_to_sum_is_a_gap(tmp_path):
    values = np.where(np.arange(8760) == 100, 1e308, 500.0)
    loaded = demand_from(tmp_path, load_table(values=values))
    np.testing.assert_allclose(loaded.power_w, 500_000)
    assert len(loaded.warnings) == 1
