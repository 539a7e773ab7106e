"""The forms of the step "My plant": which keys stand together, and which come first.

`keys` are the unchecked keys of the scenario that the user edits. A *group* is one form, and an
*entry* is one box in it. A part's `existing` block says what is built today, and its other keys
describe the *plan*. Each kind of part has a `spec`, which names its `size_key`, the `first_keys`
that its form shows at once, and the `today_keys` that it shows both for today and for the plan.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at
from solvarme.scenarios.schema.collectors import Collector, catalogue
from solvarme.scenarios.schema.part_spec import PartSpec
from solvarme.scenarios.schema.scenario import NAMED_PARTS, PART_CLASSES, part_classes_in
from solvarme.web.entries import Entry, entry, paths_in

Group = dict[str, Any]
"""One form, as the page's script takes it. `entries` are shown at once, and `more` on request."""

_FIRST_OF_CONTROL = ("outlet_c", "night_cooling")
_FIRST_OF_ECONOMICS = (
    "years",
    "discount_rate",
    "prices",
    "electricity_tariff_per_kwh",
    "subsidy_share",
)
_BACKUP_PRICE = "economics.backup_price_per_kwh"
# These stand in other forms.
_ELSEWHERE = ("existing", "currency", "backup_price_per_kwh", "electricity_price_per_kwh")


def loose_group(
    keys: Data, path: str, title: str, first: Sequence[str], more: Sequence[str] = ()
) -> Group:
    """Make a form for the block at `path`, from the whole paths of its first and further keys."""
    return {
        "path": path,
        "title": title,
        "named": False,  # whether it is a part under a name of the user's
        "built": None,  # whether the part is built, or None if the block is no part
        "entries": [entry(keys, key_path, path) for key_path in first],
        "more": [entry(keys, key_path, path) for key_path in more],
    }


def _block_group(
    keys: Data, path: str, title: str, first_keys: Sequence[str], paths: Iterable[str]
) -> Group:
    """Make a form with these `paths` of one block, and put those of `first_keys` first."""
    paths = list(paths)
    first = [f"{path}.{key}" for key in first_keys if f"{path}.{key}" in paths]
    return loose_group(keys, path, title, first, [other for other in paths if other not in first])


def _unused_keys(spec: PartSpec, part: Any) -> list[str]:
    """List the keys that a part's unchecked keys leave out, and that its kind has no use for."""
    unused = list(spec.unused_by(value_at(part, "kind")))
    collector = value_at(part, "collector")
    if isinstance(collector, str) and collector in catalogue():
        is_fixed = Collector.model_validate(collector).traits.mount == "fixed"
        unused.append("axis_azimuth_deg" if is_fixed and not part.get("tracking") else "tilt_deg")
    return [key for key in unused if value_at(part, key) is None]


def _with_today(keys: Data, path: str, spec: PartSpec, planned: list[Entry]) -> list[Entry]:
    """Put an entry for today before each of the plan's entries in which the two often differ."""
    entries = []
    for plan_entry in planned:
        key, label = plan_entry["path"].removeprefix(f"{path}."), plan_entry["label"]
        if key in (spec.size_key, *spec.today_keys):
            today = entry(keys, f"{path}.existing.{key}")
            entries.append(today | {"label": f"{label} today", "required": True})
            entries.append(plan_entry | {"label": f"{label} in the plan"})
        else:
            entries.append(plan_entry)
    return entries


def _part_group(keys: Data, path: str, spec: PartSpec) -> Group:
    """Make the form of the part at `path`, with entries for what is built if the part exists."""
    part, (block, _, name) = value_at(keys, path), path.rpartition(".")
    is_named, is_built = block in NAMED_PARTS, isinstance(value_at(part, "existing"), dict)
    title = name if is_named else spec.form_title or spec.title
    paths = paths_in(path, [*_ELSEWHERE, *_unused_keys(spec, part)])
    group = _block_group(keys, path, title, spec.first_keys or [spec.size_key], paths)
    if is_built:
        group["entries"] = _with_today(keys, path, spec, group["entries"])
        further = set(paths_in(f"{path}.existing")) - {shown["path"] for shown in group["entries"]}
        group["more"] += [entry(keys, built_path, path) for built_path in sorted(further)]
    return group | {"named": is_named, "built": is_built}


def plant_groups(keys: Data) -> dict[str, list[Group]]:
    """Make the forms for a project's unchecked keys, by the section of the page that shows them."""
    backup = loose_group(keys, "backup", "Backup", [_BACKUP_PRICE], list(paths_in("backup")))
    sections: dict[str, list[Group]] = {"producers": [backup], "fields": [], "store": []}
    mentioned = part_classes_in(keys)
    for place, part_class in PART_CLASSES.items():
        spec, paths = part_class.spec, [path for path in mentioned if mentioned[path] is part_class]
        # A single part such as the store always has a form, unless its kind is rare. A place that
        # ends in `.*` holds any number of named parts.
        if not (place.endswith(".*") or spec.is_rare):
            paths = [place]
        sections[spec.section] += [_part_group(keys, path, spec) for path in paths]
    control = [*paths_in("control", _ELSEWHERE), *paths_in("control.existing")]
    sections["store"].append(
        _block_group(keys, "control", "Control of the fields", _FIRST_OF_CONTROL, control)
    )
    terms = paths_in("economics", _ELSEWHERE)
    economics = _block_group(keys, "economics", "Prices and terms", _FIRST_OF_ECONOMICS, terms)
    model = loose_group(keys, "model", "The model", ["time_step_min"], ["precision", "notes"])
    return sections | {"economics": [economics, model]}
