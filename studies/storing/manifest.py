"""The list of the files that we wrote into a folder, with their checksums."""

import json
import zlib
from pathlib import Path

MANIFEST = ".solvarme-files.json"
COMPLETE = ".solvarme-complete"
"""The folder of a whole draft with its own manifest, which is about to replace the results."""


def checksum(path: Path) -> str | None:
    """Return a file's size and CRC-32 as one text, or None for a link or anything but a file."""
    if path.is_symlink() or not path.is_file():
        return None
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
        return f"{file.tell()}:{crc:08x}"


def read_manifest(folder: Path) -> dict[str, str]:
    """Return the checksums of our files by name, or {} if the manifest is missing or damaged."""
    try:
        files = json.loads((folder / MANIFEST).read_bytes())["files"]
        return {name: recorded for name, recorded in files.items() if _is_plain_name(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _is_plain_name(name: str) -> bool:
    # Listed files get replaced or deleted, so a name must not lead out of the folder.
    return Path(name).name == name and name not in ("", "..")
