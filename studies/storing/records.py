"""Where a study's Optuna record is kept.

The record holds the evaluated designs as Optuna trials. It is in a database, if the study names
one, and otherwise in the journal file `JOURNAL`. That file lies in the sub-folder `UNFINISHED`
while the study runs, and in the result folder afterwards. The summary's key `optuna` has the
journal's name or the database's URL.
"""

import re
from pathlib import Path

from solvarme.base.errors import InputError
from solvarme.studies.storing.data_files import possible_places
from solvarme.studies.storing.folder import read_summary
from solvarme.studies.storing.unfinished import JOURNAL, UNFINISHED, has_unfinished

_HIDDEN = "***"
_SQLITE = "sqlite:///"


def absolute_url(url: str, relative_to: Path) -> str:
    # Only a SQLite URL names a file, whose path may be relative.
    if not url.startswith(_SQLITE):
        return url
    return _SQLITE + str((relative_to / url.removeprefix(_SQLITE)).absolute())


def without_password(url: str) -> str:
    """Hide a password before the host or in the query, since result folders get passed around."""
    url = re.sub(r"(://[^:/@]*:).*@", rf"\1{_HIDDEN}@", url)
    return re.sub(r"(?i)((?:password|passwd|pwd)(?:=|%3D))[^&]*", rf"\1{_HIDDEN}", url)


def find_record(folder: Path) -> list[Path] | str:
    """Return a result folder's journals, the running study's first, or else its database URL."""
    journals = [folder / UNFINISHED / JOURNAL, folder / JOURNAL]
    if any(path.is_file() for path in journals):
        return journals
    if has_unfinished(folder) and not (folder / "summary.json").exists():
        raise InputError(
            f"{folder}: has no Optuna record yet; try again in a moment, or if the study names "
            "a database, give that URL in place of the folder"
        )
    place = read_summary(folder).get("optuna")
    if place in (None, JOURNAL):
        raise InputError(
            f"{folder}: has no Optuna record; only a study with variables leaves one ({JOURNAL})"
        )
    if _HIDDEN in place:
        raise InputError(f"{folder}: was recorded in {place}; give that URL, with its password")
    if place.startswith(_SQLITE):
        # The database's file may have moved together with the results.
        path, question_mark, query = place.removeprefix(_SQLITE).partition("?")
        return f"{_SQLITE}{next(possible_places(path, folder), path)}{question_mark}{query}"
    return str(place)


def check_database_exists(url: str) -> None:
    """Refuse a missing SQLite file, since SQLite would make an empty one of a misspelt name."""
    if url.startswith(_SQLITE) and not Path(url.removeprefix(_SQLITE).partition("?")[0]).is_file():
        raise InputError(f"{url}: is not there; check the file's name")
