"""Real files, against sums that were computed with pandas alone."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reader_samples import DENMARK, assert_warned

from solvarme import load_scenario, simulate
from solvarme.base.errors import InputError
from solvarme.model.year import monthly_sums
from solvarme.readers.series.demand import read_demand
from solvarme.readers.settings import DemandFile, WeatherFile
from solvarme.readers.weather.reading import read_weather

KARUP = {"latitude_deg": 56.29, "longitude_deg": 9.11}
LYNGBY = {"latitude_deg": 55.791, "longitude_deg": 12.525}
SEVILLA = {"latitude_deg": 37.4, "longitude_deg": -5.9, "time_zone": "solar"}
PVGIS = (45, 8, 1435.9, 1591.6, 570.9, 13.56)

# Latitude, longitude, GHI, DNI, DHI and air; the settings needed; the warnings deserved.
WEATHER = {
    "karup-tmyx.epw": ((56.29, 9.11, 1132.2, 879.3, 647.5, 8.95), {}, []),
    "silstrup-tmyx.epw": ((56.93, 8.64, 931.1, 361.2, 729.9, 8.76), {}, ["implausibly low"]),
    "gedved-2018.epw": ((55.93, 9.85, 1132.4, 1205.2, 598.6, 9.52), {}, ["no clock fits"]),
    "openmeteo-jutland-2023.csv": ((56.27, 8.55, 1084.1, 1291.7, 449.8, 9.21), {}, []),
    "dtu-lyngby-2016.csv": ((55.79, 12.525, 1010.5, 1037.5, 507.7, 9.55), LYNGBY, ["20 hours"] * 2),
    "aachen-2022.epw": ((50.80, 6.02, 1246.2, 1243.3, 579.6, 11.63), {}, []),
    "clallam-2012.epw": ((47.93, -124.58, 1061.4, 1070.2, 497.3, 9.99), {}, []),
    "guilford-30min.epw": ((36.17, -79.94, 1692.6, 1850.1, 630.4, 14.25), {}, []),
    "pvgis-tmy.csv": (PVGIS, {}, []),
    "pvgis-tmy.json": (PVGIS, {}, []),
    "pvgis-tmy.epw": (PVGIS, {}, []),
    "nsrdb-daggett.csv": ((34.85, -116.78, 2129.2, 2798.6, 455.6, 16.97), {}, []),
    "sam-fargo.csv": ((46.9, -96.8, 1403.7, 1502.3, 608.7, 5.48), {}, []),
    "nsrdb-brisbane-utc.csv": ((-27.35, 152.66, 1885.3, 2113.2, 574.1, 19.12), {}, []),
    "tmy3-barrow.csv": ((71.32, -156.62, 713.4, 674.5, 461.7, -11.82), {}, []),
    "TRY2015_507931060546_Jahr.dat": ((50.7931, 6.0546, 1066.3, None, 564.5, 10.45), {}, []),
    "tokyo.99": ((35.69, 139.76, 1309.3, None, None, 16.71), {}, []),
    "sevilla-no-header.dat": (
        (37.4, -5.9, 1876.7, 2208.5, None, 19.87),
        SEVILLA | {"columns": {"ghi": 5, "dni": 9, "air": 10}},
        [],
    ),
}


def weather(shared, name, **settings):
    return read_weather(WeatherFile(file=str(shared / "data/weather" / name), **settings))


@pytest.mark.slow
@pytest.mark.parametrize("name", WEATHER)
def test_weather_sums_and_warnings(shared, name):
    expected, settings, warned = WEATHER[name]
    loaded = weather(shared, name, **settings)
    year = loaded.year
    assert (year.latitude_deg, year.longitude_deg) == pytest.approx(expected[:2], abs=0.006)
    sums = [8.76 * part.mean() for part in (year.ghi_w_m2, year.dni_w_m2, year.dhi_w_m2)]
    for value, listed in zip([*sums, year.air_c.mean()], expected[2:], strict=True):
        assert listed is None or value == pytest.approx(listed, rel=0.005)
    assert_warned(loaded, *warned)


def test_measured_ghi_has_its_ten_empty_days_filled(shared):
    loaded = weather(shared, "dmi-karup-2025.csv", **KARUP)
    # Ten October days in Jutland bring 1 to 2.5 kWh/m² each, beyond the 1000.0 that are there.
    assert 1010 < loaded.year.ghi_w_m2.sum() / 1000 < 1025
    assert_warned(loaded, "the longest gap is 248 hours", "air temperature")
    by_clock = weather(shared, "dmi-karup-2025.csv", time_column="hour_utc", **KARUP)
    np.testing.assert_array_equal(by_clock.year.ghi_w_m2, loaded.year.ghi_w_m2)
    assert "marked as UTC" in by_clock.warnings[0]


def test_unusable_weather_is_refused(shared):
    with pytest.raises(InputError, match="air temperature"):
        weather(shared, "nsrdb-polar-ghi-only.csv")
    with pytest.raises(InputError, match="covers only 179 days"):
        weather(shared, "dmi-karup-2026.csv", **KARUP)


def test_the_three_pvgis_files_give_one_yield(shared):
    files = sorted((shared / "data/weather").glob("pvgis-tmy.*"))
    results = [simulate(load_scenario("taars", {"weather.file": str(file)})) for file in files]
    yields = [result.metrics["net_yield_kwh_m2"] for result in results]
    assert yields == pytest.approx([yields[0]] * 3, rel=0.002)


def test_demand_sums(shared):
    def demand(name, **settings):
        loaded = read_demand(
            DemandFile(file=str(shared / "data/demand" / name), **settings), DENMARK, None
        )
        assert not loaded.warnings
        return loaded.power_w / 1e6

    billund = demand("billund.csv")
    assert (billund.sum(), billund.max()) == pytest.approx((127_995, 41.98), rel=1e-4)
    for year, listed in {2016: 325_606, 2017: 321_177, 2018: 324_969, None: 316_291}.items():
        load = demand("flensburg-sonderborg.csv", column="Sonderburg", unit="MW", year=year)
        assert load.sum() == pytest.approx(listed, rel=0.005 if year == 2016 else 1e-5)


@pytest.mark.parametrize("model", ["dtu", "reindl", "erbs", "dirint"])
def test_the_manuals_table_of_diffuse_models_is_current(shared, model):
    """The errors are those of Tian (2018), first paper, eqs. 22 to 25, over monthly sums."""
    name = "dtu-lyngby-2016.csv"
    measured = weather(shared, name, **LYNGBY).year
    modelled = weather(shared, name, columns={"ghi": "GHI"}, diffuse_model=model, **LYNGBY).year
    figures = []
    for part in ("dhi_w_m2", "dni_w_m2"):
        real = monthly_sums(getattr(measured, part)) / 1000
        error = monthly_sums(getattr(modelled, part)) / 1000 - real
        figures += [error.mean(), np.sqrt(np.mean(error**2))]
        figures += [100 * np.mean(abs(error / real)), 100 * error.sum() / real.sum()]
    manual = (Path(__file__).parents[2] / "docs/input-files.md").read_text(encoding="utf-8")
    row = re.search(rf"^\| `{model}`.*", manual, re.MULTILINE)[0].replace("−", "-")
    assert pd.to_numeric(re.findall(r"-?\d+\.\d", row)) == pytest.approx(figures, abs=0.06)
