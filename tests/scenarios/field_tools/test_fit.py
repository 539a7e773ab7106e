"""`fit` on simulated logs, whose true parameters are known."""

from functools import cache

import field_logs
import numpy as np
import pandas as pd
import pytest
from field_logs import PLATE, PLATE_FIELD, SITE, TROUGH, TROUGH_FIELD, save
from scipy import stats

from solvarme import InputError
from solvarme.model.field.quasi_dynamic import Undetermined, fit_terms
from solvarme.model.field.regression import solve
from solvarme.scenarios.field_tools.fitting import fit_log
from solvarme.scenarios.field_tools.fluids import Fluid
from solvarme.scenarios.field_tools.setups import FitSetup, load_setup

plate_log, trough_log = cache(field_logs.plate_log), cache(field_logs.trough_log)
OIL = {"field": TROUGH_FIELD, "fluid": "therminol-66"}
TRUE_PLATE = {"area_basis": "aperture", "width_m": 2.27, "iam": {"b0": PLATE["b0"]}}
TRUE_PLATE |= {name: value for name, value in PLATE.items() if name != "b0"}


@pytest.fixture
def fit(tmp_path):
    def run(log, settings=None, **more):
        keys = SITE | {"field": PLATE_FIELD, "fluid": "water"} | (settings or {}) | more
        return fit_log(load_setup(FitSetup, save(log, tmp_path / "log.csv"), keys))

    return run


def kept(result):
    return {term.name: term for term in result.terms if term.kept}


def assert_recovers(result, known, sigmas=4, share=0.01):
    """Within its standard errors, plus a share for the log's steps and the light sensors' noise."""
    terms = kept(result)
    assert set(terms) == set(known)
    for name, value in known.items():
        allowed = sigmas * terms[name].standard_error + share * value
        assert terms[name].value == pytest.approx(value, abs=allowed), name


@pytest.mark.parametrize("seed", [1, 2])
def test_a_flat_plate_is_recovered_from_a_noisy_log(fit, seed):
    result = fit(plate_log(seed))
    assert_recovers(result, PLATE)
    assert kept(result)["eta0_b"].standard_error < 0.005
    assert result.figures["measured_over_modelled"] == pytest.approx(1, abs=0.01)
    assert result.warnings == []


def test_a_trough_on_oil_is_recovered_and_its_absent_terms_are_dropped(fit):
    result = fit(trough_log(), OIL)
    assert_recovers(result, TROUGH)
    assert {term.name for term in result.terms if not term.kept} == {"a2", "a8", "b2_per_deg2"}
    assert result.hours["shaded"] > 50
    assert result.figures["measured_over_modelled"] == pytest.approx(1, abs=0.01)
    assert result.collector.a8 == 0
    assert result.collector.includes_pipes


def test_a_troughs_radiation_loss_is_found(fit):
    known = TROUGH | {"a8": 8.33e-8}
    log = field_logs.trough_log(known=known, inlets_c=(60, 330))
    assert_recovers(fit(log, OIL, **{"hold.a2": 0}), known)


def test_defocused_days_do_not_bend_the_fit_but_show_in_the_comparison(fit):
    result = fit(trough_log(defocused_days=(3, 9, 10, 17, 24)), OIL)
    assert_recovers(result, TROUGH)
    assert result.figures["measured_over_modelled"] < 0.95
    assert "far from the rest" in " ".join(result.warnings)


def test_rows_marked_to_skip_stay_out_of_the_fit(fit):
    log = plate_log().copy()
    log["skip"] = (log.index.day > 14) * 1
    log.loc[log["skip"] == 1, "GTI (W/m2)"] *= 0.9
    assert_recovers(fit(log), PLATE)


def test_tubes_are_fitted_under_their_datasheets_biaxial_modifier(fit):
    angles, along, across = [0, 30, 60, 90], [1, 0.97, 0.8, 0], [1, 1.15, 1.4, 0]
    known = {"eta0_b": 0.6, "kd": 1.1, "a1": 1.2, "a5": 9000}
    log = field_logs.plate_log(
        known=known, tubes=lambda a, b: np.interp(a, angles, along) * np.interp(b, angles, across)
    )
    tubes = {"field.kind": "evacuated_tube"}
    with pytest.raises(InputError, match=r"field\.iam is missing"):
        fit(log, tubes)
    table = {"angles_deg": angles, "longitudinal": along, "transversal": across}
    assert_recovers(fit(log, tubes | {"field.iam": table}), known)


@pytest.mark.slow
@pytest.mark.parametrize(
    "sensors", ["BTI DTI", "GTI DTI", "GTI BTI", "DNI DTI", "GTI GHI DHI", "DNI GHI", "GHI DHI"]
)
def test_any_two_sensors_serve(fit, sensors):
    log = plate_log(noise=0.2)
    unread = [name for name in log if "W/m2" in name and name[:3] not in sensors]
    assert_recovers(fit(log.drop(columns=unread)), PLATE, share=0.02)


def test_one_pyranometer_gives_the_heat_and_a_warning(fit):
    result = fit(plate_log(), {"log.columns.gti": "GTI"})
    assert result.collector.eta0_b == pytest.approx(PLATE["eta0_b"], rel=0.04)
    assert result.figures["measured_over_modelled"] == pytest.approx(1, abs=0.02)
    assert "global irradiance only" in result.warnings[0]


def test_an_hourly_log_gives_the_efficiency_curve(fit):
    result = fit(plate_log(step="60min"))
    terms = kept(result)
    assert "a5" in result.warnings[0]
    loss = sum(terms[a].value * 50**power for a, power in (("a1", 1), ("a2", 2)) if a in terms)
    assert terms["eta0_b"].value == pytest.approx(PLATE["eta0_b"], rel=0.03)
    assert loss == pytest.approx(2.6 * 50 + 0.012 * 2500, rel=0.07)


def test_a_given_collector_is_only_compared(fit):
    weaker = TRUE_PLATE | {name: 0.8 * PLATE[name] for name in ("eta0_b", "a1", "a2", "a5")}
    for collector, ratio in ((TRUE_PLATE, 1), (weaker, 1.25)):
        result = fit(plate_log(), collector=collector)
        assert result.terms == []
        # The whole-log figure needs the warmth that the collectors gain before the pump starts.
        assert result.figures["measured_over_modelled"] == pytest.approx(ratio, rel=0.01)
    log = plate_log()
    heat_kw = log["Flow (kg/s)"] * 4.187 * (log["Outlet (°C)"] - log["Inlet (°C)"])
    assert result.figures["measured_mwh"] == pytest.approx(heat_kw.sum() / 12_000, rel=0.003)


def test_other_months_test_the_fit(fit):
    log = plate_log(days=45).copy()
    log.loc["2021-06", "Flow (kg/s)"] *= 0.9
    result = fit(log, months=[5])
    assert_recovers(result, PLATE)
    assert result.figures["other_months_measured_over_modelled"] == pytest.approx(0.9, abs=0.01)
    assert result.monthly["fitted_hours"].iloc[-1] == 0


def _as_litres(log):
    density = np.interp(log["Outlet (°C)"], [20, 40, 60, 80, 100], [998, 992, 983, 972, 958])
    litres = log.pop("Flow (kg/s)") * 60_000 / density
    return log.assign(**{"Flow [l/min]": litres}), {"log.flow_meter": "outlet"}


def _as_heat(log):
    kwh = log.pop("Flow (kg/s)") * 4.187 * (log["Outlet (°C)"] - log["Inlet (°C)"]) / 12
    return log.assign(**{"Heat (kWh)": kwh}), {"fluid": None}


def _in_kelvin(log):
    for name in ("Inlet", "Outlet", "Air"):
        log[name] = log.pop(f"{name} (°C)") + 273.15
    return log, {}


def _stamped_at_the_end(log):
    return log.shift(freq="5min"), {"log.stamp": "end"}


def _with_holes(log):
    log.iloc[::97, 0], log.iloc[5::131, 4] = np.nan, -9999
    log.iloc[[150, 440], 3] = 500, 3.4e38
    return log.drop(log.index[2000:2500])[::-1], {}


@pytest.mark.parametrize(
    "change", [_as_litres, _as_heat, _in_kelvin, _stamped_at_the_end, _with_holes]
)
def test_the_same_log_in_other_forms(fit, change):
    result = fit(*change(plate_log().copy()))
    assert_recovers(result, PLATE)
    assert result.figures["measured_over_modelled"] == pytest.approx(1, abs=0.015)


def test_a_logger_that_writes_only_now_and_then(fit):
    log = plate_log(step="1min", days=20)
    result = fit(log[np.random.default_rng(1).random(len(log)) < 0.4])
    heat_kw = log["Flow (kg/s)"] * 4.187 * (log["Outlet (°C)"] - log["Inlet (°C)"])
    assert result.figures["measured_mwh"] == pytest.approx(heat_kw.sum() / 60_000, rel=0.02)
    assert result.collector.eta0_b == pytest.approx(PLATE["eta0_b"], rel=0.01)


def test_clock_time_with_daylight_saving(fit):
    local = plate_log().shift(freq="2h")
    assert_recovers(fit(local, {"log.time_zone": "Europe/Copenhagen"}), PLATE)
    with pytest.raises(InputError, match=r"log\.time_zone"):
        fit(local, {"log.time_zone": "UTC+1"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        (lambda log: log[:300], {}, r"too few usable rows: \d+ intervals of 30 min"),
        (lambda log: log, {"months": [1]}, "too few usable rows: 0 intervals"),
        (lambda log: log.assign(**{"Flow (kg/s)": 0.0}), {}, "the pump runs for 0.0 h"),
        (lambda log: log[120:150], {"collector": "ht-a-28-10"}, "too few usable rows"),
        (lambda log: log, {"log.time_zone": "UTC+2"}, r"sun is down.*check log\.time_zone"),
        (lambda log: log, {"hold.a5": 8}, "looks like kJ"),
        (lambda log: log, {"log.flow_unit": "kg/h"}, "check field.area_m2"),
        (lambda log: log, {"field.area_m2": 300}, "check field.area_m2"),
        (lambda log: log, {"log.columns": {"inlet": 3, "outlet": 2}}, "not swapped"),
        (lambda log: log, {"fluid": None}, "fluid is needed"),
        (lambda log: log, {"fluid": "propylene glycol"}, "glycol_share"),
        (lambda log: log, {"field.rows": 9}, "needs a row_pitch_m"),
        (lambda log: log, {"log.temperature_unit": "K"}, r"check log\.temperature_unit"),
        (lambda log: log, {"log.columns.dni": "DNI"}, "has DNI only"),
        (lambda log: log, OIL | {"log.columns.ghi": "GHI"}, "a concentrator uses the beam"),
        (lambda log: log.rename(columns={"Flow (kg/s)": "Flow"}), {}, "flow_unit is missing"),
        (lambda log: log.rename(columns={"Air (°C)": "TT4"}), {}, r"columns\.air to one of TT4"),
        (lambda log: log.assign(**{"Inlet 2": 1.5}), {}, "several columns could be inlet"),
        (lambda log: log.assign(**{"Flow (kg/s)": log["Flow (kg/s)"].cumsum()}), {}, "never falls"),
        (lambda log: log.resample("1D").mean(), {}, "give hourly or finer"),
        (lambda log: pd.concat([log, log]), {}, "one row for each time"),
    ],
)
def test_a_log_that_cannot_give_a_collector_is_refused(fit, change, settings, words):
    with pytest.raises(InputError, match=words):
        fit(change(plate_log()), settings)


def _at_one_excess(log):
    """The steady equation's heat, with the fluid always 50 K above the air."""
    heat_kw = np.maximum(log["Absorbed"] - 2.6 * 50 - 0.012 * 50**2, 0)
    fixed = {"Inlet (°C)": 55.0, "Outlet (°C)": 75.0, "Air (°C)": 15.0}
    return log.drop(columns="Flow (kg/s)").assign(**fixed, **{"Heat (kW)": heat_kw})


def test_one_temperature_cannot_separate_a1_from_a2(fit):
    result = fit(_at_one_excess(plate_log(noise=0.2)))
    assert "cannot separate a2 from a1" in result.warnings[0]
    assert "no heat capacity" in result.warnings[1]
    assert result.collector.a1 == pytest.approx(160 / 50, rel=0.1)


def test_losses_that_follow_the_light_cannot_be_told_from_the_efficiency(fit):
    log = trough_log().drop(columns="Flow (m³/h)")
    angle = field_logs.pvlib.tracking.singleaxis(
        *(a[3::5][1 : len(log) + 1] for a in field_logs.sun()[1:]), 0, 29.9, 90, backtrack=False
    )["aoi"]
    beam = log["DNI"] * np.cos(np.radians(np.nan_to_num(angle, nan=90)))
    log["T_in (°C)"] = log["T_out (°C)"] = log["T_amb (°C)"] + 0.25 * beam
    log["Heat (kW)"] = (0.75 - 0.25 * 0.3) * beam + np.random.default_rng(1).normal(0, 8, len(log))
    with pytest.raises(InputError, match=r"cannot separate a1 from eta0_b .* set hold\.a1"):
        fit(log, OIL)
    assert fit(log, OIL, **{"hold.a1": 0.3}).collector.eta0_b == pytest.approx(0.75, abs=0.01)


def test_a_term_that_is_anothers_double_is_never_given_a_value():
    light = np.linspace(200, 900, 100)
    with pytest.raises(Undetermined) as error:
        fit_terms({"eta0_b": light, "kd": 0.2 * light}, 0.8 * light, np.arange(100), ("kd",))
    assert error.value.term.entangled_with == "eta0_b"


def test_standard_errors_are_the_textbooks_and_grow_when_days_err_together():
    random = np.random.default_rng(3)
    x, day = random.uniform(0, 800, 2000), np.arange(2000) // 20
    y = 0.7 * x + random.normal(0, 10, 2000)
    columns = {"slope": x, "level": np.ones_like(x)}
    line = stats.linregress(x, y)
    assert solve(columns, y, day).estimate("slope") == pytest.approx(
        (line.slope, line.stderr), rel=0.15
    )
    tries = [solve(columns, y + random.normal(0, 30, 100)[day], day) for _ in range(200)]
    values, errors = np.transpose([each.estimate("level") for each in tries])
    assert errors.mean() == pytest.approx(values.std(), rel=0.15)


def test_fluids_against_their_datasheets():
    def properties(fluid, at_c):
        fluid = Fluid.model_validate(fluid)
        return fluid.density(at_c), fluid.heat_capacity(at_c)

    assert properties("water", 50.0) == pytest.approx((988.0, 4181), rel=0.001)  # IAPWS-95
    assert properties("Therminol 66", 180.0)[1] == pytest.approx(2122, rel=0.001)  # report R-449
    # ASHRAE Fundamentals: 30% of propylene glycol by volume, at 60 °C.
    glycol = {"name": "propylene-glycol", "glycol_share": 0.31}
    assert properties(glycol, 60.0) == pytest.approx((1007, 3960), rel=0.01)
