"""Printing to a stream that lacks some of our letters, as a redirected one on Windows does."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "solvarme-nearest"
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "x", "≤": "<=", "≥": ">=", "“": '"', "”": '"', "’": "'", "°": "deg "}
    | {"æ": "ae", "ø": "oe", "å": "aa", "Æ": "Ae", "Ø": "Oe", "Å": "Aa"}
)


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    # As a codec's error handler, this returns the replacement and the position to go on from.
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = unicodedata.normalize("NFKD", error.object[error.start : error.end].translate(_SIGNS))
    plain = "".join(letter for letter in text if not unicodedata.combining(letter))
    return plain.encode("ascii", "replace").decode(), error.end


def print_any_letter() -> None:
    """Make the standard streams replace letters that they lack, so that CO₂ may become CO2.

    The streams keep the encoding that their reader expects.
    """
    codecs.register_error(_HANDLER, _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
