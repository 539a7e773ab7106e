"""Tables as people save them, and the limits on them."""

import csv
import datetime as dt
import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reader_samples import (
    DENMARK,
    HOURS,
    LOAD_KW,
    demand_from,
    epw,
    load_table,
    saved,
    weather_from,
)

from solvarme.base.errors import InputError
from solvarme.readers.series.demand import read_demand
from solvarme.readers.settings import DemandFile, TableFile
from solvarme.readers.tables import table, workbook
from solvarme.readers.tables.table import read_table
from solvarme.readers.time.stamps import read_stamps

STAMPS = {
    "iso": lambda t: [f"{t:%Y-%m-%dT%H:%M:%S}"],
    "with offset": lambda t: [f"{t + dt.timedelta(hours=2):%Y-%m-%d %H:%M}+03:00"],
    "Danish": lambda t: [f"{t:%d-%m-%Y %H.%M}"],
    "German": lambda t: [f"{t:%d.%m.%y}", f"{t:%H:%M}"],
    "American": lambda t: [f"{t.month}/{t.day}/{t.year} {t:%I:%M %p}"],
    "24:00": lambda t: [f"{t:%d/%m/%Y} {t.hour + 1}:00"],
    "range": lambda t: [f"{t:%Y/%m/%d}", f"{t:%H}:00 - {t.hour + 1:02}:00"],
    "month name": lambda t: [f"{t:%d %b %Y %H:%M}"],
    "compact": lambda t: [f"{t:%Y%m%d%H}"],
    "no year": lambda t: [f"{t:%d.%m. %H:%M}"],
}


def table_of(folder, text, **keys):
    return read_table(TableFile(file=saved(folder, text), **keys), "log")


@pytest.mark.slow
@settings(max_examples=40)
@given(
    stamp=st.sampled_from(list(STAMPS)),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    names=st.sampled_from(
        [("Time", "Heat load"), ("Tidspunkt", "Varme før tab"), ("Datum", "Wärme")]
    ),
    case=st.sampled_from([str, str.upper, str.lower]),
    extras=st.sets(st.sampled_from(["title", "units", "empty", "total", "quotes", "trailing"])),
)
def test_any_dialect_reads_back(
    tmp_path_factory, stamp, separator, marks, encoding, newline, names, case, extras
):
    def number(value):
        return f"{value:,.1f}".translate({ord("."): marks[0], ord(","): marks[1]})

    rows = [
        [*STAMPS[stamp](t), number(v)] for t, v in zip(HOURS.to_pydatetime(), LOAD_KW, strict=True)
    ]
    between = [""] * (len(rows[0]) - 2)
    head = [
        [names[0], *["Kl." for _ in between], names[1] + ("" if "units" in extras else " [kW]")]
    ]
    head += [["", *between, "kW"]] * ("units" in extras)
    head = [["Værket, 2021"], ["Udskrevet", "01-02-2022"], []] * ("title" in extras) + head
    rows[500:500] = [[], ["", *between, ""]] * ("empty" in extras)
    rows += [["I alt", *between, number(LOAD_KW.sum())]] * ("total" in extras)
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if "quotes" in extras else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=separator, lineterminator=newline, quoting=quoting)
    writer.writerows(row + [""] * ("trailing" in extras) for row in head + rows)
    file = saved(tmp_path_factory.mktemp("dialect"), case(text.getvalue()), encoding=encoding)
    loaded = read_demand(DemandFile(file=file), DENMARK, None)
    np.testing.assert_allclose(loaded.power_w, LOAD_KW * 1000)
    assert not loaded.warnings


def test_a_file_may_mix_utf_8_and_latin_1(tmp_path):
    path = tmp_path / "mixed.csv"
    path.write_bytes(
        "tid;Fremløb;".encode() + "Wärme\n2021-01-01;1;2\n2021-01-02;1;2".encode("latin-1")
    )
    assert read_table(TableFile(file=str(path)), "log").names == ["tid", "Fremløb", "Wärme"]


def test_decimal_commas_are_read(tmp_path):
    text = "time;load\n2021-01-01 00:00;0,435\n2021-01-01 01:00;1.234,5\n"
    assert table_of(tmp_path, text).numbers(1).tolist() == [0.435, 1234.5]


@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_mark_that_could_mean_thousands_is_asked_about(tmp_path, separator):
    text = "time;load\n2021-01-01;1.234\n2021-01-02;987\n".replace(";", separator)
    with pytest.raises(InputError, match=r"data.csv:2: load is 1.234.*set log\.decimal"):
        table_of(tmp_path, text).numbers(1)
    assert table_of(tmp_path, text, decimal="comma").numbers(1).tolist() == [1234, 987]
    assert table_of(tmp_path, text, decimal="point").numbers(1).tolist() == [1.234, 987]


def test_another_column_can_settle_the_mark(tmp_path):
    text = "time;load;air\n2021-01-01;1.234;3,5\n2021-01-02;987;4\n"
    assert table_of(tmp_path, text).numbers(1).tolist() == [1234, 987]


def test_dates_that_could_be_either_way_round_are_asked_about(tmp_path):
    text = "time,load\n01/02/2021 10:00,1\n02/02/2021 10:00,2\n"
    with pytest.raises(InputError, match=r"set log\.date_order"):
        read_stamps(table_of(tmp_path, text))
    for order, days in (("dmy", 1), ("mdy", 31)):
        assert (
            np.diff(read_stamps(table_of(tmp_path, text, date_order=order)).seconds) == days * 86400
        )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2021-01-05 04:00:00,about 7", r"data.csv:102: load \(kW\) is 'about 7'"),
        ("2021-02-30 04:00:00,7", r"data.csv:102: '2021-02-30 04:00:00' is no valid time"),
        ("2021-01-05 04:00:00,7,5", r"data.csv:102: has more values"),
        ('2021-01-05 04:00:00,"7', "quotation mark"),
    ],
)
def test_a_bad_row_is_named_by_its_line(tmp_path, row, message):
    rows = load_table().to_csv().splitlines()
    rows[101] = row
    with pytest.raises(InputError, match=message):
        demand_from(tmp_path, "\n".join(rows))


def test_columns_aligned_by_spaces(tmp_path):
    rows = (
        f"{t:%Y-%m-%d %H:%M} {v:9.1f}".replace(".", ",")
        for t, v in zip(HOURS, LOAD_KW, strict=True)
    )
    loaded = demand_from(tmp_path, "\n".join(["time      load [kW]", *rows]))
    np.testing.assert_allclose(loaded.power_w, LOAD_KW * 1000)


def test_a_large_table_is_read_column_by_column_to_the_same_result(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_AT_ONCE_CELLS", -1)
    np.testing.assert_allclose(demand_from(tmp_path, load_table()).power_w, LOAD_KW * 1000)


def workbook_of(folder, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["A cover page, 2021"])
    for name in sheets:
        sheet = book.create_sheet(name)
        sheet.append([None, "Dato", "Varme\n[MWh]"])
        for day in range(365):
            sheet.append(
                [None, dt.datetime(2021, 1, 1) + dt.timedelta(day), 1.234 if day % 2 else 7]
            )
        sheet.append([None, "Sum", "=SUM(C2:C366)"])
    book.save(folder / "book.xlsx")
    return str(folder / "book.xlsx")


def test_a_workbook_keeps_its_dates_and_numbers(tmp_path):
    loaded = read_demand(DemandFile(file=workbook_of(tmp_path, "Data")), DENMARK, lambda wh: wh)
    np.testing.assert_allclose(loaded.power_w, np.resize([7e6, 1.234e6], 365))


def test_a_workbook_with_several_tables_lists_them(tmp_path):
    file = workbook_of(tmp_path, "North", "South")
    with pytest.raises(InputError, match=r"set log\.sheet to North or South"):
        read_table(TableFile(file=file), "log")
    assert len(read_table(TableFile(file=file, sheet="south"), "log")) == 365


def test_limits_are_refused(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(table.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1000 MB"):
        read_table(TableFile(file=huge.name), "log")
    with pytest.raises(InputError, match="limit of 12,000,000 rows"):
        table_of(tmp_path, "1\n" * 12_000_001)
    with pytest.raises(InputError, match="limit of 2,000 columns"):
        table_of(tmp_path, ("1;" * 2001 + "\n") * 3)
    for limit, message in (("MAX_CELLS", "100 cells"), ("MAX_UNPACKED_BYTES", "unpacks past")):
        monkeypatch.setattr(workbook, limit, 100)
        with pytest.raises(InputError, match=message):
            read_table(TableFile(file=workbook_of(tmp_path, "Data")), "log")


def test_files_that_hold_no_table_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.epw", "LOCATION")
    contents = {
        "unpack it": (tmp_path / "a.zip").read_bytes(),
        "old or locked Excel": b"\xd0\xcf\x11\xe0" + bytes(50),
        "not a text file": b"\x1f\x8b\x08\0\0\0\0\0abc",
        "is empty": b"",
        "no rows with numbers": b"time;load\n",
    }
    for message, raw in contents.items():
        (tmp_path / "file").write_bytes(raw)
        with pytest.raises(InputError, match=message):
            read_table(TableFile(file=str(tmp_path / "file")), "log")


CELLS = [
    "",
    "1",
    "-999",
    "1,5",
    "1e999",
    '"',
    "x",
    "2021-01-01",
    "0001-01-01 24:00",
    "9999-12",
    "jan",
    "1:00",
]


@settings(max_examples=150)
@given(
    header=st.sampled_from(
        ["", "time;kW", "year;month;day;hour;ghi;temp", "date;time;MWh", "<userdefined>"]
    ),
    rows=st.lists(st.lists(st.sampled_from(CELLS), max_size=6), max_size=4),
    repeats=st.sampled_from([1, 3, 12]),
    reader=st.sampled_from([demand_from, weather_from]),
)
def test_nonsense_ends_in_a_message_and_never_a_crash(
    tmp_path_factory, header, rows, repeats, reader
):
    text = "\n".join([header, *(";".join(row) for row in rows * repeats)])
    keys = (
        {"spread": lambda wh: wh}
        if reader is demand_from
        else {"latitude_deg": 56, "longitude_deg": 9}
    )
    with suppress(InputError):
        assert np.isfinite(reader(tmp_path_factory.mktemp("nonsense"), text, **keys).power_w).all()


@pytest.mark.parametrize("size", [40, 200, 300, 5000])
def test_a_download_that_was_cut_short_is_refused(tmp_path, size):
    with pytest.raises(InputError):
        weather_from(tmp_path, epw(pd.DataFrame(np.ones((200, 4)), HOURS[:200]))[:size])
