"""Bytes on disk to text, for every kind of input file."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from solvarme.base.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_file(path: str | Path) -> bool:
    """Whether the path is a file. Unlike pathlib, this never fails on an impossible name."""
    return os.path.isfile(path)  # noqa: PTH113


_allowed_folders: ContextVar[tuple[Path, ...]] = ContextVar("allowed_folders", default=())


@contextmanager
def reading_only(*folders: Path) -> Iterator[None]:
    """In this thread, refuse every file outside these folders. Messages name the first."""
    token = _allowed_folders.set(tuple(folder.resolve() for folder in folders))
    try:
        yield
    finally:
        _allowed_folders.reset(token)


def check_allowed(path: Path) -> None:
    """Raise an `InputError` if `reading_only` is in force and the path is outside its folders."""
    folders = _allowed_folders.get()
    if folders and not any(map(Path(os.path.realpath(path)).is_relative_to, folders)):
        raise InputError(
            f"{path}: lies outside the folder {folders[0]}; copy it there, or start solvarme in a "
            "folder that holds it"
        )


def read_bytes(path: Path, *, max_bytes: int) -> bytes:
    check_allowed(path)
    try:
        if path.stat().st_size <= max_bytes:
            with path.open("rb") as file:
                # A pipe has no size, so the read is limited too.
                raw = file.read(-1 if path.is_file() else max_bytes + 1)
            if len(raw) <= max_bytes:
                return raw
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({reason}); check the path") from None
    raise InputError(f"{path}: is larger than the limit of {max_bytes / 1e6:g} MB")


def _encoding(raw: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return name
    # UTF-16 without a mark: every other byte of Latin text is zero.
    even, odd = raw[0:400:2], raw[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8-sig"


def _decode_mixed(raw: bytes) -> str:
    """Decode UTF-8, and take any other byte as Windows-1252. An edited file may hold both."""
    text = raw.decode("utf-8", errors="surrogateescape")
    # `surrogateescape` has turned each byte that is not UTF-8 into the character 0xDC00 + byte.
    for byte in range(128, 256):
        text = text.replace(chr(0xDC00 + byte), bytes([byte]).decode("cp1252", errors="replace"))
    return text


def decode(raw: bytes, path: Path) -> str:
    """Return a file's text with plain line ends, whichever encoding it was saved in."""
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        text = _decode_mixed(raw)
    # Drop a byte order mark, and the padding or the DOS end-of-file mark that some programs add.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path}: is not a text file; unpack it, or save it as text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, *, max_bytes: int) -> str:
    return decode(read_bytes(path, max_bytes=max_bytes), path)
