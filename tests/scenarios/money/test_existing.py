"""Plans are valued against the plant that exists."""

import numpy as np
import pytest
from producer_plants import SUN, town

import solvarme
from solvarme import InputError, evaluate, load_scenario, simulate
from solvarme.model.kernel import kernel

PUMP = "producers.heat pump"
LINEAR = {
    "fields.old.price": 2000,
    "fields.new.price": 2100,
    "storage.price": 1500,
    "producers.engine.price": 7e6,
    "producers.engine.upkeep_share": 0.02,
    f"{PUMP}.price": 8e6,
    "economics.degradation": 0.005,
    "economics.backup_escalation": 0.01,
    "economics.co2_price_per_t": 500,
    "economics.tax_rate": 0.2,
}
MORE = {
    "fields.old.area_m2": 12_000,
    "fields.new.area_m2": 3000,
    "storage.volume_m3": 6000,
    "producers.engine.capacity_mw": 6,
    f"{PUMP}.capacity_mw": 2,
}


def metrics(overrides, name="utility"):
    return simulate(load_scenario(name, overrides)).metrics


def test_building_nothing_is_worth_nothing_at_any_prices_and_demand():
    designs = {
        "producers.engine.fuel_price_per_kwh": [0.3, 0.45, 0.6],
        "network.demand_scale": [1.0, 0.8, 1.3],
        "fields.new.tilt_deg": [20.0, 30.0, 60.0],
    }
    found = evaluate(load_scenario("utility", LINEAR), designs)
    assert (found[["npv", "investment"]] == 0).all(axis=None)
    assert (found.system_lcoh == found.backup_lcoh).all()
    assert found.net_lcoh.isna().all()


def test_an_extension_is_the_new_plant_less_the_old():
    unbuilt = {f"{it}.existing": False for it in ("fields.old", "storage", "producers.engine")}
    new, old = (metrics(LINEAR | unbuilt | sizes) for sizes in (MORE, {}))
    extension = metrics(LINEAR | MORE)
    for name in ("npv", "investment"):
        assert extension[name] == pytest.approx(new[name] - old[name], rel=1e-9)
    assert np.isnan(extension["net_lcoh"])


def test_added_solar_heat_has_its_own_cost():
    keys = {
        "economics.prices": "tian-2018",
        "economics.discount_rate": 0,
        "economics.land_price_per_m2": 0,
        "fields.new.price": 2000,
    }
    keys |= {
        f"fields.{it}.collector.{key}": 0
        for it in ("old", "new")
        for key in ("pump_share", "upkeep_per_mwh")
    }
    result = simulate(load_scenario("utility", keys | {"fields.new.area_m2": 5000}))
    added_mwh = result.metrics["solar_mwh"] - result.existing["solar_mwh"]
    assert result.metrics["net_lcoh"] == pytest.approx(1e7 / (25_000 * added_mwh))
    saving = result.existing["running_cost"] - result.metrics["running_cost"]
    assert result.metrics["npv"] == pytest.approx(25 * saving - 1e7)
    assert result.metrics["payback_years"] == pytest.approx(1e7 / saving)


def test_each_price_follows_its_own_escalation():
    keys = {f"producers.{it}": None for it in ("engine", "air", "kettle")}
    keys |= {"producers.chips.existing": False, "producers.chips.price": 0}
    keys |= {"producers.chips.upkeep_share": 0, "producers.chips.fuel_escalation": 0.02}
    found = simulate(town(keys)).metrics
    years = np.arange(30)
    saving = 1000 * found["chips.heat_mwh"] * (0.45 - 0.25 * 1.02**years)
    assert found["npv"] == pytest.approx((saving / 1.03 ** (years + 1)).sum())


def test_an_engines_co2_is_its_fuels_less_what_it_sells():
    keys = {f"producers.{it}": None for it in ("chips", "air", "kettle")}
    found = simulate(town(keys | {"producers.engine.fuel_co2_kg_kwh": 0.2})).metrics
    heat_mwh = found["engine.heat_mwh"]
    assert found["co2_t"] == pytest.approx(heat_mwh * (0.4 - 0.08) + (40_000 - heat_mwh) * 0.202)


@pytest.mark.parametrize("name", ["utility", "bronderslev"])
def test_no_store_grows_for_nothing(name):
    scenario = load_scenario(name, {"storage.price": 1000})
    built, given = scenario.storage.volume_m3, metrics({}, name)["investment"]
    found = evaluate(scenario, {"storage.volume_m3": [built, built + 700, 100]}).investment - given
    assert found.tolist() == pytest.approx([0, 700_000, 0], abs=1e-3)
    pit = {"storage.kind": "pit", "storage.volume_m3": 20_000}
    assert metrics(pit, scenario)["investment"] - given == pytest.approx(2e7)


def test_existing_as_an_override_takes_the_sizes_given_with_it():
    scenario = load_scenario("taars", {"storage.existing": True, "storage.volume_m3": 5000})
    assert simulate(scenario).investment_by_item.get("storage", 0) == 0
    larger = load_scenario(scenario, {"storage.volume_m3": 5100, "storage.price": 1000})
    assert simulate(larger).investment_by_item["storage"] == pytest.approx(100_000)


def test_a_built_field_keeps_its_tilt_and_another_collector_is_paid_for():
    tilted = simulate(load_scenario("utility", {"fields.old.tilt_deg": 80}))
    assert tilted.metrics["solar_mwh"] == metrics({})["solar_mwh"]
    assert "layout_is_built" in [it.code for it in tilted.notices]
    keys = {"fields.old.collector": "heatstore-35-10", "fields.old.price": 2000}
    assert metrics(keys)["investment"] == pytest.approx(2e7, rel=1e-3)


def test_the_existing_plant_runs_once_for_each_setting(monkeypatch):
    blocks, run = [], kernel.run_blocks
    monkeypatch.setattr(
        kernel, "run_blocks", lambda *given: (blocks.append(len(given[0])), run(*given))
    )
    scenario = load_scenario("utility", {"weather.seed": 77})
    designs = {"fields.new.area_m2": np.arange(64.0), "fields.new.tilt_deg": np.arange(64.0)}
    for _ in range(2):
        evaluate(scenario, designs, jobs=1)
    assert blocks == [2, 1, 2]


@pytest.mark.slow
def test_a_row_of_a_study_keeps_its_existing_plant(cli):
    study = solvarme.run_study("extension", overrides={"algorithm.evaluations": 200}, out="out")
    npv = study.best["npv"][0]
    row = study.best.iloc[0]
    assert simulate(load_scenario("utility", study.overrides(row))).metrics["npv"] == pytest.approx(
        npv
    )
    assert cli("report", "out/best.csv", "--row", "1", "--json").json["npv"] == pytest.approx(npv)
    stored = solvarme.load_result("out/best-row-1")
    assert stored.existing["heat pump.heat_mwh"] == 0 < stored.metrics["heat pump.heat_mwh"]


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"producers.chips.fuel_price_per_kwh": None}, "chips.fuel_price_per_kwh is missing"),
        ({"economics.electricity_price_per_kwh": None}, "electricity_price_per_kwh is missing"),
        ({"producers.air.efficiency": 1}, "air.efficiency is only for"),
        ({"producers.engine.efficiency": 0.95}, "more than the fuel holds"),
        (
            {"producers.flat": {"kind": "electric_boiler", "capacity_mw": 1}, **SUN},
            "name of a field",
        ),
    ],
)
def test_a_producer_that_cannot_be_is_refused(keys, key):
    with pytest.raises(InputError, match=key):
        town(keys)


def test_a_new_producer_that_never_runs_is_told():
    keys = {"producers.oil": {"kind": "boiler", "capacity_mw": 1, "fuel_price_per_kwh": 0.9}}
    found = {it.code for it in simulate(town(keys)).notices if "oil" in it.key}
    assert found == {"producer_idle", "fuel_without_co2", "priced_as_gas_boiler"}


@pytest.mark.parametrize(
    "change",
    [
        {"fields.old.azimuth_deg": 90},
        {"fields.old": {"tracking": True, "row_length_m": 20}},
        {"storage": {"kind": "pit", "volume_m3": 30_000, "max_c": 60, "wall_loss_w_m2k": 2}},
        {"control": {"outlet_c": 60, "existing": {"outlet_c": 85}}},
        {"producers.engine": {"kind": "boiler", "efficiency": 1.0}},
        {"fields.old.loop_c": 120},
    ],
)
def test_a_plan_does_not_change_what_is_built(change):
    assert metrics(change)["backup_lcoh"] == pytest.approx(metrics({})["backup_lcoh"], rel=1e-12)


@pytest.mark.parametrize(
    "new", [{"kind": "chp", "efficiency": 0.5}, {"fuel": "wood_chips", "fuel_price_per_kwh": 0.2}]
)
def test_a_replaced_producer_is_the_old_one_shut_and_a_new_one_bought(new):
    old = {"kind": "boiler", "fuel": "gas", "capacity_mw": 5, "fuel_price_per_kwh": 0.5}
    old["upkeep_share"] = 0  # A part that is shut down, but not replaced, keeps its upkeep.
    scenario = load_scenario("utility", {"producers.b": old | {"existing": True}})
    one = metrics({"producers.b": new}, scenario)
    two = metrics({"producers.b.capacity_mw": 0, "producers.c": old | new}, scenario)
    for name in ("npv", "investment", "co2_t", "backup_lcoh"):
        assert one[name] == pytest.approx(two[name], rel=1e-9)


def test_a_new_orc_earns_its_electricity():
    built = {f"{it}.existing": True for it in ("fields.flat", "fields.foil", "fields.trough")}
    scenario = load_scenario("taars", built | {"storage.existing": True})
    orc = {"orc": {"input_mw": 2, "price": 3e6}, "fields.trough": {"loop_c": 300, "heat_to": "orc"}}
    result = simulate(load_scenario(scenario, orc))
    assert result.existing["electricity_mwh"] == 0 < result.metrics["electricity_mwh"]
    assert result.existing["solar_mwh"] == metrics({}, scenario)["solar_mwh"]
    assert result.metrics["investment"] == pytest.approx(6e6)


def test_a_file_that_extends_another_changes_only_the_plan():
    larger = {"storage": {"volume_m3": 8000}}
    assert metrics({}, {"extends": "utility"} | larger)["npv"] == metrics(larger)["npv"] < 0
    larger["storage"]["existing"] = True
    assert metrics({}, {"extends": "utility"} | larger)["investment"] == 0


@pytest.mark.parametrize("as_case", [True, False])
def test_a_study_that_says_what_exists_gets_no_store_for_nothing(as_case):
    variables = {"volume": {"path": "storage.volume_m3", "values": [5000, 9000]}}
    keys = {"scenario": "taars", "variables": variables, "objectives": {"npv": "max"}}
    if as_case:
        keys["cases"] = {"storage.existing": [True]}
    else:
        variables["built"] = {"path": "storage.existing", "values": [True]}
    study = solvarme.run_study(keys, overrides={"storage.price": 1000}, out=False)
    assert np.ptp(study.designs["investment"]) == pytest.approx(4e6)
    again = metrics({"storage.price": 1000} | study.overrides(study.best.iloc[0]), "taars")
    assert again["npv"] == pytest.approx(study.best["npv"][0])


@pytest.mark.parametrize(
    ("path", "told"),
    [("control.outlet_c", False), ("storage.max_c", False), ("network.supply_c", True)],
)
def test_a_search_cannot_spoil_the_existing_plant_unseen(path, told):
    variables = {"hot": {"path": path, "values": [60, 85]}}
    keys = {"scenario": "utility", "variables": variables, "objectives": {"npv": "max"}}
    study = solvarme.run_study(keys, out=False)
    assert (np.ptp(study.designs["backup_lcoh"]) > 0) == told
    assert ("baseline_varies" in [it.code for it in study.notices]) == told


def test_shutting_a_producer_gives_solar_heat_no_cost():
    assert np.isnan(metrics({"producers.engine.capacity_mw": 0})["net_lcoh"])


def test_producers_bear_part_of_a_chilled_stores_loss():
    keys = {"storage": {"kind": "pit", "volume_m3": 80_000}, "fields.new.area_m2": 20_000}
    result = simulate(
        load_scenario("utility", keys | {f"{PUMP}.capacity_mw": 6, "heat_pump.capacity_mw": 2})
    )
    lost_mwh = result.monthly["store_loss_mwh"].sum()
    assert 0.05 < result.metrics["producer_loss_mwh"] / lost_mwh < 0.6


def test_another_fuel_is_refused_with_the_way_to_describe_it():
    straw = {"kind": "boiler", "fuel": "straw", "capacity_mw": 1, "fuel_price_per_kwh": 0.2}
    with pytest.raises(InputError, match=r"producers\.straw\.fuel.*leave this key out"):
        load_scenario("taars", {"producers.straw": straw})


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_new_pit_in_soil_is_compared_with_the_same_plant_as_a_new_tank():
    boiler = {"kind": "boiler", "capacity_mw": 2, "fuel_price_per_kwh": 0.2, "existing": True}
    plan = {"producers.old": boiler, "storage.volume_m3": 20_000}
    pit = {"storage.kind": "pit", "storage.soil": {"conductivity_w_mk": 1.8}}
    costs = [
        simulate(load_scenario("new-town", it)).metrics["backup_lcoh"] for it in (plan, plan | pit)
    ]
    assert costs[1] == pytest.approx(costs[0], rel=1e-5)
