"""Units in cells, hours in columns and JSON, and what is said of a file without numbers."""

import json

import numpy as np
import pytest
from reader_samples import HOURS, LOAD_KW, demand_from, load_table, saved

from solvarme.base.errors import InputError
from solvarme.readers.settings import TableFile
from solvarme.readers.tables import units
from solvarme.readers.tables.table import read_table


def table_of(folder, text):
    return read_table(TableFile(file=saved(folder, text)), "log")


def assert_is_the_load(loaded):
    np.testing.assert_allclose(loaded.power_w, LOAD_KW * 1000)
    assert not loaded.warnings


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time;heat", "{time};{comma} kW"),
        ("time;heat [kW]", "{time};{comma}kW"),
        ("time,heat", "{time},{point}\u00a0kWh"),
        ("heat", "{comma} kW"),
        ("time;value;unit", "{time};{comma};kW"),
    ],
)
def test_a_unit_in_each_row_is_the_columns_unit(tmp_path, header, row):
    rows = (
        row.format(time=time, point=value, comma=str(value).replace(".", ","))
        for time, value in zip(HOURS, LOAD_KW, strict=True)
    )
    assert_is_the_load(demand_from(tmp_path, "\n".join([header, *rows])))


def test_money_may_stand_before_its_number(tmp_path):
    table = table_of(tmp_path, "day;price per MWh\n2021-01-01;€ 70.1\n2021-01-02;-€3\n")
    assert (table.names[1], table.numbers(1).tolist()) == ("price per MWh [€]", [70.1, -3])


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("heat", ["5 MW", "6 MW", "900 kW"], r":4: heat \[MW\] is '900 kW'.*one unit"),
        ("heat [kW]", ["5 MW", "6 MW", "7 MW"], r":2: heat \[kW\] is '5 MW'"),
        ("heat;unit", ["5;MW", "6;MW", "900;kW"], r":4: unit is 'kW', and 'MW' above"),
        ("heat", ["5 cups", "6 cups", "7 cups"], r":3: '6 cups' is no number"),
        ("heat", ["", "", ""], r":3: '2021-01-02;' has no value beside its time"),
    ],
)
def test_cells_that_cannot_be_read_are_quoted_with_their_line(tmp_path, header, cells, message):
    rows = [f"2021-01-0{day};{cell}" for day, cell in enumerate(cells, start=1)]
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, "\n".join([f"day;{header}", *rows])).numbers(1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time;load (m3)\n", r":1: 'time;load \(m3\)' has no rows of data below it"),
        ("t~v\n2021-01-01~5\n2021-01-02~6\n", r":3: '2021-01-02~6' cannot be split"),
        ('{"error": "no such area"}', "is JSON that begins with .*no such area.*list of records"),
        ('{"data": [{"a": 1}, {"a"', "is JSON that breaks off"),
        ('{"a": [{"t": 1}], "b": [{"t": 1}]}', "several lists of rows, under 'a' and 'b'"),
        ('<?xml version="1.0"?>\n<price>5</price>', "is XML"),
        ("Sorry\n<html><body>Error 500</body></html>", "web page with no table"),
        ('t;v\n2021-01-01;5\n2021-01-02;5\n2021-01-03;"6\n', ":4: has a quotation mark"),
    ],
)
def test_each_cause_of_a_file_without_numbers_has_its_message(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, text)


def test_notes_may_outnumber_the_rows(tmp_path):
    notes = "".join(f"Note {n}: at 2 m (W/m2)\n" for n in range(20))
    table = table_of(tmp_path, f"time,G\n20230101:0010,1.5\n20230101:0110,2.5\n\n{notes}")
    assert table.numbers(1).tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda pairs: {
            "result": {"rows": [{"time": t, "heat": v} for t, v in pairs]},
            "unit": "kW",
        },
        lambda pairs: {"unit": "kW", "series": pairs},
    ],
)
def test_json_has_its_rows_under_any_key(tmp_path, wrap):
    pairs = [(1609455600 + 3600 * hour, value) for hour, value in enumerate(LOAD_KW.tolist())]
    assert_is_the_load(demand_from(tmp_path, json.dumps(wrap(pairs))))


def test_three_decimals_in_json_are_no_thousands(tmp_path):
    text = json.dumps([{"day": "2021-01-01", "v": 1.234}, {"day": "2021-01-02", "v": 987}])
    assert table_of(tmp_path, text).numbers(1).tolist() == [1.234, 987]


def days_and_hours(names):
    days = zip(HOURS[::24], LOAD_KW.reshape(-1, 24), strict=True)
    rows = [";".join([f"{day:%d.%m.%Y}", *map(str, kw), str(kw.sum())]) for day, kw in days]
    return ["Heat in kWh;the plant", ";".join(["Date", *map(str, names), "Sum"]), *rows]


@pytest.mark.parametrize(
    "names",
    [
        range(24),
        range(1, 25),
        [f"kl. {hour}" for hour in range(1, 25)],
        [f"{hour:02}:00-{(hour + 1) % 24:02}:00" for hour in range(24)],
        [f"{hour % 24:02}:00" for hour in range(1, 25)],
    ],
)
def test_a_load_may_have_a_column_for_each_hour(tmp_path, names):
    assert_is_the_load(demand_from(tmp_path, "\n".join(days_and_hours(names))))


def test_a_fault_among_the_hours_names_the_files_own_line(tmp_path):
    rows = days_and_hours(range(24))
    rows[99] = rows[99].replace(";", ";x", 1)
    with pytest.raises(InputError, match=r"data.csv:100: .* is 'x"):
        demand_from(tmp_path, "\n".join(rows))


def test_a_day_that_begins_in_the_morning_is_refused(tmp_path):
    rows = days_and_hours([*range(6, 24), *range(6)])
    with pytest.raises(InputError, match="from '6' to '5' do not run from midnight"):
        demand_from(tmp_path, "\n".join(rows))


@pytest.mark.parametrize("header", ["HeatKW", "LoadkW", "heatkw", "PlantKWh", "VARMEKWH"])
def test_a_unit_of_heat_may_be_joined_to_its_name(tmp_path, header):
    assert_is_the_load(demand_from(tmp_path, load_table(header=header)))


def test_other_units_joined_to_their_names():
    assert [units.heat_unit(name) for name in ("PeakW", "priceEurMWh", "Flow")] == [None] * 3
    names = ("SupplyTempF", "airTemperatureK", "TempKelvin", "ReturnC", "Temperature")
    assert [units.temperature_unit(name) for name in names] == ["F", "K", "K", "C", None]
    assert units.radiation_unit("GHIJcm2").factor == pytest.approx(1e4 / 3600)
