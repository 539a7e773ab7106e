"""The page builder and the workbook, and the browser check itself."""

import json
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import openpyxl
import pytest
from browser import assert_shows

from solvarme.base.wording import numbers
from solvarme.base.wording.labels import Label
from solvarme.reports import charts, theme
from solvarme.reports.files import report_files
from solvarme.reports.page import Chart, Command, Facts, Headline, Page, Section, Table, Value
from solvarme.studies.storing.folder import write_results

MARKUP = '</script><b id="made">A&B</b> <a href="x">%{y}</a> $x$ <!--plotly.js-->'
SHORT_MARKUP = "<b>A&B</b> %{y} $x$"
FORMULA = "=SUM(1,2)"
SHARE, MONEY = Label("Share", "%", 1), Label("Investment", "DKK", -3)


def small_page(figure=None):
    figure = figure or charts.figure(
        [charts.line(SHORT_MARKUP, [1, 2, 3], [2, np.nan, 1], theme.ACCENT, mode="lines+markers")],
        charts.axis(Label(SHORT_MARKUP)),
        charts.axis(SHARE),
        showlegend=True,
    )
    rows = [[FORMULA, 0.2236], ["bell\a", Value(MONEY, 32_346_656.2)], [MARKUP, float("nan")]]
    rows.append(["<r>a & b</r>", True])
    table = Table("Costs: a/b", [Label(FORMULA), SHARE], rows)
    blocks = [Chart(MARKUP, figure, MARKUP), table, table, Command(MARKUP, MARKUP)]
    return Page(
        "Test report",
        MARKUP,
        MARKUP,
        [Headline(MONEY, 32_346_656.2, ["best", 0]), Headline(SHARE, None, ["share"], MARKUP)],
        [MARKUP],
        [Section(MARKUP, blocks, MARKUP)],
        [Facts(MARKUP, [(MARKUP, "+1")])],
        [(MARKUP, MARKUP)],
    )


def write(page, folder, investment=32_346_656.2, **options):
    summary = json.dumps({"best": [investment], "share": None})
    files = {"summary.json": lambda path: path.write_text(summary)}
    write_results(folder, files | report_files(page, **options))
    return folder


def test_users_text_stays_text_in_the_page_and_its_charts(browser, tmp_path):
    drawn = browser.check(write(small_page(), tmp_path))
    assert browser.run("return document.querySelectorAll('#made, main a').length") == 0
    assert browser.text("h1") == MARKUP
    assert drawn[MARKUP]["text"].count(SHORT_MARKUP) == 2  # The axis and the legend.
    assert "32.3 million DKK" in browser.text(".headlines")


def test_the_browser_check_fails_for_a_wrong_headline_or_an_empty_chart(browser, tmp_path):
    with pytest.raises(AssertionError, match=r"32\.3"):
        browser.check(write(small_page(), tmp_path, investment=32.4e6))
    empty = charts.figure([charts.points("none", [1], [None], theme.ACCENT)], {}, {})
    with pytest.raises(AssertionError, match="is empty"):
        browser.check(write(small_page(empty), tmp_path))


def test_the_browser_check_fails_for_clashing_labels_or_a_request(browser, tmp_path):
    notes = [{"x": 1, "y": 1, "text": text, "showarrow": False} for text in ("one", "two")]
    dot = charts.points("dot", [1], [1], theme.ACCENT)
    with pytest.raises(AssertionError, match="two overlaps one"):
        browser.check(write(small_page(charts.figure([dot], {}, {}, annotations=notes)), tmp_path))
    browser.run("document.body.append(Object.assign(new Image(), {src: 'logo.png'}))")
    browser.resize(800)
    assert any("logo.png" in message for message in browser.console())


def test_the_workbook_keeps_numbers_whole_and_text_as_text(tmp_path):
    book = openpyxl.load_workbook(write(small_page(), tmp_path, xlsx=True) / "report.xlsx")
    assert book.sheetnames == ["Summary", "Costs a b", "Costs a b 2", "Assumptions"]
    sheet = book["Costs a b"]
    assert list(sheet.values) == [
        (FORMULA, "Share, %"),
        (FORMULA, 0.2236),
        ("bell?", 32_346_656.2),
        (MARKUP, None),
        ("<r>a & b</r> ", "yes"),
    ]
    assert sheet["B2"].number_format == "#,##0.0%"
    assert sheet["A2"].quotePrefix
    assert not [cell for it in book for row in it.rows for cell in row if cell.data_type == "f"]


def test_a_long_table_is_cut_in_the_page_and_whole_in_the_workbook(tmp_path):
    table = Table("Long", [Label("Number")], [[number] for number in range(1500)])
    write(replace(small_page(), sections=[Section("All", [table])]), tmp_path, xlsx=True)
    html = (tmp_path / "report.html").read_text("utf-8")
    assert len(re.findall("<tr><td", html)) == 60
    assert "the first 60 of 1,500 rows" in html
    assert openpyxl.load_workbook(tmp_path / "report.xlsx")["Long"].max_row == 1501


@pytest.mark.parametrize(
    ("label", "value", "expected"),
    [
        (MONEY, 32_346_656, "32.3 million DKK"),
        (MONEY, -1_204_000, "−1.20 million DKK"),
        (MONEY, 999_700, "1.00 million DKK"),
        (MONEY, 412_345, "412,000 DKK"),
        (MONEY, 2_345_678_901, "2,350 million DKK"),
        (SHARE, 0.22237, "22.2%"),
        (SHARE, -1e-9, "0.0%"),
        (SHARE, float("nan"), "–"),
        (Label("Anything"), 0.000123456, "0.0001235"),
    ],
)
def test_numbers_show_no_false_precision(label, value, expected):
    assert numbers.amount(label, value).replace("\N{NO-BREAK SPACE}", " ") == expected
    if np.isfinite(value):
        assert_shows(*numbers.number_and_unit(label, value), value)


# Machado, Oliveira and Fernandes 2009, at full severity, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def cielab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = np.array(
        [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
    )
    x, y, z = np.cbrt(to_xyz @ np.clip(vision @ linear, 0, 1) / to_xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_colour_blind_readers_can_tell_the_sources_and_the_fields_apart(vision):
    for colours in (theme.SOURCES.values(), map(theme.field_colour, range(5))):
        for pair in combinations(colours, 2):
            one, other = (cielab(colour, np.array(VISION[vision])) for colour in pair)
            # About 2 is just noticeable; 15 is plain at a glance.
            assert np.linalg.norm(one - other) > 15, pair


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr("solvarme.reports.workbook._MOST_ROWS", 20)
    long = Table("Long", [Label("n")], [[float(n)] for n in range(41)])
    write(small_page(), tmp_path, xlsx=True, more_sheets=[long])
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    columns = [[it.value for it in book[name]["A"]] for name in ("Long", "Long 2", "Long 3")]
    assert columns == [["n", *range(20)], ["n", *range(20, 40)], ["n", 40]]
