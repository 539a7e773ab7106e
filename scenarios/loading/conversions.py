"""Decides, once, whether a column of prices is converted from the unit in its header.

A scenario may do that itself, with a scale such as 0.001. The decision is written into the
scenario, so that it holds while a study varies the scale.

A *scale* is the factor on a price, such as `economics.backup_price_scale`. A column's key `convert`
says whether its reader converts it. `scenario._unscaled` lists the prices that are converted only
because their scale was 1.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

from solvarme.base.config.paths import value_at, with_values
from solvarme.base.errors import InputError
from solvarme.readers.series.columns import is_converted_by_hand
from solvarme.readers.settings import Series
from solvarme.scenarios.schema.currency import money_of
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.values import given

# The key of each price that has a scale, and the key of that scale.
SCALED_PRICES = {
    f"economics.{name}_price_per_kwh": f"economics.{name}_price_scale"
    for name in ("backup", "electricity")
}


def _scale_converts(scenario: Scenario, key: str, scale: float) -> bool:
    """Whether this scale looks like the user's own conversion of the price column at `key`."""
    if not scale > 0 or scale == 1:
        return False
    series, demand = value_at(scenario, key), scenario.network.demand
    return is_converted_by_hand(series, demand, key, money_of(scenario), scale)


def with_conversions(scenario: Scenario) -> Scenario:
    """Set `convert` for each column of prices for which the user gave neither that nor a unit."""
    fuels = (f"producers.{name}.fuel_price" for name in scenario.producers)
    scale_keys = SCALED_PRICES | {f"{fuel}_per_kwh": f"{fuel}_scale" for fuel in fuels}
    for name, producer in scenario.producers.items():
        built = f"producers.{name}.existing"
        has_own_scale = "fuel_price_scale" in producer.changes_to_built()
        scaled_in = built if has_own_scale else f"producers.{name}"
        scale_keys[f"{built}.fuel_price_per_kwh"] = f"{scaled_in}.fuel_price_scale"
    for key, scale_key in scale_keys.items():
        series, scale = value_at(scenario, key), given(value_at(scenario, scale_key), 1.0)
        if isinstance(series, Series) and series.unit is None and series.convert is None:
            # A file's faults are reported when its series is read.
            with suppress(InputError):
                convert = not _scale_converts(scenario, key, float(scale))
                scenario = with_values(scenario, {f"{key}.convert": convert})
                if scale == 1 and key in SCALED_PRICES:
                    scenario._unscaled += (key,)
    return scenario


def for_scales(scenario: Scenario, values: Mapping[str, Iterable[Any]]) -> Scenario:
    """Decide again for prices that had no scale, now that a study or a caller gives scales.

    `values` holds what is given, by dotted path. A price is left unconverted if all of its scales
    look like its conversion.
    """
    for key in scenario._unscaled:
        scales = [
            float(value) for value in values.get(SCALED_PRICES[key], ()) if isinstance(value, Real)
        ]
        with suppress(InputError):
            if scales and all(
                _scale_converts(scenario, key, scale) for scale in (min(scales), max(scales))
            ):
                scenario = with_values(scenario, {f"{key}.convert": False})
    return scenario
