"""The keys of a scenario. The modules beside this one hold its larger blocks."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import AfterValidator, Field, PrivateAttr

from solvarme.base.config.documents import Origins
from solvarme.base.config.key_block import KeyBlock
from solvarme.base.config.paths import is_within, value_at
from solvarme.base.wording.phrases import shortened
from solvarme.model.year import STEPS_MIN
from solvarme.scenarios.schema.economics import Economics
from solvarme.scenarios.schema.keys import (
    Money,
    Size,
    Timed,
    usable_names,
)
from solvarme.scenarios.schema.part import Part
from solvarme.scenarios.schema.producers import Producer
from solvarme.scenarios.schema.solar_keys import Control, Orc, SolarField
from solvarme.scenarios.schema.store_keys import HeatPump, Storage
from solvarme.scenarios.schema.town_keys import Network, Weather

MAX_FIELDS = 50
MAX_PRODUCERS = 50


class Backup(KeyBlock):
    """The backup covers the demand that no other part of the plant covers."""

    capacity_mw: Size | None = None
    """The heat that the backup can deliver, in MW. By default it is unlimited. Demand beyond it is
    reported as unmet, but is still priced as backup heat."""
    co2_kg_kwh: Timed = 0.202
    """The CO₂ emissions of the backup's heat, in kg/kWh: one number, twelve monthly values, or a
    column of a file. The default is for natural gas, with 56.1 t/TJ (IPCC 2006), burnt at an
    assumed 100% of its lower heating value."""
    investment: Money = 0.0
    """The sum that is paid for new backup boilers. It counts in the cost of all heat, with and
    without the plan, but not in the net present value."""


def _divides_the_hour(minutes: int) -> int:
    if minutes not in STEPS_MIN:
        raise ValueError(f"is {minutes}; give one of {', '.join(map(str, STEPS_MIN))}")
    return minutes


class Scenario(KeyBlock):
    """A scenario describes a town, its plant and its prices.

    In Python, `load_scenario` makes one.
    """

    name: Annotated[str, Field(min_length=1, max_length=200)] = "scenario"
    """The name under which results show the scenario. A scenario in a file has the file's name by
    default. The name is not inherited."""
    notes: list[Annotated[str, Field(min_length=1, max_length=1000)]] = Field([], max_length=20)
    """A list of sentences that every result repeats among its warnings, for example to say which
    figures are guessed."""
    weather: Weather = Weather()
    """The site and its weather for one year."""
    network: Network = Network()
    """The district heating network, with its demand and its temperatures."""
    fields: Annotated[
        dict[str, SolarField], Field(max_length=MAX_FIELDS), AfterValidator(usable_names)
    ] = Field(default={})
    """The collector fields, each under a name of your choice. The water flows through them in
    series, in the order in which they are listed."""
    control: Control = Control()
    """The settings with which the solar circuit and the store are run."""
    storage: Storage = Storage()
    """The heat store, which is a stratified tank or pit."""
    heat_pump: HeatPump = HeatPump()
    """The heat pump that chills the store. There is none unless you give it a capacity."""
    orc: Orc = Orc()
    """The organic Rankine cycle (ORC), which makes electricity from solar heat. There is none
    unless a field drives it."""
    producers: Annotated[
        dict[str, Producer], Field(max_length=MAX_PRODUCERS), AfterValidator(usable_names)
    ] = Field(default={})
    """The boilers, engines and heat pumps, each under a name of your choice."""
    backup: Backup = Backup()
    """The heat source that covers the rest of the demand."""
    economics: Economics = Economics()
    """The prices of energy and the financial terms."""
    time_step_min: Annotated[int, AfterValidator(_divides_the_hour)] = 60
    """The length of the model's time step, in minutes. It must be from 1 to 60, and divide the hour
    evenly."""
    precision: Literal["auto", "double"] = "auto"
    """The number of digits that the model works with. With `auto`, it keeps seven wherever that is
    safe. With `double`, it always keeps sixteen, and is slower."""

    _origins: Origins = PrivateAttr(default_factory=lambda: Origins("scenario"))
    _tables: dict[str, bytes] = PrivateAttr(default_factory=dict)
    """The series that came from Python, as files by name."""
    _unscaled: tuple[str, ...] = PrivateAttr(default=())
    """The prices that this loading chose to convert, because they had no scale."""

    def __repr__(self) -> str:
        areas = ", ".join(f"{name} {field.area_m2:,.0f} m²" for name, field in self.fields.items())
        store = f"{self.storage.kind} {self.storage.volume_m3:,.0f} m³"
        name, fields = shortened(self.name, 60), shortened(areas, 90) or "no fields"
        return f"<Scenario {name!r}: {fields}; {store}>"

    __str__ = __repr__

    def parts(self, *, producers_last: bool = False) -> dict[str, Part]:
        """Return each part by its dotted path, such as `fields.flat`, even if its size is 0."""
        parts = {path: value_at(self, path) for path in part_classes_in(self)}
        if producers_last:
            return dict(sorted(parts.items(), key=lambda item: isinstance(item[1], Producer)))
        return parts

    def is_overridden(self, key: str) -> bool:
        """Whether a caller or a study has set this key, and not the scenario's own files."""
        return self._origins.where(key) == self._origins.override

    def is_changed_by_override(self, key: str) -> bool:
        """Whether a caller or a study has named this very key, or one inside it."""
        origins = self._origins
        overridden = (path for path, place in origins.places.items() if place == origins.override)
        return any(is_within(path, key.lower()) for path in overridden)

    def fault(self, key: str, text: str) -> str:
        """Word a fault of this key, with the place where the key was given."""
        return self._origins.fault(key, text)


def _places_of_parts(block: type[KeyBlock], prefix: str = "") -> Iterator[tuple[str, type[Part]]]:
    """Yield the path and class of each kind of part in a block. `*` stands for a user's name."""
    for key, field in block.model_fields.items():
        inner, path = field.annotation, prefix + key
        if get_origin(inner) is dict:
            inner, path = get_args(inner)[1], f"{path}.*"
        if isinstance(inner, type) and issubclass(inner, Part):
            yield path, inner
        elif isinstance(inner, type) and issubclass(inner, KeyBlock):
            yield from _places_of_parts(inner, f"{path}.")


PART_CLASSES = dict(sorted(_places_of_parts(Scenario), key=lambda place: place[1].spec.order))
"""Every kind of part, by a path such as `storage` or `fields.*`."""

NAMED_PARTS = tuple(path.removesuffix(".*") for path in PART_CLASSES if path.endswith(".*"))
"""The blocks that hold several parts, each under a name of the user's choice."""


def part_class_at(path: str) -> type[Part] | None:
    """Return the class of the part that a dotted path names, or None if it names no part."""
    return PART_CLASSES.get(path) or PART_CLASSES.get(f"{path.rpartition('.')[0]}.*")


def part_classes_in(scenario: Any) -> dict[str, type[Part]]:
    """Return the class of each part by its path, for a scenario or for its unchecked keys."""
    classes: dict[str, type[Part]] = {}
    for place, part_class in PART_CLASSES.items():
        path = place.removesuffix(".*")
        block = value_at(scenario, path)
        if path in NAMED_PARTS and isinstance(block, dict):
            classes |= {f"{path}.{name}": part_class for name in block}
        elif path not in NAMED_PARTS and block is not None:
            classes[path] = part_class
    return classes
