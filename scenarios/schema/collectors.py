"""A collector as its datasheet gives it, and the catalogue."""

from functools import cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.yaml_files import read_yaml
from solvarme.base.errors import suggest
from solvarme.model import iam, plant
from solvarme.model.plant import Value
from solvarme.model.year import Array
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.schema.collector_kinds import KINDS, Kind, Traits
from solvarme.scenarios.schema.keys import Factor, Length, Money, Share, Tilt
from solvarme.scenarios.schema.prices import Price

Modifiers = Annotated[list[Annotated[float, Field(ge=0, le=5)]], Field(max_length=91)]

# The keys that each form of the modifier needs, and those that it may have too.
_IAM_FORMS: tuple[tuple[set[str], set[str]], ...] = (
    ({"b0"}, {"b1"}),
    ({"p"}, set()),
    ({"b1_per_deg"}, {"b2_per_deg2"}),
    ({"angles_deg", "values"}, set()),
    ({"angles_deg", "longitudinal", "transversal"}, set()),
)


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    # The catalogue holds the keys of each built-in collector, by its name.
    entries = read_yaml(BUNDLED / "data" / "collectors.yaml").data
    return {name: {"name": name, **entry} for name, entry in entries.items()}


class Iam(KeyBlock):
    """The incidence angle modifier K says how the efficiency for beam radiation changes with the
    angle of incidence θ.

    Give it in one of five forms: `b0`, `p`, `b1_per_deg`, a table with `values`, or a table with
    `longitudinal` and `transversal`.
    """

    b0: Annotated[float, Field(ge=-1, le=2)] | None = None
    """The coefficient b0 in K = 1 − b0 (1/cos θ − 1) − b1 (1/cos θ − 1)². From 60° to 90°, K falls
    to zero in a straight line."""
    b1: Annotated[float, Field(ge=-1, le=2)] | None = None
    """The coefficient b1 of the squared term in the form with `b0`. By default it is 0."""
    p: Annotated[float, Field(gt=0, le=100)] | None = None
    """The exponent p in K = 1 − (tan(θ/2))^p."""
    b1_per_deg: Annotated[float, Field(ge=-0.1, le=0.1)] | None = None
    """The coefficient b1 in K = 1 − (b1 θ + b2 θ²) / cos θ, per degree. This is the form of IEC
    62862-3-2."""
    b2_per_deg2: Annotated[float, Field(ge=-0.01, le=0.01)] | None = None
    """The coefficient b2 in the form with `b1_per_deg`, per degree squared. By default it is 0."""
    angles_deg: Annotated[list[Tilt], Field(max_length=91)] | None = None
    """The angles of incidence in a datasheet's table, in degrees and in rising order. The modifier
    is 1 at 0° and 0 at 90°, unless those angles are listed."""
    values: Modifiers | None = None
    """The modifier at each angle of `angles_deg`."""
    longitudinal: Modifiers | None = None
    """The modifier K(0, θL) along the tubes or the axis, at each angle of `angles_deg`."""
    transversal: Modifiers | None = None
    """The modifier K(θT, 0) across the tubes or the axis, at each angle of `angles_deg`. It is
    multiplied by the longitudinal modifier."""
    includes_cosine: bool = False
    """Whether a concentrator's table refers to the direct normal irradiance, as makers of Fresnel
    collectors often give it. Otherwise it refers to the beam on the aperture, as in ISO 9806."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        stated = {name for name, value in self if value is not None} - {"includes_cosine"}
        if not any(needed <= stated <= needed | optional for needed, optional in _IAM_FORMS):
            raise ValueError(
                "must be one form: b0 (and b1), p, b1_per_deg (and b2_per_deg2), angles_deg with "
                "values, or angles_deg with longitudinal and transversal"
            )
        angles = self.angles_deg or []
        if not angles and ("angles_deg" in stated or self.includes_cosine):
            raise ValueError("needs a table: list its angles_deg, and the modifier at each")
        if angles != sorted(set(angles)):
            raise ValueError("has angles_deg out of order; list them rising")
        for name in stated & {"values", "longitudinal", "transversal"}:
            if len(getattr(self, name)) != len(angles):
                raise ValueError(f"needs one of {name} for each of its {len(angles)} angles")
        return self

    def tables(self) -> tuple[Array, Array | None]:
        """Tabulate the longitudinal and the transversal modifier for the kernel.

        A modifier with only one axis comes first, and the second table is then None.
        """
        angles_deg = iam.TABLE_ANGLES_DEG
        if self.b0 is not None:
            return iam.secant(angles_deg, self.b0, 0.0 if self.b1 is None else self.b1), None
        if self.p is not None:
            return iam.tangent(angles_deg, self.p), None
        if self.b1_per_deg is not None:
            b2_per_deg2 = 0.0 if self.b2_per_deg2 is None else self.b2_per_deg2
            return iam.iec(angles_deg, self.b1_per_deg, b2_per_deg2), None

        def interpolated(values: list[float]) -> Array:
            modifier = iam.table(angles_deg, self.angles_deg or [], values)
            return modifier / np.cos(np.radians(angles_deg)) if self.includes_cosine else modifier

        along = interpolated(self.values or self.longitudinal or [])
        return along, None if self.transversal is None else interpolated(self.transversal)


def _not_in_kilojoules(a5: float) -> float:
    if 0 < a5 < 200:
        raise ValueError(f"is {a5:g} J/m²K, which looks like kJ/m²K; give {a5 * 1000:g}")
    return a5


def _not_modelled(value: float) -> float:
    if value:
        raise ValueError(
            f"is {value:g}, but wind and sky radiation are not modelled; give 0, and fold the "
            "term into a1 and eta0_b at the site's usual wind"
        )
    return value


HeatCapacity = Annotated[float, Field(ge=0, le=1e6), AfterValidator(_not_in_kilojoules)]
Unmodelled = Annotated[float, AfterValidator(_not_modelled)]


class Collector(KeyBlock):
    """A collector is given as a name from the catalogue, as a YAML file that holds these keys, or
    as the keys themselves.

    With `extends: NAME`, the keys change an entry of the catalogue. The coefficients have the names
    and units of ISO 9806:2017.
    """

    name: Annotated[str, Field(max_length=200)] = "custom"
    """The name under which results show the collector."""
    kind: Kind = "flat_plate"
    """The kind of collector. Troughs and linear Fresnel collectors can defocus, and a trough always
    tracks the sun."""
    area_basis: Literal["aperture", "gross"]
    """The area to which the coefficients refer. Solar Keymark datasheets use the gross area."""
    gross_m2: Length | None = None
    """The gross area of one module, in m². It is needed if the coefficients refer to the gross
    area. It also converts a price that is given for the gross area."""
    aperture_m2: Length | None = None
    """The aperture area of one module, in m². It is needed if the coefficients refer to the gross
    area."""
    eta0_b: Annotated[float, Field(gt=0, le=1)]
    """The collector's peak efficiency for beam radiation, from 0 to 1."""
    kd: Annotated[float, Field(ge=0, le=2)] | None = None
    """The incidence angle modifier for diffuse radiation. For a concentrator it is 0 by default,
    and every other collector needs it."""
    a1: Annotated[float, Field(ge=0, le=50)]
    """The collector's heat loss coefficient, in W/m²K."""
    a2: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The growth of the heat loss coefficient with temperature, in W/m²K²."""
    a3: Unmodelled = 0.0
    """The effect of wind on the heat loss, in J/m³K. It is not modelled and must be 0, as it is for
    most glazed collectors."""
    a4: Unmodelled = 0.0
    """The effect of the sky's temperature on the heat loss. It is not modelled and must be 0, as it
    is for most glazed collectors."""
    a5: HeatCapacity
    """The collector's effective heat capacity, in J/m²K."""
    a6: Unmodelled = 0.0
    """The effect of wind on the peak efficiency, in s/m. It is not modelled and must be 0, as it is
    for most glazed collectors."""
    a7: Unmodelled = 0.0
    """The effect of wind on the long-wave radiation to the sky. It is not modelled and must be 0,
    as it is for most glazed collectors."""
    a8: Annotated[float, Field(ge=0, le=1e-5)] = 0.0
    """The coefficient of the collector's radiation loss, in W/m²K⁴."""
    iam: Iam
    """The incidence angle modifier for beam radiation."""
    tubes_along_row: bool = False
    """Whether the tubes lie along the row or a tracker's axis, and not across it. It matters only
    for a modifier with two axes."""
    width_m: Length
    """The collector's width across the row, in m. This is a flat plate's height up the slope, or
    the width of a trough's aperture."""
    focal_length_m: Length | None = None
    """The focal length of a concentrator, in m. If it is given, the beam that passes the end of
    each row counts as lost."""
    includes_pipes: bool = False
    """Whether `a1` and `a5` are those of a whole field with its pipes. If so, a field adds no loss
    or heat capacity for pipes unless it gives its own."""
    price: Price | None = None
    """The installed price of the collector, per m². By default it comes from the price set."""
    price_scale: Factor = 1.0
    """A factor on the price of the collector."""
    upkeep_share: Share | None = None
    """The collectors' yearly upkeep, as a share of their investment. By default the price set's
    upkeep is used."""
    upkeep_per_mwh: Money | None = None
    """The upkeep per MWh of heat that is collected. By default it comes from the price set."""
    pump_share: Share | None = None
    """The electricity for the solar pumps, as a share of the heat that is collected. By default it
    comes from the price set."""

    @model_validator(mode="before")
    @classmethod
    def _from_catalogue(cls, value: Any) -> Any:
        # A plain name means `extends: NAME`, which stands for that entry's keys.
        changes = dict(value) if isinstance(value, dict) else {"extends": value}
        name = changes.pop("extends", None)
        if not isinstance(name, str):
            return value
        if name.strip().lower() not in catalogue():
            raise ValueError(
                f"is {name!r}, which is not in the catalogue; {suggest(name, catalogue())}"
            )
        return catalogue()[name.strip().lower()] | changes

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.kd is None and not self.concentrates:
            raise ValueError("needs kd, the modifier for diffuse radiation; add it")
        if self.area_basis == "gross":
            if not (self.gross_m2 and self.aperture_m2):
                raise ValueError(
                    "is on the gross area; add one module's gross_m2 and aperture_m2. If the "
                    "aperture is not known, give the gross area for both, and for the field"
                )
            if self.aperture_m2 > self.gross_m2:
                raise ValueError("has a larger aperture_m2 than gross_m2; swap them")
            if self.eta0_b * self.gross_m2 > self.aperture_m2:
                raise ValueError(
                    "would absorb more than the light on its aperture; check area_basis, gross_m2 "
                    "and aperture_m2"
                )
        if self.focal_length_m and not self.concentrates:
            raise ValueError("has a focal_length_m, which only a trough or fresnel may have")
        if self.iam.includes_cosine and not self.concentrates:
            raise ValueError("has iam.includes_cosine, which only a trough or fresnel may have")
        return self

    @property
    def traits(self) -> Traits:
        return KINDS[self.kind]

    @property
    def concentrates(self) -> bool:
        return self.traits.concentrates

    @property
    def gross_per_aperture(self) -> Value:
        if self.gross_m2 is None or self.aperture_m2 is None:
            return self.traits.gross_per_aperture
        return self.gross_m2 / self.aperture_m2

    def on_aperture(self) -> plant.Collector:
        """Return the model's collector, whose coefficients refer to the aperture area."""
        scale = 1.0
        if (
            self.area_basis == "gross"
            and self.gross_m2 is not None
            and self.aperture_m2 is not None
        ):
            scale = self.gross_m2 / self.aperture_m2
        return plant.Collector(
            self.eta0_b * scale,
            0.0 if self.kd is None else self.kd,
            self.a1 * scale,
            self.a2 * scale,
            self.a5 * scale,
            self.a8 * scale,
            *self.iam.tables(),
            concentrates=self.concentrates,
        )
