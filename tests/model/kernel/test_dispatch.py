"""Producers and a price-led store, against a linear programme and the slow plant."""

import numpy as np
import pvlib
import pytest
import slow_plant
from least_cost import least_cost
from plants import plant_and_site, random_designs
from producer_plants import BACKUP, MWH_M3, PRODUCERS, SUN, by_hand, town

from solvarme import evaluate, load_scenario, simulate
from solvarme.model.kernel.producers import electricity_for_heat, log_mean_k

SPOT = "economics.electricity_price_per_kwh"


def series(result):
    return (result.hourly[name].to_numpy() for name in ("demand_mw", "electricity_price_per_kwh"))


def test_with_no_store_the_cost_is_the_least_possible():
    result = simulate(town())
    load_mw, spot = series(result)
    assert spot.min() < -0.15
    least = least_cost(load_mw, by_hand(spot), BACKUP)
    assert result.metrics["running_cost"] == pytest.approx(least, rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("volume_m3", "prices"),
    [(1000, (0.3, 0.2, 2)), (3000, (1.5, 1.0, 3)), (10_000, (0.6, 0.4, 4))],
)
def test_the_store_gets_most_of_the_possible_saving(volume_m3, prices):
    keys = {SPOT: dict(zip(("mean", "deviation", "seed"), prices, strict=True))}
    without = simulate(town(keys))
    load_mw, spot = series(without)
    least = least_cost(load_mw, by_hand(spot), BACKUP, volume_m3 * MWH_M3)
    cost = simulate(town(keys | {"storage.volume_m3": volume_m3})).metrics["running_cost"]
    most = without.metrics["running_cost"]
    assert 0.8 < (most - cost) / (most - least) <= 1


def closed_gap(scenario, producers, *, spills):
    """Return the share of the gap to the least cost that a store closes by following prices.

    The plant has 15,000 m² of collectors.
    """
    keys = SUN | {"storage.volume_m3": 3000, "control.outlet_c": 80}
    plain, led = (
        simulate(load_scenario(scenario, keys | {"control.store_for_prices": is_led}))
        for is_led in (False, True)
    )
    # Heat that is paid for being made rightly takes the place of a little solar heat.
    assert led.metrics["solar_mwh"] > 0.95 * plain.metrics["solar_mwh"]
    load_mw, spot = series(plain)
    sun_mw = (
        led.hourly.direct_mw + led.hourly.charged_mw + spills * led.hourly.dumped_mw
    ).to_numpy()
    least = least_cost(load_mw, producers(spot), BACKUP, 3000 * MWH_M3, sun_mw, spills=spills)
    most = plain.metrics["running_cost"]
    return (most - led.metrics["running_cost"]) / (most - least)


def test_the_store_leaves_room_for_the_sun():
    assert 0.75 < closed_gap(town(), by_hand, spills=False) <= 1


def test_the_yardstick_with_collectors(shared):
    def producers(spot):
        return [
            (3, 0.25),
            (5, (0.4 - 0.42 * spot) / 0.52),
            (2, (spot + 0.15) / 3),
            (5, (spot + 0.15) / 0.99),
        ]

    assert 0.75 < closed_gap(shared / "dispatch/town.yaml", producers, spills=True) <= 1


def test_the_yardstick(shared):
    scenario = load_scenario(shared / "dispatch/town.yaml")
    found = evaluate(scenario, {"storage.volume_m3": [0, 1000, 3000, 10_000]})
    least = np.array([6_150_336, 5_119_316, 5_043_801, 4_928_757])
    cost = found["running_cost"].to_numpy()
    assert cost[0] == pytest.approx(least[0], rel=1e-6)
    heat_mwh = [found[f"{name}.heat_mwh"][0] for name in PRODUCERS]
    assert heat_mwh == pytest.approx([10_033, 16_644, 8957, 3101], abs=1)
    share = (cost[0] - cost[1:]) / (least[0] - least[1:])
    assert ((share > 0.8) & (share <= 1)).all()


@pytest.mark.slow
@pytest.mark.parametrize("led", [False, True])
def test_the_slow_plant_agrees(led):
    keys = {
        "storage.volume_m3": 2000,
        "control.store_for_prices": led,
        "storage.wall_loss_w_m2k": 0.2,
    }
    scenario = town(keys if led else keys | SUN | {"fields.flat.collector.iam": {"b0": 0.1}})
    plant, site = plant_and_site({}, scenario)
    result = simulate(scenario)
    load_mw, spot = series(result)
    producers = [(1e6 * mw, cost) for mw, cost in by_hand(spot)]
    prices = np.linspace(-0.2, BACKUP, 40, endpoint=False)
    offers = slow_plant.plan_ahead(1e6 * load_mw, producers, BACKUP, led * 2e9 * MWH_M3, prices)
    modifiers = [
        lambda angle: (
            pvlib.iam.ashrae(np.minimum(angle, 60), 0.1) * np.interp(angle, [60, 90], [1, 0])
        )
    ]
    slow = slow_plant.run_year(plant, modifiers[: len(plant.fields)], site.steps, offers)
    assert result.metrics["running_cost"] == pytest.approx(slow["cost"], rel=0.01)
    for position, name in enumerate(PRODUCERS):
        heat_mwh = slow["producer", position] / 1e6
        assert result.metrics[f"{name}.heat_mwh"] == pytest.approx(heat_mwh, abs=400 if led else 50)


@pytest.mark.parametrize(
    ("source_c", "shares", "rated"),
    [(-1, (0.43, 0.51, 0.57), (2.6, 3.15, 3.5)), (20, (0.41, 0.46, 0.51), (4.1, 4.6, 5.1))],
)
def test_the_catalogues_rated_cops(source_c, shares, rated):
    sink_k = log_mean_k(70, 35)
    assert sink_k == pytest.approx(35 / np.log(343.15 / 308.15))
    cops = [1 / electricity_for_heat(sink_k, source_c, share) for share in shares]
    assert cops == pytest.approx(rated, rel=0.03)


def test_an_air_source_heat_pump_follows_the_air():
    keys = {f"producers.{name}": None for name in ("chips", "engine", "kettle")}
    keys |= {"producers.air.cop": None, "producers.air.capacity_mw": 0.5, SPOT: 0.35}
    result = simulate(town(keys | {"producers.air.availability": [1] * 6 + [0] + [1] * 5}))
    hourly, sink_k = result.hourly, 40 / np.log(353.15 / 313.15)
    lift_k = sink_k - 273.15 - hourly["air_c"]
    most_mw = 0.5 * np.minimum((sink_k - 272.15) / lift_k, 1) * (hourly.index.month != 7)
    heat_mw = np.minimum(most_mw, hourly["demand_mw"])
    np.testing.assert_allclose(hourly["air.heat_mw"], heat_mw, atol=1e-6)
    cost = (
        0.5 * (heat_mw * lift_k / (0.5 * sink_k)).sum()
        + BACKUP * (hourly["demand_mw"] - heat_mw).sum()
    )
    assert result.metrics["running_cost"] == pytest.approx(1000 * cost, rel=1e-6)


RANGES = {f"producers.{name}.capacity_mw": (0, 12) for name in PRODUCERS} | {
    "producers.chips.fuel_price_per_kwh": (0.05, 0.6),
    "fields.flat.area_m2": (0, 60_000),
    "storage.volume_m3": (0, 40_000),
    "storage.max_c": (60, 95),
    "storage.wall_loss_w_m2k": (0, 1),
    "heat_pump.capacity_mw": (0, 3),
    "backup.capacity_mw": (0, 20),
    "network.must_run.power_mw": (0, 3),
}


def test_the_balances_close_for_random_plants():
    designs = random_designs(96, 1, RANGES)
    m = evaluate(town(SUN), designs)
    served = m.eval("solar_mwh + ambient_mwh + backup_mwh + heat_pump_electricity_mwh + unmet_mwh")
    np.testing.assert_allclose(served, m.demand_mwh, rtol=1e-9)
    used = m.eval("solar_mwh + loss_mwh + dumped_mwh + stored_change_mwh + electricity_mwh")
    np.testing.assert_allclose(used, m.collected_mwh, rtol=1e-7, atol=1e-5)
    assert (m[["producer_loss_mwh", "loss_mwh", "solar_mwh"]] > -1e-6).all(axis=None)
    assert (m.filter(like="full_load_hours").fillna(0) <= 8760.001).all(axis=None)
    # The store may end a little emptier than it began.
    assert (m.solar_mwh <= 1.001 * m.collected_mwh.clip(lower=0) + 1).all()
    alone = evaluate(town(SUN), designs.iloc[[5, 50]], jobs=1)
    np.testing.assert_array_equal(alone, m.iloc[[5, 50]])


@pytest.mark.parametrize("step_min", [60, 20])
def test_the_hours_add_up_to_the_demand_and_the_year(step_min):
    keys = {"storage.volume_m3": 3000, "storage.wall_loss_w_m2k": 0.3, "time_step_min": step_min}
    result = simulate(town(SUN | keys))
    hourly = result.hourly
    np.testing.assert_allclose(hourly.solar_mw + hourly.backup_mw, hourly.demand_mw, atol=1e-6)
    assert hourly.solar_mw.min() > -1e-6
    for name in ("solar", "backup", "loss", "producer_loss", "engine.heat"):
        assert hourly[f"{name}_mw"].sum() == pytest.approx(result.metrics[f"{name}_mwh"], rel=1e-3)
