"""The goals and limits that the page offers, and the study that its choices make.

A *goal* is a metric to make highest or lowest, and a *limit* is a bound on a metric. `display` says
in which currency and unit of energy money is shown. A label's `scale` is the factor from a stored
value to the one that is shown and typed.
"""

import re
from typing import Any

from solvarme.base.config.documents import Data, Origins
from solvarme.base.errors import InputError
from solvarme.base.wording.labels import Display, Label, path_label
from solvarme.base.wording.numbers import fitted, has_value
from solvarme.base.wording.phrases import in_sentence
from solvarme.scenarios.metrics.lookup import metric_label
from solvarme.scenarios.schema.scenario import NAMED_PARTS
from solvarme.web.editing import number_in
from solvarme.web.faults import faults_at

GOALS = {
    "npv": "max",
    "system_lcoh": "min",
    "net_lcoh": "min",
    "solar_fraction": "max",
    "co2_saved_t": "max",
    "investment": "min",
}
_LIMITS = {
    "land_m2": "<=",
    "investment": "<=",
    "solar_fraction": ">=",
    "payback_years": "<=",
    "dumped_mwh": "<=",
}
# Heat that is dumped needs a cooler, or the field boils.
_DUMPED_LABEL = Label("Dumped share of the collected heat", "%")
_DEFAULT_LIMITS = {"dumped_mwh": "1"}
_EVALUATIONS = 6000


def _limit_label(name: str, display: Display) -> Label:
    # Fitting the label to a value of a million makes large sums of money be typed in millions.
    return _DUMPED_LABEL if name == "dumped_mwh" else fitted(metric_label(name, display), [1e6])


def offered_goals(display: Display) -> dict[str, Any]:
    """Describe the goals and the limits that the user can choose, for the browser."""
    words = {"max": "Highest", "min": "Lowest", "<=": "at most", ">=": "at least"}
    goals = [
        (name, f"{words[direction]} {in_sentence(metric_label(name, display).text)}")
        for name, direction in GOALS.items()
    ]
    labels = {name: _limit_label(name, display) for name in _LIMITS}
    limits = [
        {"name": name, "label": f"{label.text}, {words[_LIMITS[name]]}", "unit": label.unit}
        | {"text": _DEFAULT_LIMITS.get(name, "")}
        for name, label in labels.items()
    ]
    return {"goals": goals, "limits": limits}


def _typed_number(key: str, path: str, text: str, label: Label) -> float:
    """Read a number in the label's unit. `key` names its box, and `path` what the box holds."""
    with faults_at("study", key):
        value = number_in(path, text.strip().removesuffix(label.unit).strip())
    if not has_value(value):
        problem = f"is {text[:40]!r}; give a plain number, with no unit"
        raise InputError(Origins("study").placed(key, f"{label.text} {problem}"))
    return float(f"{value / label.scale:.12g}")


def variable_name(path: str) -> str:
    """Name a study's variable after its path, as in `plates_area_m2`.

    The name ends in its unit, as no metric of a part's does.
    """
    block, _, inside = path.partition(".")
    return re.sub(r"\W+", "_", inside if block in NAMED_PARTS else path).strip("_")


def study_keys(choices: Data, display: Display) -> Data:
    """Make a study's keys from the page's choices.

    `choices` holds `variables` with their typed ends, `limits` as typed, and one or two `goals`.
    """
    variables: Data = {}
    for variable in choices["variables"]:
        path, name = str(variable["path"]), variable_name(variable["path"])
        name = name if name[:1].isalpha() and name not in variables else f"v{len(variables)}_{name}"
        label = path_label(path, display)
        ends = [
            _typed_number(f"variables.{path}", path, variable[end], label)
            for end in ("low", "high")
        ]
        if ends[0] >= ends[1]:
            low, high = variable["low"], variable["high"]
            text = f"{label.text} runs from {low} to {high}; put the lower value first"
            raise InputError(Origins("study").placed(f"variables.{path}", text))
        start = min(max(float(variable["start"]), ends[0]), ends[1])
        variables[name] = {"path": path, "range": ends, "start": start}
    if not variables:
        raise InputError(Origins("study").placed("variables", "Tick at least one thing to vary."))
    constraints = []
    for name, text in choices["limits"].items():
        if text.strip():
            # As an area, a number such as 40.000 is refused as ambiguous.
            read_as = "area_m2" if name == "land_m2" else name
            value = _typed_number(f"limits.{name}", read_as, text, _limit_label(name, display))
            share = " * collected_mwh" if name == "dumped_mwh" else ""
            constraints.append(f"{name} {_LIMITS[name]} {value:.12g}{share}")
    return {
        "variables": variables,
        "objectives": {name: GOALS[name] for name in choices["goals"][:2]},
        "constraints": constraints,
        "algorithm": {"name": "auto", "evaluations": _EVALUATIONS},
        "seed": 1,
    }
