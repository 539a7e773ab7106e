"""What holds for every design: the balances, and a result that is its own."""

import numpy as np
import pandas as pd
import pytest
from plants import DOUBLE, WEAK_SUN, random_designs, year
from random_plants import ANY_PLANT, HEAT_PUMP, KINDS, NETWORK, ROUNDING, designs_of

from solvarme import evaluate, load_scenario


@pytest.mark.slow
@pytest.mark.parametrize("precision", ["double", "auto"])
@pytest.mark.parametrize("kind", KINDS)
def test_both_balances_close(kind, precision):
    scenario, designs = designs_of(kind, 256, precision)
    m = evaluate(scenario, designs)
    rounding_mwh = (precision == "auto") * ROUNDING[scenario.storage.kind] * m.demand_mwh
    close_mwh = np.maximum(1e-6 * m.demand_mwh, rounding_mwh)
    spent = m.solar_mwh + m.loss_mwh + m.dumped_mwh + m.stored_change_mwh + m.electricity_mwh
    served = m.solar_mwh + m.backup_mwh + m.heat_pump_electricity_mwh + m.unmet_mwh
    served += m.ambient_mwh
    assert ((m.collected_mwh - spent).abs() <= close_mwh).all()
    assert ((m.demand_mwh - served).abs() <= close_mwh).all()
    flows = ["solar_mwh", "backup_mwh", "unmet_mwh", "dumped_mwh", "defocused_mwh", "loss_mwh"]
    assert (
        m[[*flows, "heat_pump_electricity_mwh", "electricity_mwh", "ambient_mwh"]] >= -1e-9
    ).all(axis=None)
    drawn = (-m.stored_change_mwh).clip(lower=0)
    assert (m.solar_mwh <= m.collected_mwh.clip(lower=0) + drawn + 1e-6 + rounding_mwh).all()
    # The year is cyclic, so the store gives nothing that the sun did not put in.
    drifts = m.stored_change_mwh.abs() > 1e-3 * m.collected_mwh.abs() + 2e-5 * m.demand_mwh
    assert drifts.sum() <= 2
    for _, design in designs[drifts].iterrows():
        assert "had not settled" in year(KINDS[kind][0] | design.to_dict()).warnings[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind",
    [
        "tank",
        "pit and heat pump",
        "must-run heat and a pipeline",
        "soil, absorption and cooling at night",
    ],
)
def test_a_design_does_not_depend_on_its_batch_or_the_threads(kind):
    scenario, designs = designs_of(kind, 100)
    together = evaluate(scenario, designs, jobs=1)
    shuffled = evaluate(scenario, designs.sample(70, random_state=1), jobs=3)
    alone = pd.concat(evaluate(scenario, designs[row : row + 1]) for row in range(8))
    for part in (shuffled, alone):
        pd.testing.assert_frame_equal(part, together.loc[part.index], check_exact=True)


def test_simulate_and_evaluate_agree_and_the_hours_add_up():
    scenario, designs = designs_of("must-run heat and a pipeline", 4, "double")
    for (_, design), (_, row) in zip(
        designs.iterrows(), evaluate(scenario, designs).iterrows(), strict=True
    ):
        result = year(design.to_dict() | DOUBLE)
        assert result.metrics == pytest.approx(row.to_dict(), rel=1e-9, abs=1e-9, nan_ok=True)
        for flow in ("demand", "solar", "backup", "collected", "loss", "dumped", "defocused"):
            total = pytest.approx(row[f"{flow}_mwh"], abs=1e-6)
            assert result.hourly[f"{flow}_mw"].sum() == total
            assert result.monthly[f"{flow}_mwh"].sum() == total


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("taars", {}),
        ("taars", WEAK_SUN),
        ("taars", {"storage.volume_m3": 500}),
        ("taars", {"fields.trough.area_m2": 0, "storage.volume_m3": 300}),
        ("dronninglund", {}),
    ],
)
def test_steps_of_60_and_10_minutes_agree(name, overrides):
    steps = pd.DataFrame({"time_step_min": [60, 10]})
    long, short = evaluate(load_scenario(name, overrides), steps)["solar_mwh"]
    assert long == pytest.approx(short, rel=0.015)


@pytest.mark.slow
def test_one_minute_steps_run():
    short, long = evaluate("taars", pd.DataFrame({"time_step_min": [1, 60]}))["solar_mwh"]
    assert short == pytest.approx(long, rel=0.015)


def test_a_field_cut_into_five_in_series_gives_the_same_heat():
    def plates(count):
        # Rows so short that hardly any is a first one.
        field = {"collector": "heatboost-35-10", "tilt_deg": 40, "row_length_m": 0.1}
        fields = {f"part{n}": field | {"area_m2": 6000 / count} for n in range(count)}
        gone = dict.fromkeys(["flat", "foil", "trough"])
        return year({"fields": gone | fields}).metrics["solar_mwh"]

    assert plates(5) == pytest.approx(plates(1), rel=0.01)


def test_more_storage_or_demand_never_lowers_the_solar_heat():
    for path, values in (
        ("storage.volume_m3", [0, 10, 100, 1000, 2430, 5000, 10_000]),
        ("network.demand_scale", [0.2, 0.5, 1, 1.6, 3]),
    ):
        assert np.all(np.diff(evaluate("taars", pd.DataFrame({path: values}))["solar_mwh"]) > 0)


SIZES = {
    "fields.flat.area_m2": 1e-7,
    "fields.trough.area_m2": 1e-7,
    "storage.volume_m3": 1e-10,
    "heat_pump.capacity_mw": 1e-9,
    "network.transmission.length_m": 1e-7,
    "orc.input_mw": 1e-9,
}
LUMPS = {"economics.residual_value": 5e6, "economics.subsidy": 1e6}
LUMPS |= {
    f"{part}.price": {"fixed": 1e6, "per_unit": 2000}
    for part in ("fields.flat", "storage", "heat_pump", "network.transmission", "orc")
}
TOTALS = ["solar_mwh", "collected_mwh", "loss_mwh", "dumped_mwh", "electricity_mwh", "ambient_mwh"]


def everything(count):
    """Return a scenario with every kind of part, and random designs of it."""
    scenario = load_scenario("taars", KINDS["oil loop and ORC"][0] | LUMPS)
    ranges = ANY_PLANT | HEAT_PUMP | NETWORK | {"orc.input_mw": (0, 8)}
    return scenario, random_designs(count, 13, ranges)


@pytest.mark.slow
@pytest.mark.parametrize("paths", [*([path] for path in SIZES), list(SIZES)], ids=" ".join)
def test_results_are_continuous_as_a_size_goes_to_zero(paths):
    scenario, designs = everything(96)
    none = evaluate(scenario, designs.assign(**dict.fromkeys(paths, 0.0)))
    tiny = evaluate(scenario, designs.assign(**{path: SIZES[path] for path in paths}))
    gap = (tiny - none).abs()
    # A pump that only just starts, or only just not, moves heat between the losses and the dump.
    assert gap[TOTALS].le(1e-2 * none["collected_mwh"].abs() + 0.01, axis=0).all(axis=None)
    # Behind a long pipe, the solar heat is the small difference of two large sums.
    assert (
        gap["solar_mwh"] <= 1e-3 * none["solar_mwh"] + 1e-4 * none["collected_mwh"].abs() + 0.01
    ).all()
    assert (gap["npv"] <= 1e-3 * none["investment"] + 100).all()


def test_a_plant_that_is_not_built_is_worth_nothing():
    scenario, designs = everything(8)
    for scale in (0, 1):
        sizes = {path: scale * size for path, size in SIZES.items()} | {"fields.foil.area_m2": 0}
        assert evaluate(scenario, designs.assign(**sizes))["npv"].abs().max() <= 0.01 + scale * 10


@pytest.mark.parametrize(
    "part",
    [
        {
            "fields.more": {
                "collector": "aalborg-csp",
                "area_m2": 0,
                "loop_c": 199,
                "heat_to": "orc",
            },
            "orc.input_mw": 0,
        },
        {
            "fields.more": {
                "collector": "akotec-mega-78",
                "area_m2": 0,
                "tilt_deg": 9,
                "lifetime_years": 5,
            }
        },
        {"heat_pump": {"capacity_mw": 0, "cold_c": 1, "price": {"fixed": 1e6}}},
        {"network.transmission": {"length_m": 0, "loss_w_mk": 9, "price": {"fixed": 1e6}}},
    ],
)
def test_a_part_of_size_zero_changes_nothing(part):
    designs, ageing = random_designs(64, 5, ANY_PLANT), {"economics.degradation": 0.01}
    without = evaluate(load_scenario("taars", ageing), designs)
    beside = evaluate(load_scenario("taars", ageing | part), designs)
    pd.testing.assert_frame_equal(beside[without.columns], without, rtol=1e-9, atol=1e-6)


def test_nothing_beats_carnot():
    scenario, designs = everything(128)
    ranges = {
        "fields.trough.loop_c": (111, 400),
        "orc.efficiency": (0.1, 0.6),
        "orc.carnot_share": (0.3, 1),
    }
    designs = designs.join(random_designs(128, 2, ranges))
    m, supply_k = evaluate(scenario, designs), designs["network.supply_c"] + 273.15
    oil_mwh = m["trough.yield_kwh_m2"].fillna(0) * designs["fields.trough.area_m2"] / 1000
    engine = 1 - supply_k / (designs["fields.trough.loop_c"] + 273.15)
    assert (m["electricity_mwh"] <= engine * oil_mwh + 1e-6).all()
    assert (m["electricity_mwh"] > 0).sum() > 20
    for _, design in designs[m["heat_pump_electricity_mwh"] > 1][:6].iterrows():
        hours = year(KINDS["oil loop and ORC"][0] | design.to_dict()).hourly
        power, heat = hours["heat_pump_electricity_mw"], hours["heat_pump_source_mw"]
        lift_k = design["network.supply_c"] - design["network.return_c"]
        assert (heat + power <= power * (design["network.supply_c"] + 273.15) / lift_k + 1e-9).all()


@pytest.mark.parametrize("precision", ["double", "auto"])
@pytest.mark.parametrize("area_m2", [0, 150])
def test_heat_from_warm_ground_is_not_solar(area_m2, precision):
    fields = {"foil": None, "trough": None, "flat": {"area_m2": area_m2}}
    pit = {"kind": "pit", "volume_m3": 50_000, "ground_c": 25}
    plant = year(
        {"fields": fields, "storage": pit, "heat_pump.capacity_mw": 1, "precision": precision}
    )
    m, hours = plant.metrics, plant.hourly
    assert m["solar_mwh"] <= m["collected_mwh"] + 1e-9
    assert (m["ambient_mwh"] > 100, m["loss_mwh"]) == (True, 0)
    served = ["solar_mw", "ambient_mw", "backup_mw", "heat_pump_electricity_mw"]
    close_mw = 1e-9 if precision == "double" else 1e-5
    np.testing.assert_allclose(hours[served].sum(axis=1), hours["demand_mw"], atol=close_mw)
    for flow in ("solar", "ambient", "loss"):
        assert hours[f"{flow}_mw"].sum() == pytest.approx(m[f"{flow}_mwh"], abs=1000 * close_mw)
