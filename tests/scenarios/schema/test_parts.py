"""All that a part needs beside its physics follows from its declaration."""

import pickle

import pytest
from pydantic import ValidationError

from solvarme import InputError, load_scenario
from solvarme.base.config.paths import value_at
from solvarme.scenarios.money.purchases import cost_items, purchases
from solvarme.scenarios.schema.keys import Factor, Timed
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.schema.part import Part, part_kind
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.rules import rules
from solvarme.scenarios.schema.scenario import PART_CLASSES, Scenario


@part_kind(PartSpec(title="Economiser", size_key="capacity_mw"))
class Economiser(Part):
    capacity_mw: Factor = 0.0
    """The heat that it can deliver, in MW."""
    source_mw: Timed = 1.0
    """The heat on offer: one number, twelve monthly values, or a column of a file."""


def taars_with(monkeypatch, **keys):
    scenario = load_scenario("taars")
    parts = {"economiser": Economiser.model_validate(keys)}
    monkeypatch.setattr(Scenario, "parts", lambda self, **order: parts)
    return scenario


def test_a_new_kind_gets_the_keys_for_money_after_its_own():
    money = ["price", "price_scale", "upkeep_share", "lifetime_years", "subsidy_share", "existing"]
    assert list(Economiser.model_fields) == ["capacity_mw", "source_mw", *money]
    assert all(field.description for field in Economiser.model_fields.values())


@pytest.mark.parametrize("built", [{"capacity_mw": -1}, {"source_mw": [1] * 11}, {"cop": 1}])
def test_its_existing_block_has_the_plans_keys_and_limits(built):
    with pytest.raises(ValidationError):
        Economiser.model_validate({"existing": built})


def test_only_what_is_added_to_it_is_bought_and_all_of_it_is_kept_up(monkeypatch):
    keys = {"capacity_mw": 3, "price": 1000, "upkeep_share": 0.1, "existing": {"capacity_mw": 1}}
    scenario = taars_with(monkeypatch, **keys)
    cost = cost_items(scenario, 0.0, 0.0)[0][list(purchases(scenario))[-1].key]
    assert (cost.investment, cost.yearly_upkeep) == pytest.approx((2000, 300))


@pytest.mark.parametrize(("existing", "broken"), [(False, ["economiser.price"]), (True, [])])
def test_it_cannot_be_added_for_free(monkeypatch, existing, broken):
    scenario = taars_with(monkeypatch, capacity_mw=3, existing=existing)
    assert [rule.key for rule in rules(scenario) if rule.broken] == broken


@pytest.mark.parametrize("part_class", PART_CLASSES.values())
def test_a_declaration_names_only_keys_that_the_part_has(part_class):
    spec = part_class.spec
    lists = [*spec.identity.values(), *spec.only_for.values(), *spec.templates.values()]
    named = {*spec.first_keys, *spec.shown_defaults, *(key for keys in lists for key in keys)}
    assert named <= set(part_class.model_fields)
    of_built = (spec.identity, spec.layout, spec.plan_only, spec.when_unset, spec.today_keys)
    assert {key for keys in of_built for key in keys} <= set(part_class.model_fields)
    assert spec.unit in ("m²", "m³", "m", "MW")


def test_a_scenario_lists_its_parts_with_their_names_and_sizes():
    scenario = load_scenario("utility", {"storage.volume_m3": 4000})
    parts = scenario.parts()
    assert all(value_at(scenario, path) is part for path, part in parts.items())
    assert {part_name(path): (part.kept_size, part.added_size) for path, part in parts.items()} == {
        "Old field": (10_000, 0),
        "New field": (0, 0),
        "Engine": (5, 0),
        "Heat pump": (0, 0),
        "Store": (2500, 1500),
        "Transmission pipe": (0, 0),
        "ORC": (0, 0),
    }
    assert pickle.loads(pickle.dumps(scenario)) == scenario


def test_a_producer_with_two_faults_is_told_both():
    with pytest.raises(InputError, match=r"(?s)has the name of a field.*fuel is only for boiler"):
        load_scenario(
            "taars", {"producers.flat": {"kind": "heat_pump", "capacity_mw": 1, "fuel": "gas"}}
        )
