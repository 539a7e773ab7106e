"""Names and lists inside sentences."""

from collections.abc import Iterable
from pathlib import PureWindowsPath

MOST_LISTED = 24


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    """Join items as in "a, b and c"."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def some(texts: list[str]) -> str:
    """Join texts as in "a, b and c", and cut a long list short with "and 5 more"."""
    more = [f"{len(texts) - MOST_LISTED:,} more"] if len(texts) > MOST_LISTED else []
    return listing(texts[:MOST_LISTED] + more)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(text: str) -> str:
    """Write a label for the middle of a sentence: "Net LCOH" becomes "net LCOH"."""
    return text[:1].lower() + text[1:] if text[1:2].islower() else text


def shortened(text: str, most: int) -> str:
    """Cut a text to `most` characters in the middle, since names often differ only at the end."""
    half = (most - 1) // 2
    return text if len(text) <= most else f"{text[: most - 1 - half]}…{text[-half:]}"


def file_name(path: str) -> str:
    """Drop a path's folders, which say more about a planner's computer than about the plant."""
    return PureWindowsPath(path).name
