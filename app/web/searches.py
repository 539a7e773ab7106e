"""Searches that run beside the page, and what they have found so far."""

import logging
import secrets
import threading
from pathlib import Path
from typing import Any

import numpy as np

from solvarme.base.config.documents import Data
from solvarme.base.errors import InputError
from solvarme.base.threads import thread_count
from solvarme.base.wording.labels import Label, path_label
from solvarme.base.wording.numbers import fitted
from solvarme.base.wording.phrases import counted
from solvarme.optimizer.archive import Archive
from solvarme.optimizer.fronts import front_rows, thin
from solvarme.optimizer.space import Rows
from solvarme.reports import charts, theme
from solvarme.reports.layout import laid_out
from solvarme.reports.page import Figure, Table
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.study_page import study_answer
from solvarme.reports.study.study_words import how_it_ended, warnings
from solvarme.results.objects import StudyResult, study_result
from solvarme.scenarios.metrics.lookup import display_of, metric_label
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies.file.reading import read_study
from solvarme.studies.running import run_plan
from solvarme.study import bind
from solvarme.web.faults import faults_of

MOST_RUNNING = 4
_MOST_KEPT = 16
_CLOUD, _FRONT, _TABLE_ROWS = 500, 120, 7

log = logging.getLogger(__name__)


class _StoppedError(Exception):
    pass


class LiveSearch:
    def __init__(self, scenario: Scenario, study: Data) -> None:
        keys = study | {"name": scenario.name, "scenario": scenario}
        self._plan, self._display = bind(read_study(keys), Path()), display_of(scenario)
        self._archive: Archive | None = None
        self._stop = threading.Event()
        self._ending: dict[str, Any] = {}
        self.state = "running"
        self.result: StudyResult | None = None
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _watch(self, archive: Archive, batch: slice) -> None:
        self._archive = archive
        if self._stop.is_set():
            raise _StoppedError

    def _run(self) -> None:
        # One core is left to the sliders.
        jobs, state = max(thread_count(None) - 1, 1), "failed"
        try:
            self.result = study_result(run_plan(self._plan, None, jobs=jobs, watcher=self._watch))
            study = study_of(self.result)
            answer = f"{study_answer(study)} {how_it_ended(study)}".strip()
            self._ending, state = {"answer": answer, "warnings": list(warnings(study))}, "done"
        except _StoppedError:
            state = "stopped"
        except InputError as error:
            self._ending = {"answer": " ".join(it["text"] for it in faults_of(error))}
        except Exception as error:  # The page must not wait for ever.
            log.exception("The search failed: %r", error)
            self._ending = {"answer": f"The search failed ({error!r})."}
        self.state = state

    def _axes(self) -> list[str]:
        """One goal is shown over what the designs cost."""
        names = [it.text for it in self._plan.problem.objectives]
        beside = "solar_fraction" if names == ["investment"] else "investment"
        return [names[1] if len(names) > 1 else beside, names[0]]

    def _figure(self, columns: Data, cloud: Rows, best: Rows) -> Figure:
        names, rows = self._axes(), np.append(cloud, best)
        labels = [fitted(metric_label(it, self._display), columns[it][rows]) for it in names]
        hover = "<br>".join(
            f"{charts.text(it.text)}: {charts.hover(it, axis)}"
            for it, axis in zip(labels, "xy", strict=True)
        )

        def points(name: str, own: Rows, *look: Any) -> charts.Trace:
            x, y = (
                charts.shown(it, columns[key][own]) for it, key in zip(labels, names, strict=True)
            )
            designs = np.column_stack([columns[it][own] for it in self._plan.model.paths])
            trace = charts.points(name, x, y, *look, customdata=designs.tolist())
            return trace | {"hovertemplate": f"{hover}<extra></extra>"}

        leaders = ("Best so far", best, theme.MARK, "star", 18)
        if self._plan.kind == "front":
            leaders = ("Front", best, theme.ACCENT, "circle", 9)
        traces = [points("Other designs", cloud, theme.CLOUD, "circle", 6), points(*leaders)]
        return charts.figure(traces, *map(charts.axis, labels), showlegend=True)

    def _table(self, columns: Data, rows: Rows) -> dict[str, Any]:
        paths, names = self._plan.model.paths, self._axes()[::-1]
        labels: list[Label] = [metric_label(it, self._display) for it in names]
        labels += [path_label(own[0], self._display) for own in paths.values()]
        cells = [[columns[it][row] for it in (*names, *paths)] for row in rows]
        shown = laid_out(Table("", labels, cells))
        return {
            "columns": [{"label": it.label.text, "unit": it.label.unit} for it in shown],
            "rows": list(zip(*(it.texts for it in shown), strict=True)),
            "designs": [row[len(names) :] for row in cells],
        }

    def view(self) -> dict[str, Any]:
        state, archive = self.state, self._archive
        count = len(archive) if archive else 0
        view = {"state": state, "share": count / self._plan.evaluations} | self._ending
        view["tried"] = f"{counted(count, 'design')} tried"
        if not archive or not (scores := archive.scores[:count]).feasible.any():
            return view
        columns = dict(archive.problem.columns(archive.designs[:count], archive.metrics[:count]))
        best, feasible = front_rows(scores), np.flatnonzero(scores.feasible)
        if self._plan.kind != "front":  # The worst designs would only squeeze the chart.
            costs = scores.costs[feasible, 0]
            feasible = feasible[costs <= np.quantile(costs, 0.9)]
        return view | {
            "paths": [own[0] for own in self._plan.model.paths.values()],
            "figure": self._figure(columns, thin(feasible, _CLOUD), thin(best, _FRONT)),
            "table": self._table(columns, thin(best, _TABLE_ROWS)),
        }


class Searches:
    """Each has a name that only the tab which began it knows."""

    def __init__(self) -> None:
        self._all: dict[str, LiveSearch] = {}
        self._lock = threading.Lock()

    def begin(self, scenario: Scenario, study: Data) -> str:
        with self._lock:
            ended = [name for name, it in self._all.items() if it.state != "running"]
            if len(self._all) - len(ended) >= MOST_RUNNING:
                raise InputError(f"{MOST_RUNNING} searches are running; wait for one to end")
            for name in ended[:-_MOST_KEPT]:
                del self._all[name]
            self._all[name := secrets.token_urlsafe()] = LiveSearch(scenario, study)
        return name

    def get(self, name: str) -> LiveSearch | None:
        return self._all.get(name)

    def stop_all(self) -> None:
        for search in list(self._all.values()):
            search.stop()
