"""The symbols of the schematic: SVG paths in pixels around (0, 0), with y upwards."""

import re

from solvarme.reports import theme

Icon = list[tuple[str, str | None, str]]
"""A list of SVG paths, each with its fill colour, if any, and its stroke colour."""

_INK, _SOURCES = theme.INK, theme.SOURCES


def _box(left: float, bottom: float, right: float, top: float) -> str:
    return f"M{left},{bottom}L{right},{bottom}L{right},{top}L{left},{top}Z"


def _circle(radius: float, x: float = 0, y: float = 0) -> str:
    """Draw a circle as four Bézier curves, because plotly's paths have no arcs."""
    # Handles of 0.5523 radii make a cubic curve follow a quarter circle.
    r, handle = radius, round(0.5523 * radius, 2)
    return (
        f"M{x + r},{y}C{x + r},{y + handle} {x + handle},{y + r} {x},{y + r}"
        f"C{x - handle},{y + r} {x - r},{y + handle} {x - r},{y}"
        f"C{x - r},{y - handle} {x - handle},{y - r} {x},{y - r}"
        f"C{x + handle},{y - r} {x + r},{y - handle} {x + r},{y}Z"
    )


def moved(path: str, right_px: float) -> str:
    """Shift a path to the right, by adding to each x, which is the number before a comma."""
    return re.sub(r"-?[\d.]+(?=,)", lambda x: f"{float(x[0]) + right_px:g}", path)


BACKGROUND: Icon = [(_box(-35, -29, 35, 29), "white", "white")]
_GROUND = ("M-31,-22L31,-22", None, theme.MUTED)


# A field of flat collectors: three panels of this colour, on legs.
def plates(colour: str) -> Icon:
    panels = [f"M{x},-14L{x + 15},-14L{x + 26},18L{x + 11},18Z" for x in (-31, -13, 5)]
    legs = "".join(f"M{x},-14L{x},-22" for x in (-23, -5, 13))
    return [(legs, None, _INK), _GROUND, *((panel, colour, _INK) for panel in panels)]


# A field of concentrators: a trough of this colour, with its receiver.
def mirror(colour: str) -> Icon:
    return [
        ("M-9,-22L0,-8L9,-22M0,-2L0,12", None, _INK),
        _GROUND,
        ("M-29,20Q0,-40 29,20Q0,-22 -29,20Z", colour, _INK),
        (_circle(4.5, 0, 15), _SOURCES["solar"], _INK),
    ]


TANK: Icon = [
    (_box(-19, -26, 19, 4), _SOURCES["stored"], _SOURCES["stored"]),
    ("M-19,4L19,4L19,20Q0,32 -19,20Z", _SOURCES["solar"], _SOURCES["solar"]),
    ("M-19,-26L19,-26L19,20Q0,32 -19,20Z", None, _INK),
]
PIT: Icon = [
    ("M-23,-1L23,-1L12,-22L-12,-22Z", _SOURCES["stored"], _SOURCES["stored"]),
    ("M-30,12L30,12L23,-1L-23,-1Z", _SOURCES["solar"], _SOURCES["solar"]),
    ("M-30,12L30,12L12,-22L-12,-22Z", None, _INK),
    (_box(-32, 12, 32, 18), theme.CLOUD, _INK),
]
HEAT_PUMP: Icon = [
    (_circle(24), _SOURCES["heat_pump"], _INK),
    ("M-13,18L21,7M-13,-18L21,-7", None, "white"),
]
ORC: Icon = [
    ("M-24,-13L24,-25L24,25L-24,13Z", theme.GRID, _INK),
    ("M5,15L-8,-3L0,-3L-3,-15L10,3L2,3Z", theme.ACCENT, theme.ACCENT),
]
PIPE: Icon = [
    (_box(-30, 3, 30, 12), theme.HOT, _INK),
    (_box(-30, -12, 30, -3), theme.COLD, _INK),
]
MUST_RUN: Icon = [
    (
        "M-27,-22L27,-22L27,25L18,25L18,0L3,11L3,0L-12,11L-12,0L-27,11Z",
        _SOURCES["must_run"],
        _INK,
    )
]
BOILER: Icon = [
    (_box(8, 16, 16, 27), _SOURCES["backup"], _INK),
    (_box(-21, -24, 21, 16), _SOURCES["backup"], _INK),
    ("M0,-17C-13,-16 -10,-4 -3,1Q1,5 0,10C10,3 14,-16 0,-17Z", "white", _INK),
]
TOWN: Icon = [
    (_box(-8, -22, 14, 25), theme.GRID, _INK),
    ("M-2,18L8,18M-2,11L8,11", None, _INK),
    ("M-31,-22L-3,-22L-3,-2L-17,11L-31,-2Z", "white", _INK),
    ("M7,-22L31,-22L31,-6L19,5L7,-6Z", "white", _INK),
    (_box(-21, -22, -13, -10), theme.HOT, theme.HOT),
    (_box(16, -15, 22, -9), theme.HOT, theme.HOT),
]
