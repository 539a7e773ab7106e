"""Generated years against their monthly figures, and against real years."""

import numpy as np
import pytest

from solvarme import load_scenario
from solvarme.model.climate.generator import Climate, climate_of, generate_year, most_ghi_kwh_m2
from solvarme.model.climate.load import spread_totals
from solvarme.model.year import monthly_sums
from solvarme.readers.weather.reading import LoadedWeather
from solvarme.scenarios.evaluation import Evaluator
from solvarme.scenarios.plant.town import Towns, scenario_climate


def test_a_year_keeps_its_monthly_figures_and_its_seed():
    climate = scenario_climate(load_scenario("taars"))
    year = generate_year(climate, 1)
    kept = climate_of(year)
    assert kept.ghi_kwh_m2 == pytest.approx(climate.ghi_kwh_m2, rel=1e-3)
    assert kept.dni_kwh_m2 == pytest.approx(climate.dni_kwh_m2, rel=5e-3)
    assert kept.air_c == pytest.approx(climate.air_c, abs=0.01)
    assert np.array_equal(generate_year(climate, 1).dni_w_m2, year.dni_w_m2)
    assert not np.array_equal(generate_year(climate, 2).dni_w_m2, year.dni_w_m2)


@pytest.mark.parametrize("latitude_deg", [-90, -34, 0, 23, 71, 90])
@pytest.mark.parametrize("clearness", [0.25, 0.85])
def test_any_place_on_earth_gets_a_possible_year(latitude_deg, clearness):
    place = (latitude_deg, 179.0)
    most = most_ghi_kwh_m2(Climate(*place, np.zeros(12), np.zeros(12)))
    climate = Climate(*place, clearness * most, np.linspace(-30, 35, 12))
    year, sun = generate_year(climate, 3), climate.sun
    assert monthly_sums(year.ghi_w_m2) / 1000 == pytest.approx(clearness * most, abs=0.2)
    assert min(year.dni_w_m2.min(), year.dhi_w_m2.min()) >= 0
    assert np.all(year.dni_w_m2 <= 0.85 * sun.extra_w_m2)
    assert not year.ghi_w_m2[sun.lit == 0].any()


def daily_clearness(year):
    sun = climate_of(year).sun
    above = (sun.extra_w_m2 * np.maximum(sun.up, 0) * sun.lit).reshape(365, -1).sum(axis=1)
    return year.ghi_w_m2.reshape(365, -1).mean(axis=1) * 24 / above


@pytest.mark.parametrize(
    "name", ["aachen-2022.epw", "clallam-2012.epw", "guilford-30min.epw", "pvgis-tmy.epw"]
)
def test_a_real_years_monthly_figures_give_its_yield_and_its_runs_of_days(shared, name):
    real = Evaluator(load_scenario("taars", {"weather.file": str(shared / "data/weather" / name)}))
    year = generate_year(climate_of(real.town.weather), 1)
    generated = Evaluator(real.scenario, Towns(LoadedWeather(year, [], "", "")))
    assert generated.metrics({})["solar_mwh"] == pytest.approx(
        real.metrics({})["solar_mwh"], rel=0.05
    )
    ours, its = daily_clearness(year), daily_clearness(real.town.weather)
    assert ours.std() == pytest.approx(its.std(), rel=0.3)
    memories = [np.corrcoef(days[1:], days[:-1])[0, 1] for days in (ours, its)]
    assert memories[0] == pytest.approx(memories[1], abs=0.2)


def test_the_load_follows_degree_days_and_keeps_its_total():
    air_c = np.repeat(np.resize([-3.0, 7.0, 25.0], 365), 24)
    load_w = spread_totals(np.array([1e9]), air_c, base_c=17, constant_share=0.3)
    cold, mild, warm = load_w.reshape(365, 24).sum(axis=1)[:3]
    assert load_w.sum() == pytest.approx(1e9)
    assert warm == pytest.approx(0.3e9 / 365)
    assert cold - warm == pytest.approx(2 * (mild - warm))
    assert np.argmax(load_w[:24]) in (6, 7)


def test_one_cool_day_in_a_warm_climate_does_not_take_the_years_heat():
    air_c = np.where(np.arange(8760) < 24, 12.0, 28.0)
    load_w = spread_totals(np.array([8760.0]), air_c)
    assert load_w.mean() == pytest.approx(1)
    assert 1 < load_w[:24].mean() < 4
