"""Downloads pasted below each other, each with its header."""

import numpy as np
import pytest
from price_samples import EUR_MWH, energinet
from reader_samples import (
    DENMARK,
    LOAD_KW,
    SITE,
    assert_is_greensboro,
    demand_from,
    greensboro,
    load_table,
    saved,
    weather_from,
)

from solvarme.base.errors import InputError
from solvarme.model.year import resample
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.prices import Money
from solvarme.readers.settings import DemandFile, Series


@pytest.mark.slow
def test_energinets_two_data_sets_are_each_read_by_their_header(tmp_path):
    hours, quarters = list(energinet(60)), list(energinet(15))
    rows = hours[:1] + hours[1 + 2 * 2000 :] + quarters[: 1 + 8 * 2000]
    series = Series(file=saved(tmp_path, "\n".join(rows)), where={"PriceArea": "DK1"})
    loaded = read_series(series, DemandFile(), DENMARK, "spot", Money("DKK", {"EUR": 7.5}))
    np.testing.assert_allclose(resample(loaded.values, 60), EUR_MWH * 7.5e-3, atol=1e-9)


@pytest.mark.slow
def test_weather_may_change_the_order_of_its_columns(tmp_path):
    year = greensboro()
    later = year[5000:][["temp_air", "dhi", "ghi", "dni"]].assign(wind=3)
    text = year[:5000].to_csv() + later.to_csv()
    assert_is_greensboro(weather_from(tmp_path, text, time_zone=-5, stamp="start", **SITE))


def pasted(first, between):
    rows = load_table().to_csv(header=False).splitlines()
    return "\n".join([first, *rows[:5000], between, *rows[5000:]])


@pytest.mark.parametrize(
    ("first", "between"),
    [
        ("time,load (kW)", "Time,Load [kW]"),
        ("time,load 2020 (kW)", "\ntime,load 2021 (kW)"),
        ("Printed on Monday\ntime,load\n,kW", "Printed on Friday\ntime,load\n,kW"),
        ('time,"load\n(kW)"', 'time,"load\n(kW)"'),
        ("time,load (kW)", "Note,the meter was replaced"),
        ("time,load (kW)", '\ufeff"time","load (kW)"'),
        ("time,load (kW)", "Sum (MWh),1234"),
    ],
)
def test_the_same_header_again_or_a_remark_changes_nothing(tmp_path, first, between):
    np.testing.assert_allclose(demand_from(tmp_path, pasted(first, between)).power_w, LOAD_KW * 1e3)


@pytest.mark.parametrize(
    ("first", "between", "line"),
    [
        ("time,load (kW)", "time,load (MW)", 5002),
        ("time,North (kW)", "time,South (kW)", 5002),
        ("time (UTC),load (kW)", "time (CET),load (kW)", 5002),
        ("time,load\n,kW", "time,load\n,MW", 5003),
        ("Heat in kWh\ntime,load", "Heat in MWh\ntime,load", 5003),
    ],
)
def test_a_header_with_another_name_unit_or_clock_is_refused(tmp_path, first, between, line):
    with pytest.raises(InputError, match=rf"data.csv:{line}: .*file: \[a.csv, b.csv\]"):
        demand_from(tmp_path, pasted(first, between), unit="kW")


@pytest.mark.parametrize("rows", [5000, 8500])
def test_the_time_may_move_to_another_column(tmp_path, rows):
    table = load_table().reset_index()
    text = table[:rows].to_csv(index=False) + table.iloc[rows:, ::-1].to_csv(index=False)
    np.testing.assert_allclose(demand_from(tmp_path, text).power_w, LOAD_KW * 1e3)


def test_a_header_on_the_last_line_of_the_download_before_it_is_refused(tmp_path):
    table = load_table().assign(supply=70.5)
    with pytest.raises(InputError, match=r"data.csv:5001: runs on into a second header"):
        demand_from(tmp_path, table[:5000].to_csv().strip() + table.iloc[5000:, ::-1].to_csv())


def test_a_download_with_another_separator_is_refused(tmp_path):
    text = load_table()[:4500].to_csv() + load_table()[4500:].to_csv(sep=";")
    with pytest.raises(InputError, match=r"data.csv:45\d\d: .* separated unlike the first rows"):
        demand_from(tmp_path, text)
