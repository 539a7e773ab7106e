"""All of a report's assumptions, and its provenance.

An item of an assumption is a name, a value in words and a mark such as "default". `Facts` is a
titled group of such items.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from solvarme.base.wording.labels import path_label
from solvarme.base.wording.phrases import file_name
from solvarme.reports.assumptions import money
from solvarme.reports.assumptions.inputs import Inputs
from solvarme.reports.assumptions.plant import plant_groups
from solvarme.reports.page import Block, Facts
from solvarme.scenarios.plant.assembly import build_plant
from solvarme.scenarios.schema.scenario import Scenario


def _inputs(scenario: Scenario, varied: Collection[str]) -> Inputs:
    # The model's plant supplies the defaults that the scenario leaves open. None of those shown
    # depends on the latitude.
    return Inputs(scenario, build_plant(scenario, latitude_deg=0.0), varied)


def assumptions(
    scenario: Scenario,
    origins: Sequence[Mapping[str, Any]],
    varied: Collection[str] = (),
    alternatives: Sequence[tuple[str, Scenario]] = (),
) -> list[Block]:
    """Return the blocks that list what a reader must accept to accept the result.

    Each of `origins` tells where prices come from, by the path of what is priced. `varied` holds
    the dotted paths that a study varies. `alternatives` are the names and scenarios of the other
    plans that it compares; only their prices that differ are listed.
    """
    inputs = _inputs(scenario, varied)
    groups, prices = plant_groups(inputs), money.part_prices(inputs)
    for name, alternative in alternatives:
        differing = (
            item for item in money.part_prices(_inputs(alternative, ())) if item not in prices
        )
        prices += [(f"{part}, in “{name}”", *rest) for part, *rest in differing]  # type: ignore[misc]
    sources = list(
        dict.fromkeys(item for record in origins for item in money.price_sources(record))
    )
    position = 1 if scenario.fields else 0  # The table of fields stays first.
    groups[position:position] = [money.economics(inputs), money.financing(inputs)]
    priced = (("Prices and running costs", prices), ("Where the prices come from", sources))
    return groups + [Facts(title, items, wide=True) for title, items in priced if items]


def provenance(inputs: Mapping[str, Any]) -> list[tuple[str, str]]:
    """List a result's site, data sources, file checksums and time step, as names and texts.

    `inputs` is the result's record of what it was computed from. `resolved` is the scenario with
    its defaults filled in. `weather`, `demand` and each of `series` describe a source in words.
    """
    resolved, items = inputs["resolved"], []
    north, east = (resolved["weather"].get(key) for key in ("latitude_deg", "longitude_deg"))
    if north is not None and east is not None:
        site = f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"
        items.append(("Site", site))
    items += [("Weather", inputs["weather"]), ("Demand", inputs["demand"])]
    items += [
        (path_label(key).text, description) for key, description in inputs.get("series", {}).items()
    ]
    items += [
        (file_name(path), f"SHA-256 {checksum}") for path, checksum in inputs["checksums"].items()
    ]
    items.append(("Simulation", f"one year, in steps of {resolved['time_step_min']} min"))
    return items
