"""Fits a collector to a field's log, or takes a given one, and compares the two's heat."""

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
_COARSE_S = 900
_POOR_FIT = 0.1
# Of the light, or of the modelled heat: outside these, a unit or the area is wrong.
_POSSIBLE_EFFICIENCY = (0.03, 1.0)
_LIKELY_RATIO = (0.6, 1.25)
_CHECK = f"check field.area_m2, the fluid, {KEY}.columns and the units"
_MODIFIER = ("b0", "b1_per_deg", "b2_per_deg2")
_VARIETY = {
    "kd": "both clear and hazy hours",
    "a5": "drifting clouds, in short steps",
    **dict.fromkeys(("a1", "a2", "a8"), "other fluid temperatures"),
    **dict.fromkeys(_MODIFIER, "other angles of incidence"),
}


@dataclass(frozen=True, eq=False)
class Fit(Warned):
    setup: FitSetup
    collector: Collector
    terms: list[Term]
    """Empty with a given collector."""
    monthly: pd.DataFrame
    daily: pd.DataFrame
    intervals: pd.DataFrame
    """The usable ones."""
    hours: dict[str, float]
    """The log's time, by its use or the reason why it has none."""
    figures: dict[str, float]
    description: str
    notices: list[Notice]
    checksums: dict[str, str]


def _stand_in(setup: FitSetup) -> Collector:
    """The field's geometry and any held modifier, with no losses."""
    ideal = {"eta0_b": 1.0, "kd": 1.0, "a1": 0.0, "a5": 0.0, "iam": setup.field.iam or {"b0": 0.0}}
    return validate(Collector, setup.collector_keys() | ideal, Origins("field"))


def _check_inputs(setup: FitSetup, log: FieldLog, field: Field) -> Iterator[Notice]:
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


def _columns(setup: FitSetup, operation: Operation, field: Field) -> dict[str, Array]:
    """What one unit of each coefficient adds to each row's heat."""
    trough = setup.field.kind == "trough"
    if setup.field.iam:
        light = operation.sky.on(field)
        columns = {"eta0_b": light.beam_w_m2}
    else:
        light = operation.sky.on(replace(field, collector=BLACK))
        columns = quasi_dynamic.beam_columns(light.beam_w_m2, light.cos_incidence, trough)
    columns["kd"] = light.diffuse_w_m2
    return columns | quasi_dynamic.loss_columns(operation.excess_k, operation.warming_k_s)


def _advice(name: str) -> str:
    setting = "field.iam" if name in _MODIFIER else f"hold.{name}"
    return f"log {_VARIETY[name]}, or set {setting} to the datasheet's value"


def _refusal(log: FieldLog, term: Term, span: str) -> InputError:
    if term.entangled_with:
        open_ = term.entangled_with if term.name == "eta0_b" else term.name
        found = f"cannot separate {term.name} from {term.entangled_with} ({span}); {_advice(open_)}"
    else:
        advice = _CHECK if term.name == "eta0_b" else _advice(term.name)
        found = f"does not settle {term.name} (t-score {term.t_score:.1f}; {span}); {advice}"
    return log.file.fault(found)


def _doubts(terms: list[Term], held: dict[str, float], span: str) -> Iterator[Notice]:
    present = {term.name for term in terms if term.kept} | set(held)
    for term in terms:
        if term.entangled_with in present:
            pair = {"term": term.name, "other": term.entangled_with}
            yield notice("fit_terms_entangled", **pair, conditions=span, advice=_advice(term.name))
        elif term.name == "a5" and not term.kept:
            yield notice("fit_without_capacity", "hold.a5", advice=_advice("a5"))
    if not present & {"a1", "a2", "a8"}:
        yield notice("fit_without_loss", "hold.a1", advice=_advice("a1"))


def _entry(setup: FitSetup, log: FieldLog, terms: list[Term], held: dict[str, float]) -> Collector:
    values = {term.name: float(f"{term.value:.4g}") if term.kept else 0.0 for term in terms} | held
    modifier = {name: values.pop(name) for name in _MODIFIER if name in values}
    keys = {"name": f"fitted to {log.file.path.name}"[:200]} | setup.collector_keys() | values
    keys |= {"iam": setup.field.iam or modifier, "includes_pipes": True}
    try:
        return validate(Collector, keys, Origins("the fit"))
    except InputError as error:
        key = error.faults[0].key
        found = f"{key} is {typed(words(value_at(keys, key)))}" if key else "its terms clash"
        raise log.file.fault(f"gives an impossible collector ({found}); {_CHECK}") from None


def _check_it_ran(log: FieldLog, operation: Operation) -> None:
    sunny = operation.running & (operation.plane_w_m2 >= LEAST_LIGHT_W_M2)
    hours = operation.lengths_s[sunny].sum() / 3600
    if hours < LEAST_HOURS:
        raise log.file.fault(
            f"has too few usable rows: the pump runs for {hours:.1f} h in {LEAST_LIGHT_W_M2} W/m² "
            f"or more, where {LEAST_HOURS} h are needed; give a longer log, and check "
            f"{KEY}.columns and {KEY}.radiation_unit"
        )


def _enough(log: FieldLog, count: int, intervals: Intervals, hours: dict[str, float]) -> None:
    if count < LEAST_INTERVALS:
        rest = ", ".join(f"{value:,.1f} h {use}" for use, value in hours.items() if value)
        raise log.file.fault(
            f"has too few usable rows: {count} intervals of {intervals.minutes:g} min, where a fit "
            f"needs {LEAST_INTERVALS} (the whole log: {rest}); give more days of unshaded running, "
            f"or compare only, with {option('collector')}"
        )


def _fit(
    setup: FitSetup, log: FieldLog, operation: Operation, intervals: Intervals, chosen: Mask
) -> tuple[Collector, list[Term], Mask, list[Notice]]:
    """The collector, its terms, the intervals that it rests on, and what to beware of."""
    field, hours = setup.built(_stand_in(setup)), hours_by_use(operation, intervals)
    _enough(log, int(chosen.sum()), intervals, hours)
    columns = {k: intervals.mean(v)[chosen] for k, v in _columns(setup, operation, field).items()}
    heat = intervals.mean(operation.heat_w_m2)[chosen]
    efficiency = heat.sum() / intervals.mean(operation.plane_w_m2)[chosen].sum()
    if not _POSSIBLE_EFFICIENCY[0] < efficiency < _POSSIBLE_EFFICIENCY[1]:
        swapped = ", and that inlet and outlet are not swapped" if efficiency < 0 else ""
        raise log.file.fault(f"shows heat of {efficiency:.1%} of the light; {_CHECK}{swapped}")
    held = setup.hold.model_dump(exclude_none=True)
    for name, value in held.items():
        if name == "kd":
            columns["eta0_b"] = columns["eta0_b"] + value * columns.pop("kd")
        else:
            heat = heat - value * columns.pop(name)
    if not field.collector.concentrates:
        columns.pop("a8", None)
    elif set(log.series) & set(RADIATION) == {"dni"}:
        columns.pop("kd", None)

    sound = ~strays(columns, heat)
    _enough(log, int(sound.sum()), intervals, hours)
    used = chosen.copy()
    used[chosen] = sound
    excess_k, day = (
        intervals.mean(operation.excess_k)[used],
        operation.days[intervals.first_rows][used],
    )
    span = f"the fluid ran {excess_k.min():.0f} to {excess_k.max():.0f} K above the air"
    needed = () if field.collector.concentrates else ("kd", "a1")
    try:
        terms = quasi_dynamic.fit_terms(
            {k: v[sound] for k, v in columns.items()}, heat[sound], day.astype(np.int64), needed
        )
    except Undetermined as error:
        raise _refusal(log, error.term, span) from None
    notices = list(_doubts(terms, held, span))
    if log.times.step_s > _COARSE_S and any(term.name == "a5" and term.kept for term in terms):
        step_min = log.times.step_s / 60
        notices.append(
            notice("fit_steps_coarse", "hold.a5", step_min=step_min, advice=_advice("a5"))
        )
    if (~sound).mean() > 0.02:
        notices.append(notice("fit_strays", strays=(~sound).sum(), count=len(sound)))
    if (days := len(np.unique(day))) < _FEW_DAYS:
        notices.append(notice("fit_few_days", days=days))
    return _entry(setup, log, terms, held), terms, used, notices


def _modelled_w_m2(operation: Operation, field: Field) -> Array:
    """At the measured temperatures, while the pump runs."""
    absorbed, lengths_s = operation.sky.on(field).absorbed_w_m2, operation.lengths_s
    mean_c, excess_k = operation.mean_c, operation.excess_k
    ahead_k = head_start_k(
        field, absorbed, mean_c, mean_c - excess_k, lengths_s, ~operation.running
    )
    stored = field.collector.a5 * (operation.warming_k_s - ahead_k / lengths_s)
    return np.where(operation.running, absorbed - loss_w_m2(field, excess_k) - stored, 0.0)


def _sums(operation: Operation, modelled_w_m2: Array, fitted: Array, period: str) -> pd.DataFrame:
    hours = operation.lengths_s / 3600
    rows = {
        "logged_hours": hours,
        "running_hours": hours * operation.running,
        "fitted_hours": hours * fitted,
        "irradiation_kwh_m2": hours * operation.plane_w_m2 / 1000,
        "measured_kwh_m2": hours * operation.heat_w_m2 * operation.running / 1000,
        "modelled_kwh_m2": hours * modelled_w_m2 / 1000,
    }
    labels, place = np.unique(
        operation.days.astype(f"M8[{period[0].upper()}]"), return_inverse=True
    )
    sums = pd.DataFrame(
        {period: labels.astype(str)} | {k: np.bincount(place, v) for k, v in rows.items()}
    )
    ratio = costs.ratio(sums["measured_kwh_m2"].to_numpy(), sums["modelled_kwh_m2"].to_numpy())
    return sums.assign(measured_over_modelled=ratio)


def _figures(setup: FitSetup, monthly: pd.DataFrame, usable: pd.DataFrame) -> dict[str, float]:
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
        others = monthly[~monthly["month"].str[-2:].astype(int).isin(setup.months)]
        figures["other_months_measured_over_modelled"] = ratio(others, "kwh_m2")
    return {name: float(value) for name, value in figures.items()}


def _verdicts(figures: dict[str, float], usable: pd.DataFrame, fitted: bool) -> Iterator[Notice]:
    ratio = figures["measured_over_modelled"]
    if np.isnan(ratio):
        yield notice("fit_no_heat", advice=_CHECK)
    elif not _LIKELY_RATIO[0] < ratio < _LIKELY_RATIO[1]:
        yield notice("fit_heat_differs", ratio=ratio, advice=_CHECK)
    if fitted and figures["rmse_w_m2"] > _POOR_FIT * usable["measured_w_m2"].mean():
        yield notice("fit_poor", "interval_min", rmse_w_m2=figures["rmse_w_m2"])


def fit_log(setup: FitSetup) -> Fit:
    """Raises `InputError` if the log cannot give a collector that deserves trust."""
    if not (setup.collector or setup.field.iam or KINDS[setup.field.kind].modifier_fitted):
        raise InputError(
            "field.iam is missing; a biaxial modifier is not fitted, so give the "
            f"{setup.field.kind} datasheet's, or take the field from {option('scenario')}"
        )
    field = setup.built(setup.collector or _stand_in(setup))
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
    except InputError as error:  # what was wrong with the log is often the cause
        raise InputError(*error.faults, *map(str, operation.notices)) from None

    modelled_w_m2 = _modelled_w_m2(operation, setup.built(collector))
    fitted = np.zeros_like(modelled_w_m2)
    fitted[intervals.rows] = used[intervals.place]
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
    monthly = _sums(operation, modelled_w_m2, fitted, "month")
    figures = _figures(setup, monthly, usable) | {"interval_min": intervals.minutes}
    return Fit(
        setup,
        collector,
        terms,
        monthly,
        _sums(operation, modelled_w_m2, fitted, "day"),
        usable,
        hours_by_use(operation, intervals),
        figures,
        log.description,
        [*notices, *_verdicts(figures, usable, bool(terms))],
        {str(log.file.path): log.file.sha256},
    )
