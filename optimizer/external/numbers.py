"""Numbers as GenOpt writes them, which is Java's way."""

import math
import re
from decimal import Decimal

import numpy as np

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


def parse_number(text: str) -> float | None:
    """Return the number, or None unless the whole text is one finite number."""
    text = text.strip().replace("−", "-")
    return float(text) if NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def single_precision(value: float) -> float:
    """Round to the shortest decimal that names the nearest 32-bit float: 0.85, not 0.85000002."""
    return float(str(np.float32(value))) if 1e-37 < abs(value) < 1e38 else value + 0.0


def java_text(value: float) -> str:
    """Write a number as `Double.toString` does: plain from 0.001 to under 1e7, else as 7.0E-4."""
    if not math.isfinite(value):
        return {"inf": "Infinity", "-inf": "-Infinity"}.get(str(value), "NaN")
    text = repr(float(value) + 0.0)
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return text
    number = Decimal(text)
    first, *rest = number.as_tuple().digits
    decimals = "".join(map(str, rest)).rstrip("0") or "0"
    return f"{'-' if value < 0 else ''}{first}.{decimals}E{number.adjusted()}"
