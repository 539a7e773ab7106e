"""Keys as plain data, with the place where each was given.

A dotted key is a path such as `storage.volume_m3`, and a block is a key with all that it holds. A
place is where a key was given, as a message names it. A `Fault` is such a message, with its key as
an attribute.
"""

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
    """The place of any key that has none in `places`, such as the file's name."""
    places: dict[str, str] = field(default_factory=dict, compare=False)
    """The place of each dotted key, such as town.yaml:12. The keys are in lower case."""

    @property
    def override(self) -> str:
        """The place of what a caller has changed."""
        return f"{self.default} (override)"

    def where(self, key: str) -> str:
        """Return the place of this key, or of the nearest block around it."""
        key = key.lower()
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        return self.places.get(key, self.default)

    def note(self, key: str, place: str) -> None:
        self.places[key.lower()] = place

    def replace_block(self, key: str, place: str) -> None:
        self.places = {
            path: old_place
            for path, old_place in self.places.items()
            if not is_within(path, key.lower())
        }
        self.note(key, place)

    def over(self, base: "Origins") -> "Origins":
        """Lay these origins over those of `base`, which count only for the other keys."""
        return replace(self, places=base.places | self.places)

    def fault(self, key: str, text: str) -> Fault:
        """Make a fault whose message is the key's place, the key and then the text."""
        return self.placed(key, f"{key} {text}" if key else text)

    def placed(self, key: str, text: str) -> Fault:
        """Make a fault whose message is the key's place and then the text, without the key."""
        fault = Fault(f"{self.where(key)}: {text}")
        fault.key = key
        # A caller who gave the override may know a better name for its place.
        fault.unplaced = text if self.where(key) == self.override else ""
        return fault


def origins_of(values: Mapping[str, Any], default: str, place: str) -> Origins:
    """Make origins in which these values by dotted path, and all inside them, are at `place`."""
    return Origins(default, {key.lower(): place for key, _ in walk(values)})


@dataclass
class Document:
    data: Data
    origins: Origins
    tables: dict[str, bytes] = field(default_factory=dict)
    """The content of files that the keys name, and that are in memory only."""

    @property
    def is_study(self) -> bool:
        # Only a study file, which varies a scenario or an external simulator, has these keys.
        return bool(self.data.keys() & {"scenario", "simulator"})
