from dataclasses import replace

import pytest

from solvarme import load_result
from solvarme.scenarios.metrics.declared import METRICS


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["plant", "sweep", "optimum", "front", "uncertainty"])
def test_a_result_reports_without_a_metric_that_came_later(release, monkeypatch, folder):
    monkeypatch.setitem(
        METRICS, "later", replace(METRICS["npv"], name="later", text="Came later", explained=False)
    )
    assert "Came later" not in load_result(folder).report("a.html").read_text("utf-8")
