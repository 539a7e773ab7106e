"""The assumptions on money: the terms, each part's price, and where the prices come from."""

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


def _default_price(it: Inputs, price_dkk: float) -> str:
    per = it.scenario.economics.show_per
    return value_text(price_dkk, f"DKK/{per}")


def economics(it: Inputs) -> Facts:
    def item(name: str, key: str, unit: str = "", default: Any = None) -> Items:
        return [it.item(name, f"economics.{key}", unit, default)]

    def factor(name: str, key: str) -> Items:
        return it.unless(1, f"Factor on {name}", f"economics.{key}_scale")

    backup, power = (
        _default_price(it, dkk) for dkk in (tariffs.BACKUP_DKK_KWH, tariffs.ELECTRICITY_DKK_KWH)
    )
    items = [
        *item("Period", "years", "years"),
        *item("Discount rate, above inflation", "discount_rate", "%"),
        *item("Price of backup heat", "backup_price_per_kwh", "¤/kWh", backup),
        *item("Price of electricity", "electricity_price_per_kwh", "¤/kWh", power),
        *item("Tariff on electricity that is bought", "electricity_tariff_per_kwh", "¤/kWh"),
        *factor("the backup’s price", "backup_price"),
        *factor("all fuel prices", "fuel_price"),
        *factor("electricity’s price", "electricity_price"),
        *factor("the investment", "investment"),
        *item("Yearly rise of the backup’s price", "backup_escalation", "%"),
        *item("Yearly rise of electricity’s price", "electricity_escalation", "%"),
        *item("Yearly fall of the solar heat", "degradation", "%"),
        *item("Price of CO₂", "co2_price_per_t", "¤/t"),
        *item("Price of land", "land_price_per_m2", "¤/m²"),
        *item("Price of a cooler", "cooler_price_per_kw", "¤/kW"),
        *it.unless(0, "New backup boilers", "backup.investment", "¤"),
    ]
    if (rate := dkk_per_unit(it.scenario)) not in (None, 1):
        items += item(f"One {it.currency}", "dkk_per_unit", "DKK", rate)
    return Facts("Economics", items)


def financing(it: Inputs) -> Facts:
    keys = it.scenario.economics
    items = [
        it.item("Subsidised share of the investment", "economics.subsidy_share", "%"),
        *it.unless(None, "Cap on that subsidy", "economics.subsidy_cap", "¤"),
        *it.unless(0, "Subsidy as a lump sum", "economics.subsidy", "¤"),
        it.item("Subsidy on solar heat", "economics.solar_subsidy_per_kwh", "¤/kWh"),
    ]
    if it.has("economics.solar_subsidy_per_kwh"):
        items.append(it.item("Paid for", "economics.solar_subsidy_years", "years", _WHOLE_PERIOD))
    items.append(it.item("Tax rate", "economics.tax_rate", "%"))
    if it.has("economics.tax_rate"):
        items.append(
            it.item("Depreciation", "economics.depreciation_years", "years", _WHOLE_PERIOD)
        )
    items += it.unless(0, "Residual value", "economics.residual_value", "¤") or [
        it.item("Residual value, of the investment", "economics.residual_share", "%")
    ]
    if keys.loan:
        items += [
            it.item("Borrowed share", "economics.loan.share", "%"),
            it.item("Interest, above inflation", "economics.loan.rate", "%"),
            it.item("Repaid in", "economics.loan.years", "years", _WHOLE_PERIOD),
        ]
    for name, line in keys.extra_costs.items():
        texts = [
            text.format(it.text(path, getattr(line, key), unit))
            for key, (unit, text) in _EXTRA_COSTS.items()
            if it.has(path := f"economics.extra_costs.{name}.{key}")
        ]
        items.append((capital(name), listing(texts) or "0", GIVEN))
    if not keys.extra_costs:
        items.append(("Planning, leases and insurance", "not counted", DEFAULT))
    return Facts("Subsidies, tax and extra costs", items)


def _price_text(it: Inputs, purchase: Purchase) -> str:
    """The curve as it is paid: in the scenario's currency, and with every factor."""
    price, unit = purchase.price, purchase.unit
    factor = float(price.scale * purchase.factor(it.scenario))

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
    text = f"{it.currency}/{unit}{gross}: {' + '.join(terms) or 0}"
    return f"{text}; and {paid(price.fixed)} {it.currency} fixed" if price.fixed else text


def _running(it: Inputs, purchase: Purchase) -> Iterator[str]:
    scenario, money = it.scenario, it.currency
    field = it.value(purchase.key)
    if purchase.upkeep_share:
        yield f"upkeep {purchase.upkeep_share:.2%} of that a year"
    if per_unit := purchase.upkeep_per_unit(scenario):
        yield f"upkeep {words(float(f'{per_unit:.3g}'))} {money}/{purchase.unit} a year"
    if fixed := purchase.upkeep_fixed(scenario):
        yield f"upkeep {words(float(f'{fixed:.3g}'))} {money} a year"
    if isinstance(field, SolarField):
        if per_mwh := costing.field_running_costs(scenario, field, 1000.0, 1000.0)[0]:
            yield f"upkeep {per_mwh:.3g} {money}/MWh"
        if share := costing.pump_share(scenario, field):
            yield f"pump electricity {share:.1%} of the heat"
    yield (
        f"lasts {purchase.lifetime_years:g} years"
        if purchase.lifetime_years
        else f"lasts {_WHOLE_PERIOD}"
    )
    if purchase.subsidy_share is not None:
        yield f"subsidised by {value_text(purchase.subsidy_share, '%')}"


def part_prices(it: Inputs) -> Items:
    """Of what is bought, or may be in this study. The mark is that of the price itself."""
    items = []
    for purchase in purchases(it.scenario):
        key, part = purchase.key, it.value(purchase.key)
        if not (it.varies(f"{key}.{part.spec.size_key}") or part.added_size):
            continue
        text = "; ".join([_price_text(it, purchase), *_running(it, purchase)])
        if any(
            it.varies(f"{key}.{name}") for name in ("price", "price_scale", "kind", "collector")
        ):
            text = f"{VARIED}; as given, {text}"
        listed = purchase.listed and purchase.listed.is_built_in
        items.append((part_name(key), text, DEFAULT if listed else GIVEN))
    return items


def _named(path: str) -> str:
    return path_label(path).text if path.endswith("_per_kwh") else part_name(path)


def _set_text(origin: Mapping[str, Any]) -> str:
    if "set" not in origin:
        return "your own"
    whose = "built in" if origin["built_in"] else "your set"
    return f"{whose} ({origin['set']}, prices of {origin['year']})"


def price_sources(origins: Mapping[str, Mapping[str, Any]]) -> Items:
    """From a record of `price_origins`, for what is bought."""
    items = []
    for path, origin in origins.items():
        if origin["bought"]:
            text = f"{capital(_set_text(origin))}."
            if origin.get("price_year") != origin.get("year"):
                text += f" Indexed from {origin['price_year']}."
            text += " Known only at second hand." * (origin.get("basis") == "second_hand")
            items.append((_named(path), f"{text} {origin.get('source', '')}".strip(), ""))
    return items


def prices_sentence(origins: Mapping[str, Mapping[str, Any]]) -> str:
    groups: dict[str, list[str]] = {}
    for path, origin in origins.items():
        if origin["bought"]:
            groups.setdefault(_set_text(origin), []).append(f"the {in_sentence(_named(path))}")
    told = "; ".join(f"{whose} for {listing(names)}" for whose, names in groups.items())
    return f"The prices are {told}." if told else ""
