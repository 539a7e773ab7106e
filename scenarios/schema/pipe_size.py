"""The diameter and the heat loss that hold for a scenario's transmission pipe.

The defaults of these two keys decide nothing: a diameter that is left out, or is 0, follows the
fields, and a loss that is left out follows the diameter. A pipe is *kept* if it is built and stays
in the plan. A number may be an array, with one value for each of several designs.
`given(value, default)` is the value, unless that is None, as `existing` can make it.
"""

import numpy as np

from solvarme.model.plant import Value
from solvarme.model.transmission import needed_diameter_m, usual_loss_w_mk
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.town_keys import Transmission
from solvarme.scenarios.schema.values import given


def planned_diameter_m(pipe: Transmission) -> Value:
    """Return the diameter that the plan states, or 0 if it states none."""
    return given(pipe.diameter_m, 0.0) if "diameter_m" in pipe.model_fields_set else 0.0


def stated_diameter_m(pipe: Transmission) -> Value:
    """Return the diameter under `existing`, or else the plan's, or 0 if neither is stated."""
    return given(pipe.built_values.get("diameter_m", planned_diameter_m(pipe)), 0.0)


def built_area_m2(scenario: Scenario) -> Value:
    """Return the area of the collectors that stand today."""
    return sum((field.built_size for field in scenario.fields.values()), 0.0)


def pipe_diameter_m(scenario: Scenario) -> Value:
    """Return the stated diameter, or else the one that the fields need."""
    pipe = scenario.network.transmission
    area_m2: Value = sum((field.area_m2 for field in scenario.fields.values()), 0.0)
    if pipe.is_kept:  # It gets no thinner if the plan takes collectors away.
        area_m2 = np.maximum(area_m2, built_area_m2(scenario))
    stated_m = stated_diameter_m(pipe)
    if np.all(stated_m):
        return stated_m
    return stated_m + np.equal(stated_m, 0) * needed_diameter_m(area_m2)


def pipe_loss_w_mk(scenario: Scenario) -> Value:
    """Return the stated heat loss of each pipe, or else the one that is usual for its diameter."""
    pipe = scenario.network.transmission
    stated_w_mk = pipe.loss_w_mk if "loss_w_mk" in pipe.model_fields_set else None
    return given(stated_w_mk, usual_loss_w_mk(pipe_diameter_m(scenario)))
