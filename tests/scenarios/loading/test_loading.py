"""Scenario files, `extends` and overrides, and what is said when they are wrong."""

import numpy as np
import pandas as pd
import pytest
from plants import year

from solvarme import InputError, evaluate, load_scenario, run_study, simulate
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.loading.load import as_data, recorded_scenario
from solvarme.scenarios.schema.collectors import catalogue


@pytest.fixture
def written(tmp_path):
    def load(text, name="town.yaml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_scenario(tmp_path / name)

    return load


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.yaml")), ids=lambda path: path.stem)
def test_bundled_scenarios_run_and_load_again_from_their_record(path):
    scenario = load_scenario(path.stem)
    metrics = simulate(scenario).metrics
    assert (metrics["solar_mwh"] > 0) == (metrics["area_m2"] > 0)
    assert recorded_scenario(as_data(scenario), "record").model_dump() == scenario.model_dump()


def test_every_collector_in_the_catalogue_gives_heat():
    wide = {"fields.flat.row_pitch_m": 20, "fields.foil": None, "fields.trough": None}
    designs = pd.DataFrame({"fields.flat.collector": list(catalogue())})
    assert (
        evaluate(load_scenario("taars", wide), designs)["net_yield_kwh_m2"].between(100, 900).all()
    )


def test_extends_merges_removes_and_finds_files_beside_the_file_that_names_them(written, tmp_path):
    hours = year().hourly["demand_mw"].tz_localize("Etc/GMT-1")
    (tmp_path / "base").mkdir()
    hours.to_csv(tmp_path / "base/load.csv")
    written("extends: taars\nnetwork: {demand: {file: load.csv}}\n", "base/base.yaml")
    town = written("extends: base/base.yaml\nfields: {foil: null, flat: {tilt_deg: 35}}\n")
    assert list(town.fields) == ["flat", "trough"]
    assert (town.fields["flat"].tilt_deg, town.fields["flat"].area_m2) == (35, 2980)
    assert (town.name, town.network.demand.annual_mwh) == ("town", None)
    assert simulate(town).metrics["demand_mwh"] == pytest.approx(20_167)


def test_an_exponent_is_a_number(written):
    assert written("extends: taars\nstorage: {volume_m3: 1e4}").storage.volume_m3 == 10_000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("storage:\n  volume_m3: 2,430", ["storage.volume_m3", "2430"]),
        ("storage: {volume_m3: 2,430}", ["storage.volume_m3", "thousands separator"]),
        ("storage:\n  volume_m3: 1\n  volume_m3: 2", ["volume_m3", "twice"]),
        ("storage:\n  volume: 2430", ["storage.volume", "volume_m3"]),
        ("economics:\n  discount_rate: 3", ["economics.discount_rate", "0.03"]),
        ("storage:\n  volume_m3: -5", ["storage.volume_m3", "-5"]),
        ("storage:\n  volume_m3: .nan", ["storage.volume_m3"]),
        ("storage:\n  volume_m3: yes", ["storage.volume_m3"]),
        ("storage: {kind: pit, volume_m3: 5000}", ["storage.volume_m3", "10000"]),
        ("network: {return_c: 80}", ["network.return_c", "network.supply_c"]),
        ("fields: {flat: {collector: heatbost-35-10}}", ["collector", "heatboost-35-10"]),
        ("fields: {flat: {row_pitch_m: 1}}", ["fields.flat.row_pitch_m", "2.27"]),
        ("time_step_min: 7", ["time_step_min", "60"]),
        ("weather: {file: nowhere.epw}", ["weather.file", "nowhere.epw"]),
        ("name: !!python/object/apply:os.getcwd []", ["python/object"]),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_likely_fix(written, text, words):
    with pytest.raises(InputError) as refusal:
        written(f"extends: taars\n{text}\n")
    for word in ("town.yaml", *words):
        assert word in str(refusal.value)


def test_a_percentage_is_its_share_or_a_message(written):
    try:
        found = written("extends: taars\neconomics:\n  discount_rate: 4%").economics.discount_rate
    except InputError as error:
        found = 0.04 if "0.04" in str(error) else error
    assert found == 0.04


def test_extends_may_not_go_in_a_circle(written):
    with pytest.raises(InputError, match="circle"):
        written("extends: town.yaml")


def test_a_larger_town_pays_for_all_its_heat():
    town = {"network.demand": {"annual_mwh": 42 * 8760}}
    free, capped = year(town), year(town | {"backup.capacity_mw": 9.1})
    assert free.metrics["unmet_mwh"] == 0
    assert capped.metrics["unmet_mwh"] > 0.7 * capped.metrics["demand_mwh"]
    assert capped.metrics["system_lcoh"] == pytest.approx(free.metrics["system_lcoh"])
    assert free.metrics["system_lcoh"] == pytest.approx(0.57, abs=0.005)
    assert any("unmet" in text for text in capped.warnings)


def test_a_file_without_coordinates_is_not_placed_at_taars(written, tmp_path):
    year().hourly[["ghi_w_m2", "dni_w_m2", "air_c"]].to_csv(tmp_path / "sky.csv")
    with pytest.raises(InputError, match="latitude_deg"):
        simulate(written("extends: taars\nweather: {file: sky.csv}"))
    with pytest.raises(InputError, match="latitude_deg"):
        year({"weather.file": str(tmp_path / "sky.csv")})


@pytest.mark.slow
def test_an_optimum_at_a_bound_says_so(tmp_path):
    keys = {"cases": None, "objectives": {"system_lcoh": "min"}, "algorithm.evaluations": 500}
    keys |= {"economics.backup_price_per_kwh": 0.001}
    summary = run_study("storage", overrides=keys, out=tmp_path).summary
    bounds = summary["cases"][0]["active_bounds"]
    assert [bounds[name] for name in ("flat", "foil", "trough")] == ["lower"] * 3
    assert any("lower bound" in text for text in summary["warnings"])


def test_evaluate_keeps_the_index_and_takes_any_kind_of_column():
    designs = pd.DataFrame(
        {
            "fields.foil.collector": ["heatstore-35-10", "heatboost-35-10", "heatstore-35-10"],
            "storage.volume_m3": np.array([2430, 2430, 100], np.int32),
            "weather.seed": [1, 1, 2],
        },
        index=["a", "b", "a"],
    )
    found = evaluate("taars", designs)
    assert list(found.index) == ["a", "b", "a"]
    expected = [year(design).metrics["net_lcoh"] for design in designs.to_dict("records")]
    assert list(found["net_lcoh"]) == pytest.approx(expected)
    assert list(evaluate("taars", designs[:0]).columns) == list(found.columns)


@pytest.mark.parametrize(
    ("column", "values", "words"),
    [
        ("fields.flat.area", [1, 2], "area_m2"),
        ("fields.flat.area_m2", [1, -2], "-2"),
        ("fields.flat.area_m2", [1, np.nan], "fields.flat.area_m2"),
        ("network.return_c", [40, 80], "design 1.*network.return_c"),
    ],
)
def test_evaluate_refuses_what_cannot_be(column, values, words):
    with pytest.raises(InputError, match=words):
        evaluate("taars", pd.DataFrame({column: values}))


def test_paths_and_metrics_may_be_in_any_letter_case(tmp_path):
    study = """
        scenario: taars
        variables: {Tilt: {path: fields.flat.tilt_deg, values: [30, 60]}}
        cases: {storage.volume_m3: [1000]}
        objectives: {npv.p10: max}
        constraints: [flat.yield_kwh_m2 >= 2 * Tilt]
        uncertainty:
          inputs: {Load: {path: network.demand_scale, distribution: listed, values: [1, 2]}}
          samples: 2
          sobol_samples: 0
    """
    found = []
    for spell in (
        str,
        lambda text: text.upper().replace("TAARS", "taars").replace("TILT:", "Tilt:"),
    ):
        (tmp_path / "study.yaml").write_text(spell(study))
        keys = {spell("fields.foil.area_m2"): 500}
        found.append(run_study(tmp_path / "study.yaml", overrides=keys, out=tmp_path / "out").best)
    pd.testing.assert_frame_equal(*found)


def test_a_price_outside_its_curve_is_told_once_and_not_for_an_empty_field():
    sizes = {"fields.flat.area_m2": 9000, "fields.trough.area_m2": 1e-6}
    (told,) = (text for text in year(sizes).warnings if "extrapolated" in text)
    assert "fields.flat and fields.foil" in told


def test_evaluate_varies_a_column_in_any_letter_case():
    designs = pd.DataFrame({"storage.max_c": [80, 98], "fields.flat.area_m2": [1000, 3000]})
    shouted = designs.set_axis(["storage.Max_C", "FIELDS.Flat.area_m2"], axis=1)
    pd.testing.assert_frame_equal(evaluate("taars", shouted), evaluate("taars", designs))
    with pytest.raises(InputError, match="twice"):
        evaluate("taars", designs.set_axis(["storage.Max_C", "storage.max_c"], axis=1))


@pytest.mark.parametrize("key", ["subsidy", "land_price_per_m2", "co2_price_per_t", "dkk_per_unit"])
def test_money_is_not_inherited_into_another_currency(tmp_path, key):
    path = tmp_path / "town.yaml"
    path.write_text(f"extends: taars\neconomics: {{{key}: 50}}")
    euros = {"economics.currency": "EUR", "economics.backup_price_per_kwh": 0.08}
    with pytest.raises(InputError, match=f"economics.{key} is inherited in DKK"):
        load_scenario(path, euros)
    assert load_scenario(path, euros | {f"economics.{key}": 7}).economics.currency == "EUR"


def test_the_metrics_that_are_computed_are_those_that_have_labels():
    assert set(simulate("taars").metrics) == set(evaluate("taars", pd.DataFrame(index=[0])))
