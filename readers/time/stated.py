"""What a table's header, or a comment above it, says of its clock."""

import re

import numpy as np

from solvarme.readers.tables import units

START, MIDDLE, END = 0.0, 0.5, 1.0
"""How far into its step a stamp lies."""

# By the standard time's offset in minutes.
SUMMER_TIME_ZONES = {0: "Europe/Lisbon", 60: "Europe/Copenhagen", 120: "Europe/Helsinki"}
_PAIRS = {"wet/west": 0, "cet/cest": 60, "mez/mesz": 60, "eet/eest": 120}

_STAMP_WORDS = {
    START: "start|starting|begin|beginning|from|fra|von|beginn|anfang",
    END: r"end|ending|to|til|slut|bis|ende|past\d*\w*",
}
_ABOUT_THE_CLOCK = re.compile(
    r"(time ?zone|time reference|time(s| ?stamps?)?( are| is)?( given)? in|tidszone|tider i"
    r"|zeitzone|zeitbezug|zeit(en|angaben)? in)(?P<rest>.{0,60})"
)
_MOMENTS = {START: "start|beginning", MIDDLE: "cent(er|re)|middle", END: "end"}


def zone_h_in(text: str) -> float | None:
    """A fixed offset from UTC."""
    text = re.sub(r"universal time|\but\b", "utc", units.fold(text))
    found = re.search(r"(?:utc|gmt)(?: ?([-+]\d\d?)(?::?(\d\d))?)?|\b(?:mez|cet)\b(?!/)", text)
    if not found or found[0] in ("mez", "cet"):
        return 1.0 if found else None
    hours = int(found[1] or 0)
    return hours + float(np.copysign(int(found[2] or 0) / 60, hours))


def zone_name_in(text: str) -> str | None:
    """A clock with daylight saving, which exchanges write as CET/CEST."""
    found = [offset for pair, offset in _PAIRS.items() if pair in units.fold(text)]
    return SUMMER_TIME_ZONES[found[0]] if found else None


def lead_in(header: str) -> float | None:
    words = units.bare_name(re.sub(r"[(\[]", "_", header))
    said = [lead for lead, pattern in _STAMP_WORDS.items() if re.search(rf"\b({pattern})\b", words)]
    return said[0] if said else None


def clock_comment(comments: list[str]) -> str:
    """What the comments say of the stamps' zone. Nothing, if they name several."""
    found = [it for line in comments if (it := _ABOUT_THE_CLOCK.search(units.fold(line)))]
    found = [it for it in found if zone_h_in(it["rest"]) is not None or zone_name_in(it["rest"])]
    # A site's own zone may be given beside that of the stamps.
    found = [it for it in found if "zone" not in it[1]] or found
    return found[0]["rest"] if len({zone_h_in(it["rest"]) for it in found}) == 1 else ""


def lead_in_comment(comment: str) -> float | None:
    said = [it for it, words in _MOMENTS.items() if re.search(rf"\b({words}) of\b", comment)]
    return said[0] if len(said) == 1 else None
