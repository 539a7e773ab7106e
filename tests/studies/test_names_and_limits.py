"""A user's names outlast new metrics, and a limit is called active only if it limits."""

import pytest

import solvarme
from solvarme import InputError
from solvarme.scenarios.metrics.declared import METRICS, RESERVED_NAMES

NEWER = [name for name in METRICS if name not in RESERVED_NAMES]


def subsidy_study(name, objective="npv"):
    return {
        "scenario": "taars",
        "variables": {name: {"path": "economics.subsidy", "range": [0, 5e6], "step": 1e6}},
        "objectives": {objective: "max"},
        "constraints": [f"{name} <= 3e6"],
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", NEWER)
def test_a_variable_keeps_a_name_that_a_later_release_gives_to_a_metric(name, tmp_path):
    plain = solvarme.run_study(subsidy_study("grant"), out=False)
    solvarme.run_study(subsidy_study(name), out=tmp_path / "out")
    study = solvarme.load_result(tmp_path / "out")
    assert study.best[name].tolist() == [3e6]
    assert study.best["npv"][0] == pytest.approx(plain.best["npv"][0])
    assert study.best[f"metric.{name}"][0] == pytest.approx(plain.best[name][0], nan_ok=True)
    assert study.overrides(study.best.iloc[0]) == {"economics.subsidy": 3e6}
    assert (tmp_path / "out" / "report.html").is_file()


def test_the_metric_can_still_be_named_beside_such_a_variable():
    study = solvarme.run_study(subsidy_study("irr", objective="metric.irr"), out=False)
    assert study.best["irr"].tolist() == [3e6]
    assert 0 < study.best["metric.irr"][0] < 0.2


def test_a_callers_metric_keeps_its_name_too():
    own = {"running_cost": lambda table: 2 * table["grant"]}
    study = solvarme.run_study(subsidy_study("grant", "running_cost"), metrics=own, out=False)
    assert study.best["running_cost"].tolist() == [6e6]


@pytest.mark.slow
def test_an_uncertain_input_keeps_its_name_too(tmp_path):
    inputs = {
        "investment_subsidy": {
            "path": "economics.subsidy",
            "distribution": "uniform",
            "range": [1e6, 2e6],
        }
    }
    keys = {"scenario": "taars", "uncertainty": {"inputs": inputs, "samples": 16}}
    samples = solvarme.run_study(keys, out=tmp_path / "out").samples
    paid = samples["metric.investment_subsidy"].tolist()
    assert samples["investment_subsidy"].tolist() == pytest.approx(paid)


def test_a_name_that_was_always_a_metric_is_refused():
    with pytest.raises(InputError, match="has the name of another result column"):
        solvarme.run_study(subsidy_study("investment"), out=False)


@pytest.mark.parametrize(("price", "is_active"), [(50_000, False), (100, True)])
def test_a_limit_on_dumping_is_active_only_if_a_field_pays(price, is_active):
    limit = "dumped_mwh <= 0.02 * collected_mwh"
    study = solvarme.run_study(
        {
            "scenario": "taars",
            "variables": {"area": {"path": "fields.flat.area_m2", "range": [0, 30_000]}},
            "objectives": {"npv": "max"},
            "constraints": [limit],
            "algorithm": {"evaluations": 64},
        },
        overrides={"fields.flat.price": price, "fields.foil": None, "fields.trough": None},
        out=False,
    )
    assert (study.best["area"][0] > 0) == is_active
    assert study.summary["cases"][0]["active_constraints"] == [limit] * is_active
