"""The keys that describe a built field and its log, for `fit` and `tracking`.

A *setup* is the whole input of one of these commands: a `FitSetup` for fitting a collector to
logged heat, or a `TrackingSetup` for checking troughs' logged angles. `model` is one of these two
classes. `option(name)` spells an argument in a message, as the command's flag or as Python's
keyword.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, model_validator

from solvarme.base.config.checking import tidy, validate
from solvarme.base.config.documents import Data, Origins
from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.yaml_files import names_yaml, read_yaml, typed_path
from solvarme.base.errors import InputError, option, suggest
from solvarme.model import plant
from solvarme.readers.logs.angle_log import AngleLogFile
from solvarme.readers.logs.field_log import FieldLogFile
from solvarme.readers.time.zones import Location
from solvarme.scenarios.field_tools.fluids import Fluid
from solvarme.scenarios.loading.layers import read_collector
from solvarme.scenarios.loading.load import load_scenario
from solvarme.scenarios.loading.merging import apply_overrides, merge
from solvarme.scenarios.plant.assembly import build_field
from solvarme.scenarios.plant.town import SHARED_TOWNS
from solvarme.scenarios.schema.collector_kinds import KINDS, Kind
from solvarme.scenarios.schema.collectors import Collector, HeatCapacity, Iam
from solvarme.scenarios.schema.keys import Azimuth, Length, Share, Tilt
from solvarme.scenarios.schema.names import spelt_paths
from solvarme.scenarios.schema.solar_keys import SolarField

# The keys that a logged field shares with a collector, and with a scenario's field.
_COLLECTOR_KEYS = ("kind", "width_m", "tubes_along_row")
_MOUNT_KEYS = {"tilt_deg", "azimuth_deg", "tracking", "axis_azimuth_deg", "axis_tilt_deg"}
_MOUNT_KEYS |= {"max_rotation_deg", "min_dni_w_m2"}


class Located(KeyBlock):
    latitude_deg: Annotated[float, Field(ge=-90, le=90)]
    """The site's latitude, in degrees, with north positive."""
    longitude_deg: Annotated[float, Field(ge=-180, le=180)]
    """The site's longitude, in degrees, with east positive."""

    @property
    def site(self) -> Location:
        return Location(self.latitude_deg, self.longitude_deg)


Setup = TypeVar("Setup", bound=Located)


class LoggedField(KeyBlock):
    """This block describes the field that was measured.

    Its keys mean the same as in a scenario's field or collector.
    """

    kind: Kind = "flat_plate"
    """The kind of collector in the field."""
    area_m2: Annotated[float, Field(gt=0, le=1e8)]
    """The aperture area whose heat the meter measures, in m²."""
    width_m: Length
    """The collector's width across the row, in m."""
    rows: Annotated[float, Field(ge=1, le=1e6)]
    """The number of rows that stand one behind another."""
    row_pitch_m: Length | None = None
    """The distance from one row to the next, in m. It is needed if there is more than one row."""
    tilt_deg: Tilt | None = None
    """The tilt of fixed rows, in degrees from horizontal. Fixed rows need it."""
    azimuth_deg: Azimuth | None = None
    """The direction that fixed rows face, in degrees clockwise from north. By default they face the
    equator."""
    tracking: bool = False
    """Whether flat plates or tubes are mounted on a one-axis tracker."""
    axis_azimuth_deg: Azimuth | None = None
    """The direction of the axis, in degrees: 0 is north–south, and 90 is east–west. Trackers and
    Fresnel collectors need it."""
    axis_tilt_deg: Tilt = 0.0
    """The tilt of a tracker's axis, in degrees from horizontal."""
    max_rotation_deg: Tilt = 90.0
    """The furthest that a tracker can turn from horizontal, in degrees."""
    min_dni_w_m2: Annotated[float, Field(ge=0, le=1000)] = 0.0
    """The lowest direct normal irradiance at which the sun is tracked, in W/m²."""
    tubes_along_row: bool = False
    """Whether the tubes lie along the row or a tracker's axis, and not across it."""
    iam: Iam | None = None
    """A known incidence angle modifier. If it is given, the modifier is not fitted."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        has_axis = self.tracking or KINDS[self.kind].mount != "fixed"
        if has_axis and self.axis_azimuth_deg is None:
            raise ValueError("needs axis_azimuth_deg: 0 is north-south, 90 east-west")
        if not has_axis and self.tilt_deg is None:
            raise ValueError("needs tilt_deg, or tracking: true, or another kind")
        if self.rows > 1 and (self.row_pitch_m or 0) < self.width_m:
            raise ValueError(f"needs a row_pitch_m of at least its width, {self.width_m:g}")
        return self


class Held(KeyBlock):
    """These coefficients are known, and are not fitted. They refer to the aperture area."""

    kd: Annotated[float, Field(ge=0, le=2)] | None = None
    """The known incidence angle modifier for diffuse radiation."""
    a1: Annotated[float, Field(ge=0, le=50)] | None = None
    """The known heat loss coefficient, in W/m²K."""
    a2: Annotated[float, Field(ge=0, le=1)] | None = None
    """The known growth of the heat loss coefficient with temperature, in W/m²K²."""
    a5: HeatCapacity | None = None
    """The known effective heat capacity, in J/m²K."""
    a8: Annotated[float, Field(ge=0, le=1e-5)] | None = None
    """The known coefficient of the radiation loss, in W/m²K⁴."""


class FitSetup(Located):
    albedo: Share = 0.1
    """The share of the light that the ground inside the field reflects, from 0 to 1."""
    field: LoggedField
    """The field that was measured."""
    fluid: Fluid | None = None
    """The fluid in the field. It is needed if the heat is worked out from a logged flow."""
    log: FieldLogFile
    """The file of measurements, and how to read it."""
    collector: Collector | None = None
    """A collector to compare the measurements with. If it is given, nothing is fitted."""
    hold: Held = Held()
    """The coefficients that are known, and are not to be fitted."""
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)] | None = None
    """The months to fit on, as numbers from 1 to 12. The other months then test the fit. By default
    all months are used."""
    interval_min: Annotated[float, Field(ge=1, le=120)] = 30.0
    """The time over which the measurements are averaged for the fit, in minutes. It should be
    longer than the fluid takes to pass through the field."""

    def built(self, collector: Collector) -> plant.Field:
        """Build the model's field, with this collector in it."""
        mount = self.field.model_dump(include={*_MOUNT_KEYS, "area_m2", "row_pitch_m"})
        field = build_field(
            SolarField(collector=collector, **mount), self.latitude_deg, self.albedo
        )
        return replace(field, rows=replace(field.rows, count=self.field.rows))

    def collector_keys(self) -> dict[str, Any]:
        """Return the keys of a collector that follow from the field, and are not fitted."""
        return {"area_basis": "aperture"} | {
            key: getattr(self.field, key) for key in _COLLECTOR_KEYS
        }


class TroughField(KeyBlock):
    """This block describes the troughs whose angles were logged."""

    axis_azimuth_deg: Azimuth
    """The direction of the troughs' axis, in degrees: 0 is north–south, and 90 is east–west."""
    axis_tilt_deg: Tilt = 0.0
    """The tilt of the axis, in degrees from horizontal. Its lower end is the one nearer the
    equator."""
    width_m: Length = 5.77
    """The width of a trough's aperture, in m. The default is that of the troughs at Taars."""
    absorber_diameter_m: Annotated[float, Field(ge=0.001, le=1)] = 0.07
    """The outer diameter of the steel absorber tube, in m. The default is that of the troughs at
    Taars."""
    rim_angle_deg: Annotated[float, Field(ge=10, le=150)] = 80.0
    """The rim angle of the mirror, in degrees (assumed)."""
    mirror_error_mrad: Annotated[float, Field(ge=0, le=50)] = 4.0
    """The standard deviation of the direction of the reflected rays, in mrad (assumed)."""

    @model_validator(mode="after")
    def _concentrates(self) -> Self:
        if self.width_m < 5 * self.absorber_diameter_m:
            raise ValueError("has an absorber_diameter_m over a fifth of its width_m; give metres")
        return self


class TrackingSetup(Located):
    field: TroughField
    """The troughs whose angles were logged."""
    log: AngleLogFile
    """The file of logged angles, and how to read it."""
    parked_beyond_deg: Annotated[float, Field(ge=0.5, le=45)] = 5.0
    """The largest angle from the sun that counts as a tracking error, in degrees. A row that points
    further away is taken to be parked or defocused on purpose."""


def _from_scenario(model: type[Located], name_or_path: str, name: str | None) -> Data:
    """Take a setup's site and field from a scenario. `name` picks one of several fields.

    Return them as the setup's unchecked keys. `name_or_path` is a bundled scenario or a file.
    """
    scenario, troughs_only = load_scenario(name_or_path), model is TrackingSetup
    fields = {
        key: field
        for key, field in scenario.fields.items()
        if field.collector.kind == "trough" or not troughs_only
    }
    noun = "trough field" if troughs_only else "field"
    if not fields:
        raise InputError(f"{name_or_path}: has no {noun}")
    if name not in fields and (name or len(fields) > 1):
        problem = f"{name!r}, which is no {noun} of {name_or_path}" if name else "missing"
        raise InputError(f"{option('field')} is {problem}; {suggest(name or '', fields)}")
    solar_field = fields[name or next(iter(fields))]
    weather, collector = SHARED_TOWNS.weather(scenario).year, solar_field.collector
    rows = build_field(solar_field, weather.latitude_deg, 0.0).rows
    field = solar_field.model_dump(include={*_MOUNT_KEYS, "area_m2"})
    field |= {key: getattr(collector, key) for key in _COLLECTOR_KEYS}
    field |= {"rows": float(rows.count), "row_pitch_m": float(rows.pitch_m)}
    if solar_field.has_axis:
        field["axis_azimuth_deg"] = solar_field.axis_azimuth_deg or 0.0
    if not collector.traits.modifier_fitted:
        field["iam"] = collector.iam.model_dump(exclude_unset=True)
    site = {"latitude_deg": weather.latitude_deg, "longitude_deg": weather.longitude_deg}
    if troughs_only:
        return site | {
            "field": {key: value for key, value in field.items() if key in TroughField.model_fields}
        }
    return site | {"albedo": scenario.weather.albedo, "field": field}


def _with_collector(data: Data, folder: Path, origins: Origins) -> Data:
    """Copy a setup's keys, with the collector loaded and its kind and geometry set in `field`.

    The collector is a name, a block of keys, or a YAML file whose path starts from `folder`.
    `origins` says where each key was given, for messages.
    """
    stated = data["collector"]
    if names_yaml(stated):
        collector = read_collector(folder / typed_path(stated))
    else:
        collector = validate(Collector, stated, Origins(f"{origins.where('collector')}: collector"))
    field_keys = {key: getattr(collector, key) for key in _COLLECTOR_KEYS}
    return merge(data, {"field": field_keys}) | {"collector": collector}  # type: ignore[no-any-return]


def load_setup(
    model: type[Setup],
    log: Path,
    overrides: Mapping[str, Any],
    file: Path | None = None,
    scenario: str | None = None,
    field: str | None = None,
) -> Setup:
    """Merge and check a setup: a scenario's site and field, then a file's keys, then overrides.

    `log` is the file of measurements, and `file` a YAML file with the setup's keys. `scenario` is a
    bundled name or a path, and `field` names one of its fields. `overrides` holds values by dotted
    path.
    """
    if field and not scenario:
        raise InputError(
            f"{option('field')} names a scenario's field; give {option('scenario')} too"
        )
    data = _from_scenario(model, scenario, field) if scenario else {}
    elsewhere = f"or {option('setup')} FILE, or {option('scenario')} NAME"
    origins = Origins(str(file) if file else f"{option('overrides')} ({elsewhere})")
    if file:
        document = read_yaml(file)
        data = merge(data, tidy(model, document.data))
        origins.places |= document.origins.places
    overrides = spelt_paths(overrides)
    origins.places |= dict.fromkeys(overrides, option("overrides"))
    if isinstance(data.get("fluid"), str):
        data["fluid"] = {"name": data["fluid"]}
    data = apply_overrides({"field": {}} | data, {**overrides, "log.file": str(log)})
    if "collector" in data and model is FitSetup:
        beside_file = file and "collector" not in overrides
        data = _with_collector(data, file.parent if file and beside_file else Path(), origins)
    return validate(model, data, origins)
