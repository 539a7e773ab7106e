"""What a result was made from, as its folder's hidden manifest records it."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solvarme.base.config.yaml_files import find_file
from solvarme.scenarios import BUNDLED as BUNDLED_SCENARIOS
from solvarme.studies import BUNDLED as BUNDLED_STUDIES
from solvarme.studies.file.reading import StudyFile


@dataclass(frozen=True)
class Source:
    """A result's name, and the scenario, study or log file that the user ran to get it."""

    name: str
    file: Path | None
    """It is None if the keys came from Python."""

    @classmethod
    def of_study(cls, study: StudyFile) -> "Source":
        return cls(study.name, study.path if study.path.is_file() else None)

    @classmethod
    def of_scenario(cls, name: str, typed: str) -> "Source":
        """Make the source of a scenario whose file or bundled name the user has `typed`."""
        return cls(name, find_file(typed, BUNDLED_SCENARIOS, "scenario"))

    @classmethod
    def of_log(cls, file: Path) -> "Source":
        return cls(file.stem, file.expanduser())

    def record(self, folder: Path) -> dict[str, str]:
        """Describe the source for the manifest of this result folder.

        A user's file is named by its whole path, and by the way to it from the folder, which stays
        true when both move together. A bundled file is named alone, since it moves with solvarme.
        """
        if self.file is None:
            return {"name": self.name}
        if self.file.parent in (BUNDLED_SCENARIOS, BUNDLED_STUDIES):
            return {"name": self.name, "bundled": self.file.name}
        file = self.file.parent.resolve() / self.file.name
        record = {"name": self.name, "file": str(file)}
        with suppress(ValueError):  # No way leads to another drive.
            record["relative"] = Path(os.path.relpath(file, folder)).as_posix()
        return record

    def made(self, folder: Path, recorded: Mapping[str, Any]) -> bool:
        """Whether this is the source that a folder's manifest has `recorded`."""
        own = self.record(folder)
        if self.file is None or "file" not in own:
            return own == recorded
        file = _recorded_file(folder, recorded)
        return (
            recorded.get("name") == self.name
            and file is not None
            and self.file.exists()
            and file.samefile(self.file)
            # Links to one file from two folders take their data from different places.
            and file.parent.samefile(self.file.parent)
        )

    def may_have_moved_from(self, folder: Path, recorded: Mapping[str, Any]) -> bool:
        """Whether a folder's `recorded` source has this name, and a file that is there no more."""
        return (
            recorded.get("name") == self.name
            and "file" in recorded
            and _recorded_file(folder, recorded) is None
        )


def _recorded_file(folder: Path, recorded: Mapping[str, Any]) -> Path | None:
    """Find a recorded file by the way from its result folder, or else at its old place."""
    places = (
        os.path.normpath(folder.absolute() / str(recorded[key]))
        for key in ("relative", "file")
        if key in recorded
    )
    return next(map(Path, filter(os.path.isfile, places)), None)
