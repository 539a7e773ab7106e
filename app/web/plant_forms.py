"""The forms of the step "My plant": which keys stand together, and which come first."""

from collections.abc import Iterator, Sequence
from typing import Any

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at
from solvarme.base.wording.labels import PARTS
from solvarme.scenarios.schema.collectors import Collector, catalogue
from solvarme.scenarios.schema.existing import SIZES
from solvarme.scenarios.schema.producers import ONLY_FOR
from solvarme.web.entries import Entry, entry, paths_in

Group = dict[str, Any]

_FIRST = {
    "fields": "collector area_m2 tilt_deg axis_azimuth_deg",
    "producers": "kind capacity_mw fuel fuel_price_per_kwh efficiency source_c",
    "storage": "kind volume_m3",
    "heat_pump": "kind capacity_mw",
    "network.transmission": "length_m",
    "orc": "input_mw",
    "control": "outlet_c night_cooling",
    "economics": "years discount_rate prices electricity_tariff_per_kwh subsidy_share",
}
_BACKUP_PRICE = "economics.backup_price_per_kwh"
# These stand in other forms.
_ELSEWHERE = ("existing", "currency", "backup_price_per_kwh", "electricity_price_per_kwh")


def _is_unused(part: Any, key: str) -> bool:
    """For the kind of field or producer that this is."""
    if value_at(part, key) is not None:
        return False
    if key in ("tilt_deg", "axis_azimuth_deg"):
        name = value_at(part, "collector")
        listed = isinstance(name, str) and name in catalogue()
        if not listed:
            return False
        turns = Collector.model_validate(name).traits.mount != "fixed" or value_at(part, "tracking")
        return bool(turns) == (key == "tilt_deg")
    kinds = [kinds for kinds, own in ONLY_FOR.items() if key in own.split()]
    return "collector" not in part and any(value_at(part, "kind") not in it for it in kinds)


def _with_today(keys: Data, path: str, size: str, common: list[Entry]) -> list[Entry]:
    """What is built stands before what is planned, for the keys in which the two often differ."""
    found = []
    for own in common:
        key = own["path"].removeprefix(f"{path}.")
        if key == size or own["path"] == "storage.kind":
            today = entry(keys, f"{path}.existing.{key}")
            found.append(today | {"label": f"{own['label']} today", "required": True})
            own = own | {"label": f"{own['label']} in the plan"}
        found.append(own)
    return found


def _group(keys: Data, path: str, title: str) -> Group:
    block = path.partition(".")[0]
    named, part = block in ("fields", "producers"), value_at(keys, path)
    own = {it.removeprefix(f"{path}."): it for it in paths_in(path, _ELSEWHERE)}
    if path == "control":
        own |= {it.removeprefix("control."): it for it in paths_in("control.existing")}
    if named:
        own = {key: it for key, it in own.items() if not _is_unused(part or {}, key)}
    first = [it for it in _FIRST.get(block if named else path, "").split() if it in own]
    entries = {key: entry(keys, it, path) for key, it in own.items()}
    common, more = [entries.pop(key) for key in first], list(entries.values())
    group: Group = {"path": path, "title": title, "named": named, "built": None}
    if size := SIZES.get(f"{block}.*" if named else path):
        group["built"] = isinstance(value_at(part, "existing"), dict)
        if group["built"]:
            common = _with_today(keys, path, size, common)
            others = set(paths_in(f"{path}.existing")) - {it["path"] for it in common}
            more += [entry(keys, it, path) for it in sorted(others)]
    return group | {"entries": common, "more": more}


def _named(keys: Data, block: str) -> Iterator[Group]:
    found = value_at(keys, block)
    return (_group(keys, f"{block}.{it}", it) for it in (found if isinstance(found, dict) else ()))


def loose_group(
    keys: Data, path: str, title: str, first: Sequence[str], more: Sequence[str] = ()
) -> Group:
    """Of keys from anywhere, by their whole paths."""
    entries, others = ([entry(keys, it, path) for it in own] for own in (first, more))
    group = {"path": path, "title": title, "named": False, "built": None}
    return group | {"entries": entries, "more": others}


def plant_groups(keys: Data) -> dict[str, list[Group]]:
    """By the page's sections."""
    backup = loose_group(keys, "backup", "Backup", [_BACKUP_PRICE], list(paths_in("backup")))
    model = loose_group(keys, "model", "The model", ["time_step_min"], ["precision", "notes"])
    return {
        "producers": [backup, *_named(keys, "producers")],
        "fields": list(_named(keys, "fields")),
        "store": [
            _group(keys, "storage", PARTS["storage"]),
            _group(keys, "heat_pump", "Heat pump that chills the store"),
            _group(keys, "network.transmission", PARTS["network.transmission"]),
            _group(keys, "control", "Control of the fields"),
            *([_group(keys, "orc", PARTS["orc"])] if "orc" in keys else []),
        ],
        "economics": [_group(keys, "economics", "Prices and terms"), model],
    }
