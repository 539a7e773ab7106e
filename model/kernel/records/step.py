"""The record of one step of the site's year. All designs share it, so it has no lanes."""

import numpy as np

from solvarme.model.kernel.records.declaring import RecordType
from solvarme.model.kernel.units import checked

_NUMBERS = {
    "east": ("1", "The eastward part of the unit vector towards the sun."),
    "north": ("1", "The northward part of the unit vector towards the sun."),
    "up": ("1", "The upward part of the unit vector towards the sun."),
    "dni_w_m2": ("W/m²", "The direct normal irradiance."),
    "dhi_w_m2": ("W/m²", "The diffuse horizontal irradiance."),
    "ghi_w_m2": ("W/m²", "The global horizontal irradiance."),
    "circumsolar_w_m2": ("W/m²", "The diffuse light from around the sun, on a plane facing it."),
    "isotropic_w_m2": ("W/m²", "The diffuse light from the even sky, on a level plane."),
    "horizon_w_m2": ("W/m²", "The light of the horizon band, before a field's `horizon_factor`."),
    "air_c": ("°C", "The air's temperature."),
    "load_w": ("W", "The network's demand, before a design's scale."),
    "must_run_w": ("W", "The must-run heat, before a design's scale."),
    "supply_c": ("°C", "The network's supply temperature, before a design's offset."),
    "return_c": ("°C", "The network's return temperature, before a design's offset."),
    "backup_price_factor": ("1", "The step's factor on the price of the backup's heat."),
    "backup_co2_factor": ("1", "The step's factor on the backup's emissions."),
    "electricity_price_factor": ("1", "The step's factor on the price of electricity."),
    "dark_steps_left": ("steps", "The time until the next light, or until the year's end."),
}

STEP = RecordType(
    {name: checked(name, entry) for name, entry in _NUMBERS.items()},
    {real: np.dtype([(name, real) for name in _NUMBERS]) for real in (np.float32, np.float64)},
)
