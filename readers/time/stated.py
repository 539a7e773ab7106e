"""What a table's header, or a comment above it, says of its clock.

A stamp is the time that is written in a row. `units.fold` puts a text in lower case, and
`units.bare_name` also drops its punctuation and whatever is in brackets.
"""

import re

import numpy as np

from solvarme.readers.tables import units

START, MIDDLE, END = 0.0, 0.5, 1.0
"""The usual values of a stamp's lead, which is how far into its step the stamp lies."""

# A zone with European daylight saving for each offset of standard time, in minutes.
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
    """Return the fixed offset from UTC that a text names, in hours, or None."""
    text = re.sub(r"universal time|\but\b", "utc", units.fold(text))
    match = re.search(r"(?:utc|gmt)(?: ?([-+]\d\d?)(?::?(\d\d))?)?|\b(?:mez|cet)\b(?!/)", text)
    if not match or match[0] in ("mez", "cet"):
        return 1.0 if match else None
    hours = int(match[1] or 0)
    return hours + float(np.copysign(int(match[2] or 0) / 60, hours))


def zone_name_in(text: str) -> str | None:
    """Return the zone with daylight saving that a text names, as exchanges do with CET/CEST."""
    offsets_min = [offset for pair, offset in _PAIRS.items() if pair in units.fold(text)]
    return SUMMER_TIME_ZONES[offsets_min[0]] if offsets_min else None


def names_zone(text: str) -> bool:
    return zone_h_in(text) is not None or zone_name_in(text) is not None


def lead_in(header: str) -> float | None:
    """Return the lead that a header shows by a word such as "from" or "end", or None."""
    # Brackets are broken up first, so that the word in "Time (end)" is kept.
    words = units.bare_name(re.sub(r"[(\[]", "_", header))
    leads = [
        lead for lead, pattern in _STAMP_WORDS.items() if re.search(rf"\b({pattern})\b", words)
    ]
    return leads[0] if leads else None


def clock_comment(comments: list[str]) -> str:
    """Return the words in the comments that give the stamps' zone, or none if they name several."""
    matches = [match for line in comments if (match := _ABOUT_THE_CLOCK.search(units.fold(line)))]
    matches = [match for match in matches if names_zone(match["rest"])]
    # A site's own zone may be given beside that of the stamps.
    matches = [match for match in matches if "zone" not in match[1]] or matches
    return matches[0]["rest"] if len({zone_h_in(match["rest"]) for match in matches}) == 1 else ""


def lead_in_comment(comment: str) -> float | None:
    # The comment must name just one moment, as in "UTC, at the end of each hour".
    leads = [lead for lead, words in _MOMENTS.items() if re.search(rf"\b({words}) of\b", comment)]
    return leads[0] if len(leads) == 1 else None
