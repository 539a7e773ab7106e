"""The plant as a drawing: its parts along the supply pipe, across a page or down a phone.

`result` is the plant's simulated year: its `metrics` by name, and its `monthly` (MWh) and `hourly`
(MW) tables. `amount(label, value)` formats a value with the label's unit and decimals. An icon is a
list of SVG paths, each with its fill and stroke colour. The shapes and captions are dicts in
plotly's format.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, has_value, with_unit
from solvarme.base.wording.phrases import capital, counted
from solvarme.reports import charts, theme
from solvarme.reports.page import Figure
from solvarme.reports.plant import icons
from solvarme.scenarios.simulation import PlantYear

STATION_WIDTH_PX = 102
"""The least width that a station needs when the drawing runs across."""

_MOST_FIELDS = 6
_AREA, _VOLUME = Label("", "m²", 0), Label("", "m³", 0)
_HEAT, _POWER = Label("", "MWh", 0), Label("", "MW", 1)
_ACROSS_HEIGHT_PX, _ACROSS_SUPPLY_PX, _ROW_PX = 196, 112, 88
_DOWN_SUPPLY_PX, _TO_RETURN_PX = 76, 62


@dataclass(frozen=True)
class Station:
    """One thing that is drawn along the pipes: a part of the plant, the backup or the network."""

    name: str
    lines: list[str]
    """The caption's lines below the name, with the size first."""
    icon: icons.Icon
    joins_return: bool = False  # Whether a pipe is drawn from it to the return pipe.


def _field_stations(result: PlantYear) -> Iterator[Station]:
    numbered_fields = enumerate(result.scenario.fields.items())
    built = [
        (position, name, field) for position, (name, field) in numbered_fields if field.area_m2
    ]
    # If there are too many fields, the last station stands for all the rest.
    drawn = built if len(built) <= _MOST_FIELDS else built[: _MOST_FIELDS - 1]
    heat_mwh = {name: result.monthly[f"{name}.collected_mwh"].sum() for _, name, _ in built}
    for position, name, field in drawn:
        icon = icons.mirror if field.collector.concentrates else icons.plates
        lines = [amount(_AREA, field.area_m2), field.collector.traits.plural]
        lines.append(amount(_HEAT, heat_mwh[name]))
        yield Station(capital(name), lines, icon(theme.field_colour(position)))
    if rest := built[len(drawn) :]:
        lines = [amount(_AREA, sum(field.area_m2 for _, _, field in rest))]
        lines.append(amount(_HEAT, sum(heat_mwh[name] for _, name, _ in rest)))
        yield Station(counted(len(rest), "more field"), lines, icons.plates(theme.CLOUD))


def _network_station(result: PlantYear) -> Station:
    network = result.scenario.network
    lines = [amount(_HEAT, result.metrics["demand_mwh"])]
    lines.append(f"peak {amount(_POWER, result.hourly['demand_mw'].max())}")
    if has_value(network.supply_c) and has_value(network.return_c):
        lines.append(with_unit(f"{network.supply_c:.0f} / {network.return_c:.0f}", "°C"))
    return Station("Network", lines, icons.TOWN)


def stations(result: PlantYear) -> list[Station]:
    """List the stations in the order of the flow, from the first field to the network."""
    scenario, metrics, year = result.scenario, result.metrics, result.monthly.sum()
    store, drawn = scenario.storage, list(_field_stations(result))

    heat_text = partial(amount, _HEAT)

    if any(field.heat_to == "orc" and field.area_m2 for field in scenario.fields.values()):
        lines = [
            f"{amount(_POWER, scenario.orc.input_mw)} in",
            heat_text(metrics["electricity_mwh"]),
        ]
        drawn.append(Station("ORC", [*lines, "of electricity"], icons.ORC))
    if (length_m := scenario.network.transmission.length_m) and metrics["area_m2"]:
        drawn.append(Station("Transmission", [amount(Label("", "m", 0), length_m)], icons.PIPE))
    if store.volume_m3:
        # The store gives heat straight to the network, and to the heat pump.
        given_out_mwh = year["discharged_mwh"] + year["heat_pump_source_mwh"]
        lines = [amount(_VOLUME, store.volume_m3), heat_text(given_out_mwh)]
        icon = icons.PIT if store.traits.in_ground else icons.TANK
        drawn.append(Station(store.traits.title, lines, icon, joins_return=True))
    if scenario.heat_pump.capacity_mw:
        # An absorption heat pump is driven by heat, and any other by electricity.
        driven_mwh = metrics["heat_pump_electricity_mwh"] + metrics.get("drive_heat_mwh", 0.0)
        heat_mwh = year["heat_pump_source_mwh"] + driven_mwh
        lines = [amount(Label("", "MW", 2), scenario.heat_pump.capacity_mw), heat_text(heat_mwh)]
        lines += [f"COP {heat_mwh / driven_mwh:.1f}"] if driven_mwh > 0 else []
        drawn.append(Station("Heat pump", lines, icons.HEAT_PUMP, joins_return=True))
    if metrics["must_run_mwh"]:
        lines = [f"peak {amount(_POWER, result.hourly['must_run_mw'].max())}"]
        lines.append(heat_text(metrics["must_run_mwh"]))
        drawn.append(Station("Must-run heat", lines, icons.MUST_RUN, joins_return=True))
    for name, producer in scenario.producers.items():
        if producer.capacity_mw:
            lines = [amount(_POWER, producer.capacity_mw), heat_text(metrics[f"{name}.heat_mwh"])]
            icon = {"heat_pump": icons.HEAT_PUMP, "chp": icons.ORC}.get(producer.kind, icons.BOILER)
            drawn.append(Station(capital(name), lines, icon, joins_return=True))
    hourly = result.hourly
    # `backup_mw` is all heat but the solar plant's. With producers, the backup has its own column.
    backup_mw = hourly.get("backup_itself_mw", hourly["backup_mw"] - hourly["must_run_mw"])
    peak_mw = backup_mw.max()
    capacity_mw = scenario.backup.capacity_mw
    size = f"peak {amount(_POWER, peak_mw)}" if capacity_mw is None else amount(_POWER, capacity_mw)
    lines = [size, heat_text(backup_mw.sum())]
    return [
        *drawn,
        Station("Backup", lines, icons.BOILER, joins_return=True),
        _network_station(result),
    ]


@dataclass(frozen=True)
class _Sheet:
    """Places shapes on the drawing.

    A `position` counts stations along the pipes, and `to_return_px` is the distance from the supply
    pipe towards the return pipe.
    """

    count: int
    across: bool

    def anchor(self, position: float, to_return_px: float = 0) -> tuple[float, float, float]:
        """Return a place as a share of the width, pixels right of that, and pixels from the top."""
        if self.across:
            return (position + 0.5) / self.count, 0, _ACROSS_SUPPLY_PX + to_return_px
        return 0, _DOWN_SUPPLY_PX - to_return_px, (position + 0.5) * _ROW_PX

    def pipe(self, start: tuple[float, float], end: tuple[float, float], colour: str) -> Any:
        """Draw a line between two places, each of which is a `position` and a `to_return_px`."""
        (share0, right0, y0), (share1, right1, y1) = self.anchor(*start), self.anchor(*end)
        place: dict[str, Any] = {"x0": share0, "x1": share1}
        if not self.across:
            place = {"xsizemode": "pixel", "xanchor": 0, "x0": right0, "x1": right1}
        line = {"type": "line", "xref": "paper", "line": {"color": colour, "width": 3}}
        return line | place | {"y0": y0, "y1": y1}

    def symbol(self, icon: icons.Icon, position: float, to_return_px: float = 0) -> Iterator[Any]:
        share, right_px, y = self.anchor(position, to_return_px)
        for path, fill, stroke in icon:
            yield {
                "type": "path",
                "path": icons.moved(path, right_px),
                "xref": "paper",
                "xsizemode": "pixel",
                "ysizemode": "pixel",
                "xanchor": share,
                "yanchor": y,
                "fillcolor": fill or "rgba(0,0,0,0)",
                "line": {"color": stroke, "width": 1.3},
            }

    def arrow(self, position: float, returning: bool, colour: str) -> Iterator[Any]:
        # The arrow is a triangle on the supply pipe, or a reversed one on the return pipe.
        tip = -6 if returning else 6
        path = f"M{tip},0L{-tip},5L{-tip},-5Z" if self.across else f"M0,{-tip}L5,{tip}L-5,{tip}Z"
        return self.symbol([(path, colour, colour)], position, _TO_RETURN_PX * returning)

    def caption(self, station: Station, position: int) -> Any:
        """Return a station's name and lines as an annotation, above its icon or to its right."""
        share, right_px, y = self.anchor(position)
        size, *rest = map(charts.text, station.lines)
        lines = [
            # The name gets two lines of 14 characters across a page, or else one of 26.
            f"<b>{charts.text(station.name, 14 if self.across else 26, 1 + self.across)}</b>",
            size,
        ]
        lines += [f'<span style="color:{theme.MUTED}">{line}</span>' for line in rest]
        place: dict[str, Any] = {"xshift": right_px + 46, "xanchor": "left", "align": "left"}
        if self.across:
            place = {"yshift": 33, "xanchor": "center", "yanchor": "bottom"}
        return {"text": "<br>".join(lines), "xref": "paper", "x": share, "y": y, **place} | {
            "showarrow": False
        }


def schematic(result: PlantYear, *, across: bool = True) -> Figure:
    drawn = stations(result)
    sheet, last, return_px = _Sheet(len(drawn), across), len(drawn) - 1, _TO_RETURN_PX
    shapes = [
        sheet.pipe((0, 0), (last, 0), theme.HOT),
        sheet.pipe((0, return_px), (last, return_px), theme.COLD),
    ]
    for position, station in enumerate(drawn):
        if station.joins_return or position in (0, last):
            # The extra 1.5 pixels, half a pipe's width, close the corner.
            shapes.append(sheet.pipe((position, 0), (position, return_px + 1.5), theme.COLD))
        shapes += sheet.symbol(icons.BACKGROUND + station.icon, position)
        if position < last:
            shapes += sheet.arrow(position + 0.5, returning=False, colour=theme.HOT)
        if position in (0, last - 1):
            shapes += sheet.arrow(position + 0.5, returning=True, colour=theme.COLD)
    height_px = _ACROSS_HEIGHT_PX if across else _ROW_PX * len(drawn)
    hidden = {"visible": False, "fixedrange": True}
    return charts.figure(
        [],
        hidden,
        hidden | {"range": [height_px, 0]},
        height=height_px,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        shapes=shapes,
        annotations=[sheet.caption(station, position) for position, station in enumerate(drawn)],
    )
