"""What the cells of a column named Unit say, beside the header of a column of values."""

import re

from solvarme.readers.tables import numbers, units


def is_unit(cell: str) -> bool:
    """Whether a cell names a unit of measure, and not a plant's unit such as Boiler 1."""
    first = cell.partition(" ")[0]
    return bool(
        units.is_unit_row([cell])
        or numbers.without_unit(f"1 {cell}")[1]
        or units.is_multiple(cell)
        or units.named_in(first)
        or units.radiation_unit(cell)
        or re.search(r"(/|\bper|\bpr\.?) ?([kmg]wh|[mg]j)\b", units.fold(cell))
    )


def _measure(header: str) -> str | None:
    """Return what the unit in a header measures, or None if it shows no unit."""
    if any("/" in name for name in units.named_in(header)) and not units.heat_unit(header):
        return "price"
    finders = {
        "radiation": units.radiation_unit,
        "heat": units.heat_unit,
        "temperature": units.temperature_unit,
    }
    other = any(map(is_unit, re.findall(r"[(\[]([^()\[\]]+)[)\]]", header)))
    found = (name for name, find in finders.items() if find(header))
    return next(found, "other" if other else None)


def may_belong(unit: str, header: str) -> bool:
    """Whether a unit can be that of a column, whose header shows none of another quantity."""
    return _measure(header) in (None, _measure(f"[{unit}]"))


def contradicts(unit: str, header: str, *, hourly: bool) -> bool:
    """Whether a header shows another unit or currency. In `hourly` rows, MW and MWh are alike."""
    ours, theirs = units.heat_unit(f"[{unit}]"), units.heat_unit(header)
    if hourly and ours and theirs:
        return ours.factor != theirs.factor
    codes = [re.search(r"\b([A-Z]{3}) ?/", text) for text in (unit, header)]
    return len({code[1] for code in codes if code}) > 1 or not units.agrees(unit, header)
