"""A page as one HTML file that needs no other."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2

from solvarme.base.wording.numbers import number_and_unit
from solvarme.reports.layout import MOST_ROWS, laid_out
from solvarme.reports.page import Chart, Page
from solvarme.studies.storing.folder import jsonable
from solvarme.studies.storing.formats import stamp

MOST_WARNINGS = 20

_HERE = Path(__file__).parent
_PLOTLY_GOES_HERE = b"<!--plotly.js-->"


def _drawing(chart: Chart) -> dict[str, Any]:
    """Return a chart as JSON data for the page's script, `page.js`.

    The script draws `figure`, or the variant `narrow` where it has less than `below` pixels.
    """
    width, narrow = chart.narrow or (0, None)
    drawing: dict[str, Any] = jsonable({"figure": chart.figure, "below": width, "narrow": narrow})
    return drawing


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    compact = {"separators": (",", ":"), "ensure_ascii": False}
    environment.policies["json.dumps_kwargs"] = compact | {"allow_nan": False}
    environment.globals.update(
        drawing=_drawing,
        laid_out=laid_out,
        keys=json.dumps,
        kind=lambda block: type(block).__name__,
        number_and_unit=number_and_unit,
        most_rows=MOST_ROWS,
        most_warnings=MOST_WARNINGS,
    )
    return environment.get_template("page.html")


def plotly_js() -> Path:
    """Find plotly's bundled script without importing plotly."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("reports need plotly; install solvarme again")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def write_page(page: Page, path: Path) -> None:
    html = _template().render(page=page, version=stamp()["solvarme_version"])
    # The template has a marker where plotly's script is inlined, so that the page works offline.
    before, after = html.encode(errors="replace").split(_PLOTLY_GOES_HERE)
    with path.open("wb") as file:
        file.writelines([before, b"<script>", plotly_js().read_bytes(), b"</script>", after])
