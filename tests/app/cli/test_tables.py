"""The terminal shows the report's own tables."""

import re

import pytest
from rich.cells import cell_len

from solvarme import load_result
from solvarme.base.wording.labels import Label
from solvarme.cli.tables import show_tables
from solvarme.reports.page import Table
from solvarme.reports.plant.plant_page import plant_page, plant_tables
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.study_page import main_tables, study_page

FEW = ["algorithm.evaluations=150"]
STUDIES = {
    "storage-sweep": [],
    "storage": FEW,
    "pareto": FEW,
    "uncertainty": [
        "uncertainty.samples=8",
        "uncertainty.sobol_samples=64",
        "uncertainty.weather=null",
    ],
}


def assert_shown(tables, page, printed):
    blocks = [it for section in page.sections for it in section.blocks if isinstance(it, Table)]
    assert tables
    for table in tables:
        assert table in blocks
        assert f"\n{table.title}\n" in printed


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_studys_tables_are_in_its_report(cli, name):
    printed = cli("run", name, "--out", "out", *(f"--set={it}" for it in STUDIES[name])).out
    result = load_result("out")
    assert_shown(list(main_tables(study_of(result))), study_page(result), printed)


def test_a_plants_tables_are_in_its_report(cli):
    printed, plant = cli("simulate", "taars").out, load_result("results/taars")
    assert_shown(plant_tables(plant), plant_page(plant), printed)


def test_a_figure_above_a_negative_published_one_is_a_rise(cli, tmp_path):
    keys = "scenario: taars\ncases: {economics.years: [30]}\npublished: [{values: {npv: -1e6}}]"
    (tmp_path / "s.yaml").write_text(keys)
    printed, npv = cli("run", "s.yaml").out, load_result("results/s").best["npv"][0]
    difference = f"+{100 * (npv + 1e6) / 1e6:,.1f}%"
    assert difference in printed
    assert difference in (tmp_path / "results/s/report.html").read_text("utf-8")


def test_a_short_table_that_is_too_wide_is_turned_and_loses_no_cell(capsys):
    rows = [[1000 + 100 * row + column for column in range(15)] for row in range(12)]
    show_tables([Table("Wide", [Label(f"Column {it}", "m²", 0) for it in "abcdefghijklmno"], rows)])
    printed = capsys.readouterr().out
    assert max(map(len, printed.splitlines())) <= 80
    assert sorted(re.findall(r"\d,\d+", printed)) == [f"{it:,}" for row in rows for it in row]


def test_a_long_table_is_split_and_repeats_the_columns_that_name_its_rows(capsys):
    rows = [
        [f"site{row // 2}", f"plan{row % 2}", *(10**6 + 100 * row + it for it in range(15))]
        for row in range(30)
    ]
    columns = [Label("Site"), Label("Plan"), *(Label(f"Cost {it}", "DKK", 0) for it in range(15))]
    show_tables([Table("Long", columns, rows)])
    printed = capsys.readouterr().out
    assert max(map(len, printed.splitlines())) <= 80
    for site, plan, *numbers in rows:
        own = " ".join(re.findall(rf"^{site} +{plan} (.*)", printed, re.M))
        assert own.split() == [f"{it:,}" for it in numbers]


@pytest.mark.parametrize("count", [1, 20])
def test_long_texts_are_wrapped_and_lose_no_letter(capsys, count):
    rows = [["zz " * 40, "q" * 100, "語" * 50, 123_456_789]] * count
    show_tables([Table("Texts", [*map(Label, "ABC"), Label("D", "", 0)], rows)])
    printed = capsys.readouterr().out
    assert max(map(cell_len, printed.splitlines())) <= 80
    assert (printed.count("q"), printed.count("語")) == (100 * count, 50 * count)
    assert printed.count("123,456,789") == count


SWEEP = """\
scenario: taars
cases:
  storage.volume_m3: [1000, 2000, 3000, 4000, 5000]
  economics.backup_price_per_kwh: [0.4, 0.5]
  fields.flat.area_m2: [4000, 8000]
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "simulate utility",
        "simulate german-town",
        "run sweep.yaml",
        "run alternatives --set algorithm.evaluations=100",
        " --set ".join(["run uncertainty", *STUDIES["uncertainty"]]),
        "yield thisted --temperatures " + ",".join(map(str, range(20, 120, 5))),
        "weather {files}/weather.epw",
    ],
    ids=lambda command: " ".join(command.split()[:2]),
)
def test_a_commands_tables_fit_80_columns(cli, command, tmp_path, users_files):
    (tmp_path / "sweep.yaml").write_text(SWEEP)
    outcome = cli(*(word.format(files=users_files) for word in command.split()))
    assert outcome.status == 0, outcome.err
    # Sentences are left for the screen to wrap. A table's lines have a rule, or gaps in them.
    lines = [it for it in outcome.out.splitlines() if "──" in it or "   " in it]
    assert lines
    assert [it for it in lines if len(it) > 80 or "…" in it] == []
