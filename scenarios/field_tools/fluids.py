"""A collector loop's fluid: its density and heat capacity at any temperature."""

from functools import cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.interpolate import make_interp_spline

from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.yaml_files import read_yaml
from solvarme.model.year import Array
from solvarme.scenarios import BUNDLED

FluidName = Literal[
    "water", "propylene-glycol", "ethylene-glycol", "therminol-66", "therminol-vp1", "syltherm-800"
]
_TABLE_KEYS = ("temperatures_c", "density_kg_m3", "heat_capacity_j_kgk")
_TABLE_LENGTH = Field(min_length=2, max_length=200)


@cache
def _built_in_fluids() -> dict[str, Any]:
    return read_yaml(BUNDLED / "data" / "fluids.yaml").data


def _interpolated(known: Any, values: Any, wanted: Array | float) -> Array:
    """Interpolate in straight lines between the points, and continue them beyond the ends."""
    return np.asarray(make_interp_spline(known, values, k=1)(wanted))


class Fluid(KeyBlock):
    """A fluid is given by its name, as a glycol with its share, or as a datasheet's table."""

    name: FluidName | None = None
    """The name of a built-in fluid. A plain name in place of the block means this key."""
    glycol_share: Annotated[float, Field(ge=0.1, le=0.6)] | None = None
    """The glycol's share of the mass."""
    temperatures_c: (
        Annotated[list[Annotated[float, Field(ge=-60, le=650)]], _TABLE_LENGTH] | None
    ) = None
    """The temperatures of a table that is given in place of a name, in rising order."""
    density_kg_m3: list[Annotated[float, Field(ge=400, le=2500)]] | None = None
    """The density at each of those temperatures."""
    heat_capacity_j_kgk: list[Annotated[float, Field(ge=1000, le=6000)]] | None = None
    """The specific heat capacity at each of those temperatures."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        # A plain text is a name, in which "Propylene glycol" means propylene-glycol.
        if isinstance(value, str):
            return {"name": "-".join(value.lower().replace("_", " ").split())}
        return value

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        lengths = {len(getattr(self, key) or ()) for key in _TABLE_KEYS}
        has_table, has_name = lengths != {0}, self.name is not None
        if len(lengths) > 1 or has_table == has_name:
            raise ValueError(f"needs a name, or else lists of one length: {', '.join(_TABLE_KEYS)}")
        if self.temperatures_c and self.temperatures_c != sorted(set(self.temperatures_c)):
            raise ValueError("has temperatures_c out of order; list them rising")
        if str(self.name).endswith("glycol") != (self.glycol_share is not None):
            raise ValueError(
                "takes a glycol_share with a glycol and with nothing else, as in "
                "{name: propylene-glycol, glycol_share: 0.35}"
            )
        return self

    def _table(self) -> Array:
        """Return three rows: the temperatures, the densities and the heat capacities."""
        if self.name is None:
            return np.array([getattr(self, key) for key in _TABLE_KEYS])
        entry = _built_in_fluids()[self.name]
        if self.glycol_share is None:
            return np.array([entry[key] for key in _TABLE_KEYS], float)
        # A glycol has a table for each of several shares.
        tables = [[table[key] for key in _TABLE_KEYS] for table in entry.values()]
        return _interpolated(list(map(float, entry)), tables, self.glycol_share)

    @property
    def range_c(self) -> tuple[float, float]:
        """The lowest and the highest temperature in the fluid's table."""
        return float(self._table()[0, 0]), float(self._table()[0, -1])

    def density(self, temperature_c: Array) -> Array:
        # The result is in kg/m³.
        return _interpolated(self._table()[0], self._table()[1], temperature_c)

    def heat_capacity(self, temperature_c: Array) -> Array:
        # The result is in J/kgK.
        return _interpolated(self._table()[0], self._table()[2], temperature_c)
