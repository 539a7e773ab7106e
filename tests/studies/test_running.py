"""Whole studies on a subject whose answers are known."""

import sqlite3
from dataclasses import dataclass, field, replace

import numpy as np
import optuna
import pandas as pd
import pytest
from optuna.storages.journal import JournalFileBackend

from solvarme.base.errors import InputError
from solvarme.studies.file.reading import read_study
from solvarme.studies.output.result import read_result
from solvarme.studies.running import run_plan
from solvarme.studies.search.planning import make_plan
from solvarme.studies.storing.records import without_password
from solvarme.studies.subjects.subject import Subject

STUDY = """
scenario: bowl
variables:
  x: {path: a, range: [-2, 2]}
  y: {path: b, range: [-2, 2]}
objectives: {cost: min}
algorithm: {evaluations: 600}
"""
TABLES = ("designs.csv", "best.csv", "summary.json")


@dataclass
class Bowl(Subject):
    """Least cost at a = centre, b = 0; fails where b > 1.5."""

    centre: float = 1.0
    slow: bool = False
    seen: list = field(default_factory=list)
    metric_names = ("cost", "a.size")

    def metrics(self, columns, jobs):
        a, b = (np.asarray(columns.get(path, [0.0])) for path in "ab")
        self.seen += zip(a, b, strict=True)
        cost = np.where(b > 1.5, np.nan, 1 + (a - self.centre) ** 2 + b**2)
        return {"cost": cost, "a.size": a + 0 * cost}

    def variant(self, overrides):
        return replace(self, centre=overrides.get("centre", self.centre))

    def provenance(self):
        return {"centre": self.centre}

    def check(self, columns):
        pass

    def value_at(self, path):
        return 0.0


@pytest.fixture
def run(tmp_path):
    (tmp_path / "bowl.yaml").write_text(STUDY)

    def run(overrides=None, subject=None, out="out", jobs=1, **options):
        plan = make_plan(read_study(tmp_path / "bowl.yaml", overrides), subject or Bowl())
        return run_plan(plan, tmp_path / out, jobs=jobs, **options)

    return run


def files(folder):
    return [(folder / name).read_bytes() for name in TABLES]


def stop_after(count):
    def progress(done, planned):
        if done >= count:
            raise KeyboardInterrupt

    return progress


def journal(result):
    return optuna.storages.JournalStorage(JournalFileBackend(str(result.folder / "optuna.log")))


def test_each_case_gets_its_optimum_and_its_surroundings(run):
    result = run({"cases.centre": [0.5, 3], "algorithm.evaluations": 1500})
    assert result.best["x"].tolist() == pytest.approx([0.5, 2], abs=1e-3)
    inside, outside = result.summary["cases"]
    assert (inside["active_bounds"], outside["active_bounds"]) == ({}, {"x": "upper"})
    assert inside["within_1_percent"]["x"] == pytest.approx([0.4, 0.6], abs=2e-3)
    assert outside["as_given"]["metrics"]["cost"] == 10
    profile = inside["profiles"]["x"]
    expected = 1 + (np.array(profile["values"]) - 0.5) ** 2
    np.testing.assert_allclose(profile["objective"], expected, atol=1e-5)
    assert inside["convergence"]["best"][-1] == result.designs["cost"].min()


def test_a_failed_design_is_failed(run):
    result = run({"algorithm": {"name": "grid", "points": 5}})
    table = pd.read_csv(result.folder / "designs.csv")
    assert table["status"].tolist() == (["feasible"] * 4 + ["failed"]) * 5
    assert table["cost"][table["y"] == 2].isna().all()
    assert result.best[["x", "y", "cost"]].iloc[0].tolist() == [1, 0, 1]


@pytest.mark.parametrize("objectives", [{"cost": "min"}, {"cost": "min", "y": "max"}])
def test_without_a_feasible_design_the_nearest_is_shown(run, objectives):
    result = run({"constraints": ["a.size >= 3"], "objectives": objectives})
    assert result.best[["x", "status"]].iloc[0].tolist() == [2, "infeasible"]
    assert "no feasible design" in result.summary["warnings"][0]
    assert result.pareto is None or read_result(result.folder).pareto.empty


@pytest.mark.parametrize("name", ["auto", "cma-es", "tpe"])
@pytest.mark.parametrize("slow", [False, True])
def test_the_same_designs_in_the_same_order_for_any_jobs(run, name, slow):
    keys = {"cases.centre": [0, 1], "seed": 42, "algorithm": {"name": name, "evaluations": 32}}
    one, two = (run(keys, Bowl(slow=slow), out=str(jobs), jobs=jobs) for jobs in (1, 2))
    assert files(one.folder) == files(two.folder)
    assert not one.designs.equals(run(keys | {"seed": 43}).designs)


@pytest.mark.parametrize("slow", [False, True])
def test_a_resumed_run_ends_as_an_unbroken_one_and_repeats_nothing(run, slow):
    keys = {"objectives": {"cost": "min", "a.size": "max"}, "algorithm.evaluations": 200}
    whole, subject = run(keys, Bowl(slow=slow), out="whole"), Bowl(slow=slow)
    with pytest.raises(KeyboardInterrupt):
        run(keys, subject, progress=stop_after(100))
    resumed = run(keys, subject, resume=True)
    assert files(resumed.folder) == files(whole.folder)
    searched = [design for design in subject.seen if design != (0, 0)]
    assert len(searched) == len(set(searched)) == 199
    assert not (resumed.folder / ".solvarme-unfinished").exists()
    pd.testing.assert_frame_equal(run(keys, subject, resume=True).pareto, whole.pareto)
    assert len([design for design in subject.seen if design != (0, 0)]) == 199


def test_changed_inputs_are_refused_and_earlier_results_stay(run, tmp_path):
    before = files(run({"seed": 5}).folder)
    with pytest.raises(InputError, match=r"changed \(seed\)"):
        run(resume=True)
    with pytest.raises(KeyboardInterrupt):
        run(progress=stop_after(100))
    with pytest.raises(InputError, match=r"changed \(subject.centre\)"):
        run(subject=Bowl(centre=0.3), resume=True)
    with pytest.raises(InputError, match="no design has a value for cost"):
        run({"variables.y.range": [1.6, 2]})
    assert files(tmp_path / "out") == before


def test_a_slow_run_is_not_thrown_away_and_a_folder_takes_one_run(run):
    def second_run(done, planned):
        with pytest.raises(InputError, match="another run is writing here"):
            run()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(subject=Bowl(slow=True), progress=second_run)
    with pytest.raises(InputError, match="the argument resume"):
        run(subject=Bowl(slow=True))


def test_the_front_and_its_optuna_record(run):
    keys = {"objectives": {"cost": "min", "a.size": "max"}, "constraints": ["x <= 1.8"]}
    result = run(keys | {"algorithm.evaluations": 2000})
    front = result.pareto
    assert front["cost"].is_monotonic_increasing
    assert front["compromise"].sum() == 1
    assert front["x"].iloc[[0, -1]].tolist() == pytest.approx([1, 1.8], abs=0.01)
    assert np.all(np.diff(result.summary["cases"][0]["hypervolume"]["values"]) >= 0)

    study = optuna.load_study(study_name="bowl", storage=journal(result))
    assert study.metric_names == ["cost", "a.size"]
    assert sorted(trial.values[0] for trial in study.best_trials) == front["cost"].tolist()
    assert len(study.trials) < len(front) + 500
    assert all(it.user_attrs["a.size"] == it.params["x"] for it in study.best_trials)


@pytest.mark.slow
def test_a_database_gets_every_sampled_trial_once_and_keeps_earlier_runs(run, tmp_path):
    keys = {"database": f"sqlite:///{tmp_path}/trials.db", "algorithm.name": "tpe"}
    keys |= {"algorithm.evaluations": 16}
    with pytest.raises(KeyboardInterrupt):
        run(keys, progress=stop_after(16))
    assert not (run(keys, resume=True).folder / "optuna.log").exists()
    run(keys)
    query = "SELECT study_name, count(*) FROM trials JOIN studies USING (study_id) GROUP BY 1"
    counts = sqlite3.connect(tmp_path / "trials.db").execute(query).fetchall()
    assert counts == [("bowl", 16), ("bowl (2)", 16)]


def test_passwords_are_not_recorded():
    assert without_password("postgresql://me:p@ss@db/x") == "postgresql://me:***@db/x"
    assert without_password("mysql://db/x?password=abc&a=1") == "mysql://db/x?password=***&a=1"
