"""Two pits' measured years against the store's own code. Tests and `make validate` use it.

The workbooks are from DTU (Sifnaios et al., PitStorages, BSD-3), as condensed in
mankae/techno-economic-stes-database (MIT). Their sensors are 0.5 m apart, from the floor up.
"""

from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
from plants import plant_and_site
from stages import lane, layers_c, records_of, set_layers

from solvarme.model.kernel.ground import wall_loss
from solvarme.model.kernel.store.water import charge, discharge
from solvarme.model.kernel.store_shape import shape_of
from solvarme.model.plant import UNLIMITED

# The conductivities and the lids are those of Sifnaios et al. The heat capacities are assumed.
PITS = {
    "dronninglund_data_2014.xlsx": {
        "loss_mwh": 1175,
        "year": 1,
        "storage": {"volume_m3": 60_000, "height_m": 16, "lid_loss_w_m2k": 0.167},
        "soil": {"conductivity_w_mk": 0.4, "heat_capacity_mj_m3k": 1.4},
    },
    "hoje_taastrup_data_2024.xlsx": {
        "loss_mwh": 3585,
        "year": 2,
        "storage": {
            "volume_m3": 70_880,
            "height_m": 13,
            "side_slope": 2.13,
            "length_to_width": 151 / 34.5,
            "lid_loss_w_m2k": 0.151,
        },
        "soil": {"conductivity_w_mk": 2.23, "heat_capacity_mj_m3k": 2.5},
    },
}


def _days(file):
    names, *rows = openpyxl.load_workbook(file, data_only=True)["data"].values
    return pd.DataFrame(rows, columns=names).dropna(subset="time").set_index("time").astype(float)


def _in_layers(days, shape):
    """Return the measured temperatures by day and layer, from the top. Gaps are interpolated."""
    sensors = days.filter(regex=r"T_\d").interpolate(axis=1, limit_direction="both")
    edges_m = shape.depths_m[:, 0]
    heights_m = edges_m[-1] - (edges_m[1:] + edges_m[:-1]) / 2
    places_m = 0.5 * np.arange(1, sensors.shape[1] + 1) - 0.25
    return np.array([np.interp(heights_m, places_m, row) for row in sensors.to_numpy()])


def yearly_loss_mwh(file, *, with_soil=True, **changes):
    """Return the model's loss in a year at the measured temperatures. `changes` alter the soil.

    A day without temperatures, before the pit was in use, loses nothing.
    """
    pit, days = PITS[file.name], _days(file)
    keys = pit["storage"] | (
        {"soil": pit["soil"] | changes} if with_soil else {"lid_loss_w_m2k": 0.2}
    )
    store = plant_and_site({"storage": keys}, "dronninglund")[0].store
    if with_soil:
        store = replace(store, soil=replace(store.soil, year=pit["year"]))
    shape = shape_of(store, 1)
    water_c, air_c = _in_layers(days, shape), days["T_air"].interpolate().to_numpy()
    lid_w = store.top_loss_w_m2k * shape.top_m2[0] * (water_c[:, 0] - air_c)
    walls_w = (water_c - np.nanmean(air_c)) @ wall_loss(store, shape).mean_w_k[:, 0]
    return np.nansum(lid_w + walls_w) * 24 / 1e6


def autumn_error_k(file, layers=None):
    """Return the RMS error in the tenths of Dronninglund's pit, 30 September to 10 November.

    The measured heat goes in at 80 °C and out to 48.5 °C, and the mean is held to the measured one.
    """
    days = _days(file).loc["2014-09-30":"2014-11-10"]
    keys = PITS[file.name]["storage"] | {"layers": layers}
    plant, site = plant_and_site({"storage": keys}, "dronninglund")
    measured_c = _in_layers(days, shape_of(replace(plant.store, layers=1400), 1))

    def means(profile_c, count):
        return profile_c.reshape(count, -1).mean(axis=1)

    _, store, sections = records_of(plant, site, means(measured_c[0], plant.store.layers))
    errors_k = []
    for day, real_c in zip(days[1:].itertuples(), measured_c[1:], strict=True):
        # The plant moves a day's heat in many small steps, which smears more than a few large.
        for _ in range(8):
            charge(store, sections, lane(80), lane(1e6 * day.Q_charge / 8), lane())
        for _ in range(8):
            wanted_w = lane(1e6 * day.Q_discharge / 8)
            discharge(store, sections, lane(48.5), lane(200), lane(UNLIMITED), wanted_w, lane())
        held_c = layers_c(sections) + real_c.mean() - layers_c(sections).mean()
        set_layers(store, sections, held_c)
        errors_k.append(means(held_c, 10) - means(real_c, 10))
    return float(np.sqrt(np.mean(np.square(errors_k))))
