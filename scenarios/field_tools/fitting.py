"""Fits a collector to a field's log, or takes a given one, and compares its heat with the log.

The collector equation of ISO 9806 is fitted by linear regression. A *term* is one of its
coefficients: the peak efficiency `eta0_b`, the diffuse modifier `kd`, the heat losses `a1`, `a2`
and `a8`, the heat capacity `a5`, and those of the incidence angle modifier (`iam`). A *held*
coefficient is one that the user gives. A term is *entangled* with another if the log cannot tell
the two apart.

`setup` holds the user's keys, and `setup.built(collector)` makes the model's field from them.
`operation` holds the light, heat and temperatures in each row of the log. `intervals` are the
stretches of steady, unshaded running, whose means are the points of the regression. `KEY` is the
setup's key for the log, and `log.file.fault` makes an error that names the file.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from solvarme.base.config.checking import validate
from solvarme.base.config.documents import Origins
from solvarme.base.config.paths import value_at
from solvarme.base.errors import InputError, option
from solvarme.base.wording.notices import Notice, Warned, notice
from solvarme.base.wording.numbers import typed, words
from solvarme.model import costs
from solvarme.model.field import quasi_dynamic
from solvarme.model.field.quasi_dynamic import Term, Undetermined
from solvarme.model.field.regression import strays
from solvarme.model.field.standstill import head_start_k
from solvarme.model.field.steady import loss_w_m2
from solvarme.model.kernel.light import BLACK
from solvarme.model.plant import Field
from solvarme.model.year import Array
from solvarme.readers.logs.field_log import KEY, RADIATION, FieldLog, read_field_log
from solvarme.scenarios.field_tools.log_intervals import (
    LEAST_LIGHT_W_M2,
    Intervals,
    Mask,
    Operation,
    follow_log,
    hours_by_use,
    usable_intervals,
)
from solvarme.scenarios.field_tools.setups import FitSetup, Held
from solvarme.scenarios.schema.collector_kinds import KINDS
from solvarme.scenarios.schema.collectors import Collector

LEAST_INTERVALS = 40
LEAST_HOURS = 4

_FEW_DAYS = 7
_COARSE_STEP_S = 900
_POOR_RMSE_SHARE = 0.1
# The measured heat over the light, and over the modelled heat. Outside these limits, a unit or the
# area is wrong.
_POSSIBLE_EFFICIENCY = (0.03, 1.0)
_LIKELY_RATIO = (0.6, 1.25)
_WHAT_TO_CHECK = f"check field.area_m2, the fluid, {KEY}.columns and the units"
_MODIFIER_TERMS = ("b0", "b1_per_deg", "b2_per_deg2")
# What a log must contain to settle each coefficient.
_CONDITIONS_NEEDED = {
    "kd": "both clear and hazy hours",
    "a5": "drifting clouds, in short steps",
    **dict.fromkeys(("a1", "a2", "a8"), "other fluid temperatures"),
    **dict.fromkeys(_MODIFIER_TERMS, "other angles of incidence"),
}


@dataclass(frozen=True, eq=False)
class Fit(Warned):
    setup: FitSetup
    collector: Collector
    terms: list[Term]
    """The fitted coefficients. There are none if the collector was given."""
    monthly: pd.DataFrame
    daily: pd.DataFrame
    intervals: pd.DataFrame
    """The means of each interval that is fit for the regression."""
    hours: dict[str, float]
    """The log's hours, split into the usable ones and each reason for leaving some out."""
    # The totals of the comparison by name, such as `measured_over_modelled` and `rmse_w_m2`.
    figures: dict[str, float]
    description: str
    notices: list[Notice]
    checksums: dict[str, str]


def _ideal_collector(setup: FitSetup) -> Collector:
    """Make a collector without losses, with the field's geometry and any known modifier."""
    ideal = {"eta0_b": 1.0, "kd": 1.0, "a1": 0.0, "a5": 0.0, "iam": setup.field.iam or {"b0": 0.0}}
    return validate(Collector, setup.collector_keys() | ideal, Origins("field"))


def _check_inputs(setup: FitSetup, log: FieldLog, field: Field) -> Iterator[Notice]:
    """Refuse a log whose light sensors cannot serve this field, and warn of weak ones."""
    # gti and dti are the global and the diffuse light on the collectors' plane. ghi is the global
    # light on the horizontal, and dni the direct normal irradiance.
    sensors = set(log.series) & set(RADIATION)
    if field.collector.concentrates and sensors in ({"gti"}, {"ghi"}):
        raise log.file.fault(
            f"has global irradiance only, but a concentrator uses the beam; set {KEY}.columns.dni"
        )
    if sensors == {"dni"} and not field.collector.concentrates:
        raise log.file.fault(
            f"has DNI only, but this field uses diffuse light too; set {KEY}.columns.dni and "
            f"{KEY}.columns.gti (or ghi), or check field.kind"
        )
    if len(sensors) == 1 and sensors != {"dni"}:
        yield notice("log_global_only", f"{KEY}.columns")
    elif not sensors & {"gti", "dti"} and not field.collector.concentrates:
        yield notice("log_horizontal_only", f"{KEY}.columns")
    if setup.collector and (setup.months or setup.hold != Held()):
        yield notice("fit_keys_unused", "collector")


def _regression_columns(setup: FitSetup, operation: Operation, field: Field) -> dict[str, Array]:
    """Return what one unit of each coefficient adds to each row's heat."""
    is_trough = setup.field.kind == "trough"
    if setup.field.iam:
        light = operation.sky.on(field)
        columns = {"eta0_b": light.beam_w_m2}
    else:
        # The modifier is to be fitted, so take the light on a collector that absorbs all of it.
        light = operation.sky.on(replace(field, collector=BLACK))
        columns = quasi_dynamic.beam_columns(light.beam_w_m2, light.cos_incidence, is_trough)
    columns["kd"] = light.diffuse_w_m2
    return columns | quasi_dynamic.loss_columns(operation.excess_k, operation.warming_k_s)


def _advice(name: str) -> str:
    # Word what the user can do about a coefficient that the log does not settle.
    setting = "field.iam" if name in _MODIFIER_TERMS else f"hold.{name}"
    return f"log {_CONDITIONS_NEEDED[name]}, or set {setting} to the datasheet's value"


def _refusal(log: FieldLog, term: Term, span: str) -> InputError:
    """Make the error for a term that the log does not settle. `span` words its temperatures."""
    if term.entangled_with:
        unsettled = term.entangled_with if term.name == "eta0_b" else term.name
        problem = (
            f"cannot separate {term.name} from {term.entangled_with} ({span}); {_advice(unsettled)}"
        )
    else:
        advice = _WHAT_TO_CHECK if term.name == "eta0_b" else _advice(term.name)
        problem = f"does not settle {term.name} (t-score {term.t_score:.1f}; {span}); {advice}"
    return log.file.fault(problem)


def _term_cautions(terms: list[Term], held: dict[str, float], span: str) -> Iterator[Notice]:
    """Warn of terms that the fit had to drop. `held` has the coefficients that were given.

    `span` words the range of temperatures in the log.
    """
    present = {term.name for term in terms if term.kept} | set(held)
    for term in terms:
        if term.entangled_with in present:
            pair = {"term": term.name, "other": term.entangled_with}
            yield notice("fit_terms_entangled", **pair, conditions=span, advice=_advice(term.name))
        elif term.name == "a5" and not term.kept:
            yield notice("fit_without_capacity", "hold.a5", advice=_advice("a5"))
    if not present & {"a1", "a2", "a8"}:
        yield notice("fit_without_loss", "hold.a1", advice=_advice("a1"))


def _fitted_collector(
    setup: FitSetup, log: FieldLog, terms: list[Term], held: dict[str, float]
) -> Collector:
    """Make a collector from the fitted and the held coefficients, or refuse an impossible one."""
    values = {term.name: float(f"{term.value:.4g}") if term.kept else 0.0 for term in terms} | held
    modifier = {name: values.pop(name) for name in _MODIFIER_TERMS if name in values}
    keys = {"name": f"fitted to {log.file.path.name}"[:200]} | setup.collector_keys() | values
    keys |= {"iam": setup.field.iam or modifier, "includes_pipes": True}
    try:
        return validate(Collector, keys, Origins("the fit"))
    except InputError as error:
        key = error.faults[0].key
        problem = f"{key} is {typed(words(value_at(keys, key)))}" if key else "its terms clash"
        raise log.file.fault(
            f"gives an impossible collector ({problem}); {_WHAT_TO_CHECK}"
        ) from None


def _check_it_ran(log: FieldLog, operation: Operation) -> None:
    # Refuse a log in which the pump hardly runs in good light.
    sunny = operation.running & (operation.plane_w_m2 >= LEAST_LIGHT_W_M2)
    hours = operation.lengths_s[sunny].sum() / 3600
    if hours < LEAST_HOURS:
        raise log.file.fault(
            f"has too few usable rows: the pump runs for {hours:.1f} h in {LEAST_LIGHT_W_M2} W/m² "
            f"or more, where {LEAST_HOURS} h are needed; give a longer log, and check "
            f"{KEY}.columns and {KEY}.radiation_unit"
        )


def _check_enough_intervals(
    log: FieldLog, count: int, intervals: Intervals, hours: dict[str, float]
) -> None:
    # `count` is the number of intervals left for the fit. `hours` splits the log's time by use.
    if count < LEAST_INTERVALS:
        uses = ", ".join(f"{value:,.1f} h {use}" for use, value in hours.items() if value)
        raise log.file.fault(
            f"has too few usable rows: {count} intervals of {intervals.minutes:g} min, where a fit "
            f"needs {LEAST_INTERVALS} (the whole log: {uses}); give more days of unshaded running, "
            f"or compare only, with {option('collector')}"
        )


def _fit(
    setup: FitSetup, log: FieldLog, operation: Operation, intervals: Intervals, chosen: Mask
) -> tuple[Collector, list[Term], Mask, list[Notice]]:
    """Fit the collector's coefficients to the `chosen` intervals, leaving out any strays.

    Return the collector, its terms, a mask of the intervals that it rests on, and the warnings. A
    stray is an outlier, far from what the other intervals suggest.
    """
    field, hours = setup.built(_ideal_collector(setup)), hours_by_use(operation, intervals)
    _check_enough_intervals(log, int(chosen.sum()), intervals, hours)
    by_row = _regression_columns(setup, operation, field)
    columns = {name: intervals.mean(column)[chosen] for name, column in by_row.items()}
    heat_w_m2 = intervals.mean(operation.heat_w_m2)[chosen]
    efficiency = heat_w_m2.sum() / intervals.mean(operation.plane_w_m2)[chosen].sum()
    if not _POSSIBLE_EFFICIENCY[0] < efficiency < _POSSIBLE_EFFICIENCY[1]:
        swapped = ", and that inlet and outlet are not swapped" if efficiency < 0 else ""
        raise log.file.fault(
            f"shows heat of {efficiency:.1%} of the light; {_WHAT_TO_CHECK}{swapped}"
        )
    held = setup.hold.model_dump(exclude_none=True)
    for name, value in held.items():
        if name == "kd":  # It multiplies eta0_b, which is still to be fitted.
            columns["eta0_b"] = columns["eta0_b"] + value * columns.pop("kd")
        else:
            heat_w_m2 = heat_w_m2 - value * columns.pop(name)
    if not field.collector.concentrates:
        columns.pop("a8", None)
    elif set(log.series) & set(RADIATION) == {"dni"}:
        columns.pop("kd", None)

    inliers = ~strays(columns, heat_w_m2)
    _check_enough_intervals(log, int(inliers.sum()), intervals, hours)
    used = chosen.copy()
    used[chosen] = inliers
    excess_k = intervals.mean(operation.excess_k)[used]
    day = operation.days[intervals.first_rows][used]
    span = f"the fluid ran {excess_k.min():.0f} to {excess_k.max():.0f} K above the air"
    # The fit fails if it would have to drop one of these terms, or eta0_b.
    needed = () if field.collector.concentrates else ("kd", "a1")
    try:
        terms = quasi_dynamic.fit_terms(
            {name: column[inliers] for name, column in columns.items()},
            heat_w_m2[inliers],
            day.astype(np.int64),
            needed,
        )
    except Undetermined as error:
        raise _refusal(log, error.term, span) from None
    notices = list(_term_cautions(terms, held, span))
    if log.times.step_s > _COARSE_STEP_S and any(term.name == "a5" and term.kept for term in terms):
        step_min = log.times.step_s / 60
        notices.append(
            notice("fit_steps_coarse", "hold.a5", step_min=step_min, advice=_advice("a5"))
        )
    if (~inliers).mean() > 0.02:
        notices.append(notice("fit_strays", strays=(~inliers).sum(), count=len(inliers)))
    if (days := len(np.unique(day))) < _FEW_DAYS:
        notices.append(notice("fit_few_days", days=days))
    return _fitted_collector(setup, log, terms, held), terms, used, notices


def _modelled_w_m2(operation: Operation, field: Field) -> Array:
    """Return the model's heat in each row, at the measured temperatures. It is 0 while idle."""
    absorbed_w_m2, lengths_s = operation.sky.on(field).absorbed_w_m2, operation.lengths_s
    mean_c, excess_k = operation.mean_c, operation.excess_k
    # After a stop, the collectors are this much warmer than the sensors in their pipes.
    ahead_k = head_start_k(
        field, absorbed_w_m2, mean_c, mean_c - excess_k, lengths_s, ~operation.running
    )
    stored_w_m2 = field.collector.a5 * (operation.warming_k_s - ahead_k / lengths_s)
    return np.where(
        operation.running, absorbed_w_m2 - loss_w_m2(field, excess_k) - stored_w_m2, 0.0
    )


def _sums_by(
    operation: Operation, modelled_w_m2: Array, fitted: Array, period: str
) -> pd.DataFrame:
    """Sum the log by `month` or by `day`. `fitted` is 1 in each row that the fit rests on."""
    hours = operation.lengths_s / 3600
    columns = {
        "logged_hours": hours,
        "running_hours": hours * operation.running,
        "fitted_hours": hours * fitted,
        "irradiation_kwh_m2": hours * operation.plane_w_m2 / 1000,
        "measured_kwh_m2": hours * operation.heat_w_m2 * operation.running / 1000,
        "modelled_kwh_m2": hours * modelled_w_m2 / 1000,
    }
    # numpy's date types M8[M] and M8[D] cut a date to its month or its day.
    labels, period_of_row = np.unique(
        operation.days.astype(f"M8[{period[0].upper()}]"), return_inverse=True
    )
    sums = pd.DataFrame(
        {period: labels.astype(str)}
        | {name: np.bincount(period_of_row, column) for name, column in columns.items()}
    )
    ratio = costs.ratio(sums["measured_kwh_m2"].to_numpy(), sums["modelled_kwh_m2"].to_numpy())
    return sums.assign(measured_over_modelled=ratio)


def _figures(setup: FitSetup, monthly: pd.DataFrame, usable: pd.DataFrame) -> dict[str, float]:
    """Compare the measured and the modelled heat, in the whole log and in its usable intervals.

    `monthly` has the log's sums by month, and `usable` the means of each usable interval. The root
    mean square error is that of the intervals which were fitted, or of all if none was.
    """

    def ratio(table: pd.DataFrame, unit: str) -> float:
        return float(costs.ratio(table[f"measured_{unit}"].sum(), table[f"modelled_{unit}"].sum()))

    judged = usable[usable["fitted"]] if usable["fitted"].any() else usable
    errors = judged["measured_w_m2"] - judged["modelled_w_m2"]
    figures = {
        "measured_mwh": monthly["measured_kwh_m2"].sum() * setup.field.area_m2 / 1000,
        "modelled_mwh": monthly["modelled_kwh_m2"].sum() * setup.field.area_m2 / 1000,
        "measured_over_modelled": ratio(monthly, "kwh_m2"),
        "usable_measured_over_modelled": ratio(usable, "w_m2"),
        "rmse_w_m2": (errors**2).mean() ** 0.5,
    }
    if setup.months and not setup.collector:
        other_months = monthly[~monthly["month"].str[-2:].astype(int).isin(setup.months)]
        figures["other_months_measured_over_modelled"] = ratio(other_months, "kwh_m2")
    return {name: float(value) for name, value in figures.items()}


def _agreement_cautions(
    figures: dict[str, float], usable: pd.DataFrame, fitted: bool
) -> Iterator[Notice]:
    """Warn if the modelled heat is far from the measured, in total or, after a fit, by interval."""
    ratio = figures["measured_over_modelled"]
    if np.isnan(ratio):
        yield notice("fit_no_heat", advice=_WHAT_TO_CHECK)
    elif not _LIKELY_RATIO[0] < ratio < _LIKELY_RATIO[1]:
        yield notice("fit_heat_differs", ratio=ratio, advice=_WHAT_TO_CHECK)
    if fitted and figures["rmse_w_m2"] > _POOR_RMSE_SHARE * usable["measured_w_m2"].mean():
        yield notice("fit_poor", "interval_min", rmse_w_m2=figures["rmse_w_m2"])


def fit_log(setup: FitSetup) -> Fit:
    """Fit a collector to the log, or take the setup's, and compare its heat with the measured.

    Raise `InputError` if the log cannot give a collector that deserves trust.
    """
    if not (setup.collector or setup.field.iam or KINDS[setup.field.kind].modifier_fitted):
        raise InputError(
            "field.iam is missing; a biaxial modifier is not fitted, so give the "
            f"{setup.field.kind} datasheet's, or take the field from {option('scenario')}"
        )
    field = setup.built(setup.collector or _ideal_collector(setup))
    log = read_field_log(setup.log, setup.site)
    notices = list(_check_inputs(setup, log, field))
    operation = follow_log(setup, log, field)
    notices = operation.notices + notices
    intervals = usable_intervals(operation, log.times.step_s, setup.interval_min)
    days = pd.DatetimeIndex(operation.days[intervals.first_rows])
    terms: list[Term] = []
    try:
        _check_it_ran(log, operation)
        if setup.collector:
            collector, used = setup.collector, np.zeros(len(intervals), bool)
        else:
            chosen = np.asarray(days.month.isin(setup.months or range(1, 13)))
            collector, terms, used, doubts = _fit(setup, log, operation, intervals, chosen)
            notices += doubts
    except InputError as error:  # The log's warnings often name the cause.
        raise InputError(*error.faults, *map(str, operation.notices)) from None

    modelled_w_m2 = _modelled_w_m2(operation, setup.built(collector))
    fitted = np.zeros_like(modelled_w_m2)
    fitted[intervals.rows] = used[intervals.interval_of_row]
    means: dict[str, Any] = {
        "plane_w_m2": operation.plane_w_m2,
        "mean_c": operation.mean_c,
        "excess_k": operation.excess_k,
        "measured_w_m2": operation.heat_w_m2,
        "modelled_w_m2": modelled_w_m2,
    }
    usable = pd.DataFrame(
        {"middle_utc": pd.to_datetime(intervals.mean(operation.utc_s).round(), unit="s")}
        | {name: intervals.mean(values) for name, values in means.items()}
        | {"fitted": used}
    )
    monthly = _sums_by(operation, modelled_w_m2, fitted, "month")
    figures = _figures(setup, monthly, usable) | {"interval_min": intervals.minutes}
    return Fit(
        setup,
        collector,
        terms,
        monthly,
        _sums_by(operation, modelled_w_m2, fitted, "day"),
        usable,
        hours_by_use(operation, intervals),
        figures,
        log.description,
        [*notices, *_agreement_cautions(figures, usable, bool(terms))],
        {str(log.file.path): log.file.sha256},
    )
