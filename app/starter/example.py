"""The files of the tutorial's town. Its hours are generated, so that no one's data is needed."""

from pathlib import Path

import numpy as np
import pandas as pd

from solvarme.base.errors import InputError, option
from solvarme.base.writing import write_texts
from solvarme.model.climate.spot_prices import generate_prices
from solvarme.model.year import HOURS
from solvarme.scenarios.loading.load import load_scenario
from solvarme.scenarios.plant.town import Towns

_YAML_FILES = ("solby.yaml", "solby-study.yaml")
_SITE = {"weather.latitude_deg": 56.2, "weather.longitude_deg": 9.5, "weather.seed": 3}
_ANNUAL_MWH = 24_000
# A real meter is out now and then, and the tutorial shows what becomes of that.
_METER_OUT_HOURS = slice(24 * 72 + 9, 24 * 72 + 14)


def _csv_texts() -> dict[str, str]:
    """Generate the town's hourly weather, load and spot prices, as CSV texts by file name."""
    # A town holds a scenario's series. These are generated from Taars's figures, at `_SITE`.
    town = Towns().town(load_scenario("taars", _SITE))
    year = town.weather
    hours = pd.date_range("2025-01-01", periods=HOURS, freq="h", tz="+01:00")
    light = {"GHI [W/m2]": year.ghi_w_m2, "DNI [W/m2]": year.dni_w_m2, "DHI [W/m2]": year.dhi_w_m2}
    # The town's load is that of 1 MWh a year, in W.
    load_mw = town.site.steps["load_w"] * _ANNUAL_MWH / 1e6
    load_mw[_METER_OUT_HOURS] = np.nan
    columns = {
        "weather.csv": light | {"Air temperature [C]": year.air_c},
        "load.csv": {
            "Heat [MW]": load_mw,
            # The supply falls from 80 to 70 °C as the air warms, and the return rises a little.
            "Supply [C]": np.interp(year.air_c, [-5, 12], [80, 70]),
            "Return [C]": np.interp(year.air_c, [0, 18], [36, 42]),
        },
        "spot.csv": {
            "Spot price [DKK/MWh]": generate_prices(year, mean=700, deviation=400, seed=1)
        },
    }
    return {
        name: pd.DataFrame(table, hours.rename("Time")).round(2).to_csv(lineterminator="\n")
        for name, table in columns.items()
    }


def write_example(folder: Path) -> list[Path]:
    """Write the tutorial's files and return their paths. No existing file is replaced."""
    texts = _csv_texts() | {
        name: Path(__file__).with_name(name).read_text("utf-8") for name in _YAML_FILES
    }
    paths = [folder / name for name in texts]
    if taken := [path for path in paths if path.exists()]:
        advice = f"choose an empty folder with {option('out')}"
        raise InputError(*(f"{path}: exists already; {advice}" for path in taken))
    write_texts(folder, texts)
    return paths
