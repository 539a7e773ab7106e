"""The questions that the page asks. Each is a POST, since it carries the whole project.

A *project* is the scenario that the user edits, as unchecked keys. The browser keeps it. The
`workspace` holds the files that it may use, and checks it into a scenario. `first` names the
scenario that a new tab opens, if any. `choices` are the variables, goals and limits that the user
has picked for a search, and `name` is a scenario's name or the token of a search.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, request, send_file
from pydantic_core import to_json

from solvarme.base.config.documents import Data
from solvarme.base.errors import InputError
from solvarme.model.kernel.compiling import COMPILING, COMPILING_NOTE
from solvarme.reports import rendering
from solvarme.scenarios.evaluation import checked_town
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.scenario import PART_CLASSES
from solvarme.simulation import simulate
from solvarme.web import downloads, editing
from solvarme.web.entries import display_in
from solvarme.web.faults import faults_of, not_among
from solvarme.web.goals import offered_goals, study_keys
from solvarme.web.plant_forms import plant_groups
from solvarme.web.searches import Searches
from solvarme.web.sliders import curves, sliders
from solvarme.web.town_forms import town_groups
from solvarme.web.workspace import MAX_UPLOAD_BYTES, Workspace, plain_name
from solvarme.web.year import rest_view, year_view

MAX_QUESTION_BYTES = 2_000_000

# Flask would take these from Windows' registry, and a browser runs no script that is `text/plain`.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def as_json(answer: Any, status: int = 200) -> Response:
    text = to_json(answer, inf_nan_mode="null", fallback=lambda array: array.tolist())
    return Response(text, status, mimetype="application/json")


class _Answers:
    """The page's questions. Each public method answers `/api/NAME`.

    Its arguments are the entries of the question's JSON, in which `keys` is the project.
    """

    def __init__(self, workspace: Workspace, searches: Searches, first: str | None) -> None:
        self._workspace, self._searches, self._first = workspace, searches, first

    def start(self) -> Any:
        # A new tab needs the scenarios on offer, and the page's section for each part to add.
        return self._workspace.offered() | {
            "first": self._first,
            "folder": str(self._workspace.folder),
            "most_upload_bytes": MAX_UPLOAD_BYTES,
            "new_parts": {
                name: PART_CLASSES[f"{block}.*"].spec.section
                for name, block in editing.NEW_PARTS.items()
            },
        }

    def status(self) -> Any:
        # The page shows this note while the model is being compiled.
        return {"note": COMPILING_NOTE if COMPILING.is_set() else ""}

    def open(self, name: str) -> Any:
        return {"keys": self._workspace.opened(name)}

    def edit(self, keys: Data, action: str, path: str, text: str) -> Any:
        # `action` names a change, such as `typed` or `removed`, to the key or the part at `path`.
        return {"keys": editing.ACTIONS[action](keys, path, text)}

    def forms(self, keys: Data) -> Any:
        """Describe the forms and the project's faults. There are sliders only if it has none."""
        town, faults = town_groups(self._workspace, keys)
        offered_sliders = None
        try:
            scenario = self._workspace.scenario(keys)
            if not faults:
                checked_town(scenario, SHARED_TOWNS)
                offered_sliders = sliders(scenario)
        except InputError as error:
            faults += not_among(faults, faults_of(error))
        answer = {
            "town": town,
            "plant": plant_groups(keys),
            "sliders": offered_sliders,
            "problems": faults,
        }
        return answer | offered_goals(display_in(keys))

    def year(self, keys: Data, week: int) -> Any:
        return year_view(self._workspace.scenario(keys), week)

    def rest(self, keys: Data, goal: str, ranges: list[Data]) -> Any:
        """Answer with what waits until a slider rests, including the goal along each slider.

        That is the full verdict, the plant's drawing, and a curve of the metric `goal` for each of
        `ranges`, which hold a slider's `path`, `low` and `high`.
        """
        scenario = self._workspace.scenario(keys)
        return rest_view(scenario) | {"curves": curves(scenario, goal, ranges)}

    def begin(self, keys: Data, choices: Data) -> Any:
        """Start a search, and answer with the name under which to ask for its progress."""
        study = study_keys(choices, display_in(keys))
        return {"name": self._searches.begin(self._workspace.scenario(keys), study)}

    def search(self, name: str, stop: bool = False) -> Any:
        # Answer with the search's progress, after telling it to stop if the user asked for that.
        if (search := self._searches.get(name)) is None:
            return {"state": "gone"}
        if stop:
            search.stop()
        return search.view()

    def download(self, keys: Data, kind: str, choices: Data | None, name: str | None) -> Any:
        """Answer with a file: `project.zip`, `report.html`, `report.xlsx` or `search.html`.

        `kind` says which. The zip file has a study too if there are `choices`. The last is the
        report of the finished search `name`.
        """
        scenario, suffix = self._workspace.scenario(keys), kind.rpartition(".")[2]
        title = scenario.name
        if kind == "project.zip":
            study = study_keys(choices, display_in(keys)) if choices else None
            content = downloads.project(self._workspace, keys, study)
        elif kind in ("report.html", "report.xlsx"):
            content = downloads.report(simulate(scenario), suffix)
        elif kind == "search.html" and (search := self._searches.get(name or "")) and search.result:
            content, title = downloads.report(search.result, suffix), search.result.summary["name"]
        else:
            raise InputError("The server has no finished search of this page; run it again.")
        response = Response(content, mimetype="application/octet-stream")
        response.headers["X-File-Name"] = quote(f"{plain_name(title)} {kind}")
        return response


def _view(workspace: Workspace, answer: Callable[..., Any]) -> Callable[[], Response]:
    """Make a Flask view from a method of `_Answers`. It may read only the workspace's files."""

    def view() -> Response:
        request.max_content_length = MAX_QUESTION_BYTES
        with workspace.guarded():
            result = answer(**request.get_json())
        return result if isinstance(result, Response) else as_json(result)

    return view


def add_routes(app: Flask, workspace: Workspace, searches: Searches, first: str | None) -> None:
    answers = _Answers(workspace, searches, first)
    for name in (member for member in vars(_Answers) if not member.startswith("_")):
        app.post(f"/api/{name}", endpoint=name)(_view(workspace, getattr(answers, name)))

    @app.post("/api/upload")
    def upload() -> Response:
        return as_json({"name": workspace.add(request.args.get("name", ""), request.get_data())})

    @app.after_request
    def with_own_type(response: Response) -> Response:
        suffix = ".html" if request.path == "/" else Path(request.path).suffix
        if suffix in _TYPES and response.status_code < 300:
            response.content_type = f"{_TYPES[suffix]}; charset=utf-8"
        return response

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/plotly.js")
    def plotly() -> Response:
        return send_file(rendering.plotly_js())

    @app.get("/report.css")
    def report_style() -> Response:
        return send_file(Path(rendering.__file__).with_name("page.css"))

    # Bad input is an answer like any other, and no error for the browser's console.
    app.register_error_handler(InputError, lambda error: as_json({"faults": faults_of(error)}))
