"""Keys as plain data, with the place where each was given."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solvarme.base.config.paths import is_within, walk
from solvarme.base.errors import Fault

Data = dict[str, Any]


@dataclass
class Origins:
    """Where each dotted key was given. Equal scenarios may come from different places."""

    default: str = field(compare=False)
    places: dict[str, str] = field(default_factory=dict, compare=False)
    """By the key in lower case."""

    @property
    def override(self) -> str:
        """The place of what a caller has changed."""
        return f"{self.default} (override)"

    def where(self, key: str) -> str:
        """The place of this key, or of the nearest block around it."""
        key = key.lower()
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        return self.places.get(key, self.default)

    def note(self, key: str, place: str) -> None:
        self.places[key.lower()] = place

    def replace_block(self, key: str, place: str) -> None:
        """The key and all inside it now come from this place."""
        self.places = {k: it for k, it in self.places.items() if not is_within(k, key.lower())}
        self.note(key, place)

    def over(self, base: "Origins") -> "Origins":
        return replace(self, places=base.places | self.places)

    def fault(self, key: str, text: str) -> Fault:
        """A message that names the key, and the place where it was given."""
        return self.placed(key, f"{key} {text}" if key else text)

    def placed(self, key: str, text: str) -> Fault:
        fault = Fault(f"{self.where(key)}: {text}")
        fault.key, fault.unplaced = key, text if self.where(key) == self.override else ""
        return fault


def origins_of(values: Mapping[str, Any], default: str, place: str) -> Origins:
    """Of values by dotted path that all come from one place, with all keys inside them."""
    return Origins(default, {key.lower(): place for key, _ in walk(values)})


@dataclass
class Document:
    data: Data
    origins: Origins
    tables: dict[str, bytes] = field(default_factory=dict)
    """The content of files that the keys name, and that are in memory only."""

    @property
    def is_study(self) -> bool:
        return bool(self.data.keys() & {"scenario", "simulator"})
