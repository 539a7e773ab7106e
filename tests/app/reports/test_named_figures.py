"""An answer says which figure it quotes."""

import pytest

from solvarme import run_study
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.study_page import main_tables, study_page

pytestmark = pytest.mark.slow

AREA, PRICE = "fields.flat.area_m2", "economics.backup_price_per_kwh"
SIZES = {"Small": {"set": {AREA: 3000}}, "Large": {"set": {AREA: 6000}}}


def uncertain(low, high):
    gas = {"path": PRICE, "distribution": "uniform", "range": [low, high]}
    return {"inputs": {"gas": gas}, "samples": 8, "sobol_samples": 0}


def searched(objectives, overrides, **keys):
    variables = {"flat": {"path": AREA, "values": [0, 3000, 6000]}}
    study = {"scenario": "taars", "variables": variables, "objectives": objectives}
    return run_study(study | keys, overrides=overrides, out=False, jobs=1)


def test_a_ranking_by_the_mean_quotes_the_mean_for_all_and_marks_the_plain_figures():
    alternatives = {name: keys | {"variables": []} for name, keys in SIZES.items()}
    result = searched(
        {"npv.mean": "max"}, {PRICE: 0.7}, alternatives=alternatives, uncertainty=uncertain(0.7, 1)
    )
    small, large = (f"{npv / 1e6:.1f} million DKK" for npv in result.best["npv.mean"])
    answer = " ".join(study_page(result).answer.split())
    assert f"highest net present value (mean), {large}, with" in answer
    assert f"“Small” (net present value (mean): {small})" in answer
    assert "With the inputs as given, it costs" in answer


def test_costs_before_and_after_a_subsidy_are_told_apart():
    answer = study_page(searched({"net_lcoh": "min"}, {"economics.subsidy_share": 0.3})).answer
    assert "lowest cost of solar heat before subsidy and tax" in answer
    assert "These costs of heat take subsidy and tax into account." in answer


def test_the_optimums_chance_does_not_stand_among_the_nearest_plans_figures():
    alone = {"fields.foil.area_m2": 0, "fields.trough.area_m2": 0, "storage.volume_m3": 0}
    result = searched({"npv": "max"}, alone | {PRICE: 0.1}, uncertainty=uncertain(0.05, 0.15))
    page = study_page(result)
    assert "The plan that comes nearest" in page.answer
    assert not any("Chance" in headline.label.text for headline in page.headlines)
    notes = {table.title: table.note for table in main_tables(study_of(result))}
    for title in ("Best designs", "Percentiles"):
        assert "not for the plan that comes nearest" in notes[title]
