"""Slips that planners make, and what they are told."""

from pathlib import Path

import pytest
from plants import year

from solvarme import InputError, load_scenario, run_study


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"economics.backup_price_per_kwh": 450}, "not for a MWh"),
        ({"economics.backup_price_per_kwh": [450] * 12}, "not for a MWh"),
        ({"economics": {"currency": "EUR", "backup_price_per_kwh": 0.57}}, "another currency"),
        ({"economics.electricity_price_per_kwh": 700}, "electricity_price_per_kwh comes to 700"),
        ({"heat_pump": {"capacity_mw": 1, "price": 5000}}, "5,000 DKK for each MW"),
        ({"storage.price": 12e6}, "storage.price comes to"),
        ({"economics.subsidy": 0.4}, "not a share"),
        ({"weather.monthly.dni_kwh_m2": [40] * 12}, "usually goes with"),
        ({"storage.volume_m3": 50_000}, "try storage.kind: pit"),
    ],
)
def test_an_unlikely_input_is_pointed_out(overrides, words):
    assert words in " ".join(year(overrides).warnings)


def test_usual_prices_raise_no_doubt():
    own = {"fields.flat.price": 1900, "storage.price": 0, "economics.subsidy": 1e6}
    chosen = {"economics.prices": "tian-2018"}
    assert year(own | chosen).warnings == year(chosen).warnings


def test_one_monthly_row_can_be_changed_but_another_ghi_is_another_site():
    taars, warm = (load_scenario("taars", it) for it in ({}, {"weather.monthly.air_c": [20] * 12}))
    assert warm.weather.monthly.ghi_kwh_m2 == taars.weather.monthly.ghi_kwh_m2
    with pytest.raises(InputError, match="air_c is missing"):
        load_scenario("taars", {"weather.monthly.ghi_kwh_m2": [100] * 12})


def test_a_scale_multiplies_monthly_prices():
    prices = [0.3, 0.6] * 6
    scaled = {"economics.backup_price_per_kwh": prices, "economics.backup_price_scale": 2}
    doubled = {"economics.backup_price_per_kwh": [2 * price for price in prices]}
    assert year(scaled).metrics == pytest.approx(year(doubled).metrics)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"constraints": ["solar_fraction >= 25"]}, "write 0.25"),
        ({"fields.trough": None}, "the scenario has no field trough"),
        ({"fields.flat.price": "2,400"}, "write 2400"),
    ],
)
def test_a_study_is_refused_with_the_fix(overrides, words, tmp_path):
    with pytest.raises(InputError, match=words):
        run_study("pareto", overrides=overrides, out=tmp_path)


def test_failed_designs_are_counted_and_explained(tmp_path):
    keys = {"variables.volume.range": [500, 20_000], "algorithm": {"name": "sobol"}}
    keys |= {"algorithm.evaluations": 32, "storage": {"kind": "pit", "volume_m3": 10_000}}
    result = run_study("pareto", overrides=keys, out=tmp_path)
    failed = (result.designs["status"] == "failed").sum()
    (told,) = (text for text in result.summary["warnings"] if "no pit is smaller" in text)
    assert told.startswith(f"{failed} of 32 designs failed")


def test_a_study_and_a_scenario_are_told_apart(cli):
    assert cli("init", "mytown").status == 0
    assert "give it to `solvarme run`" in cli("simulate", "mytown-study.yaml").err
    assert "mytown-study.yaml" in cli("run", "mytown").err
    Path("copy.yaml").write_bytes(Path("mytown.yaml").read_bytes())
    assert cli("simulate", "copy.yaml", "--json").json["name"] == "copy"


def test_the_keys_that_init_offers_work_once_their_marks_are_removed(cli):
    assert cli("init").status == 0
    text = Path("town.yaml").read_text(encoding="utf-8").replace("2400", "24000")
    for key in ("must_run", "price", "kind", "electricity_price", "land", "co2", "heat_pump"):
        assert f"# {key}" in text
        text = text.replace(f"# {key}", key)
    Path("town.yaml").write_text(text, encoding="utf-8")
    assert cli("simulate", "town.yaml", "--json").json["must_run_mwh"] > 0


@pytest.mark.parametrize(
    "key",
    ["storage.price", "fields.flat.price", "network.must_run.price_per_kwh", "backup.investment"],
)
def test_no_price_is_inherited_into_another_currency(tmp_path, key):
    *blocks, last = key.split(".")
    line = "".join(f"{block}: {{" for block in blocks) + f"{last}: 250" + "}" * len(blocks)
    (tmp_path / "base.yaml").write_text(f"extends: taars\n{line}")
    euros = {"economics": {"currency": "EUR", "backup_price_per_kwh": 0.08}}
    with pytest.raises(InputError, match=f"{key} is inherited in DKK"):
        load_scenario(tmp_path / "base.yaml", euros)
    assert load_scenario(tmp_path / "base.yaml", euros | {key: 30}).economics.currency == "EUR"
