"""The list of the files that we wrote into a folder, with their checksums and their source."""

import json
import zlib
from pathlib import Path
from typing import Any

from solvarme.base.refusals import patiently

MANIFEST = ".solvarme-files.json"
COMPLETE = ".solvarme-complete"
"""The folder of a whole draft with its own manifest, which is about to replace the results."""


def checksum(path: Path) -> str | None:
    """Return a file's size and CRC-32 as one text, or None for a link or anything but a file."""
    if path.is_symlink() or not path.is_file():
        return None
    crc = 0
    with patiently(lambda: path.open("rb")) as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
        return f"{file.tell()}:{crc:08x}"


def _block(folder: Path, key: str) -> dict[str, Any]:
    """Return a block of a folder's manifest, or {} if either is missing or damaged."""
    try:
        block = json.loads(patiently((folder / MANIFEST).read_bytes))[key]
    except PermissionError:
        raise  # A whole draft would be discarded if its manifest passed for missing.
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return block if isinstance(block, dict) else {}


def read_manifest(folder: Path) -> dict[str, str]:
    """Return the checksums of our files by name, or {} if the manifest is missing or damaged."""
    files = _block(folder, "files")
    return {name: recorded for name, recorded in files.items() if _is_plain_name(name)}


def read_source(folder: Path) -> dict[str, Any]:
    """Return the name and the file that a result was made from, or {} if they are not recorded."""
    return _block(folder, "source")


def _is_plain_name(name: str) -> bool:
    # Listed files get replaced or deleted, so a name must not lead out of the folder.
    return Path(name).name == name and name not in ("", "..")
