"""The kinds of collector. To add one, name it in `Kind` and give its traits in `KINDS`."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["flat_plate", "evacuated_tube", "cpc", "trough", "fresnel"]


@dataclass(frozen=True)
class Traits:
    plural: str
    """What reports call such collectors."""
    listed_as: str
    """The kind's entry in a price set."""
    concentrates: bool = False
    """Whether it lives on the beam radiation, and can defocus."""
    gross_per_aperture: float = 1.0
    """The gross area for each m² of aperture, if a collector does not give the two areas."""
    mount: Literal["fixed", "tracker", "level_axis"] = "fixed"
    """The mount. A fixed kind may be put on a tracker. On a level axis, only the mirrors turn."""
    priced: bool = False
    """Whether the entry `listed_as` is for this very kind, and not for a similar one."""
    modifier_fitted: bool = False
    """Whether its incidence angle modifier has one axis, so that a log can settle it."""


KINDS: dict[Kind, Traits] = {
    # The areas are those of Arcon-Sunmark's module, from its Solar Keymark licence.
    "flat_plate": Traits(
        "flat plates",
        "flat_plates",
        gross_per_aperture=13.57 / 12.6,
        priced=True,
        modifier_fitted=True,
    ),
    "evacuated_tube": Traits("evacuated tubes", "tubes", priced=True),
    "cpc": Traits("CPC collectors", "tubes"),
    "trough": Traits(
        "parabolic troughs",
        "troughs",
        concentrates=True,
        mount="tracker",
        priced=True,
        modifier_fitted=True,
    ),
    "fresnel": Traits("Fresnel collectors", "troughs", concentrates=True, mount="level_axis"),
}
