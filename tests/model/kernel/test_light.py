"""Sun, sky and optics against pvlib and known angles."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from plants import year

from solvarme import evaluate, load_scenario
from solvarme.model import iam
from solvarme.model.climate.sun import sun_path, sun_vectors
from solvarme.scenarios.evaluation import Evaluator

GREENSBORO = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
SKIES = {
    "isotropic": {"model": "isotropic"},
    "hay-davies": {"model": "haydavies"},
    "hdkr": {"model": "reindl"},
    "perez-1988": {"model": "perez", "model_perez": "sandiacomposite1988"},
    "perez-1990": {"model": "perez"},
}


@cache
def pvlibs_year():
    """Return the weather and the sun by pvlib alone. TMY3 stamps are the hours' ends."""
    data, site = pvlib.iotools.read_tmy3(GREENSBORO, coerce_year=2021)
    data.index -= pd.Timedelta(minutes=30)
    return data, pvlib.solarposition.get_solarposition(
        data.index, site["latitude"], site["longitude"]
    )


def greensboro(**overrides):
    return load_scenario("taars", {"weather.file": str(GREENSBORO)} | overrides)


def test_the_sun_stands_at_the_middle_of_the_hour():
    steps = Evaluator(greensboro()).town.site.steps
    day = steps[steps["ghi_w_m2"] > 0]
    misfit = day["dni_w_m2"] * day["up"] + day["dhi_w_m2"] - day["ghi_w_m2"]
    assert np.sqrt(np.mean(misfit**2)) < 3


@pytest.mark.parametrize("sky", SKIES)
def test_irradiation_on_any_plane_is_pvlibs(sky):
    data, sun = pvlibs_year()
    planes = [(tilt, azimuth) for tilt in (0, 20, 50, 90) for azimuth in (0, 90, 150, 180, 270)]
    designs = pd.DataFrame(planes, columns=["fields.flat.tilt_deg", "fields.flat.azimuth_deg"])
    ours = evaluate(greensboro(**{"weather.sky_model": sky}), designs)["flat.irradiation_kwh_m2"]
    # pvlib is given our sun, which in the hours of sunrise and sunset stands in the lit part.
    path = sun_path(36.1, -79.95, -5, 60)
    whole = path.lit == 1
    zenith = np.where(whole, sun["apparent_zenith"], np.degrees(np.arccos(path.up)))
    bearing = np.where(whole, sun["azimuth"], np.degrees(np.arctan2(path.east, path.north)))
    light = [data[name].to_numpy() for name in ("dni", "ghi", "dhi")]
    extra = pvlib.irradiance.get_extra_radiation(data.index).to_numpy()
    for plane, found in zip(planes, ours, strict=True):
        theirs = pvlib.irradiance.get_total_irradiance(
            *plane, zenith, bearing, *light, extra, albedo=0.1, **SKIES[sky]
        )
        assert found == pytest.approx(np.nansum(theirs["poa_global"]) / 1000, rel=0.005), plane


def test_a_southern_field_faces_north():
    noon = pd.DatetimeIndex(["2021-06-21 12:00+10:00"]).tz_convert("UTC")
    _, north, up = sun_vectors(noon, -33.87, 151.21)[:, 0]
    tilt = np.radians(35)
    incidence = np.degrees(np.arccos(north * np.sin(tilt) + up * np.cos(tilt)))
    assert incidence == pytest.approx(22.3, abs=0.1)

    monthly = load_scenario("taars").weather.monthly
    turned = {name: values[6:] + values[:6] for name, values in monthly if values}
    south = {"weather": {"latitude_deg": -57.39, "longitude_deg": 10.11, "monthly": turned}}
    default, north, pole = (year(south | {"fields.flat.azimuth_deg": a}) for a in (None, 0, 180))
    assert default.metrics == north.metrics
    assert default.metrics["flat.irradiation_kwh_m2"] > 2 * pole.metrics["flat.irradiation_kwh_m2"]
    assert ["faces the pole" in "".join(run.warnings) for run in (default, pole)] == [False, True]


def test_a_trough_does_not_backtrack():
    axes = pd.DataFrame({"fields.trough.axis_azimuth_deg": [0, 90, 180, 13.4]})
    beam = evaluate(greensboro(), axes)["trough.irradiation_kwh_m2"]
    assert list(beam[:3]) == pytest.approx([1278, 1139, 1278], rel=0.005)
    data, sun = pvlibs_year()
    angles = pvlib.tracking.singleaxis(
        sun["apparent_zenith"], sun["azimuth"], axis_azimuth=13.4, backtrack=False
    )
    theirs = (data["dni"] * np.cos(np.radians(angles["aoi"]))).sum() / 1000
    assert beam[3] == pytest.approx(theirs, rel=0.005)


def test_modifiers_stay_sound_near_and_past_90_degrees():
    angles = np.array([0, 60, 75, 90, 100.0])
    assert iam.secant(angles, 0.1) == pytest.approx([1, 0.9, 0.45, 0, 0])
    assert iam.tangent(angles, 2) == pytest.approx([1, 2 / 3, 1 - 0.7673**2, 0, 0], abs=1e-4)
    assert iam.iec(angles, 0.0026) == pytest.approx([1, 0.688, 0.2466, 0, 0], abs=1e-4)
    assert iam.table(angles, [50, 70], [0.9, 0.6]) == pytest.approx([1, 0.75, 0.45, 0, 0])


def test_gross_and_aperture_area_give_the_same_heat():
    shared = {"kd": 0.9, "iam": {"b0": 0.1}, "width_m": 2.27}
    aperture = {"area_basis": "aperture", "eta0_b": 0.8, "a1": 3.0, "a5": 7000}
    gross = {"area_basis": "gross", "eta0_b": 0.7428, "a1": 2.786, "a5": 6500}
    gross |= {"gross_m2": 13.57, "aperture_m2": 12.6}
    by_aperture, by_gross = (
        year({"fields.flat.collector": shared | keys}).metrics["flat.yield_kwh_m2"]
        for keys in (aperture, gross)
    )
    assert by_aperture == pytest.approx(by_gross, rel=5e-4)
