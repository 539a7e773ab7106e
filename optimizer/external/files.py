"""Text files in any encoding, and paths as Windows users write them."""

import codecs
from pathlib import Path, PureWindowsPath

from solvarme.base.refusals import patiently

_BYTE_ORDER_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Read a file, or raise a `ValueError` whose message reads on from the file's name."""
    try:
        if not path.is_file():
            raise ValueError("is not a file" if path.exists() else "is not there")
        if path.stat().st_size > max_bytes:
            raise ValueError(f"is larger than the limit of {max_bytes / 1e6:g} MB")
        return patiently(path.read_bytes)
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror})") from None


def encoding_of(raw: bytes) -> str:
    if raw[:2] in _BYTE_ORDER_MARKS:
        return _BYTE_ORDER_MARKS[raw[:2]]
    # UTF-16 without a mark: every other byte of Latin text is zero.
    even, odd = raw[0:400:2], raw[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    try:
        raw.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_text(path: Path, max_bytes: int) -> str:
    """Read a text with plain line ends, and without the marks that editors put around it."""
    raw = read_bytes(path, max_bytes)
    text = raw.decode(encoding_of(raw), errors="replace").lstrip("\ufeff").rstrip("\x00\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def as_path(text: str) -> Path:
    return Path(text.replace("\\", "/"))


def is_foreign(text: str) -> bool:
    """Whether a path starts at a Windows drive, on a system that has none."""
    return len(PureWindowsPath(text).drive) == 2 and not as_path(text).is_absolute()


def in_any_case(path: Path) -> Path:
    """Return the path if it exists, or else the only one that differs in letter case alone."""
    try:
        if path.exists() or path == path.parent:
            return path
        siblings = in_any_case(path.parent).iterdir()
        matches = [sibling for sibling in siblings if sibling.name.lower() == path.name.lower()]
    except (OSError, ValueError):
        return path
    return matches[0] if len(matches) == 1 else path


def move_aside(path: Path) -> Path:
    """Rename what is in the way to `NAME.old-N`, so that nothing is lost. Return the new path."""
    number = 1
    while (kept := path.with_name(f"{path.stem}.old-{number}{path.suffix}")).exists():
        number += 1
    return patiently(path.rename, kept)
