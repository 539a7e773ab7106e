"""The control of real plants, the absorption heat pump, and a trough's ends."""

import numpy as np
import pytest
from plants import DOUBLE, WEAK_SUN, year

from solvarme import InputError, load_scenario, simulate
from solvarme.model import iam


def test_the_outlet_rises_as_the_store_fills_so_that_little_is_dumped():
    risen, held = (year({"control.max_outlet_c": max_c}, "dronninglund") for max_c in (None, 85))
    assert (risen.hourly["outlet_c"].max(), held.hourly["outlet_c"].max()) == pytest.approx(
        (90, 85)
    )
    assert risen.monthly["dumped_mwh"].sum() < 0.02 * risen.metrics["collected_mwh"]
    assert risen.metrics["dumped_mwh"] < held.metrics["dumped_mwh"] / 2
    assert risen.hourly["outlet_c"][: 24 * 90].median() <= 85


def test_a_strict_outlet_stays_strict():
    outlet_c = year({"control.max_outlet_c": 120}).hourly["outlet_c"].dropna()
    assert outlet_c.to_numpy() == pytest.approx(95)


def test_the_flow_carries_no_more_than_its_limit():
    hours = year(WEAK_SUN | {"control.max_flow_kg_m2h": 5}).hourly
    most_mw = 9999 * 5 * 4185 / 3600 * (98 - hours["layer_10_c"].min()) / 1e6
    assert 0.8 * most_mw < (hours["direct_mw"] + hours["charged_mw"]).max() <= most_mw


def test_cooling_at_night_spares_the_cooler_and_costs_pumping():
    large = {"fields.flat.area_m2": 50_000}
    off, on = (
        year(large | {"control.night_cooling": cools}, "dronninglund") for cools in (False, True)
    )
    assert off.metrics["night_cooled_mwh"] == 0
    assert on.metrics["dumped_mwh"] < 0.5 * off.metrics["dumped_mwh"]
    assert not (on.hourly["night_cooled_mw"] * on.hourly["flat.sunlight_mw"]).any()
    pumped_mwh = 0.015 * (on.metrics["collected_mwh"] + on.metrics["night_cooled_mwh"])
    bought_mwh = pumped_mwh + on.metrics["heat_pump_electricity_mwh"]
    assert -on.cash_flow["electricity"][1] == pytest.approx(800 * bought_mwh)


def test_an_absorption_heat_pump_takes_its_drive_from_the_boiler():
    result = year({"heat_pump.kind": "absorption"} | DOUBLE, "dronninglund")
    hours = result.hourly
    assert result.metrics["heat_pump_electricity_mwh"] == 0 < result.metrics["drive_heat_mwh"]
    np.testing.assert_allclose(
        hours["heat_pump_source_mw"], 0.71 * hours["drive_heat_mw"], atol=1e-9
    )
    assert (hours["heat_pump_source_mw"] + hours["drive_heat_mw"]).max() == pytest.approx(3)
    assert (hours["drive_heat_mw"] <= hours["backup_mw"] + 1e-9).all()


def test_a_cool_drive_lifts_no_more_than_carnot_allows():
    keys = {"kind": "absorption", "drive_c": 90, "absorption_cop": 2.5}
    metrics = year({"heat_pump": keys}, "dronninglund").monthly.sum()
    ideal = (1 - 348.15 / 363.15) * 298.15 / (75 - 25)
    assert 0 < metrics["heat_pump_source_mwh"] <= ideal * metrics["drive_heat_mwh"] * (1 + 1e-9)


def test_a_named_boiler_drives_it_within_its_capacity():
    boiler = {"kind": "boiler", "fuel": "gas", "capacity_mw": 1, "fuel_price_per_kwh": 2}
    keys = {"producers.oil": boiler, "heat_pump": {"kind": "absorption", "driven_by": "oil"}}
    hours = year(keys, "dronninglund").hourly
    assert hours["drive_heat_mw"].max() == pytest.approx(1)
    np.testing.assert_allclose(hours["oil.heat_mw"], hours["drive_heat_mw"], atol=1e-9)
    with pytest.raises(InputError, match="which is no boiler"):
        year(keys | {"heat_pump.driven_by": "gas"}, "dronninglund")


def test_the_end_loss_is_that_of_traced_rays():
    focus_m, width_m, length_m, angles_deg = 1.71, 5.77, 40.0, np.array([0.0, 30, 60])
    across, along = np.meshgrid(np.linspace(-0.5, 0.5, 201), np.linspace(0, 1, 4001))
    way_m = np.hypot(width_m * across, focus_m - (width_m * across) ** 2 / (4 * focus_m))
    hit_m = length_m * along + np.multiply.outer(np.tan(np.radians(angles_deg)), way_m)
    expected = (hit_m <= length_m).mean(axis=(1, 2))
    assert iam.end_loss(angles_deg, focus_m, width_m, length_m) == pytest.approx(expected, abs=1e-3)


def test_short_rows_lose_more_at_their_ends():
    def absorbed(length_m, focus_m):
        keys = {"row_length_m": length_m, "collector.focal_length_m": focus_m}
        return (
            year({f"fields.trough.{key}": value for key, value in keys.items()})
            .monthly["trough.absorbed_mwh"]
            .sum()
        )

    long, short = (1 - absorbed(row_m, 1.71) / absorbed(row_m, None) for row_m in (120, 30))
    assert 0.005 < long < 0.02
    assert short == pytest.approx(4 * long, rel=0.05)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"control.max_outlet_c": 60}, "below_another"),
        ({"control.max_outlet_c": 90, "control.min_outlet_c": 85}, "outlet_is_strict"),
        ({"control.max_flow_kg_m2h": 2}, "flow_below_low"),
        ({"control.max_flow_kg_m2h": 5}, "flow_too_small"),
        ({"control.night_cooling": True}, "heat_cooled_away"),
        ({"heat_pump.drive_c": 120}, "unused_when_electric"),
        (
            {"heat_pump": {"kind": "absorption", "drive_c": 80}, "network.supply_c": 85},
            "heat_pump_without_drive",
        ),
    ],
)
def test_a_key_that_cannot_work_as_meant_is_named(keys, code):
    assert code in [notice.code for notice in year(keys, "dronninglund").notices]
    assert code not in [notice.code for notice in year(name="dronninglund").notices]


def test_a_replaced_heat_pump_keeps_its_own_upkeep():
    built = {"existing": True, "price": 5e6, "upkeep_share": 0.02}
    today = load_scenario({"extends": "dronninglund", "heat_pump": built})
    plan = load_scenario(today, {"heat_pump": {"kind": "absorption", "price": 1e6}})
    before, after = (simulate(scenario).metrics["backup_lcoh"] for scenario in (today, plan))
    assert after == pytest.approx(before)
