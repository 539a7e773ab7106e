"""The assumptions on money: the terms, each part's price, and where the prices come from.

`inputs` wraps the scenario, and names each input by its dotted path. An item is a name, a value in
words, and a mark such as given or default. `inputs.item(name, path, unit, default)` makes one, and
shows `default` if the scenario holds None. `inputs.item_unless(usual, ...)` gives a list of one
item, or of none if the input has that usual value. `inputs.varies(path)` tells whether a study
varies the input, and `inputs.has(path)` whether it is varied or not zero. In a unit, `¤` stands for
the currency.

A `Purchase` is what the plan buys of one part, with its `price` curve over the size. Its `listed`
is the entry of a price set that the price comes from, or None if the user gave the price.

An `origin` tells where one price comes from: the `set`, whether that is `built_in`, its `year`, the
`price_year` of the `source`, and whether the plan has `bought` the thing. The user's own price has
no `set`.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from solvarme.base.wording.labels import path_label
from solvarme.base.wording.numbers import words
from solvarme.base.wording.phrases import capital, in_sentence, listing
from solvarme.reports.assumptions.inputs import DEFAULT, GIVEN, VARIED, Inputs, Items, value_text
from solvarme.reports.page import Facts
from solvarme.scenarios.money import costing, tariffs
from solvarme.scenarios.money.purchases import Purchase, purchases
from solvarme.scenarios.schema.currency import dkk_per_unit
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.schema.pipe_size import pipe_diameter_m
from solvarme.scenarios.schema.solar_keys import SolarField

_WHOLE_PERIOD = "the whole period"
_EXTRA_COSTS = {
    "once": ("¤", "{} once"),
    "once_share": ("%", "{} of the parts’ price, once"),
    "once_per_land_m2": ("¤/m²", "{} of land, once"),
    "yearly": ("¤", "{} a year"),
    "yearly_share": ("%", "{} of the investment a year"),
    "yearly_per_land_m2": ("¤/m²", "{} of land a year"),
}
"""The unit and the wording of each key of an extra cost. `¤` stands for the currency."""


def _default_price(inputs: Inputs, price_dkk: float) -> str:
    # A built-in price is in DKK per kWh, and is shown per kWh or MWh as the scenario asks.
    per = inputs.scenario.economics.show_per
    return value_text(price_dkk, f"DKK/{per}")


def economics(inputs: Inputs) -> Facts:
    def item(name: str, key: str, unit: str = "", default: Any = None) -> Items:
        return [inputs.item(name, f"economics.{key}", unit, default)]

    def factor(name: str, key: str) -> Items:
        return inputs.item_unless(1, f"Factor on {name}", f"economics.{key}_scale")

    backup_default, electricity_default = (
        _default_price(inputs, dkk) for dkk in (tariffs.BACKUP_DKK_KWH, tariffs.ELECTRICITY_DKK_KWH)
    )
    items = [
        *item("Period", "years", "years"),
        *item("Discount rate, above inflation", "discount_rate", "%"),
        *item("Price of backup heat", "backup_price_per_kwh", "¤/kWh", backup_default),
        *item("Price of electricity", "electricity_price_per_kwh", "¤/kWh", electricity_default),
        *item("Tariff on electricity that is bought", "electricity_tariff_per_kwh", "¤/kWh"),
        *factor("the backup’s price", "backup_price"),
        *factor("all fuel prices", "fuel_price"),
        *factor("electricity’s price", "electricity_price"),
        *factor("the investment", "investment"),
        *item("Yearly rise of the backup’s price", "backup_escalation", "%"),
        *item("Yearly rise of electricity’s price", "electricity_escalation", "%"),
        *item("Yearly fall of the solar heat", "degradation", "%"),
        *item("Price of CO₂", "co2_price_per_t", "¤/t"),
        *inputs.item_unless(
            False, "CO₂ is also priced on electricity", "economics.co2_price_on_electricity"
        ),
        *item("Price of land", "land_price_per_m2", "¤/m²"),
        *item("Price of a cooler", "cooler_price_per_kw", "¤/kW"),
        *inputs.item_unless(0, "New backup boilers", "backup.investment", "¤"),
    ]
    if (rate := dkk_per_unit(inputs.scenario)) not in (None, 1):
        items += item(f"One {inputs.currency}", "dkk_per_unit", "DKK", rate)
    return Facts("Economics", items)


def financing(inputs: Inputs) -> Facts:
    keys = inputs.scenario.economics
    items = [
        inputs.item("Subsidised share of the investment", "economics.subsidy_share", "%"),
        *inputs.item_unless(None, "Cap on that subsidy", "economics.subsidy_cap", "¤"),
        *inputs.item_unless(0, "Subsidy as a lump sum", "economics.subsidy", "¤"),
        inputs.item("Subsidy on solar heat", "economics.solar_subsidy_per_kwh", "¤/kWh"),
    ]
    if inputs.has("economics.solar_subsidy_per_kwh"):
        items.append(
            inputs.item("Paid for", "economics.solar_subsidy_years", "years", _WHOLE_PERIOD)
        )
    items.append(inputs.item("Tax rate", "economics.tax_rate", "%"))
    if inputs.has("economics.tax_rate"):
        items.append(
            inputs.item("Depreciation", "economics.depreciation_years", "years", _WHOLE_PERIOD)
        )
    items += inputs.item_unless(0, "Residual value", "economics.residual_value", "¤") or [
        inputs.item("Residual value, of the investment", "economics.residual_share", "%")
    ]
    if keys.loan:
        items += [
            inputs.item("Borrowed share", "economics.loan.share", "%"),
            inputs.item("Interest, above inflation", "economics.loan.rate", "%"),
            inputs.item("Repaid in", "economics.loan.years", "years", _WHOLE_PERIOD),
        ]
    for name, line in keys.extra_costs.items():
        texts = [
            text.format(inputs.text(path, getattr(line, key), unit))
            for key, (unit, text) in _EXTRA_COSTS.items()
            if inputs.has(path := f"economics.extra_costs.{name}.{key}")
        ]
        items.append((capital(name), listing(texts) or "0", GIVEN))
    if not keys.extra_costs:
        items.append(("Planning, leases and insurance", "not counted", DEFAULT))
    return Facts("Subsidies, tax and extra costs", items)


def _price_text(inputs: Inputs, purchase: Purchase) -> str:
    """Describe the price curve as it is paid: in the scenario's currency, and with every factor.

    A price per unit is the sum of up to three terms: `tiers` by size, a flat `per_unit`, and a
    power law of the size. A listed price is rounded to four digits, and the user's own to seven.
    """
    price, unit = purchase.price, purchase.unit
    factor = float(price.scale * purchase.factor(inputs.scenario))

    def paid(amount: float) -> str:
        return words(
            float(f"{factor * amount:.4g}" if purchase.listed else f"{factor * amount:.7g}")
        )

    terms = [
        f"{paid(tier.per_unit)} up to {words(tier.up_to)} {purchase.order_unit}"
        for tier in price.tiers
    ]
    if terms and price.exponent:
        terms.append(f"and in proportion to size^{words(price.exponent)} beyond")
    terms = [", ".join(terms)] if terms else []
    if price.per_unit:
        terms.append(paid(price.per_unit))
    if price.coefficient:
        terms.append(f"{paid(price.coefficient)} × size^{words(price.exponent)}")
    gross = (
        " of gross area" if purchase.listed and purchase.listed.entry.area_basis == "gross" else ""
    )
    text = f"{inputs.currency}/{unit}{gross}: {' + '.join(terms) or 0}"
    return f"{text}; and {paid(price.fixed)} {inputs.currency} fixed" if price.fixed else text


def _running_terms(inputs: Inputs, purchase: Purchase) -> Iterator[str]:
    """Yield a phrase for each of a part's running costs, its lifetime and its subsidy."""
    scenario, currency = inputs.scenario, inputs.currency
    part = inputs.value(purchase.key)
    if purchase.upkeep_share:
        yield f"upkeep {purchase.upkeep_share:.2%} of that a year"
    if per_unit := purchase.upkeep_per_unit(scenario):
        yield f"upkeep {words(float(f'{per_unit:.3g}'))} {currency}/{purchase.unit} a year"
    if fixed := purchase.upkeep_fixed(scenario):
        yield f"upkeep {words(float(f'{fixed:.3g}'))} {currency} a year"
    if isinstance(part, SolarField):
        # The first of the field's two running costs is its upkeep, here for 1,000 kWh of heat.
        if per_mwh := costing.field_running_costs(
            scenario, part, collected_kwh=1000.0, priced_kwh=1000.0
        )[0]:
            yield f"upkeep {per_mwh:.3g} {currency}/MWh"
        if share := costing.pump_share(scenario, part):
            yield f"pump electricity {share:.1%} of the heat"
    yield (
        f"lasts {purchase.lifetime_years:g} years"
        if purchase.lifetime_years
        else f"lasts {_WHOLE_PERIOD}"
    )
    if purchase.subsidy_share is not None:
        yield f"subsidised by {value_text(purchase.subsidy_share, '%')}"


def part_prices(inputs: Inputs) -> Items:
    """Describe the price of each part that is bought, or may be bought in this study.

    The mark is that of the price itself, and not of the running costs.
    """
    items = []
    for purchase in purchases(inputs.scenario):
        key, part = purchase.key, inputs.value(purchase.key)
        if not (inputs.varies(f"{key}.{part.spec.size_key}") or part.added_size):
            continue
        text = "; ".join([_price_text(inputs, purchase), *_running_terms(inputs, purchase)])
        if part is inputs.scenario.network.transmission and purchase.listed and inputs.varied:
            text += f"; for a diameter of {pipe_diameter_m(inputs.scenario):.3g} m"
        if any(
            inputs.varies(f"{key}.{name}") for name in ("price", "price_scale", "kind", "collector")
        ):
            text = f"{VARIED}; as given, {text}"
        is_built_in = purchase.listed and purchase.listed.is_built_in
        items.append((part_name(key), text, DEFAULT if is_built_in else GIVEN))
    return items


def _priced_name(path: str) -> str:
    return path_label(path).text if path.endswith("_per_kwh") else part_name(path)


def _price_set_text(origin: Mapping[str, Any]) -> str:
    if "set" not in origin:
        return "your own"
    whose = "built in" if origin["built_in"] else "your set"
    return f"{whose} ({origin['set']}, prices of {origin['year']})"


def price_sources(origins: Mapping[str, Mapping[str, Any]]) -> Items:
    """Say where the price of each thing that is bought comes from.

    `origins` holds an origin by the path of each part and of each price of energy.
    """
    items = []
    for path, origin in origins.items():
        if origin["bought"]:
            text = f"{capital(_price_set_text(origin))}."
            if origin.get("price_year") != origin.get("year"):
                text += f" Indexed from {origin['price_year']}."
            if origin.get("basis") == "second_hand":
                text += " Known only at second hand."
            items.append((_priced_name(path), f"{text} {origin.get('source', '')}".strip(), ""))
    return items


def prices_sentence(origins: Mapping[str, Mapping[str, Any]]) -> str:
    """Say in one sentence which prices are built in, and which are the user's own."""
    names_by_set: dict[str, list[str]] = {}
    for path, origin in origins.items():
        if origin["bought"]:
            names_by_set.setdefault(_price_set_text(origin), []).append(
                f"the {in_sentence(_priced_name(path))}"
            )
    clauses = "; ".join(f"{whose} for {listing(names)}" for whose, names in names_by_set.items())
    return f"The prices are {clauses}." if clauses else ""
