"""The files that the page may use: uploads, and those under the folder that it was started in.

In a project's keys, an upload has its bare name, and any other file a path that begins with `./`.

A project is the scenario that the user edits on the page, as unchecked keys. Where a function takes
`path` and `name`, `path` is the dotted key that names a file, and `name` is its value.
"""

import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from solvarme.base.config.checking import tidy
from solvarme.base.config.documents import Data, Origins
from solvarme.base.config.paths import value_at, with_values
from solvarme.base.config.text import check_allowed, read_bytes, reading_only
from solvarme.base.config.yaml_files import read_yaml
from solvarme.base.errors import InputError
from solvarme.base.file_names import not_a_device
from solvarme.base.wording.phrases import file_name, shortened
from solvarme.readers.file_lists import mapped_with_files
from solvarme.readers.tables.table import MAX_BYTES
from solvarme.scenarios import BUNDLED
from solvarme.scenarios.loading.load import merged_keys, scenario_of
from solvarme.scenarios.schema.scenario import Scenario, part_class_at, part_classes_in

MAX_UPLOAD_BYTES = 100_000_000
MAX_KEPT_BYTES = 1_000_000_000
PLACE = "scenario"
"""Where messages say that a key was given."""

_NEW_TOWN = "new-town"
_EXAMPLES = ("utility", "german-town", "taars", "dronninglund", "bronderslev")
_MOST_LISTED = 60


def with_files(keys: Data, change: Callable[[str, str], str]) -> Data:
    """Copy the keys, with `change(path, name)` in place of each file's name."""

    def changed(path: str, value: Any) -> Any:
        return change(path, value) if path.endswith(".file") and isinstance(value, str) else value

    copy: Data = mapped_with_files(keys, changed)
    return copy


def as_built(keys: Data, path: str) -> Data:
    """Write down what is built of the part at `path`, so that it stays while the plan changes.

    The part's `existing` block gets its size and its `today_keys`, such as a store's kind. What
    that block states already is kept.
    """
    part_class, part = part_class_at(path), value_at(keys, path) or {}
    assert part_class
    spec = part_class.spec
    built = {spec.size_key: part.get(spec.size_key) or 0}
    built |= {key: part.get(key) or part_class.model_fields[key].default for key in spec.today_keys}
    stated = part["existing"] if isinstance(part.get("existing"), dict) else {}
    changed: Data = with_values(keys, {f"{path}.existing": built | stated})
    return changed


def other_names(name: str) -> Iterator[str]:
    """Yield a file's name, and then numbered variants without end, as in "load (2).csv"."""
    yield name
    yield from (f"{Path(name).stem} ({number}){Path(name).suffix}" for number in count(2))


def plain_name(name: str) -> str:
    """Turn a text into a name that any system takes for a file."""
    plain = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).strip(". ")
    return shortened(not_a_device(plain), 100).rstrip(". ") or "file"


def _first_sentence(path: Path) -> str:
    """Return the first sentence of a bundled file's comments."""
    lines = (line[2:] for line in path.read_text("utf-8").splitlines() if line.startswith("# "))
    # A sentence ends at a full stop before a capital, or before a path into docs/.
    return re.split(r"(?<=[a-z\d)]\.) (?=[A-Z]|docs)", " ".join(lines))[0]


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._uploads: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def guarded(self) -> AbstractContextManager[None]:
        """Return a context in which only files in the folder and bundled ones can be read."""
        return reading_only(self.folder, BUNDLED)

    def add(self, name: str, content: bytes) -> str:
        """Keep an upload, and return the name under which it is kept.

        A name never gets other content, since another tab may be using it. A new file of the same
        name gets a number.
        """
        name = plain_name(file_name(name))
        if not content:
            raise InputError(f"{name}: is empty; choose another file")
        with self._lock:
            name = next(
                variant
                for variant in other_names(name)
                if self._uploads.get(variant, content) == content
            )
            uploads = self._uploads | {name: content}
            if sum(map(len, uploads.values())) > MAX_KEPT_BYTES:
                raise InputError(
                    f"{name}: the uploads have reached the limit of {MAX_KEPT_BYTES / 1e6:g} MB; "
                    "download your work, and start solvarme serve again"
                )
            self._uploads = uploads
        return name

    def _resolved(self, path: str, name: str) -> str:
        """Return an upload's name or an allowed file's real path. Errors name the key at `path`."""
        if name in self._uploads:
            return name
        if not name.startswith("./") or "\0" in name:
            text = f"is {shortened(name, 100)}, which the server does not have; choose it again"
            raise InputError(Origins(PLACE).fault(path, text))
        try:
            check_allowed(self.folder / name)
        except InputError as error:
            raise InputError(Origins(PLACE).placed(path, str(error))) from None
        return os.path.realpath(self.folder / name)

    def content(self, path: str, name: str) -> bytes:
        with self.guarded():
            resolved = self._resolved(path, name)
            return self._uploads.get(resolved) or read_bytes(Path(resolved), max_bytes=MAX_BYTES)

    def scenario(self, keys: Data) -> Scenario:
        """Check a project's keys, and make a scenario that reads only the allowed files."""
        keys = tidy(Scenario, keys)
        if value_at(keys, "weather.source") is not None:
            text = "needs the internet, which this page never uses; give a file or monthly figures"
            raise InputError(Origins(PLACE).fault("weather.source", text))
        with self.guarded():
            return scenario_of(with_files(keys, self._resolved), PLACE, self._uploads)

    def opened(self, name: str) -> Data:
        """Return a scenario's keys as a project. They may have faults, which the page shows.

        `name` is a bundled scenario or a file in the folder. All that it inherits is filled in.
        """

        def relative(path: str, file: str) -> str:
            check_allowed(Path(file))
            if not Path(file).is_relative_to(self.folder):
                raise InputError(f"{file}: is no data file; check {path}")
            return f"./{Path(file).relative_to(self.folder).as_posix()}"

        with self.guarded():
            keys = with_files(merged_keys(name, self.folder), relative)
        for path in part_classes_in(keys):
            if (existing := value_at(keys, f"{path}.existing")) is True or isinstance(
                existing, dict
            ):
                keys = as_built(keys, path)
        return keys

    def _scenarios_in_folder(self) -> Iterator[dict[str, str]]:
        paths = sorted(
            path for path in self.folder.iterdir() if path.suffix.lower() in (".yaml", ".yml")
        )
        for path in paths[:_MOST_LISTED]:
            with suppress(InputError), self.guarded():
                document = read_yaml(path)
                if document.data.keys() & {"extends", "network"} and not document.is_study:
                    title = str(document.data.get("name") or path.stem)
                    yield {"name": path.name, "title": shortened(title, 80), "text": path.name}

    def offered(self) -> dict[str, Any]:
        """List what the page offers to open: a new town, examples, and the user's scenarios."""

        def bundled(name: str) -> dict[str, str]:
            path = BUNDLED / f"{name}.yaml"
            return {
                "name": name,
                "title": read_yaml(path).data["name"],
                "text": _first_sentence(path),
            }

        examples = list(map(bundled, _EXAMPLES))
        return {"new": _NEW_TOWN, "examples": examples, "own": list(self._scenarios_in_folder())}
