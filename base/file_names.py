"""The names that Windows keeps for its devices, and that no file or folder can have there."""

import re
import sys
from pathlib import Path

from solvarme.base.errors import InputError

# Windows ignores the letter case, any ending, and spaces before the ending.
_DEVICE = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE | re.DOTALL
)


def not_a_device(name: str) -> str:
    """Return a file's name, with an underscore in front if it is one such as `aux.csv` or `CON`."""
    return f"_{name}" if _DEVICE.fullmatch(name) else name


def refuse_device(path: Path) -> None:
    """On Windows, refuse a path to write to if a part of it is the name of a device."""
    if sys.platform == "win32" and (part := next(filter(_DEVICE.fullmatch, path.parts), None)):
        raise InputError(f"{path}: Windows keeps the name {part} for a device; choose another")
