"""What a study chooses describes the plan, and the plant that it is compared with stays."""

from typing import Literal, get_args, get_origin

import numpy as np
import pytest

import solvarme
from solvarme import InputError, evaluate, load_scenario, simulate
from solvarme.base.config.checking import forms_at
from solvarme.base.config.paths import value_at
from solvarme.scenarios.schema.scenario import Scenario

PLATES = {"collector": "heatstore-35-10", "area_m2": 6000, "tilt_deg": 35}
HOT = {"collector": "aalborg-csp", "area_m2": 2000, "loop_c": 280, "heat_to": "orc"}
GAS = {"fuel": "gas", "fuel_price_per_kwh": 0.4}
PARTS = {
    "fields.flat": PLATES,
    "fields.hot": HOT,
    "storage": {"volume_m3": 1500},
    "heat_pump": {"capacity_mw": 0.5},
    "orc": {"input_mw": 1, "price": 4e6},
    "network.transmission": {"length_m": 800, "diameter_m": 0.2},
    "producers.chips": {"kind": "boiler", "capacity_mw": 1.5, "fuel_price_per_kwh": 0.25},
    "producers.engine": {"kind": "chp", "capacity_mw": 1, **GAS},
    "producers.pump": {"kind": "heat_pump", "capacity_mw": 1},
}
SPRING_STOP = [1, 1, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1]
# Prices of what is consumed change both plants.
MARKET = ("fuel_price_per_kwh", "fuel_price_scale", "fuel_escalation")


def town(built=tuple(PARTS), overrides=None):
    """The keys of a town with every kind of part, of which those in `built` stand today."""
    keys = {
        "extends": "taars",
        "fields": {"flat": None, "foil": None, "trough": None},
        "economics": {"electricity_price_per_kwh": {"mean": 0.6, "deviation": 0.4}},
    }
    parts = {path: part | {"existing": path in built} for path, part in PARTS.items()}
    scenario = load_scenario(keys, {"control": None, **parts, **(overrides or {})})
    # Loading the dump makes these keys the scenario's own, and no overrides.
    return load_scenario(scenario.model_dump(mode="json", exclude_unset=True))


def other_values(scenario, path, random):
    """Yield values for a key that differ from the scenario's, whether it allows them or not."""
    forms, value = forms_at(Scenario, path.split(".")), value_at(scenario, path)
    if bool in forms:
        yield not value
    words = [word for form in forms if get_origin(form) is Literal for word in get_args(form)]
    yield from (word for word in words if word not in (value, "default"))
    if any(get_origin(form) is list for form in forms):
        yield random.uniform(0, 1, 12).round(2).tolist()
    if float in forms and isinstance(value, float) and value:
        yield value * random.uniform(0.6, 0.9)
    elif float in forms or int in forms:
        yield next((it for it in (80, 20, 2, 0.6, 0.1) if is_allowed(scenario, {path: it})), 0)


def is_allowed(scenario, changes):
    try:
        load_scenario(scenario, changes)
    except InputError:
        return False
    return True


def choices_of(scenario, block):
    """List a change for each key of a part or the control, and some of the whole block."""
    random = np.random.default_rng(list(block.encode()))
    keys = [it for it in type(value_at(scenario, block)).model_fields if it not in MARKET]
    changes = [
        {f"{block}.{key}": value}
        for key in keys
        if key != "existing"
        for value in other_values(scenario, f"{block}.{key}", random)
    ]
    changes += [{block: {path.rpartition(".")[2]: it[path]}} for it in changes[::4] for path in it]
    further = {
        "fields.flat": [
            {"collector.eta0_b": 0.6},
            {"collector": "heatboost-35-10", "price": 900},
            {"collector": "aalborg-csp", "performance_factor": 0.7},
        ],
        "network.transmission": [{"length_m": 1200}, {"length_m": 900, "loss_w_mk": 1}],
        "storage": [{"kind": "pit", "volume_m3": 20_000, "soil": {"conductivity_w_mk": 2}}],
        "producers.chips": [{"fuel": "gas", "fuel_price_per_kwh": [0.3] * 12, "efficiency": 0.9}],
    }
    for keys in further.get(block, ()):
        changes.append({f"{block}.{key}": value for key, value in keys.items()})
    if block != "network.transmission":  # A built field cannot do without its pipe.
        changes.append({block: None})
    return [it for it in changes if is_allowed(scenario, it)]


def study_of(scenario, **keys):
    return solvarme.run_study({"scenario": scenario, **keys}, out=False, jobs=1)


@pytest.mark.slow
@pytest.mark.parametrize("block", [*PARTS, "control"])
@pytest.mark.parametrize("built", [tuple(PARTS), ("fields.flat", "producers.chips")], ids=len)
def test_no_alternative_changes_the_existing_plant(block, built):
    scenario = town(built)
    today = simulate(scenario).metrics["backup_lcoh"]
    changes = choices_of(scenario, block)
    assert len(changes) >= 8
    for first in range(0, len(changes), 20):
        chunk = changes[first : first + 20]
        alternatives = {f"a{number}": {"set": change} for number, change in enumerate(chunk)}
        costs = study_of(scenario, alternatives=alternatives).best["backup_lcoh"]
        moved = [it for it, cost in zip(chunk, costs, strict=True) if abs(cost / today - 1) > 1e-6]
        assert moved == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "keys"),
    [
        ("producers.chips.efficiency", {"range": [0.3, 1]}),
        ("producers.chips.availability", {"values": [SPRING_STOP, 0.2]}),
        ("producers.pump.source_c", {"range": [-10, 20]}),
        ("producers.engine", {"values": [None, {"efficiency": 0.2}]}),
        ("fields.flat.collector.eta0_b", {"range": [0.3, 0.8]}),
        ("storage.loss_scale", {"range": [0, 50]}),
        ("control.max_outlet_c", {"range": [60, 98]}),
    ],
)
def test_no_variable_changes_the_existing_plant(path, keys):
    scenario = town()
    designs = study_of(
        scenario,
        variables={"x": {"path": path, **keys}},
        objectives={"npv": "max"},
        algorithm={"evaluations": 16},
    ).designs
    today = simulate(scenario).metrics["backup_lcoh"]
    assert designs["backup_lcoh"].to_numpy() == pytest.approx(today, rel=1e-6)
    assert designs["npv"].nunique() > 1


def test_a_stop_in_spring_costs_what_it_adds_to_the_running_cost():
    scenario, key = town(), "producers.chips.availability"
    stopped = simulate(load_scenario(scenario, {key: SPRING_STOP}))
    added_cost = stopped.metrics["running_cost"] - simulate(scenario).metrics["running_cost"]
    annuity_factor = (1 - 1.03**-30) / 0.03
    stated = load_scenario(scenario, {key: SPRING_STOP, "producers.chips.existing.availability": 1})
    assert added_cost > 1e4
    assert simulate(stated).metrics["npv"] == pytest.approx(-added_cost * annuity_factor)
    best = study_of(scenario, alternatives={"Stop": {"set": {key: SPRING_STOP}}}).best
    assert best["npv"][0] == pytest.approx(-added_cost * annuity_factor, rel=1e-5)
    # A plain override changes both plants, and says so.
    assert stopped.metrics["npv"] == 0
    assert sum("producers.chips.existing.availability" in it for it in stopped.warnings) == 1
    assert not any("existing.availability" in it for it in simulate(stated).warnings)


def test_cases_and_columns_change_both_plants_and_an_alternative_starts_from_its_case():
    scenario, key = town(), "producers.chips.efficiency"
    both = evaluate(scenario, {key: [0.7, 0.9]})
    assert both["npv"].tolist() == [0, 0]
    alternatives = {"Less": {"set": {"producers.chips.availability": 0.5}}}
    best = study_of(scenario, cases={key: [0.7, 0.9]}, alternatives=alternatives).best
    assert best["backup_lcoh"].tolist() == pytest.approx(both["backup_lcoh"].tolist())


@pytest.mark.parametrize(
    ("key", "today", "planned"),
    [
        ("producers.chips.availability", SPRING_STOP, 1),
        ("producers.chips.fuel_price_per_kwh", [0.2] * 6 + [0.3] * 6, [0.35] * 12),
        ("producers.chips.fuel_price_scale", 1.2, 1),
        ("producers.chips.fuel_escalation", 0.02, 0),
        ("producers.pump.source_c", "air", 12),
        ("producers.pump.cop", "default", 4),
        ("fields.flat.performance_factor", 0.8, 1),
        ("fields.flat.collector", {"extends": "heatstore-35-10", "eta0_b": 0.6}, "heatstore-35-10"),
        ("network.transmission.loss_w_mk", 2, 0.3),
        ("storage.layers", 30, 10),
        ("orc.efficiency", 0.18, 0.22),
    ],
)
def test_a_key_under_existing_gives_the_plant_that_has_it_as_its_own(key, today, planned):
    block, _, name = key.rpartition(".")
    plan = load_scenario(town(), {key: planned, f"{block}.existing.{name}": today})
    alone = town(overrides={} if today == "default" else {key: today})
    own_cost = simulate(alone).metrics["system_lcoh"]
    assert simulate(plan).metrics["backup_lcoh"] == pytest.approx(own_cost, rel=1e-6)
    assert simulate(plan).metrics["npv"] != 0


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"fields.flat.existing.tilt_deg": "default"}, "existing.tilt_deg has no default"),
        ({"heat_pump.existing.driven_by": "pump"}, "existing.driven_by is pump, which is no"),
        ({"producers.chips.existing.fuel_price_per_kwh": "default"}, "that is burnt today"),
        ({"producers.chips.existing.availability": [1] * 11}, "has 11 entries"),
        ({"producers.chips.existing.efficiency": "high"}, "give a plain number"),
    ],
)
def test_a_wrong_key_under_existing_is_named(changes, fault):
    with pytest.raises(InputError, match=fault):
        load_scenario(town(), changes)


def test_a_key_that_means_nothing_for_a_built_part_gets_a_warning():
    result = simulate(load_scenario(town(), {"storage.existing.lifetime_years": 5}))
    assert sum("storage.existing.lifetime_years is not used" in it for it in result.warnings) == 1


@pytest.mark.slow
def test_a_design_that_leaves_more_demand_unmet_is_infeasible():
    peak = {"kind": "boiler", "capacity_mw": 9, "existing": True, **GAS}
    scenario = town(overrides={"producers.peak": peak, "backup.capacity_mw": 0})
    path = "producers.peak.capacity_mw"
    variables = {"peak": {"path": path, "range": [0, 9], "step": 1}}
    keys = {"variables": variables, "objectives": {"npv": "max"}}
    study = study_of(scenario, **keys)
    designs = study.designs
    assert ((designs["unmet_mwh"] > 0.1) == (designs["status"] == "infeasible")).all()
    assert set(designs["status"]) == {"feasible", "infeasible"}
    assert study.best["unmet_mwh"][0] == pytest.approx(0, abs=0.1)
    problem = solvarme.pymoo_problem({"scenario": scenario, **keys})
    assert problem.n_ieq_constr == 0
    assert problem.evaluate(np.array([[0.0], [9.0]])).ravel().tolist() == [1e30, 0]
    scrapped = simulate(load_scenario(scenario, {path: 0}))
    assert scrapped.metrics["added_unmet_mwh"] == pytest.approx(scrapped.metrics["unmet_mwh"])
    assert any("more of the demand unmet" in it for it in scrapped.warnings)


def test_demand_that_is_unmet_today_rules_out_no_design():
    scenario = town(overrides={"backup.capacity_mw": 0})
    found = evaluate(scenario, {"producers.chips.capacity_mw": [1, 1.5, 2]})
    assert (found["unmet_mwh"] > 10).all()
    more_mwh = found["unmet_mwh"][0] - found["unmet_mwh"][1]
    assert found["added_unmet_mwh"].tolist() == pytest.approx([more_mwh, 0, 0])


@pytest.mark.parametrize(
    "change",
    [
        {"fields": None},
        {"producers": None},
        {"control": None},
        {"producers.chips": {"availability": SPRING_STOP, "existing": True}},
    ],
)
def test_an_alternative_with_a_whole_block_changes_only_the_plan(change):
    scenario = town(overrides={"control.max_flow_kg_m2h": 4})
    best = study_of(scenario, alternatives={"Other": {"set": change}}).best
    today = simulate(scenario).metrics["backup_lcoh"]
    assert best["backup_lcoh"][0] == pytest.approx(today, rel=1e-6)
    assert abs(best["npv"][0]) > 1e4


def test_a_new_fuels_scale_and_growth_leave_the_old_fuel_alone():
    chips = {"fuel": "wood_chips", "fuel_price_per_kwh": 0.2}
    plan = load_scenario(town(), {"producers.engine": chips})
    found = evaluate(
        plan,
        {
            "producers.engine.fuel_price_scale": [1, 1.5, 1],
            "producers.engine.fuel_escalation": [0, 0, 0.04],
        },
    )
    assert found["backup_lcoh"].tolist() == pytest.approx([found["backup_lcoh"][0]] * 3)
    assert found["npv"].idxmax() == 0


def test_repeating_a_key_under_existing_leaves_the_sensitivity_as_it_is():
    plan = load_scenario(town(), {"fields.flat.area_m2": 6100})
    repeated = load_scenario(plan, {"fields.flat.existing.performance_factor": 1})
    expected = simulate(plan).sensitivity["yield"]
    assert simulate(repeated).sensitivity["yield"] == pytest.approx(expected)


@pytest.mark.slow
def test_an_uncertain_figure_reaches_a_collector_that_an_alternative_changes():
    figure = "fields.flat.collector"
    uncertain = {"path": f"{figure}.eta0_b", "distribution": "uniform", "range": [0.6, 0.8]}
    a2 = town().fields["flat"].collector.a2
    samples = study_of(
        town(),
        alternatives={"Same": {"set": {f"{figure}.a2": a2}}},
        uncertainty={"inputs": {"eta": uncertain}, "samples": 16, "sobol_samples": 0},
    ).samples
    assert samples["npv"].abs().max() < 1
    assert samples["backup_lcoh"].nunique() == 16


def test_a_built_pipe_cannot_be_shortened_while_a_built_field_runs():
    shorter = {"network.transmission.length_m": 100}
    with pytest.raises(InputError, match="at the end of 800 m of pipe"):
        load_scenario(town(), shorter)
    assert is_allowed(town(), shorter | {"fields.flat.area_m2": 0, "fields.hot.area_m2": 0})
    new_pipe = simulate(town(built=("fields.flat",)))
    assert "new_pipe_for_built_fields" in [it.code for it in new_pipe.notices]


@pytest.mark.parametrize("is_stated", [True, False])
def test_an_override_of_a_collectors_figure_changes_both_plants_or_warns(is_stated):
    stated = {"fields.flat.existing": {"collector": PLATES["collector"]}} if is_stated else {}
    better = {"fields.flat.collector.eta0_b": 0.85}
    result = simulate(load_scenario(town(overrides=stated), better))
    assert (result.metrics["npv"] > 0) == is_stated
    assert ("collector_changed_for_free" in [it.code for it in result.notices]) == is_stated
