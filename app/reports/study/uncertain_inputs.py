"""What an uncertainty block assumes, in words.

The block draws `samples` of some `inputs`, each of which sets one or more dotted paths of the
scenario, and perhaps one of several `weather_years`. `study.input(name, paths)` makes the quantity
of such an input: its `noun` names it, and `unrounded` formats a value with its unit.
"""

from collections.abc import Mapping
from typing import Any

from solvarme.base.wording.numbers import words
from solvarme.base.wording.phrases import capital, counted, listing
from solvarme.reports.page import Facts
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study


def _distribution_text(quantity: Quantity, keys: Mapping[str, Any]) -> str:
    """Put a distribution into words, from its `keys` in the study file.

    They list `values`, perhaps with `weights`, or name a `distribution` with its parameters.
    """
    shown = quantity.unrounded
    if "values" in keys:
        weights = (
            f", weighted {words(keys['weights'])}" if "weights" in keys else ", equally likely"
        )
        return f"one of: {'; '.join(map(shown, keys['values']))}{weights}"
    parts = [keys["distribution"]]
    parts += ["from {} to {}".format(*map(shown, keys["range"]))] if "range" in keys else []
    names = {"mode": "most likely", "mean": "mean", "sd": "standard deviation"}
    return ", ".join(
        [*parts, *(f"{name} {shown(keys[key])}" for key, name in names.items() if key in keys)]
    )


def uncertain_inputs(study: Study) -> Facts:
    block, items = study.inputs["subject"]["uncertainty"], []
    for name, keys in block.get("inputs", {}).items():
        paths = [keys["path"]] if isinstance(keys["path"], str) else keys["path"]
        text = _distribution_text(study.input(name, paths), keys)
        applies = listing(study.input(path, [path]).noun for path in paths)
        items.append((capital(name.replace("_", " ")), f"{text} ({applies})"))
    if years := block["weather_years"]:
        ghi_kwh_m2 = [year["ghi_kwh_m2"] for year in years]
        text = (
            f"{counted(len(years), 'equally likely year')}, with {min(ghi_kwh_m2):,.0f} to "
            f"{max(ghi_kwh_m2):,.0f} kWh/m² of global radiation; a sample keeps its year for the "
            "plant’s whole life"
        )
        items.append(("Weather", text))
    items.append(("Samples", f"{block['samples']:,}, with the inputs independent of each other"))
    return Facts("What is uncertain", items, wide=True)
