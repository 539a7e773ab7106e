"""The kinds of store. To add one, name it in `StoreKind` and give its traits in `STORE_KINDS`."""

from dataclasses import dataclass
from typing import Literal

StoreKind = Literal["tank", "pit"]


@dataclass(frozen=True)
class StoreTraits:
    """All that the model, the rules and the reports need to know about a kind of store."""

    title: str
    """The name under which a drawing shows it."""
    in_ground: bool
    """Whether it is dug into the ground, with sloping sides and a wide lid. Otherwise it is an
    upright cylinder in the air."""
    seasonal: bool
    """Whether it usually holds the summer's heat for the winter, with a heat pump to empty it."""
    least_m3: int
    """The smallest volume that is built, apart from 0."""
    default_max_c: float
    default_wall_loss_w_m2k: float
    default_layers: int
    safe_c: float
    """The highest water temperature that the usual design of this kind stands."""
    cooling_hours: int
    """The kernel takes the loss of so many hours at once. The number divides the year, and its
    multiples fall at several hours of the day."""
    first_period: int
    """A run begins so many periods after the darkest one. The store is then likely to be empty,
    so it soon forgets how it started."""
    rounding_share: float
    """How far single precision may move a yearly sum, as a share of the demand."""
    slider_m3_per_mwh: float
    """How far the page's slider for the volume reaches, for each MWh of yearly demand."""
    slider_m2_per_mwh: float
    """How far the page's slider for a field's area reaches beside such a store."""


STORE_KINDS: dict[StoreKind, StoreTraits] = {
    "tank": StoreTraits(
        title="Tank",
        in_ground=False,
        seasonal=False,
        least_m3=0,
        default_max_c=98.0,
        default_wall_loss_w_m2k=0.2,
        default_layers=10,
        safe_c=100.0,  # An open tank's water boils.
        cooling_hours=5,
        first_period=-3,  # in autumn
        rounding_share=1e-5,
        slider_m3_per_mwh=0.5,
        slider_m2_per_mwh=1.0,  # This covers about half of a northern town's heat.
    ),
    "pit": StoreTraits(
        title="Pit store",
        in_ground=True,
        seasonal=True,
        least_m3=10_000,
        default_max_c=90.0,
        default_wall_loss_w_m2k=0.3,
        default_layers=70,
        safe_c=95.0,  # Above this, the polymer liner ages within years.
        cooling_hours=20,
        first_period=5,  # at the end of winter
        rounding_share=1e-4,
        slider_m3_per_mwh=8.0,
        slider_m2_per_mwh=3.0,
    ),
}
