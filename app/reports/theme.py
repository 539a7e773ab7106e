"""Colours and the look of every chart.

The hues are those of Okabe and Ito and of Paul Tol, made for colour-blind readers.
"""

from typing import Any

INK = "#1c2733"
MUTED = "#5a6673"
GRID = "#e4e8ec"
CLOUD = "#c3cad2"
ACCENT = "#0072b2"
MARK = "#d55e00"
"""The colour of what a chart warns of."""
STAR = "#f0e442"

SOURCES = {
    "ambient": "#88ccee",
    "solar": "#e69f00",
    "stored": "#f6dc7a",
    "heat_pump": "#009e73",
    "electricity": "#004d40",
    "must_run": "#aa4499",
    "backup": "#aab2bb",
    "unmet": "#b3200e",
}
"""One colour for each source of the network's heat, in every report."""

HOT, COLD = "#d55e00", "#0072b2"
LOSS = "#7d8893"

_FIELDS = ("#56b4e9", "#0072b2", "#332288", "#cc6677", "#999933")
_PRODUCERS = ("#0072b2", "#44aa99", "#332288", "#cc6677", "#999933", "#56b4e9", "#661100")
_SERIES = ("#0072b2", "#d55e00", "#44aa99", "#332288", "#56b4e9", "#aa4499", "#999933", "#661100")
SYMBOLS = ("circle", "triangle-up", "diamond", "cross", "triangle-down", "x", "pentagon", "bowtie")
MOST_SERIES = len(_SERIES)

SCALE = [[0.0, "#f3f8fb"], [0.35, "#9ccbe8"], [0.7, "#2b86bd"], [1.0, "#0b3c66"]]
"""A colour scale that runs from light to dark, so that it survives a grey print."""
LIGHT_SCALE = [[0.0, "#f7fbfe"], [1.0, "#3d97cb"]]
"""A colour scale for cells that hold dark text."""

DIGITS = {"separatethousands": True, "exponentformat": "power", "minexponent": 6}
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'


def producer_colour(position: int) -> str:
    return _PRODUCERS[position % len(_PRODUCERS)]


def field_colour(position: int) -> str:
    """Return the colour of the field at this place in the flow."""
    return _FIELDS[position % len(_FIELDS)]


def series_colour(position: int) -> str:
    """Return the colour of a case, a listed value or any other series but a source of heat."""
    return _SERIES[position % len(_SERIES)]


def faded(colour: str, opacity: float) -> str:
    # The colour is given as #rrggbb.
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


# The plotly template that every figure starts from.
def template() -> dict[str, Any]:
    axis = {
        "automargin": True,
        "gridcolor": GRID,
        "linecolor": CLOUD,
        "zeroline": False,
        **DIGITS,
        "tickfont": {"color": MUTED},
        "title": {"font": {"size": 12, "color": MUTED}, "standoff": 8},
    }
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    return {
        "layout": {
            "font": {"family": FONT, "size": 12, "color": INK},
            "colorway": list(_SERIES),
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "margin": {"l": 8, "r": 16, "t": 12, "b": 8},
            "xaxis": axis | {"showline": True, "ticks": "outside", "tickcolor": CLOUD},
            "yaxis": axis | {"ticklabelstandoff": 4},
            "legend": legend | {"traceorder": "normal"},
            "hovermode": "closest",
            "hoverlabel": {
                "bgcolor": "white",
                "bordercolor": CLOUD,
                "align": "left",
                "namelength": -1,
                "font": {"family": FONT, "size": 12, "color": INK},
            },
        }
    }
