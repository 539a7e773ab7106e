"""Searches that run beside the page, and what they have found so far.

A search tries designs in batches, and its `Archive` keeps all of them, a row for each, with their
metrics and scores. `columns` has an array over those rows for each variable and metric. A design is
*feasible* if it keeps the user's limits. With two goals, the *front* is the feasible designs that
no other beats in both. A `_plan` is the checked study, and its `model.paths` lists the scenario's
keys that each variable sets.
"""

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
_CLOUD_POINTS, _FRONT_POINTS, _TABLE_ROWS = 500, 120, 7

log = logging.getLogger(__name__)


class _StoppedError(Exception):
    pass


class LiveSearch:
    """A study that runs in its own thread. `state` is running, done, stopped or failed."""

    def __init__(self, scenario: Scenario, study: Data) -> None:
        # `study` holds a study's keys, apart from its name and its scenario.
        keys = study | {"name": scenario.name, "scenario": scenario}
        self._plan, self._display = bind(read_study(keys), Path()), display_of(scenario)
        self._archive: Archive | None = None
        self._stop = threading.Event()
        # What the page shows once the search has ended: its `answer`, and any `warnings`.
        self._ending: dict[str, Any] = {}
        self.state = "running"
        self.result: StudyResult | None = None
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _watch(self, archive: Archive, batch: slice) -> None:
        """Note the progress after each batch, and end the search if it was told to stop."""
        self._archive = archive
        if self._stop.is_set():
            raise _StoppedError

    def _run(self) -> None:
        # One core is left to the sliders.
        jobs = max(thread_count(None) - 1, 1)
        state = "failed"
        try:
            self.result = study_result(
                run_plan(self._plan, folder=None, jobs=jobs, watcher=self._watch)
            )
            study = study_of(self.result)
            answer = f"{study_answer(study)} {how_it_ended(study)}".strip()
            self._ending, state = {"answer": answer, "warnings": list(warnings(study))}, "done"
        except _StoppedError:
            state = "stopped"
        except InputError as error:
            self._ending = {"answer": " ".join(fault["text"] for fault in faults_of(error))}
        except Exception as error:  # The page must not wait for ever.
            log.exception("The search failed: %r", error)
            self._ending = {"answer": f"The search failed ({error!r})."}
        self.state = state

    def _axis_metrics(self) -> list[str]:
        """Return the metrics on the chart's x and y axes. A single goal is shown over the cost."""
        names = [objective.text for objective in self._plan.problem.objectives]
        beside = "solar_fraction" if names == ["investment"] else "investment"
        return [names[1] if len(names) > 1 else beside, names[0]]

    def _figure(self, columns: Data, cloud: Rows, best: Rows) -> Figure:
        """Plot the `best` rows of the columns over a `cloud` of the other designs."""
        names, rows = self._axis_metrics(), np.append(cloud, best)
        labels = [fitted(metric_label(name, self._display), columns[name][rows]) for name in names]
        hover = "<br>".join(
            f"{charts.text(label.text)}: {charts.hover(label, axis)}"
            for label, axis in zip(labels, "xy", strict=True)
        )

        def points(name: str, trace_rows: Rows, *look: Any) -> charts.Trace:
            # `look` is the colour, symbol and size of the markers.
            x, y = (
                charts.shown(label, columns[metric][trace_rows])
                for label, metric in zip(labels, names, strict=True)
            )
            # Each point carries its design's variables, for the page's script.
            designs = np.column_stack(
                [columns[variable][trace_rows] for variable in self._plan.model.paths]
            )
            trace = charts.points(name, x, y, *look, customdata=designs.tolist())
            return trace | {"hovertemplate": f"{hover}<extra></extra>"}

        leaders = ("Best so far", best, theme.MARK, "star", 18)
        if self._plan.kind == "front":
            leaders = ("Front", best, theme.ACCENT, "circle", 9)
        traces = [points("Other designs", cloud, theme.CLOUD, "circle", 6), points(*leaders)]
        return charts.figure(traces, *map(charts.axis, labels), showlegend=True)

    def _table(self, columns: Data, rows: Rows) -> dict[str, Any]:
        """Tabulate these rows' goals and variables. `designs` holds the variables as numbers."""
        paths, names = self._plan.model.paths, self._axis_metrics()[::-1]
        labels: list[Label] = [metric_label(name, self._display) for name in names]
        labels += [
            path_label(variable_paths[0], self._display) for variable_paths in paths.values()
        ]
        cells = [[columns[name][row] for name in (*names, *paths)] for row in rows]
        shown = laid_out(Table("", labels, cells))
        return {
            "columns": [
                {"label": column.label.text, "unit": column.label.unit} for column in shown
            ],
            "rows": list(zip(*(column.texts for column in shown), strict=True)),
            "designs": [row[len(names) :] for row in cells],
        }

    def view(self) -> dict[str, Any]:
        """Describe the progress for the browser, with the best designs once there are any."""
        state, archive = self.state, self._archive
        count = len(archive) if archive else 0
        view = {"state": state, "share": count / self._plan.evaluations} | self._ending
        view["tried"] = f"{counted(count, 'design')} tried"
        if not archive or not (scores := archive.scores[:count]).feasible.any():
            return view
        columns = dict(archive.problem.columns(archive.designs[:count], archive.metrics[:count]))
        best, feasible = front_rows(scores), np.flatnonzero(scores.feasible)
        if self._plan.kind != "front":  # The worst designs would only squeeze the chart.
            # A cost is the goal with the sign that makes less better.
            costs = scores.costs[feasible, 0]
            feasible = feasible[costs <= np.quantile(costs, 0.9)]
        return view | {
            "paths": [variable_paths[0] for variable_paths in self._plan.model.paths.values()],
            "figure": self._figure(
                columns, thin(feasible, _CLOUD_POINTS), thin(best, _FRONT_POINTS)
            ),
            "table": self._table(columns, thin(best, _TABLE_ROWS)),
        }


class Searches:
    """The running and recent searches. Each has a name that only the tab which began it knows."""

    def __init__(self) -> None:
        self._all: dict[str, LiveSearch] = {}
        self._lock = threading.Lock()

    def begin(self, scenario: Scenario, study: Data) -> str:
        with self._lock:
            # Start a search and return its name. The oldest ended ones are forgotten first.
            ended = [name for name, search in self._all.items() if search.state != "running"]
            if len(self._all) - len(ended) >= MOST_RUNNING:
                raise InputError(f"{MOST_RUNNING} searches are running; wait for one to end")
            for name in ended[:-_MOST_KEPT]:
                del self._all[name]
            name = secrets.token_urlsafe()
            self._all[name] = LiveSearch(scenario, study)
        return name

    def get(self, name: str) -> LiveSearch | None:
        return self._all.get(name)

    def stop_all(self) -> None:
        for search in list(self._all.values()):
            search.stop()
