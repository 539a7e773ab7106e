"""Names and lists inside sentences."""

from collections.abc import Iterable
from pathlib import PureWindowsPath

MOST_LISTED = 24


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    """Join texts as in "a, b and c"."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def some(texts: list[str]) -> str:
    """A listing that stays short."""
    more = [f"{len(texts) - MOST_LISTED:,} more"] if len(texts) > MOST_LISTED else []
    return listing(texts[:MOST_LISTED] + more)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(text: str) -> str:
    """A label's words after the start of a sentence: "Net LCOH" becomes "net LCOH"."""
    return text[:1].lower() + text[1:] if text[1:2].islower() else text


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since names that start alike usually differ at the end."""
    half = (most - 1) // 2
    return text if len(text) <= most else f"{text[: most - 1 - half]}…{text[-half:]}"


def file_name(path: str) -> str:
    """Without the folders, which say more about a planner's computer than about the plant."""
    return PureWindowsPath(path).name
