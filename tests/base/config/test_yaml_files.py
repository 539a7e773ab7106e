"""Scenario and study files as people save and type them, and the limits on them."""

import pytest

from solvarme import load_scenario
from solvarme.base.config.yaml_files import MAX_BYTES, ambiguous_point, read_yaml
from solvarme.base.errors import InputError
from solvarme.cli.options import parse_settings
from solvarme.studies.file.reading import read_study

SCENARIO = """\
extends: taars
name: "Løgstør"
storage:
  volume_m3: 5000.5
fields:
  trough:
    axis_azimuth_deg: -10
"""
STUDY = """\
scenario: taars
name: "Løgstør"
variables:
  flat:
    path: fields.flat.area_m2
    range: [100, 5000.5]
objectives:
  npv: max
"""
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "word processor": lambda text: (
        text.replace('"Løgstør"', "“Løgstør”").replace("-", "−").encode()
    ),
    "Markdown fence": lambda text: f"```yaml\n{text}```\n".encode(),
    "upper case": lambda text: text.upper().replace("LØGSTØR", "Løgstør").encode(),
}


@pytest.fixture
def written(tmp_path):
    def write(content):
        path = tmp_path / "town.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.mark.parametrize("form", SAVED)
def test_a_scenario_may_be_saved_in_any_way(written, form):
    scenario = load_scenario(written(SAVED[form](SCENARIO)))
    assert (scenario.name, scenario.storage.volume_m3) == ("Løgstør", 5000.5)
    assert list(scenario.fields) == ["flat", "foil", "trough"]
    assert scenario.fields["trough"].axis_azimuth_deg % 180 == 170


@pytest.mark.parametrize("form", SAVED)
def test_a_study_may_be_saved_in_any_way(written, form):
    keys = read_study(written(SAVED[form](STUDY))).keys
    [variable] = keys.variables.values()
    assert (keys.name, list(variable.range)) == ("Løgstør", [100, 5000.5])
    assert list(keys.objectives.values()) == ["max"]


@pytest.mark.parametrize(
    ("text", "meant"),
    [("1e4", 10_000), ("010", 10), ("2 430", 2430), ("2430,5", 2430.5), ("2.430,5", 2430.5)],
)
def test_a_number_is_read_as_it_is_meant(written, text, meant):
    path = written(f"extends: taars\nstorage:\n  volume_m3: {text}\n")
    assert load_scenario(path).storage.volume_m3 == meant


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("storage:\n  volume_m3: 2,430", r":3: storage\.volume_m3 .*write 2430 or 2\.430"),
        ("storage: {volume_m3: 2,430}", r":2: storage\.volume_m3 has 2,430"),
        ("economics:\n  discount_rate: 3%", r":3: economics\.discount_rate .*0\.03"),
        ("storage:\n  volume_m3: 5000 m3", r":3: storage\.volume_m3 .*no unit"),
        ("storage: {volume_m3: 2.430}", r":2: storage\.volume_m3 .*write 2430 or 2\.4300"),
        ("network: {demand: {annual_mwh: 127.995}}", r":2: network\.demand.*write 127995 or"),
        ("name: a\nname: b", r":3: name is given twice"),
        ("storage:\n  volum_m3: 1", r":3: storage\.volum_m3 .*did you mean volume_m3"),
        ("storage:\n  volume_m3: 1\ncontrol:\n\toutlet_c: 90", r":5: .*both tabs and spaces"),
        ('weather: {file: "C:\\Users\\a.epw"}', r":2: .*Windows path in single quotes"),
    ],
)
def test_a_slip_is_named_with_its_line_and_its_fix(written, lines, message):
    with pytest.raises(InputError, match=rf"town\.yaml{message}"):
        load_scenario(written(f"extends: taars\n{lines}\n"))


@pytest.mark.parametrize(
    "line",
    [
        "cases: {storage.volume_m3: [500, 5.000]}",
        "flat: {path: fields.a.area_m2, range: [0, 5.000]}",
    ],
)
def test_a_thousands_point_is_asked_about_in_a_study_too(written, line):
    with pytest.raises(InputError, match=r"write 5000 or 5\.0000"):
        read_yaml(written(line))
    read_yaml(written(line.replace("5.000", "5.0000")))


def test_three_decimals_are_plain_where_thousands_are_unlikely(written):
    data = read_yaml(written("area_m2: 515.660\ngross_area_m2: 13.570\nprice: 1.250\n")).data
    assert list(data.values()) == [515.66, 13.57, 1.25]


def test_words_and_times_stay_text(written):
    data = read_yaml(written("a: NO\nb: 12:30\nc: 2021-07-01\nd: '7'\n")).data
    assert data == {"a": "NO", "b": "12:30", "c": "2021-07-01", "d": "7"}
    assert parse_settings(["name=Plant #2: east"]) == {"name": "Plant #2: east"}


def test_yaml_runs_no_code(written, tmp_path):
    with pytest.raises(InputError, match="has the tag"):
        read_yaml(written(f"name: !!python/object/apply:os.mkdir ['{tmp_path}/made']"))
    assert not (tmp_path / "made").exists()


def test_aliases_and_merges_work(written):
    data = read_yaml(written("a: &one {x: 1, y: 2}\nb: {<<: *one, y: 3}\n")).data
    assert data["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a: " + "[" * 5000, "30 levels"),
        ("a: &a [*a]", "30 levels"),
        (
            "k0: &k0 1\n" + "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n}, ' * 9}]\n" for n in range(12)),
            "50,000 values",
        ),
        ("#" * (MAX_BYTES + 1), "1 MB"),
    ],
    ids=["nesting", "an alias of itself", "aliases of aliases", "size"],
)
def test_limits_are_refused(written, text, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read_yaml(written(text))


def test_a_point_is_ambiguous_only_in_a_size_that_is_likely_in_thousands():
    assert "write 5000 or 5.0000" in ambiguous_point("fields.flat.area_m2", "5.000")
    assert "write 120167 or 120.1670" in ambiguous_point("annual_mwh", "120.167")
    for key, text in (("area_m2", "120.167"), ("area_m2", "5.0000"), ("tilt_deg", "5.000")):
        assert ambiguous_point(key, text) is None
