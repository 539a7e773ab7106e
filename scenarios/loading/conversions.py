"""Decides, once, whether a column of prices is converted from the unit in its header.

A scenario may do that itself, with a scale such as 0.001. The decision is written into the
scenario, so that it holds while a study varies the scale.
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

SCALED_PRICES = {
    f"economics.{name}_price_per_kwh": f"economics.{name}_price_scale"
    for name in ("backup", "electricity")
}


def _by_hand(scenario: Scenario, key: str, scale: float) -> bool:
    if not scale > 0 or scale == 1:
        return False
    series, demand = value_at(scenario, key), scenario.network.demand
    return is_converted_by_hand(series, demand, key, money_of(scenario), scale)


def with_conversions(scenario: Scenario) -> Scenario:
    fuels = (f"producers.{name}.fuel_price" for name in scenario.producers)
    for key, scale_key in (
        SCALED_PRICES | {f"{it}_per_kwh": f"{it}_scale" for it in fuels}
    ).items():
        series, scale = value_at(scenario, key), value_at(scenario, scale_key)
        if isinstance(series, Series) and series.unit is None and series.convert is None:
            # A file's faults are told when its series is read.
            with suppress(InputError):
                convert = not _by_hand(scenario, key, scale)
                scenario = with_values(scenario, {f"{key}.convert": convert})
                scenario._unscaled += (key,) if scale == 1 and key in SCALED_PRICES else ()
    return scenario


def for_scales(scenario: Scenario, values: Mapping[str, Iterable[Any]]) -> Scenario:
    """For a scenario with no scale of its own, whose study or caller gives these values by path.

    A price is left as it is if all of them look like its conversion.
    """
    for key in scenario._unscaled:
        scales = [float(it) for it in values.get(SCALED_PRICES[key], ()) if isinstance(it, Real)]
        with suppress(InputError):
            if scales and all(_by_hand(scenario, key, it) for it in (min(scales), max(scales))):
                scenario = with_values(scenario, {f"{key}.convert": False})
    return scenario
