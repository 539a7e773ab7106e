"""How reading a file scales with its rows: one year of minutes against ten years.

Prints a table and exits 1 on a miss. Times are processor times. Each file is read in a fresh
process, and its memory is the peak beyond what that process held before.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from measuring import apart, main, peak_gb

from solvarme.readers.series.demand import read_demand
from solvarme.readers.settings import DemandFile, WeatherFile
from solvarme.readers.weather.reading import read_weather

MOST_GROWTH = 12  # for ten times the rows
MINUTES = pd.date_range("2021-01-01", periods=525_600, freq="min")
SITE = {"latitude_deg": 36.1, "longitude_deg": -79.95}


def weather_text():
    """Greensboro's hours as minutes, with ISO stamps and decimal points; and its mean GHI."""
    hours, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data/723170TYA.CSV")
    hours = hours[["ghi", "dni", "dhi", "temp_air"]]
    rows = pd.DataFrame(hours.to_numpy().repeat(60, axis=0), MINUTES, hours.columns)
    return rows.rename_axis("time").to_csv(lineterminator="\n"), hours["ghi"].mean()


def demand_text():
    """A load with day-first dates and decimal commas; and its mean in W."""
    load_kw = np.random.default_rng(1).uniform(500, 5000, len(MINUTES)).round(2)
    rows = pd.DataFrame({"Tid": MINUTES.strftime("%d.%m.%Y %H:%M"), "Varme [kW]": load_kw})
    return rows.to_csv(sep=";", decimal=",", index=False, lineterminator="\n"), load_kw.mean() * 1e3


def weather_mean(path):
    return read_weather(WeatherFile(file=str(path), **SITE)).year.ghi_w_m2.mean()


def demand_mean(path):
    return read_demand(DemandFile(file=str(path)), None, None).power_w.mean()


def write(make_text, paths):
    """The same year once in the first file, and under ten numbers in the second."""
    text, mean = make_text()
    header, _, body = text.partition("\n")
    year = "2021-" if body.startswith("2021-") else ".2021 "
    for path, years in zip(paths, (1, 10), strict=True):
        with path.open("w") as file:
            file.write(f"{header}\n")
            for number in range(2024 - years, 2024):
                file.write(body.replace(year, year.replace("2021", str(number))))
    return mean


def measure(read_mean, path):
    before_gb, start = peak_gb(), time.process_time()
    mean = read_mean(path)
    return mean, time.process_time() - start, 1000 * (peak_gb() - before_gb)


def growth(name, make_text, read_mean):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / "short.csv", Path(folder) / "long.csv"]
        written = write(make_text, paths)
        means, *costs = zip(*(apart(measure, read_mean, path) for path in paths), strict=True)
    np.testing.assert_allclose(means, written)
    for what, (short, long) in zip(("seconds", "MB"), costs, strict=True):
        yield f"{name}, ten years of minutes: {what}", long
        yield "  against one year", long / short, "<=", MOST_GROWTH


def weather():
    return growth("Weather", weather_text, weather_mean)


def demand():
    return growth("Demand", demand_text, demand_mean)


if __name__ == "__main__":
    main(weather, demand)
