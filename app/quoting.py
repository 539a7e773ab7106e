"""A file's name as a word of a command that we print for the user to run."""

import re
import shlex
import sys
from os import PathLike


def quoted(path: str | PathLike[str]) -> str:
    """Quote a path for this system's shell, if it needs that.

    cmd.exe knows double quotes only, and no name on Windows holds one.
    """
    text = str(path)
    if re.fullmatch(r"[\w./:-]+", text):
        return text
    if sys.platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w./:\\-]+", text) else f'"{text}"'
